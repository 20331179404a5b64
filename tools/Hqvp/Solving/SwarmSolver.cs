using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Solving;

/// <summary>Solves every cell of a scenario with the boards' solver.</summary>
internal static class SwarmSolver
{
    /// <param name="solved">Is told how many cells are done, from any thread.</param>
    public static Partition Solve(
        Scenario scenario, IProgress<int>? solved = null, CancellationToken cancellation = default)
    {
        int done = 0;
        return Partition.Join(scenario, [.. scenario.ByRoom().Select(room => SolveRoom(room.Scenario))]);

        Partition SolveRoom(Scenario room) => room.Agents.Count == 0
            ? new(room, [])
            : ToPartition(room, new CellSweep(room, cancellation).Solve(room.Everyone(), (index, _) =>
            {
                solved?.Report(index < room.Agents.Count ? Interlocked.Increment(ref done) : done);
                return true;
            })!);
    }

    /// <summary>The reference agent's cell on a floor or in one room, or null if there is no reference agent.</summary>
    public static CellResult? SolveHole(Scenario scenario) =>
        scenario.Everyone() is var everyone && everyone.Count > scenario.Agents.Count
            ? InFileOrder(new CellSweep(scenario, default).SolveOne(everyone, everyone.Count - 1), FileOrder(scenario))
            : null;

    /// <summary>The integral of the density over the whole floor; its area where there is no density.</summary>
    public static double MassOf(Scenario site) => site.Density is null
        ? site.Area
        : new CellSweep(site, default).SolveOne([new Agent("all", 0, 0).MovedTo((site.Min + site.Max) * 0.5)], 0).Mass;

    /// <summary>Adds the paper's radius to the cells of a sweep, and puts neighbours in the file's order.</summary>
    public static Partition ToPartition(Scenario scenario, CellResult[] cells)
    {
        Dictionary<string, int> order = FileOrder(scenario);
        CellResult? hole = cells.Length > scenario.Agents.Count ? InFileOrder(cells[^1], order) : null;
        return new(scenario, [.. cells.Take(scenario.Agents.Count).Select(cell => InFileOrder(cell, order) with
        {
            CommRadius = AgentBounds.Of(cell.Agent, hole?.Agent, scenario.Workspace)?.CommRadius,
        })])
        { Hole = hole };
    }

    private static Dictionary<string, int> FileOrder(Scenario scenario) =>
        scenario.Agents.Index().ToDictionary(agent => agent.Item.Id, agent => agent.Index);

    private static CellResult InFileOrder(CellResult cell, Dictionary<string, int> order) =>
        cell with { Neighbors = [.. cell.Neighbors.OrderBy(id => order.GetValueOrDefault(id, int.MaxValue))] };
}
