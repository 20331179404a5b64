using Hqvp.Geometry;

namespace Hqvp.Cli.Scenarios;

/// <summary>What makes an agent's sensors usable on any chip. Provisioning checks their pins.</summary>
internal static class SensorRules
{
    public const int AdcFullScale = 4095;

    private static readonly string[] I2cKeys = ["sda", "scl", "address", "names", "offsets"];
    private static readonly string[] ValueKeys = ["name", "unit", "scale", "offset"];

    /// <param name="keys">Those that the sensor's entry gives.</param>
    public static Sensor Checked(this Sensor sensor, IEnumerable<string> keys)
    {
        SensorType? type = SensorTypes.Find(sensor.Type);
        string[] allowed = sensor.Type switch
        {
            Sensor.Mqtt => ["topic", "key", "lifetime", "availability", .. ValueKeys],
            Sensor.Adc => ["pin", "calibration", .. ValueKeys],
            _ when type is { Readings: [_] } => [.. I2cKeys, "name", "offset"],
            _ when type is not null || IsOwn(sensor.Type) => I2cKeys,
            _ => throw UnknownType(sensor.Type),
        };
        if (keys.Except(["type", .. allowed]).FirstOrDefault() is { } stray)
        {
            throw new BadInputException(type is not null && stray is "name" or "offset"
                ? $"{type.Name} has several readings, so write \"{stray}s\": {{ \"{type.Readings[0].Name}\": ... }}"
                : $"{sensor.Type} takes no \"{stray}\", only {string.Join(", ", allowed)}");
        }

        string? fault = sensor.Type switch
        {
            Sensor.Mqtt => sensor.Topic is null ? Missing("topic") : sensor.Name is null ? Missing("name") : null,
            Sensor.Adc => FindAdcFault(sensor),
            _ => FindI2cFault(sensor, type),
        };
        return fault is null ? sensor : throw new BadInputException(fault);
    }

    public static void CheckTogether(Agent agent)
    {
        int onBroker = agent.Sensors.Count(sensor => sensor.Type == Sensor.Mqtt);
        string[] names = [.. SensorTypes.ReadingsOf(agent).Select(reading => reading.Name)];
        if (onBroker > 0 && (agent.Sleep || onBroker < agent.Sensors.Count))
        {
            throw new BadInputException(
                "an agent with a sensor of the type mqtt has no board, so it takes neither \"sleep\" nor sensors "
                + "of other types");
        }

        if (agent.Sleep && agent.Robot)
        {
            throw new BadInputException("a robot must hear its waypoints, so it cannot sleep");
        }

        if (names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw new BadInputException(
                $"two sensors have the name \"{repeated}\" for a reading" + (onBroker > 0 ? "" : ". Rename one, or "
                + $"leave it out with \"names\": {{ \"{repeated}\": null }}"));
        }

        if (names.Length > Limits.Readings)
        {
            throw new BadInputException(
                $"the sensors have {names.Length} readings, and a node reports at most {Limits.Readings}. Leave some "
                + "out, as with \"names\": { \"humidity\": null }");
        }
    }

    private static bool IsOwn(string type) =>
        type.StartsWith(SensorTypes.OwnPrefix, StringComparison.Ordinal) && Ids.IsValid(type);

    private static string Missing(string key) => $"\"{key}\" is missing";

    // People write the part's number, such as sht41 or scd40.
    private static BadInputException UnknownType(string name)
    {
        string[] known = [.. SensorTypes.I2c.Select(type => type.Name), Sensor.Adc, Sensor.Mqtt];
        string? family = known.FirstOrDefault(type => name.Length == type.Length && name[..^1] == type[..^1]);
        return new(
            $"there is no type {Quote.Of(name)}{(family is null ? "." : $"; did you mean {family}?")} The types are "
            + $"{string.Join(", ", known)}, and {SensorTypes.OwnPrefix}NAME for a driver of your own");
    }

    private static string? FindAdcFault(Sensor sensor) => sensor switch
    {
        { Pin: null } => Missing("pin"),
        { Name: null } => Missing("name"),
        _ when sensor.Unit?.Any(c => c is '|' or ';' || char.IsControl(c)) == true =>
            $"a board's unit cannot hold | or ;, unlike {Quote.Of(sensor.Unit)}",
        _ when !sensor.Calibration.All(point => point.Raw is >= 0 and <= AdcFullScale && double.IsInteger(point.Raw)) =>
            $"each point of \"calibration\" is [raw, value], where raw is the ADC's count from 0 to {AdcFullScale}",
        _ => null,
    };

    private static string? FindI2cFault(Sensor sensor, SensorType? type)
    {
        string[] readings = [.. type?.Readings.Select(reading => reading.Name) ?? []];
        string? unknown = sensor.Names.Keys.Concat(sensor.Offsets.Keys)
            .FirstOrDefault(name => type is null ? !Ids.IsValid(name) : !readings.Contains(name));
        return sensor switch
        {
            { Sda: null, Scl: not null } or { Sda: not null, Scl: null } =>
                "give both \"sda\" and \"scl\", or neither for the chip's usual pins",
            { Sda: { } pin } when pin == sensor.Scl => $"\"sda\" and \"scl\" are both pin {pin}",
            { Address: null } when type is null => Missing("address"),
            { Address: { } address } when type?.Addresses.Contains(address) == false =>
                $"{type.Name} has the address {string.Join(" or ", type.Addresses.Select(one => $"0x{one:X2}"))}, "
                + $"not 0x{address:X2} ({address}). A hexadecimal one goes in quotes, as \"0x{type.Addresses[0]:X2}\"",
            _ when unknown is not null => $"{sensor.Type} has no reading {Quote.Of(unknown)}"
                + (type is null ? "" : $", only {string.Join(", ", readings)}"),
            _ when type is not null && readings.All(reading => sensor.NameOf(reading) is null) =>
                "\"names\" leaves every reading out",
            _ => null,
        };
    }
}
