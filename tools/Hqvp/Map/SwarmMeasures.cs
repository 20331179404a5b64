using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Map;

/// <summary>What the two goals lower, from the outlines and parameters that the nodes published.</summary>
/// <param name="Cost">Each agent's cost integrated over its cell, summed. The hole is the reference's cell.</param>
/// <param name="Spread">The largest relative gap between a cell's mass and its share of all the cells.</param>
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
        CellResult[] cells = [.. swarm.Online.Select(node => node.Cell).OfType<CellResult>()];
        if (!cells.Any(cell => cell.Area > 0) || IsStarting(swarm))
        {
            return null;
        }

        CellResult[] all = cells;
        if (swarm.Settings is { } settings)
        {
            // No node publishes the hole.
            Scenario published = swarm.ToScenario();
            all = settings.Reference is null ? cells : [.. cells, SwarmSolver.SolveHole(published)!];
            if (Math.Abs(all.Sum(cell => cell.Area) / published.Area - 1) > Misfit)
            {
                return null;
            }
        }

        DensityMap? density = swarm.Settings?.Site.Density;
        double Over(CellResult cell, Func<Point, double> quadratic) =>
            cell.Rings.Sum(ring => CellIntegrals.Of(quadratic, Polylines.Of(ring), density));
        double[] masses = [.. cells.Select(cell => density is null ? cell.Area : Over(cell, _ => 1))];
        double massPerShare = masses.Sum() / cells.Sum(cell => cell.Agent.Share);
        double cost = all.Sum(cell => Over(cell, cell.Agent.Cost));
        double spread = cells.Zip(masses, (cell, mass) => Math.Abs(mass / (cell.Agent.Share * massPerShare) - 1)).Max();
        return double.IsFinite(cost + spread) ? new(cost, spread) : null;
    }
}
