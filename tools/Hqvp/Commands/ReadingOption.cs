using System.CommandLine;
using System.Text.RegularExpressions;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Geometry;

namespace Hqvp.Cli.Commands;

/// <summary>The option of <c>set</c> that tells a virtual node what to report.</summary>
internal static class ReadingOption
{
    public static Option<string[]> Create() => new("--reading")
    {
        Description = "Virtual node: a value to report, as in rain=4.2mm; rain=none withdraws it. Repeat it for more",
        HelpName = "NAME=VALUE[UNIT]",
    };

    /// <summary>A null stands for a reading that is withdrawn.</summary>
    public static Dictionary<string, Reading?> Parse(IEnumerable<string> given)
    {
        Dictionary<string, Reading?> readings = [];
        foreach (string text in given)
        {
            Match match =
                Regex.Match(text, @"^(?<name>[^=]+)=(none|(?<value>[-+]?[\d.]+([eE][-+]?\d+)?) *(?<unit>[^,]*))$");
            (string name, string unit) = (match.Groups["name"].Value, match.Groups["unit"].Value);
            double[]? value = match.Groups["value"].Success ? NumberOptions.Parse(match.Groups["value"].Value) : [];
            readings[name] = Ids.IsValid(name) && value is not null && unit.Length <= Limits.UnitLength
                && FlatJson.Printable(unit) == unit
                ? value is [double number] ? new(number, unit, false) : null
                : throw new BadInputException(
                    $"--reading takes NAME=VALUE or NAME=none, not {Quote.Of(text)}. A name is written like an id, and "
                    + $"a unit of up to {Limits.UnitLength} characters may follow the value.");
        }

        return readings;
    }

    public static string Describe(IReadOnlyDictionary<string, Reading> readings) => string.Join(
        ", ", readings.Select(reading => $"{reading.Key} = {reading.Value.Value} {reading.Value.Unit}".TrimEnd()));
}
