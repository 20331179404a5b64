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
        NodeSnapshot[] live = [.. swarm.Nodes.Where(node => node is { IsOnline: true, Cell: not null })];
        CellResult[] cells = [.. live.Select(node => node.Cell!)];
        double areaPerShare = cells.Sum(cell => cell.Area) / cells.Sum(cell => cell.Agent.Share);
        if (!(areaPerShare > 0) || !FitTogether(swarm, cells))
        {
            return null;
        }

        // No node publishes the hole, so the reference starts with the whole workspace and each cell takes its part.
        Agent? reference = swarm.Settings?.Reference is null ? null : live[0].Reference;
        double cost = reference is null ? 0 : Integrate(reference.Cost, swarm.Settings!.Workspace);
        foreach (CellResult cell in cells)
        {
            cost += cell.Rings.Sum(ring =>
                Integrate(point => cell.Agent.Cost(point) - (reference?.Cost(point) ?? 0), Polylines.Of(ring)));
        }

        double spread = cells.Max(cell => Math.Abs(cell.Area / (cell.Agent.Share * areaPerShare) - 1));
        return double.IsFinite(cost + spread) ? new(cost, spread) : null;
    }

    private static bool FitTogether(SwarmSnapshot swarm, CellResult[] cells)
    {
        if (swarm.Settings is not { } settings)
        {
            return true;
        }

        double covered = cells.Sum(cell => cell.Area) / Polygon.SignedArea(settings.Workspace);
        return covered < 1 + Misfit
            && (covered > 1 - Misfit || settings.Reference is not null)
            && !swarm.Nodes.Any(node => node is { IsVirtual: true, IsPowered: true, Cell: null });
    }

    // Over a triangle, a quadratic's mean is its mean at the middles of the sides. A clockwise ring counts negative.
    private static double Integrate(Func<Point, double> quadratic, IReadOnlyList<Point> polygon)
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
