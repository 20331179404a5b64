using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Swarms;

/// <summary>How far each node is from the swarm's goal, by the cells that the nodes have published.</summary>
internal static class GoalErrors
{
    public const double Tolerance = 0.01;

    /// <summary>
    /// For cover, the distance to the centre of mass over the square root of the mean cell area. For balance, the
    /// relative gap between the mass and its share of all cells in its room. Empty without a goal or cells.
    /// </summary>
    public static Dictionary<string, double> Of(SwarmSnapshot swarm) =>
        swarm.ByRoom().SelectMany(InRoom).ToDictionary();

    /// <summary>
    /// The nodes that are provably short of the goal. A wall, a radius or a board's dead band can rightly keep a robot
    /// off its centre of mass, and then only the robot knows whether it has arrived.
    /// </summary>
    public static IEnumerable<string> ShortOfGoal(SwarmSnapshot swarm)
    {
        bool covers = swarm.Settings?.Goal == "cover";
        return covers && swarm.Settings is { Radius: > 0 } or { Site.Floor: not null }
            ? []
            : Of(swarm).Where(node => node.Value > Tolerance && (!covers || JumpsToWaypoints(swarm, node.Key)))
                .Select(node => node.Key);
    }

    private static bool JumpsToWaypoints(SwarmSnapshot swarm, string id) => swarm.Find(id)!.IsVirtual
        && swarm.File?.Agents.FirstOrDefault(agent => agent.Id == id)
            is null or { Robot: false, Sleep: false, Sensors: [] };

    private static Dictionary<string, double> InRoom(SwarmSnapshot swarm)
    {
        string? goal = swarm.Settings?.Goal;
        CellResult[] cells =
            [.. swarm.Online.Where(node => !node.IsLeastPeer).Select(node => node.Cell).OfType<CellResult>()];
        double mass = cells.Sum(cell => cell.Mass);
        double shares = cells.Sum(cell => cell.Agent.Share);
        if (goal is not ("cover" or "balance") || mass <= 0)
        {
            return [];
        }

        double unit = Math.Sqrt(cells.Average(cell => cell.Area));
        return cells.ToDictionary(
            cell => cell.Agent.Id,
            cell => goal == "balance" ? Math.Abs(cell.Mass / mass * shares / cell.Agent.Share - 1)
                : cell.MassCentroid is { } centre ? (centre - cell.Agent.Position).Length / unit
                : 0);
    }
}
