using System.Globalization;
using System.Text.Json;
using Hqvp.Geometry;
using static Hqvp.Cli.Scenarios.ScenarioFile;

namespace Hqvp.Cli.Scenarios.Documents;

/// <summary>Reads and writes what an agent is equipped with.</summary>
internal static class JsonSensors
{
    private const int GreatestPin = 255;
    private const int GreatestAddress = 0x7F;

    private static readonly string[] Keys =
    [
        "type", "sda", "scl", "address", "pin", "name", "unit", "scale", "offset", "calibration", "names", "offsets",
        "topic", "key", "lifetime", "availability",
    ];

    public static Agent WithEquipment(this Agent agent, JsonFields fields)
    {
        agent = agent with
        {
            Every = fields.OptionalPositive("every"),
            Sleep = fields.Flag("sleep"),
            Robot = fields.Flag("robot"),
            Sensors = fields["sensors"] is { } list
                ? [.. list.RequireItems("\"sensors\"", Limits.Readings)
                    .Select((sensor, i) => At($"sensor {i + 1}", () => Read(sensor)))]
                : [],
        };
        SensorRules.CheckTogether(agent);
        return agent;
    }

    public static object Write(Sensor sensor) => ScenarioWriter.Given(new()
    {
        ["type"] = sensor.Type,
        ["sda"] = sensor.Sda,
        ["scl"] = sensor.Scl,
        ["address"] = sensor.Address is { } address ? $"0x{address:X2}" : null,
        ["pin"] = sensor.Pin,
        ["topic"] = sensor.Topic,
        ["key"] = sensor.Key,
        ["name"] = sensor.Name,
        ["unit"] = sensor.Unit,
        ["scale"] = sensor.Scale,
        ["offset"] = sensor.Offset,
        ["calibration"] = sensor.Calibration.Count == 0
            ? null
            : sensor.Calibration.Select(point => new[] { point.Raw, point.Value }),
        ["names"] = sensor.Names.Count == 0 ? null : sensor.Names,
        ["offsets"] = sensor.Offsets.Count == 0 ? null : sensor.Offsets,
        ["lifetime"] = sensor.Lifetime,
        ["availability"] = sensor.Availability,
    });

    private static Sensor Read(JsonElement element)
    {
        JsonFields fields = new(element, Keys);
        string? key = fields.OptionalText("key");
        Sensor sensor = new(fields.Text("type").ToLowerInvariant())
        {
            Sda = Whole(fields, "sda", GreatestPin),
            Scl = Whole(fields, "scl", GreatestPin),
            Address = Whole(fields, "address", GreatestAddress),
            Pin = Whole(fields, "pin", GreatestPin),
            Name = RequireName(fields.OptionalText("name") ?? key?.Split('.')[^1]),
            Unit = fields.OptionalText("unit"),
            Offset = fields.OptionalNumber("offset"),
            Scale = fields.OptionalNumber("scale"),
            Calibration = fields["calibration"] is { } table ? ReadCalibration(table) : [],
            Names = ByReading(fields, "names", (names, reading) => RequireName(names.OptionalText(reading))),
            Offsets = ByReading(fields, "offsets", (offsets, reading) => offsets.Number(reading)),
            Topic = Topic(fields, "topic"),
            Key = key,
            Lifetime = fields.OptionalPositive("lifetime"),
            Availability = Topic(fields, "availability"),
        };
        return sensor.Unit is { Length: > Limits.UnitLength } unit
            ? throw new BadInputException($"a unit has up to {Limits.UnitLength} characters, unlike {Quote.Of(unit)}")
            : sensor.Checked(Keys.Where(given => fields[given] is not null));
    }

    private static string? RequireName(string? name) => name is null || Ids.IsValid(name)
        ? name
        : throw new BadInputException(
            $"the reading {Quote.Of(name)} needs a \"name\" of 1 to 32 ASCII letters, digits, - and _");

    private static Dictionary<string, T> ByReading<T>(JsonFields fields, string key, Func<JsonFields, string, T> read)
    {
        if (fields[key] is not { } element)
        {
            return [];
        }

        string[] readings = element.IsObject()
            ? [.. element.Members().Select(member => member.Name)]
            : throw new BadInputException(
                $"\"{key}\" must be an object with a key for each reading, not {JsonFields.Describe(element)}");
        return At(key, () =>
        {
            JsonFields values = new(element, readings);
            return readings.ToDictionary(reading => reading, reading => read(values, reading));
        });
    }

    private static (double Raw, double Value)[] ReadCalibration(JsonElement table)
    {
        (double Raw, double Value)[] points = [.. table.RequireItems("\"calibration\"", Limits.CalibrationPoints)
            .Select((point, i) => JsonFields.Numbers(point, $"calibration point {i + 1}", "raw", "value"))
            .Select(point => (point[0], point[1]))];
        return points.Length >= 2 && points.DistinctBy(point => point.Raw).Count() == points.Length
            ? points
            : throw new BadInputException("\"calibration\" needs at least two points, with different raw values");
    }

    private static string? Topic(JsonFields fields, string key) =>
        fields.OptionalText(key) is var topic && topic is not null
        && (topic.Length == 0 || topic.Any(c => c is '+' or '#' || char.IsControl(c)))
            ? throw new BadInputException($"\"{key}\" must be one topic, without + or #, not {Quote.Of(topic)}")
            : topic;

    // JSON has no hexadecimal numbers, and datasheets give addresses in nothing else.
    private static int? Whole(JsonFields fields, string key, int greatest)
    {
        if (fields[key] is not { } value)
        {
            return null;
        }

        double? number = value.ToString() is ['0', 'x' or 'X', .. var digits]
            && uint.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out uint parsed)
                ? parsed
                : JsonFields.ParseNumber(value.ToString());
        return number is >= 0 and double whole && whole <= greatest && double.IsInteger(whole)
            ? (int)whole
            : throw new BadInputException(
                $"\"{key}\" must be a whole number from 0 to {greatest}, not {JsonFields.Describe(value)}");
    }
}
