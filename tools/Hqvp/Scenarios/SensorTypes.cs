namespace Hqvp.Cli.Scenarios;

/// <summary>A type of I²C sensor. The tests hold each against the firmware's driver of that name.</summary>
/// <param name="Addresses">Those that it can have, the usual one first.</param>
internal sealed record SensorType(string Name, int[] Addresses, params (string Name, string Unit)[] Readings);

/// <summary>The sensors that the stock image has drivers for, and what an agent's sensors report.</summary>
internal static class SensorTypes
{
    /// <summary>Starts the type of a driver that a user has added, of which nothing is known here.</summary>
    public const string OwnPrefix = "my-";

    private static readonly (string, string) Temperature = ("temperature", "°C");
    private static readonly (string, string) Humidity = ("humidity", "%");

    public static IReadOnlyList<SensorType> I2c { get; } =
    [
        new("sht4x", [0x44, 0x45, 0x46], Temperature, Humidity),
        new("sht3x", [0x44, 0x45], Temperature, Humidity),
        new("aht20", [0x38], Temperature, Humidity),
        new("scd4x", [0x62], ("co2", "ppm"), Temperature, Humidity),
        new("bme280", [0x76, 0x77], Temperature, Humidity, ("pressure", "hPa")),
        new("bh1750", [0x23, 0x5C], ("illuminance", "lx")),
    ];

    public static SensorType? Find(string name) => I2c.FirstOrDefault(type => type.Name == name);

    /// <summary>What the agent's sensors report, after renaming. Of a user's driver, only what is renamed.</summary>
    public static IEnumerable<(string Name, string Unit)> ReadingsOf(Agent agent) =>
        agent.Sensors.SelectMany(ReadingsOf);

    /// <summary>The name under which a sensor reports one of its driver's readings; null if it leaves it out.</summary>
    public static string? NameOf(this Sensor sensor, string reading) =>
        sensor.Names.TryGetValue(reading, out string? name) ? name : sensor.Name ?? reading;

    private static IEnumerable<(string Name, string Unit)> ReadingsOf(Sensor sensor) => Find(sensor.Type) is { } type
        ? type.Readings.Where(reading => sensor.NameOf(reading.Name) is not null)
            .Select(reading => (sensor.NameOf(reading.Name)!, reading.Unit))
        : sensor.Names.Values.Append(sensor.Name).OfType<string>().Select(name => (name, sensor.Unit ?? ""));
}
