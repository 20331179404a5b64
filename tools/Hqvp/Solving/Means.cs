using Hqvp.Cli.Scenarios;
using Hqvp.Geometry;

namespace Hqvp.Cli.Solving;

/// <summary>What the agents that have one reading say together, of a room or of the whole floor.</summary>
/// <param name="Mean">Weighted by their cells' masses; NaN if those are all empty.</param>
/// <param name="Weight">The mass of their cells.</param>
internal sealed record ReadingMean(string Name, double Mean, double Min, double Max, double Weight)
{
    /// <summary>The room's name; null for the whole floor.</summary>
    public string? Room { get; init; }

    public string? Unit { get; init; }
}

/// <summary>Works out the means that a swarm's nodes agree on.</summary>
internal static class Means
{
    /// <summary>The unit that is given most often, or null if none is. A tie is broken as nodes break it.</summary>
    public static string? Commonest(IEnumerable<string?> units) => units.OfType<string>().Where(unit => unit != "")
        .OrderBy(Ids.Hash).GroupBy(unit => unit).MaxBy(same => same.Count())?.Key;

    /// <summary>The unit that most agents give for each reading's name.</summary>
    public static Dictionary<string, string> UnitsOf(IEnumerable<Agent> agents) => agents
        .SelectMany(agent => agent.Units.Where(unit => unit.Value != "" && agent.Readings.ContainsKey(unit.Key)))
        .GroupBy(unit => unit.Key, unit => unit.Value)
        .ToDictionary(name => name.Key, name => Commonest(name)!);

    /// <summary>Names the agents whose readings are in another unit than most, and so are left out.</summary>
    public static IEnumerable<string> Warnings(IReadOnlyList<Agent> agents) =>
        from usual in UnitsOf(agents)
        let odd = agents.Where(agent => agent.Readings.ContainsKey(usual.Key) && !Counts(agent, usual.Key, usual.Value))
            .Select(agent => $"{agent.Id} ({agent.Units[usual.Key]})").ToArray()
        where odd.Length > 0
        select $"the mean of {usual.Key} is in {usual.Value}, so it leaves out {Quote.List(odd)}";

    /// <summary>The means over these cells, each in the unit that most of their agents give.</summary>
    public static IEnumerable<ReadingMean> Of(IReadOnlyList<CellResult> cells)
    {
        Dictionary<string, string> units = UnitsOf(cells.Select(cell => cell.Agent));
        return from cell in cells
               from reading in cell.Agent.Readings
               where Counts(cell.Agent, reading.Key, units.GetValueOrDefault(reading.Key))
               group (reading.Value, cell.Mass) by reading.Key into values
               let weight = values.Sum(each => each.Mass)
               select new ReadingMean(
                   values.Key,
                   values.Sum(each => each.Value * each.Mass) / weight,
                   values.Min(each => each.Value),
                   values.Max(each => each.Value),
                   weight);
    }

    /// <summary>Whether an agent's reading is in a unit. One with no unit agrees with any.</summary>
    public static bool Counts(Agent agent, string name, string? unit) =>
        agent.Units.GetValueOrDefault(name) is var own && (own is null or "" || own == unit);
}
