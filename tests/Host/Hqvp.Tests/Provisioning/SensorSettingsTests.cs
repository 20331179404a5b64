using System.Text.Json.Nodes;
using Hqvp.Cli.Provisioning.Flashing;
using Hqvp.Cli.Provisioning.Wiring;
using Hqvp.Cli.Scenarios;
using Hqvp.Firmware.Portable;
using Hqvp.Firmware.Portable.Sensors;
using Hqvp.Sensing;
using Hqvp.Tests.Cases;

namespace Hqvp.Cli.Tests.Provisioning;

/// <summary>From a scenario's sensors to what a board reports.</summary>
public sealed class SensorSettingsTests : IDisposable
{
    private const string ReleasedKeys =
        "version provisioned swarm id ssid wifiPassword host port tls user password agent settings";

    private readonly Provisioned _bench = new();

    public void Dispose() => _bench.Dispose();

    [Fact]
    public async Task A_board_reports_what_the_scenario_asks_for()
    {
        _bench.UseSensors(
            """
            { "type": "SCD4x", "names": { "temperature": null, "humidity": null }, "offsets": { "co2": -20 } },
            { "type": "sht4x", "sda": 4, "scl": 5, "names": { "humidity": "rh" }, "offsets": { "temperature": -1.5 } },
            { "type": "bh1750", "name": "light", "offset": 0.5 },
            { "type": "adc", "pin": 34, "name": "wet", "unit": "m³/m³", "calibration": [[2900, 0], [1200, 0.5]] },
            { "type": "adc", "pin": 34, "name": "volts", "scale": 0.001, "offset": 0.1 }
            """,
            "\"every\": 30,");
        CliResult result = await _bench.SucceedAsync();

        BoardSettings settings = _bench.Settings("a");
        SimulatedBus bus = new SimulatedBus { AdcPin = 34, AdcCount = 2050 }.WithScd4x().WithSht4x().WithBh1750();
        SensorSet sensors = new(settings.Sensors, bus);
        Reading[] readings = sensors.Read();
        Assert.Equal(
            "co2 480.00ppm, temperature 23.50°C, rh 56.50%, light 28067.17lx, wet 0.25m³/m³, volts 2.15",
            string.Join(", ", readings.Select(reading => $"{reading.Name} {reading.Value:F2}{reading.Unit}")));
        Assert.Equal(SensorTypes.ReadingsOf(Agent()), readings.Select(reading => (reading.Name, reading.Unit)));
        Assert.Equal((30, false, false), (settings.EverySeconds, settings.Sleeps, settings.IsRobot));
        Assert.Contains("a (ESP32): scd4x at 0x62 on SDA 21, SCL 22; sht4x at 0x44 on SDA 4, SCL 5;", result.Error);
        Assert.Contains("sht4x|2|4|5|68", settings.Sensors);

        bus.AdcCount = 0;
        Assert.Equal([float.NaN, float.NaN], sensors.Read()[^2..].Select(adc => adc.Value));
    }

    [Fact]
    public async Task A_probe_gets_no_node_and_the_pins_of_its_chip()
    {
        _bench.UseSensors("""{ "type": "my-gas", "address": "0x58", "offsets": { "voc": 2 } }""", "\"sleep\": true,");
        await _bench.SucceedAsync("--chip", "ESP32-S3");

        BoardSettings settings = _bench.Settings("a");
        Assert.Equal((true, 600), (settings.Sleeps, settings.EverySeconds));
        Assert.Equal("my-gas|1|8|9|88|voc|voc|2", settings.Sensors);
        Assert.Null(JsonNode.Parse(_bench.Deployed("a"))["settings"]);
    }

    [Fact]
    public async Task Only_boards_get_files_and_a_plain_one_gets_no_key_that_a_released_firmware_refuses()
    {
        _bench.Scenario = _bench.Folder.Write("mixed.json", """
            { "workspace": [[0, 0], [4, 0], [4, 3], [0, 3]], "agents": [
              { "id": "plain", "x": 1, "y": 1 },
              { "id": "robot", "x": 2, "y": 1, "robot": true },
              { "id": "desk", "x": 3, "y": 1, "sensors": [{ "type": "mqtt", "topic": "desk", "name": "co2" }] } ] }
            """);
        CliResult result = await _bench.SucceedAsync();

        Assert.Contains("Left out, since hqvp watch runs their nodes: robot, desk.", result.Error);
        Assert.Equal(["plain"], Directory.GetDirectories(_bench.Out).Select(Path.GetFileName));
        Assert.False(_bench.Settings("plain").IsRobot);
        Assert.Subset(
            ReleasedKeys.Split(' ').ToHashSet(),
            JsonNode.Parse(_bench.Deployed("plain")).AsObject().Select(member => member.Key).ToHashSet());

        await _bench.SucceedAsync("--board", "robot=COM5", "--dry-run");
        Assert.True(_bench.Settings("robot").IsRobot);
        Assert.Contains("has no board", await _bench.RefusalAsync("--board", "desk=COM5", "--dry-run"));
    }

