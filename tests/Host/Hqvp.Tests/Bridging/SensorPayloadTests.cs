using System.Text;
using CsCheck;
using Hqvp.Cli.Bridging;

namespace Hqvp.Cli.Tests.Bridging;

/// <summary>The payloads have the shapes that each maker's documentation, source or logs show.</summary>
public class SensorPayloadTests
{
    private const string Zigbee2Mqtt =
        """{"last_seen":"2026-03-01T08:00:00Z","linkquality":87,"temperature":21.25,"voltage":null}""";

    private const string Tasmota = """
        {"Time":"2026-03-01T08:00:00","SCD30":{"CarbonDioxide":614,"eCO2":636,"Temperature":25.7},
         "PMS5003":{"PM1":3,"PM2.5":7},"ENERGY":{"Power":[23.5,67.25]},"Switch1":"OFF","TempUnit":"C"}
        """;

    private const string ThingsStack = """
        {"end_device_ids":{"device_id":"fridge","application_ids":{"application_id":"office"}},
         "received_at":"2026-03-01T08:00:00.123456789Z",
         "uplink_message":{"f_port":1,"frm_payload":"AQID","decoded_payload":{"co2":520,"soil":"31.5","ok":true},
           "rx_metadata":[{"gateway_ids":{"gateway_id":"roof"},"rssi":-97}]}}
        """;

    [Theory]
    [InlineData(Zigbee2Mqtt, "temperature", 21.25)]
    [InlineData(Tasmota, "SCD30.CarbonDioxide", 614)]
    [InlineData(Tasmota, "PMS5003.PM2.5", 7)]
    [InlineData(Tasmota, "ENERGY.Power.1", 67.25)]
    [InlineData(ThingsStack, "uplink_message.decoded_payload.co2", 520)]
    [InlineData(ThingsStack, "uplink_message.decoded_payload.soil", 31.5)]
    [InlineData(ThingsStack, "uplink_message.rx_metadata.0.rssi", -97)]
    [InlineData("21.50", null, 21.5)] // ESPHome
    [InlineData("\"-3.5\"", null, -3.5)]
    [InlineData(" 1e3\n", null, 1000)]
    [InlineData("0", null, 0)]
    public void A_number_is_found_bare_in_quotes_or_under_a_key(string payload, string key, double value) =>
        Assert.Equal((value, PayloadFault.None), Read(payload, key));

    [Theory]
    [InlineData("nan", null, "NoValue")] // ESPHome
    [InlineData("None", null, "NoValue")] // ESPHome with publish_nan_as_none
    [InlineData("unavailable", null, "NoValue")]
    [InlineData("unavailable", "co2", "NoValue")]
    [InlineData("null", null, "NoValue")]
    [InlineData("", "co2", "NoValue")]
    [InlineData(Zigbee2Mqtt, "voltage", "NoValue")]
    [InlineData(Zigbee2Mqtt, "co2", "MissingKey")]
    [InlineData(Tasmota, "ENERGY.Power.2", "MissingKey")]
    [InlineData(Tasmota, "Switch1", "Junk")]
    [InlineData(Tasmota, "SCD30", "Junk")]
    [InlineData(Tasmota, null, "Junk")]
    [InlineData(ThingsStack, "uplink_message.decoded_payload.ok", "Junk")]
    [InlineData("""{"co2":5""", "co2", "Junk")]
    [InlineData("""{"co2":"\ud800"}""", "co2", "Junk")]
    [InlineData("+5", "co2", "Junk")]
    [InlineData("21,5", null, "Junk")]
    [InlineData("inf", null, "Junk")]
    [InlineData("1e999", null, "Junk")]
    public void Anything_else_is_no_reading(string payload, string key, string fault) =>
        Assert.Equal(fault, $"{Read(payload, key).Fault}");

    [Theory]
    [InlineData("""{"state":"online"}""", true)] // Zigbee2MQTT
    [InlineData("""{"state":"offline"}""", false)]
    [InlineData("online", true)] // ESPHome
    [InlineData("offline", false)]
    [InlineData("Online", true)] // Tasmota
    [InlineData("Offline", false)]
    [InlineData("asleep", null)]
    public void Availability_is_read_in_each_makers_spelling(string payload, bool? online) =>
        Assert.Equal(online, SensorPayload.ReadAvailability(Encoding.UTF8.GetBytes(payload)));

    [Fact]
    public void A_damaged_payload_never_throws_or_gives_a_value_that_a_node_cannot_hold() =>
        Gen.Select(Gen.Int[0, Tasmota.Length - 1], Gen.Byte).Sample(
            (at, junk) =>
            {
                byte[] payload = Encoding.UTF8.GetBytes(Tasmota);
                payload[at] = junk;
                Assert.InRange(SensorPayload.Read(payload, "SCD30.CarbonDioxide").Value, -1e18, 1e18);
            },
            seed: "0N0XIzNsQ0O2",
            iter: 2000);

    private static (double Value, PayloadFault Fault) Read(string payload, string key) =>
        SensorPayload.Read(Encoding.UTF8.GetBytes(payload), key) is var read ? (read.Value, read.Fault) : default;
}
