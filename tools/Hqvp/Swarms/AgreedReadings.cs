using System.Collections.Immutable;
using Hqvp.Geometry;

namespace Hqvp.Cli.Swarms;

/// <summary>The summary of each reading over the floor and each room, while some node goes on publishing it.</summary>
internal sealed class AgreedReadings
{
    // Enough for every name in a thousand rooms.
    private const int MostSummaries = 16_384;

    // Of the readings' mean size. The nodes promise twice this.
    private const double Tolerance = 1e-3;

    private readonly Dictionary<(string? Room, string Name), (ReadingSummary Summary, long Heard)> _latest = [];

    /// <summary>When the summary that lapses first was heard; null if there is none.</summary>
    public long? OldestHeard => _latest.Values.Min(entry => (long?)entry.Heard);

    /// <summary>A reading whose summary does not yet fit the nodes' own values and cells, or null.</summary>
    public static string? FindLagging(SwarmSnapshot swarm)
    {
        ILookup<string?, NodeSnapshot> byRoom = swarm.Online.ToLookup(node => node.Room);
        return FindLagging(swarm.Online, swarm.Readings) ?? swarm.Rooms
            .Select(room => FindLagging(byRoom[room.Room.Name], room.Readings) is { } name
                ? $"{name} in {room.Room.Name}"
                : null)
            .FirstOrDefault(lagging => lagging is not null);
    }

    /// <summary>False if the name or the payload is unusable.</summary>
    /// <param name="room">The room's id; null for the whole floor.</param>
    public bool Receive(string? room, string name, byte[] payload, long now)
    {
        if (!Ids.IsValid(name) || ReadingMessages.ReadMean(payload) is not { } summary)
        {
            return false;
        }

        _latest.Remove((room, name));
        return summary.Nodes == 0 || (_latest.Count < MostSummaries && _latest.TryAdd((room, name), (summary, now)));
    }

    public void CopyTo(AgreedReadings other) => _latest.ToList().ForEach(one => other._latest.Add(one.Key, one.Value));

    /// <summary>Gives every summary its whole time again.</summary>
    public void Renew(long now) => _latest.ToList().ForEach(one => _latest[one.Key] = (one.Value.Summary, now));

    /// <summary>Returns whether any had lapsed.</summary>
    public bool Drop(Func<long, bool> hasLapsed)
    {
        var lapsed = _latest.Where(entry => hasLapsed(entry.Value.Heard)).Select(entry => entry.Key).ToList();
        lapsed.ForEach(key => _latest.Remove(key));
        return lapsed.Count > 0;
    }

    /// <summary>The summaries by the id of their room, which is null for the floor.</summary>
    public ILookup<string?, KeyValuePair<string, ReadingSummary>> ByRoom() =>
        _latest.ToLookup(entry => entry.Key.Room, entry => KeyValuePair.Create(entry.Key.Name, entry.Value.Summary));

    /// <summary>Gives each summary the unit that it has among these nodes.</summary>
    public static IReadOnlyDictionary<string, ReadingSummary> WithUnits(
        IEnumerable<KeyValuePair<string, ReadingSummary>> summaries, IEnumerable<NodeSnapshot> nodes) =>
        summaries.ToImmutableSortedDictionary(
            entry => entry.Key,
            entry => entry.Value with { Unit = ReadingWarnings.UnitOf(entry.Key, nodes) },
            StringComparer.Ordinal);

    // Beyond the nodes' limits some name has no mean, or only a part of one, and waiting does not mend that.
    private static string? FindLagging(
        IEnumerable<NodeSnapshot> nodes, IReadOnlyDictionary<string, ReadingSummary> agreed)
    {
        bool isFull = agreed.Values.Any(summary => summary.IsOverLimit);
        return nodes
            .SelectMany(node => node.Readings,
                (node, one) => (one.Key, Part: new Part(one.Value, node.Cell?.Mass ?? 0)))
            .GroupBy(reading => reading.Key, reading => reading.Part)
            .FirstOrDefault(parts => agreed.GetValueOrDefault(parts.Key) switch
            {
                null => !isFull && parts.Any(part => part.Weight > 0),
                { IsOverLimit: true } summary when summary.Nodes < parts.Count() => false,
                { HasMixedUnits: true } summary => !parts.Select(part => part.Reading.Unit).Distinct()
                    .Any(unit => Fits(
                        summary, [.. parts.Where(part => part.Reading.Unit is "" || part.Reading.Unit == unit)])),
                var summary => !Fits(summary, [.. parts]),
            })?.Key;
    }

    private static bool Fits(ReadingSummary agreed, Part[] parts)
    {
        double weight = parts.Sum(part => part.Weight);
        double mean = parts.Sum(part => part.Reading.Value * part.Weight) / weight;
        double scale = parts.Sum(part => Math.Abs(part.Reading.Value) * part.Weight) / weight;
        return weight == 0 || (agreed.Nodes == parts.Length && (agreed.IsComplete || agreed.IsOverLimit)
            && Math.Abs(agreed.Mean - mean) <= Tolerance * scale);
    }

    private sealed record Part(Reading Reading, double Weight);
}
