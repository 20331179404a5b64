using System.Collections.Immutable;
using System.Text.Json;
using Hqvp.Cli.Scenarios;
using Hqvp.Geometry;

namespace Hqvp.Cli.Swarms;

/// <param name="StandsOut">Whether the node finds it far from its neighbours' readings.</param>
internal sealed record Reading(double Value, string Unit, bool StandsOut)
{
    /// <summary>The values that a scenario gives an agent, as its node would report them.</summary>
    public static Dictionary<string, Reading> AllOf(Agent agent) => agent.Readings.ToDictionary(
        one => one.Key, one => new Reading(one.Value, agent.Units.GetValueOrDefault(one.Key, ""), false));
}

/// <summary>A reading over the floor or a room, as the nodes agreed it.</summary>
internal sealed record ReadingSummary(double Mean, double Min, double Max, string Unit)
{
    /// <summary>How many nodes' readings it counts.</summary>
    public int Nodes { get; init; }

    /// <summary>The mass of their cells.</summary>
    public double Weight { get; init; }

    /// <summary>The part of the floor or the room that it speaks for; null from a node that does not say.</summary>
    public double? Covered { get; init; }

    /// <summary>False while areas are changing hands, and beyond the nodes' limits.</summary>
    public bool IsComplete { get; init; } = true;

    /// <summary>Whether the swarm has more names or nodes than it can average.</summary>
    public bool IsOverLimit { get; init; }

    /// <summary>Whether values in other units were left out.</summary>
    public bool HasMixedUnits { get; init; }
}

/// <summary>The payloads about readings. A reader returns null for one that it cannot use.</summary>
internal static class ReadingMessages
{
    public const string Leaf = "readings";
    public const string SetLeaf = "readings/set";
    public const string MeanLeaf = "mean";
    public const string UncoveredLeaf = "uncovered";

    public static ImmutableSortedDictionary<string, Reading> None { get; } =
        ImmutableSortedDictionary.Create<string, Reading>(StringComparer.Ordinal);

    /// <summary>Leaves out the readings that have aged out.</summary>
    public static IReadOnlyDictionary<string, Reading>? Read(byte[] payload) => FlatJson.Parse(payload) is { } json
        ? None.AddRange(json.Keys.Where(name => Ids.IsValid(name) && json.Number(name) is not null).Select(
            name => KeyValuePair.Create(name, new Reading(
                json.Number(name)!.Value, json.Text($"{name}.unit") ?? "", json.IsTrue($"{name}.outlier")))))
        : null;

    /// <summary>A summary of no nodes says that no cell has the reading. The message holds no unit.</summary>
    public static ReadingSummary? ReadMean(byte[] payload) => FlatJson.Parse(payload) switch
    {
        { } json when json.Number("nodes") is not null && json.Number("mean") is null => new(0, 0, 0, ""),
        { } json when json.Number("mean") is { } mean && json.Number("min") is { } min && json.Number("max") is { } max
            && json.Number("nodes") is > 0 and { } nodes => new(mean, min, max, "")
            {
                Nodes = (int)nodes,
                Weight = json.Number("weight") ?? 0,
                Covered = json.Number("covered"),
                IsComplete = json.IsTrue("complete") || !json.Keys.Contains("complete"),
                IsOverLimit = json.IsTrue("overLimit"),
                HasMixedUnits = json.IsTrue("mixedUnits"),
            },
        _ => null,
    };

    /// <summary>Tells a virtual node what to report. Null withdraws a reading, and no unit keeps the old one.</summary>
    /// <param name="lifetime">The seconds after which the values age out; null for never.</param>
    public static byte[] WriteSet(IReadOnlyDictionary<string, Reading?> changes, double? lifetime = null)
    {
        Dictionary<string, object?> json = [];
        foreach ((string name, Reading? reading) in changes)
        {
            json[name] = (float?)reading?.Value;
            if (reading is { Unit.Length: > 0 })
            {
                json[$"{name}.unit"] = reading.Unit;
            }

            if (reading is not null && lifetime is not null)
            {
                json[$"{name}.lifetime"] = lifetime;
            }
        }

        return JsonSerializer.SerializeToUtf8Bytes(json, FlatJson.Style);
    }

    /// <summary>Whether a node reports what it was told to, within the seven digits that it prints.</summary>
    public static bool Obeys(Reading? reported, Reading? told) => reported is null || told is null
        ? reported == told
        : Math.Abs(reported.Value - told.Value) <= 1e-6 * Math.Abs(told.Value)
            && (told.Unit == "" || reported.Unit == told.Unit);
}
