using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Map;

/// <summary>What the two goals lower, from the outlines and parameters that the nodes published.</summary>
/// <param name="Cost">Each agent's cost integrated over its cell, summed. The hole is the reference's cell.</param>
/// <param name="Spread">The largest relative gap between a cell's area and its share of all the cells.</param>
internal readonly record struct SwarmMeasures(double Cost, double Spread)
{
    private const double Misfit = 0.02;

    /// <summary>
    /// Null while there are no cells, or while they do not add up to the workspace. A node that has just started claims
    /// too much, and the cost of that moment would dwarf the rest of the plot.
    /// </summary>
    public static SwarmMeasures? Of(SwarmSnapshot swarm)
    {
        CellResult[] cells = [.. swarm.Online.Select(node => node.Cell).OfType<CellResult>()];
        double areaPerShare = cells.Sum(cell => cell.Area) / cells.Sum(cell => cell.Agent.Share);
        if (!(areaPerShare > 0) || swarm.Nodes.Any(node => node is { IsVirtual: true, IsPowered: true, Cell: null }))
        {
            return null;
        }

        CellResult[] all = cells;
        if (swarm.Settings is { } settings)
        {
            // No node publishes the hole.
            Scenario published = new(settings.Workspace, settings.Reference, [.. cells.Select(cell => cell.Agent)]);
            all = settings.Reference is null ? cells : [.. cells, SwarmSolver.SolveHole(published)!];
            if (Math.Abs(all.Sum(cell => cell.Area) / published.Area - 1) > Misfit)
            {
                return null;
            }
        }

        double cost = all.Sum(cell => cell.Rings.Sum(ring => Integrate(cell.Agent.Cost, Polylines.Of(ring))));
        double spread = cells.Max(cell => Math.Abs(cell.Area / (cell.Agent.Share * areaPerShare) - 1));
        return double.IsFinite(cost + spread) ? new(cost, spread) : null;
    }

    // Over a triangle, a quadratic's mean is its mean at the middles of the sides. A clockwise ring counts negative.
    private static double Integrate(Func<Point, double> quadratic, List<Point> polygon)
    {
        double sum = 0;
        for (int i = 2; i < polygon.Count; i++)
        {
            (Point a, Point b, Point c) = (polygon[0], polygon[i - 1], polygon[i]);
            sum += (b - a).Cross(c - a) / 6
                * (quadratic((a + b) * 0.5) + quadratic((b + c) * 0.5) + quadratic((c + a) * 0.5));
        }

        return sum;
    }
}
