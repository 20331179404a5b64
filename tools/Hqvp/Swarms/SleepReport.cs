using System.Text.Json;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Swarms;

/// <summary>What a sleeping board publishes at each wake.</summary>
/// <param name="Every">The seconds until its next report.</param>
/// <param name="Time">When it reported; null if it has no date.</param>
/// <param name="Fault">What is wrong with its sensors, if anything.</param>
internal sealed record SleepReport(
    double Every, DateTimeOffset? Time, string? Fault, IReadOnlyDictionary<string, Reading> Readings)
{
    public const string Leaf = "report";
    public const string SetLeaf = "sleep/set";
    public const int ShortestEvery = 10;
    public const int LongestEvery = 86_400;

    // A clock that was never set counts from long before the first of these dates. The second is in the year 2128.
    private const double EarliestTime = 1.6e9;
    private const double LatestTime = 5e9;

    /// <summary>Null if the payload is no report, or holds readings that no node could give.</summary>
    public static SleepReport? Read(byte[] payload) =>
        FlatJson.Parse(payload) is { } json && json.Number("every") is > 0 and double every
        && json.Nested("readings") is { } values
        && ReadingMessages.Read(values) is { Count: <= Limits.Readings } readings
        && readings.Values.All(one => one.Unit.Length <= Limits.UnitLength && Math.Abs(one.Value) <= Limits.Magnitude)
            ? new(
                every,
                json.Number("time") is > EarliestTime and < LatestTime and double time
                    ? DateTimeOffset.FromUnixTimeSeconds((long)time)
                    : null,
                json.Text("fault"),
                readings)
            : null;

    /// <summary>The retained command that gives a board its period. Null leads back to its settings file's.</summary>
    public static byte[] WriteSet(int? every) => JsonSerializer.SerializeToUtf8Bytes(new { every });
}
