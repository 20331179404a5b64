using System.Globalization;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Provisioning.Wiring;

/// <summary>One of a chip's I²C controllers, counted from 1, and the pins that it is given.</summary>
internal sealed record I2cBus(int Controller, int Sda, int Scl)
{
    public string Entry => $"{Controller}|{Sda}|{Scl}";

    public override string ToString() => $"SDA {Sda}, SCL {Scl}";
}

/// <summary>A sensor with its place on a board settled.</summary>
/// <param name="Bus">Null for an ADC pin.</param>
internal sealed record WiredSensor(Sensor Sensor, I2cBus? Bus)
{
    private const double GreatestValue = 1e18;
    private const int FullScale = SensorRules.AdcFullScale;

    public int Address => Sensor.Address ?? SensorTypes.Find(Sensor.Type)!.Addresses[0];

    /// <summary>What the firmware's class Sensor reads.</summary>
    public string Entry => Bus is null
        ? $"{Sensor.Type}|{Sensor.Pin}|{Sensor.Name}|{Sensor.Unit}|{string.Join(' ', Table)}"
        : $"{Sensor.Type}|{Bus.Entry}|{Address}{string.Concat(Adjustments)}";

    // The scale and the offset go into the table.
    private IEnumerable<string> Table => (Sensor.Calibration is [] ? Counts : Sensor.Calibration)
        .OrderBy(point => point.Raw)
        .Select(point => $"{point.Raw} {Write((point.Value * (Sensor.Scale ?? 1)) + (Sensor.Offset ?? 0))}");

    // A scale makes the count a quantity, which is unknown at the ADC's ends. Left out of the table, they are faults.
    private (double Raw, double Value)[] Counts => Sensor.Scale is null
        ? [(0, 0), (FullScale, FullScale)]
        : [(1, 1), (FullScale - 1, FullScale - 1)];

    private IEnumerable<string> Adjustments =>
        from reading in SensorTypes.Find(Sensor.Type)?.Readings.Select(reading => reading.Name)
            ?? Sensor.Names.Keys.Union(Sensor.Offsets.Keys)
        let name = Sensor.NameOf(reading)
        let offset = Sensor.Offsets.GetValueOrDefault(reading, Sensor.Offset ?? 0)
        where name != reading || offset != 0
        select $"|{reading}|{name}|{Write(offset)}";

    public override string ToString() =>
        Bus is null ? $"{Sensor.Name} on pin {Sensor.Pin}" : $"{Sensor.Type} at 0x{Address:X2} on {Bus}";

    private static string Write(double value) => Math.Abs(value) <= GreatestValue
        ? ((float)value).ToString(CultureInfo.InvariantCulture)
        : throw new BadInputException($"{value} is too large for a reading");
}
