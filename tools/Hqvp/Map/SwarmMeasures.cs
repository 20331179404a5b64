using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Map;

/// <summary>What the two goals lower, from the outlines and parameters that the nodes published.</summary>
/// <param name="Cost">Each agent's cost integrated over its cell, summed. The hole is the reference's cell.</param>
/// <param name="Spread">The largest relative gap between a cell's mass and its share of its room's cells.</param>
/// <remarks>Under a density, the cost is weighted by it. Without one, mass is area.</remarks>
internal readonly record struct SwarmMeasures(double Cost, double Spread)
{
    private const double Misfit = 0.02;

    public static bool IsStarting(SwarmSnapshot swarm) =>
        swarm.Nodes.Any(node => node is { IsVirtual: true, IsPowered: true, Cell: null });

    /// <summary>
    /// Null while there are no cells, or while they do not add up to the workspace. A node that has just started claims
    /// too much, and the cost of that moment would dwarf the rest of the plot.
    /// </summary>
    public static SwarmMeasures? Of(SwarmSnapshot swarm)
    {
        if (swarm.Settings is null || !swarm.Online.Any(node => node.Cell?.Area > 0) || IsStarting(swarm)
            || (swarm.Rooms.Count > 0 && swarm.Online.Any(node => node.Room is null)))
        {
            return null;
        }

        Partition floor = swarm.ToPartition();
        SwarmMeasures?[] rooms = [.. floor.ByRoom().Select(room => Of(room.Part, floor.Scenario.HasRanges))];
        return rooms.Contains(null)
            ? null
            : new(rooms.Sum(room => room!.Value.Cost), rooms.Max(room => room!.Value.Spread));
    }

    private static SwarmMeasures? Of(Partition room, bool hasRanges)
    {
        (Scenario site, IReadOnlyList<CellResult> cells) = room;
        if (cells.Count == 0)
        {
            return new(hasRanges ? SwarmSolver.MassOf(site) : 0, 0);
        }

        // No node publishes the hole.
        IReadOnlyList<CellResult> all = site.Reference is null ? cells : [.. cells, SwarmSolver.SolveHole(site)!];
        double excess = all.Sum(cell => cell.Area) / site.Area - 1;
        if ((hasRanges ? excess : Math.Abs(excess)) > Misfit)
        {
            return null;
        }

        double Over(CellResult cell, Func<Point, double> quadratic) =>
            cell.Rings.Sum(ring => CellIntegrals.Of(quadratic, Polylines.Of(ring), site.Density));
        double[] masses = [.. cells.Select(cell => site.Density is null ? cell.Area : Over(cell, _ => 1))];
        double massPerShare = masses.Sum() / cells.Sum(cell => cell.Agent.Share);

        // A place that is out of range costs what the edge of a range does, which is 1.
        double outOfRange = hasRanges ? Math.Max(0, SwarmSolver.MassOf(site) - masses.Sum()) : 0;
        double cost = all.Sum(cell => Over(cell, cell.Agent.Cost)) + outOfRange;
        double spread = massPerShare > 0
            ? cells.Zip(masses, (cell, mass) => Math.Abs(mass / (cell.Agent.Share * massPerShare) - 1)).Max()
            : 0;
        return double.IsFinite(cost + spread) ? new(cost, spread) : null;
    }
}
