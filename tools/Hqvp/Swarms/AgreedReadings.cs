using System.Collections.Immutable;
using Hqvp.Geometry;

namespace Hqvp.Cli.Swarms;

/// <summary>The swarm's summary of each reading, for as long as some node goes on publishing it.</summary>
internal sealed class AgreedReadings
{
    private const int MostNames = 256;

    // Of the readings' mean size. The nodes promise twice this.
    private const double Tolerance = 1e-3;

    private readonly Dictionary<string, (ReadingSummary Summary, long Heard)> _latest = [];

    /// <summary>A reading whose summary does not yet fit the nodes' own values and cells, or null.</summary>
    public static string? FindLagging(SwarmSnapshot swarm) => swarm.Online
        .SelectMany(node => node.Readings, (node, reading) => (reading.Key, reading.Value.Value, node.Cell))
        .GroupBy(reading => reading.Key, reading => (reading.Value, Weight: reading.Cell?.Mass ?? 0))
        .FirstOrDefault(values => !Fits(swarm.Readings.GetValueOrDefault(values.Key), [.. values]))?.Key;

    /// <summary>False if the name or the payload is unusable.</summary>
    public bool Receive(string name, byte[] payload, long now)
    {
        if (!Ids.IsValid(name) || ReadingMessages.ReadMean(payload) is not { } summary)
        {
            return false;
        }

        _latest.Remove(name);
        return summary.Nodes == 0 || (_latest.Count < MostNames && _latest.TryAdd(name, (summary, now)));
    }

    /// <summary>When the summary that lapses first was heard; null if there is none.</summary>
    public long? OldestHeard => _latest.Values.Min(entry => (long?)entry.Heard);

    public void CopyTo(AgreedReadings other) => _latest.ToList().ForEach(one => other._latest.Add(one.Key, one.Value));

    /// <summary>Gives every summary its whole time again.</summary>
    public void Renew(long now) => _latest.ToList().ForEach(one => _latest[one.Key] = (one.Value.Summary, now));

    /// <summary>Returns whether any had lapsed.</summary>
    public bool Drop(Func<long, bool> hasLapsed)
    {
        List<string> lapsed = [.. _latest.Where(entry => hasLapsed(entry.Value.Heard)).Select(entry => entry.Key)];
        lapsed.ForEach(name => _latest.Remove(name));
        return lapsed.Count > 0;
    }

    /// <summary>The summaries, each with the unit that most nodes give.</summary>
    public IReadOnlyDictionary<string, ReadingSummary> For(IReadOnlyList<NodeSnapshot> nodes) =>
        _latest.ToImmutableSortedDictionary(
            entry => entry.Key,
            entry => entry.Value.Summary with
            {
                Unit = nodes.Select(node => node.Readings.GetValueOrDefault(entry.Key)?.Unit)
                    .OfType<string>().GroupBy(unit => unit).MaxBy(same => same.Count())?.Key ?? "",
            },
            StringComparer.Ordinal);

    private static bool Fits(ReadingSummary? agreed, (double Value, double Weight)[] readings)
    {
        double weight = readings.Sum(reading => reading.Weight);
        if (weight == 0)
        {
            return true;
        }

        double mean = readings.Sum(reading => reading.Value * reading.Weight) / weight;
        double scale = readings.Sum(reading => Math.Abs(reading.Value) * reading.Weight) / weight;
        return agreed?.Nodes == readings.Length && Math.Abs(agreed.Mean - mean) <= Tolerance * scale;
    }
}
