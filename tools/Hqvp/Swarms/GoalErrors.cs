using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Swarms;

/// <summary>How far each node is from the swarm's goal, by the cells that the nodes have published.</summary>
internal static class GoalErrors
{
    public const double Tolerance = 0.01;

    /// <summary>
    /// For cover, the distance to the centroid over the square root of the mean cell area. For balance, the relative
    /// gap between the area and its share of all cells. Empty without a goal or cells.
    /// </summary>
    public static Dictionary<string, double> Of(SwarmSnapshot swarm)
    {
        string? goal = swarm.Settings?.Goal;
        CellResult[] cells = [.. swarm.Online.Select(node => node.Cell).OfType<CellResult>()];
        double area = cells.Sum(cell => cell.Area);
        double shares = cells.Sum(cell => cell.Agent.Share);
        return goal is not ("cover" or "balance") || area <= 0 ? [] : cells.ToDictionary(
            cell => cell.Agent.Id,
            cell => goal == "balance" ? Math.Abs(cell.Area / area * shares / cell.Agent.Share - 1)
                : cell.Centroid is (double x, double y)
                    ? double.Hypot(x - cell.Agent.X, y - cell.Agent.Y) / Math.Sqrt(area / cells.Length)
                    : 0);
    }
}
