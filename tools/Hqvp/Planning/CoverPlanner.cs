using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Planning;

/// <summary>
/// Plans positions at which each agent stands at its cell's centre of mass. This is Lloyd's iteration with Nesterov's
/// momentum, which is dropped whenever it carries the swarm uphill.
/// </summary>
/// <param name="fixedCount">How many of the first agents stay where they are.</param>
internal sealed class CoverPlanner(Scenario scenario, int fixedCount = 0)
{
    private const int MaxSteps = 5000;

    // The planner gives up after this many steps in which its error reached no new low.
    private const int Patience = 600;

    // A cell with less than this share of the mean mass is of no use, and its agent is placed anew at most this often.
    private const double LeastMass = 1e-9;
    private const int MaxPlacings = 4;

    private readonly int[] _placings = new int[scenario.Agents.Count];

    public static Plan Run(
        Scenario scenario, PlanProgress? progress = null, CancellationToken cancellation = default) =>
        RoomPlans.Run(scenario, room =>
            new CoverPlanner(room).Run(new CellSweep(room, cancellation).Solve, Plan.Aim, MaxSteps, progress));

    /// <param name="solve">Gives the cells of the agents and, last, of any reference agent.</param>
    public Plan Run(
        Func<IReadOnlyList<Agent>, CellResult[]> solve, double aim, int maxSteps, PlanProgress? progress = null)
    {
        Point[] places = [.. scenario.Agents.Select(agent => agent.Position)], lastTargets = places;
        (double Error, int Step, Scenario Layout, CellResult[] Cells) best =
            (double.PositiveInfinity, 0, scenario, []);
        int step = 0;
        for (int run = 0; step < maxSteps && step - best.Step < Patience; step++, run++)
        {
            Scenario layout = scenario with { Agents = [.. scenario.Agents.Zip(places, (a, at) => a.MovedTo(at))] };
            CellResult[] all = solve(layout.Everyone()), cells = all[..places.Length];
            Point[] targets = [.. cells.Select(Target)];
            bool placedAnew = PlaceIdle(all, targets);
            double covered = cells.Sum(cell => cell.Area) is > 0 and double area ? area : scenario.Area;
            double error = places.Zip(targets, (at, to) => (to - at).Length).Max() / Math.Sqrt(covered / places.Length);
            best = error < best.Error ? (error, step, layout, all) : best;
            if (error <= aim)
            {
                break;
            }

            progress?.Invoke(step + 1, error);
            double descent = cells.Select((cell, i) =>
                cell.Mass * cell.Agent.Times(targets[i] - places[i]).Dot(targets[i] - lastTargets[i])).Sum();
            run = descent < 0 || placedAnew ? 0 : run;
            double momentum = run / (run + 3.0);
            places = [.. targets.Select((to, i) => Allowed(to + (to - lastTargets[i]) * momentum, cells[i].Agent, i))];
            lastTargets = targets;
        }

        string[] spares =
            [.. best.Cells.Take(places.Length).Where(cell => cell.Area == 0).Select(cell => cell.Agent.Id)];
        return new(SwarmSolver.ToPartition(best.Layout, best.Cells), best.Error, step, step + 1)
        {
            Obstacle = best.Error <= Plan.Tolerance ? null : $"after {step} steps the agents still move",
            Warnings = spares.Length == 0
                ? []
                : [$"no place gives a cell to these, so they are spare: {Quote.List(spares)}"],
        };
    }

    private Point Target(CellResult cell, int index) =>
        Allowed(cell.MassCentroid ?? cell.Agent.Position, cell.Agent, index);

    private Point Allowed(Point point, Agent agent, int index) =>
        index < fixedCount ? agent.Position : scenario.OnFloor(point, agent);

    /// <summary>Sends agents with useless cells to the worst served corners of the others, one to a cell.</summary>
    private bool PlaceIdle(CellResult[] cells, Point[] targets)
    {
        double least = LeastMass * cells.Average(cell => cell.Mass);
        int[] idle = [.. Enumerable.Range(0, targets.Length).Skip(fixedCount)
            .Where(i => cells[i].Mass <= least && _placings[i] < MaxPlacings)];
        if (idle.Length == 0)
        {
            return false;
        }

        List<(Point Place, double Cost)> openings = [..
            from cell in cells
            where cell.Mass > least
            orderby cell.Mass descending
            let corner = cell.Arcs.Select(arc => arc.Start).MaxBy(cell.Agent.Cost)
            select (corner, cell.Agent.Cost(corner))];
        bool placed = false;
        foreach (int agent in idle)
        {
            // An agent wins the place where it stands if the cost there exceeds its gain.
            if (openings.FindIndex(opening => opening.Cost > cells[agent].Agent.Mu) is >= 0 and int found)
            {
                (targets[agent], placed) = (openings[found].Place, true);
                _placings[agent]++;
                openings.RemoveAt(found);
            }
        }

        return placed;
    }
}