    [Theory]
    [InlineData("{'type':'SHT41'}", "sensor 1: there is no type \"sht41\"; did you mean sht4x?")]
    [InlineData("{'type':'ds18b20'}", "The types are sht4x, sht3x, aht20, scd4x, bme280, bh1750, adc, mqtt")]
    [InlineData("{'type':''}", "type")]
    [InlineData("{'type':'sht4x','pin':4}", "sht4x takes no \"pin\"")]
    [InlineData("{'type':'sht4x','offset':1}", "several readings, so write \"offsets\": { \"temperature\": ... }")]
    [InlineData("{'type':'sht4x','sda':4}", "both \"sda\" and \"scl\"")]
    [InlineData("{'type':'sht4x','sda':4,'scl':4}", "both pin 4")]
    [InlineData("{'type':'sht3x','address':44}", "0x44 or 0x45, not 0x2C (44)")]
    [InlineData("{'type':'sht4x','offsets':{'co2':1}}", "no reading \"co2\", only temperature, humidity")]
    [InlineData("{'type':'bh1750','names':{'illuminance':null}}", "leaves every reading out")]
    [InlineData("{'type':'my-gas'}", "\"address\" is missing")]
    [InlineData("{'type':'adc','name':'a'}", "\"pin\" is missing")]
    [InlineData("{'type':'adc','pin':34}", "\"name\" is missing")]
    [InlineData("{'type':'adc','pin':34,'name':'a','unit':'a;b'}", "cannot hold | or ;")]
    [InlineData("{'type':'adc','pin':34,'name':'a','calibration':[[0.5,0],[3.3,1]]}", "count from 0 to 4095")]
    [InlineData("{'type':'sht4x'},{'type':'scd4x'}", "two sensors have the name \"temperature\"")]
    [InlineData(
        "{'type':'scd4x'},{'type':'bme280','names':{'temperature':'a','humidity':'b'}},{'type':'bh1750'},"
        + "{'type':'aht20','names':{'temperature':'c','humidity':'d'}}",
        "9 readings")]
    public void A_bad_sensor_is_refused_by_every_command(string sensors, string words)
    {
        _bench.UseSensors(sensors.Replace('\'', '"'));

        Assert.Contains(words, Assert.Throws<BadInputException>(Agent).Message);
    }

    [Theory]
    [InlineData("ESP32_REV0", "{'type':'sht4x','sda':34,'scl':22}", "sda cannot be pin 34, which is an input only")]
    [InlineData("ESP32_REV0", "{'type':'sht4x','sda':8,'scl':9}", "flash. The usual pins are sda 21 and scl 22")]
    [InlineData("ESP32_PSRAM_REV3", "{'type':'sht4x','sda':16,'scl':17}", "takes for PSRAM")]
    [InlineData("ESP32_S3_QUAD", "{'type':'sht4x','sda':21,'scl':22}", "pin 22, which does not exist")]
    [InlineData("ESP32_S3_OCTAL", "{'type':'sht4x','sda':35,'scl':36}", "takes for PSRAM")]
    [InlineData("ESP32_C3", "{'type':'sht4x','sda':18,'scl':19}", "the USB port")]
    [InlineData("ESP32_C6_THREAD", "{'type':'sht4x'},{'type':'bh1750','sda':6,'scl':7}", "one I2C bus")]
    [InlineData("ESP32_S2", "{'type':'sht4x'}", "give sda and scl")]
    [InlineData("ESP32_REV0", "{'type':'adc','pin':4,'name':'a'}", "beside Wi-Fi. Use one from 32 to 39")]
    [InlineData("ESP32_REV0", "{'type':'adc','pin':34,'name':'a','scale':1e17}", "too large")]
    [InlineData("ESP32_S3_QUAD", "{'type':'sht4x'},{'type':'adc','pin':8,'name':'a'}", "pin 8 is used for two")]
    [InlineData("ESP32_REV0", "{'type':'sht4x'},{'type':'bh1750','sda':22,'scl':21}", "pin 21 is used for two")]
    [InlineData("ESP32_REV0", "{'type':'bh1750'},{'type':'bh1750','name':'b'}", "two sensors have the address 0x23")]
    public void Wiring_that_a_chip_cannot_have_is_refused(string target, string sensors, string words)
    {
        _bench.UseSensors(sensors.Replace('\'', '"'));

        Assert.Contains(
            words, Assert.Throws<BadInputException>(() => new BoardWiring(Agent(), Target.Named(target).Chip)).Message);
    }

    [Theory]
    [InlineData("", "'sleep':true,", "has no \"sensors\"")]
    [InlineData("{'type':'sht4x'}", "'sleep':true,'every':5,", "10 to 86400 whole seconds")]
    [InlineData("{'type':'sht4x'}", "'every':0.5,", "1 to 86400 whole seconds")]
    [InlineData("{'type':'sht4x'}", "'sleep':true,'robot':true,", "cannot sleep")]
    public async Task A_schedule_that_a_board_cannot_keep_is_refused(string sensors, string more, string words)
    {
        _bench.UseSensors(sensors.Replace('\'', '"'), more.Replace('\'', '"'));

        Assert.Contains(words, await _bench.RefusalAsync());
        Assert.False(Directory.Exists(_bench.Out));
    }

    private Agent Agent() => ScenarioFile.Read(_bench.Scenario).Agents[0];
}
