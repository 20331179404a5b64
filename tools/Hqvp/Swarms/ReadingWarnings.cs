using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Tally = Hqvp.Sensing.Tally;

namespace Hqvp.Cli.Swarms;

/// <summary>What keeps a reading out of a swarm's means, and which waiting does not mend.</summary>
internal static class ReadingWarnings
{
    /// <summary>Each has a subject and what is wrong with it.</summary>
    public static IEnumerable<(string Subject, string Trouble)> Of(SwarmSnapshot swarm)
    {
        IEnumerable<(string Id, string Name, string Unit)> declared = (swarm.File?.Agents ?? [])
            .SelectMany(SensorTypes.ReadingsOf, (agent, one) => (agent.Id, one.Name, one.Unit));
        IEnumerable<(string Id, string Name, string Unit)> published =
            swarm.Online.SelectMany(node => node.Readings, (node, one) => (node.Id, one.Key, one.Value.Unit));
        var names = published.Concat(declared).DistinctBy(one => (one.Id, one.Name))
            .OrderBy(one => one.Id, StringComparer.Ordinal).GroupBy(one => one.Name);
        foreach (var name in names.Where(name => name.Select(one => one.Unit).Except([""]).Count() > 1))
        {
            string? units = Names.ByReason(name.Select(one => (one.Id, one.Unit == "" ? null : one.Unit)));
            yield return (
                $"the units of {name.Key} differ",
                $"{units}. Only the commonest counts in a mean; convert the others with \"scale\" and \"offset\".");
        }

        if (swarm.Readings.Values.Any(summary => summary.IsOverLimit))
        {
            string[] left =
                [.. published.Select(one => one.Name).Except(swarm.Readings.Keys).Order(StringComparer.Ordinal)];
            yield return (
                "the means are at a limit",
                left.Length > 0
                    ? $"a swarm averages up to {Tally.MaxNames} names, so there is no mean of {Names.List(left)}."
                    : "the swarm has more nodes than they can count.");
        }
    }

    /// <summary>The unit of these nodes' mean. The dead count only where none of the living gives one.</summary>
    public static string UnitOf(string name, IEnumerable<NodeSnapshot> nodes)
    {
        string? Among(IEnumerable<NodeSnapshot> some) =>
            Means.Commonest(some.Select(node => node.Readings.GetValueOrDefault(name)?.Unit));
        return Among(nodes.Where(node => node.IsOnline)) ?? Among(nodes) ?? "";
    }
}
