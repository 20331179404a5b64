using System.Buffers.Binary;
using Hqvp.Cli.Scenarios;
using Hqvp.Firmware.Examples;
using Hqvp.Firmware.Portable.Sensors;
using Hqvp.Sensing;
using Hqvp.Tests.Cases;

namespace Hqvp.Tests.Board;

/// <summary>What SensorCases cannot do on a board: comparing with the tool, and with 64-bit references.</summary>
public class DriverTests
{
    [Fact]
    public void The_tool_knows_the_readings_of_each_driver() => Assert.All(SensorTypes.I2c, type => Assert.Equal(
        type.Readings,
        new SensorSet($"{type.Name}|1|21|22|{type.Addresses[0]}", new SimulatedBus()).Read()
            .Select(reading => (reading.Name, reading.Unit))));

    // Texas Instruments' table of examples gives 0x0C80 as 25 °C and 0xF380 as -25 °C.
    [Fact]
    public void The_manual_shows_a_driver_that_works()
    {
        SimulatedBus bus = new SimulatedBus().On(0x48, "010C00").On(0x48, "00", "0C80");
        bus.Address(1, 21, 22, 0x48);
        Tmp117 driver = new(bus);

        Assert.Equal(20, driver.Start());
        Assert.Equal([25f], driver.Collect());
        bus.On(0x48, "00", "F380");
        Assert.Equal([-25f], driver.Collect());
        Assert.Contains(
            $"```csharp\n{File.ReadAllText(Checkout.PathOf("firmware/Examples/Tmp117.cs"))}```",
            File.ReadAllText(Checkout.PathOf("docs/reference/sensors.md")));
    }

    [Fact]
    public void The_bme280_agrees_with_the_integer_formulas_of_its_datasheet()
    {
        Random random = new(1);
        int compared = 0;
        for (int run = 0; run < 500; run++)
        {
            int Near(int usual, int spread) => usual + random.Next(-spread, spread + 1);

            int[] t = [Near(27504, 900), Near(26435, 900), Near(-500, 600)];
            int[] p =
            [
                Near(36477, 1500), Near(-10685, 300), Near(3024, 100), Near(5000, 3000), Near(0, 200), Near(-7, 2),
                Near(12000, 3500), Near(-12000, 2600), Near(5000, 1000),
            ];
            int[] h = [Near(75, 5), Near(362, 20), Near(2, 2), Near(313, 40), Near(0, 50), Near(0, 30)];
            (int rawT, int rawP, int rawH) = (Near(510000, 150000), Near(450000, 150000), Near(29000, 12000));
            (double celsius, double humidity, double hectopascals) = Compensate(t, p, h, rawT, rawP, rawH);
            if (celsius is < -39 or > 84 || hectopascals is < 301 or > 1099)
            {
                continue;
            }

            string words = string.Concat(t.Concat(p).Select(Word));
            SimulatedBus bus = new SimulatedBus().WithBme280()
                .On(0x76, "88", $"{words}00{h[0]:X2}")
                .On(0x76, "E1", $"{Word(h[1])}{h[2]:X2}{h[3] >> 4:X2}{h[4] & 15:X}{h[3] & 15:X}"
                    + $"{(byte)(h[4] >> 4):X2}{(byte)h[5]:X2}")
                .On(0x76, "F7", $"{rawP:X5}0{rawT:X5}0{rawH:X4}");
            Reading[] readings = new SensorSet("bme280|1|21|22|118", bus).Read();
            Assert.Equal(celsius, readings[0].Value, 0.02);
            Assert.Equal(humidity, readings[1].Value, 0.05);
            Assert.Equal(hectopascals, readings[2].Value, 0.03);
            compared++;
        }

        Assert.InRange(compared, 400, 500);
    }

    private static string Word(int value) => $"{BinaryPrimitives.ReverseEndianness((ushort)value):X4}";

    private static (double, double, double) Compensate(int[] t, int[] p, int[] h, long rawT, long rawP, long rawH)
    {
        long rise = (rawT >> 4) - t[0];
        long fine = ((((rawT >> 3) - (t[0] << 1)) * t[1]) >> 11) + ((((rise * rise) >> 12) * t[2]) >> 14);

        long x = fine - 128000;
        long offset = (x * x * p[5]) + ((x * p[4]) << 17) + ((long)p[3] << 35);
        long scale = (((1L << 47) + ((x * x * p[2]) >> 8) + ((x * p[1]) << 12)) * p[0]) >> 33;
        long pressure = (((1048576 - rawP) << 31) - offset) * 3125 / scale;
        pressure += ((p[8] * (pressure >> 13) * (pressure >> 13)) >> 25) + ((p[7] * pressure) >> 19);

        x = fine - 76800;
        long gain = ((((((x * h[5]) >> 10) * (((x * h[2]) >> 11) + 32768)) >> 10) + 2097152) * h[1]) + 8192;
        long humidity = (((rawH << 14) - (h[3] << 20) - (h[4] * x) + 16384) >> 15) * (gain >> 14);
        humidity -= ((((humidity >> 15) * (humidity >> 15)) >> 7) * h[0]) >> 4;
        return (
            (((fine * 5) + 128) >> 8) / 100.0,
            (Math.Clamp(humidity, 0, 419430400) >> 12) / 1024.0,
            ((pressure >> 8) + (p[6] << 4)) / 25600.0);
    }
}
