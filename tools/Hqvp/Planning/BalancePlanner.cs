using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Planning;

/// <summary>Plans the gains with which each agent has its share of what the swarm covered at the start.</summary>
internal static class BalancePlanner
{
    // A coverage hole under this share of the mean cell is closed.
    private const double LeastHole = 1e-4;

    // Under a density, each stage has this many times less base than the one before, and is solved this roughly.
    private const double BaseRatio = 8;
    private const double StageAim = 0.3;

    /// <exception cref="BadInputException">A balanced cell would reach beyond its agent's range.</exception>
    public static Plan Run(
        Scenario scenario, PlanProgress? progress = null, CancellationToken cancellation = default) =>
        RoomPlans.Run(scenario, room =>
            room.HasRanges ? WithinRanges(room, progress, cancellation) : Balance(room, progress, cancellation));

    /// <summary>
    /// A gain above 0 shortens a range and none may lie below, so the cells are balanced as if they had no ranges, and
    /// must then all lie within them.
    /// </summary>
    private static Plan WithinRanges(Scenario room, PlanProgress? progress, CancellationToken cancellation)
    {
        Plan open = Balance(
            room with { Agents = [.. room.Agents.Select(agent => agent with { HasRange = false })] },
            progress,
            cancellation);
        double least = open.Partition.Cells.Min(cell => cell.Agent.Mu);
        (string id, double cost) = open.Partition.Cells.Where(cell => cell.Area > 0)
            .Select(cell => (cell.Agent.Id, Cost: cell.Rings
                .SelectMany(ring => ring.Flatten(Plan.Aim * Math.Sqrt(cell.Area))).Max(cell.Agent.Cost) - least))
            .MaxBy(cell => cell.Cost);
        if (cost > 1)
        {
            throw new BadInputException(
                $"balance would carry the cell of {id} beyond its range, and needs ranges " +
                $"{Math.Ceiling(100 * (Math.Sqrt(cost) - 1))}% longer; plan cover first, add agents, or leave " +
                "out the ranges");
        }

        IEnumerable<Agent> agents =
            open.Partition.Cells.Select(cell => cell.Agent with { HasRange = true, Mu = cell.Agent.Mu - least });
        return open with { Partition = SwarmSolver.Solve(room with { Agents = [.. agents] }, null, cancellation) };
    }

    private static Plan Balance(Scenario scenario, PlanProgress? progress, CancellationToken cancellation)
    {
        // Of agents with one place and matrix, one takes all whatever their gains.
        Agent[][] alike = [.. scenario.Agents.GroupBy(agent => (agent.Position, agent.Xx, agent.Xy, agent.Yy))
            .Select(group => group.OrderBy(agent => agent.Id, StringComparer.Ordinal).ToArray())];
        List<Agent> agents = [.. alike.Select(group => group[0] with { Mu = group.Min(agent => agent.Mu) })];
        Agent? reference = scenario.PlaceReference();
        double mass = new CellSweep(scenario, cancellation).SolveOne([agents[0]], 0).Mass;
        double uncovered = reference is null ? 0 : SwarmSolver.SolveHole(scenario)!.Mass / mass;
        if (!(mass > 0) || uncovered > 1 - Limits.Resolution)
        {
            return new(SwarmSolver.Solve(scenario, null, cancellation), 1, 0, 1)
            {
                Obstacle = mass > 0 ? "the agents cover nothing to share out" : "the density is zero on the floor",
            };
        }

        bool hasHole = uncovered > LeastHole / agents.Count;
        double shares = agents.Sum(agent => agent.Share) / (hasHole ? 1 - uncovered : 1);
        IEnumerable<double> parts = agents.Select(agent => agent.Share / shares);
        GainSearch search = new([.. hasHole ? parts.Append(uncovered) : parts], progress, cancellation);
        IReadOnlyList<Agent> current = hasHole ? [.. agents, reference!] : agents;
        foreach ((int stage, Scenario site) in Stages(scenario, mass).Append(scenario).Index())
        {
            search.Start(site, current, mayReplaceGains: stage == 0);
            search.Run(ReferenceEquals(site, scenario) ? Plan.Aim : StageAim);
            current = [.. search.Cells.Select(cell => cell.Agent)];
        }

        // Gains are free up to a constant, which keeps the reference agent's or else the mean as it was.
        double shift = hasHole ? reference!.Mu - current[^1].Mu
            : agents.Average(agent => agent.Mu) - current.Average(agent => agent.Mu);
        shift = hasHole || reference is null ? shift : Math.Min(shift, -GreatestLead(reference, search.Cells));
        Dictionary<string, double> gains = alike.Zip(current)
            .SelectMany(pair => pair.First, (pair, agent) => (agent.Id, pair.Second.Mu + shift)).ToDictionary();
        Scenario planned = scenario with
        {
            Agents = [.. scenario.Agents.Select(agent => agent with { Mu = gains[agent.Id] })],
            Reference = scenario.Reference is null ? null : scenario.Reference with { Mu = reference!.Mu },
        };
        Partition result = SwarmSolver.Solve(planned, null, cancellation);

        // The plan is judged by the very cells that are printed.
        Dictionary<string, CellResult> cellOf =
            result.Cells.Append(result.Hole).OfType<CellResult>().ToDictionary(cell => cell.Agent.Id);
        List<(Agent Agent, double Error)> errors =
            [.. current.Zip(search.Errors([.. current.Select(agent => cellOf[agent.Id])]))];
        return new(result, errors.Max(each => Math.Abs(each.Error)), search.Steps, search.Sweeps + 1)
        {
            Obstacle = Explain(errors, alike),
        };
    }

    /// <summary>
    /// The site under ever less of an added base. Far from a peak a cell has next to no mass and no slope, so the
    /// cells are drawn towards the peaks by degrees.
    /// </summary>
    private static IEnumerable<Scenario> Stages(Scenario scenario, double mass)
    {
        double mean = mass / scenario.Area, negligible = mean * StageAim / scenario.Agents.Count;
        for (double raised = mean; scenario.Density is { } density
            && raised > Math.Max(BaseRatio * density.Base, negligible / BaseRatio); raised /= BaseRatio)
        {
            yield return scenario with { Density = density with { Base = Math.Min(raised, Limits.Weight) } };
        }
    }

    /// <summary>The most by which the reference agent undercuts an owner. That is convex, so hulls bound it.</summary>
    private static double GreatestLead(Agent reference, CellResult[] cells) => cells.SelectMany(cell =>
        from arc in cell.Arcs
        from point in new[] { arc.Start, arc.Control }
        select cell.Agent.Cost(point) - reference.Cost(point)).Max();

    private static string? Explain(List<(Agent Agent, double Error)> errors, Agent[][] alike)
    {
        string[] worst = [..
            from each in errors
            where !(Math.Abs(each.Error) <= Plan.Tolerance)
            orderby Math.Abs(each.Error) descending
            select $"{each.Agent.Id} ({each.Error:+0.0%;-0.0%})"];
        if (worst.Length > 0)
        {
            return $"the error no longer falls for {Quote.List(worst)}";
        }

        string[] unserved =
            [.. alike.SelectMany(same => same.Skip(1), (same, agent) => $"{agent.Id} (as {same[0].Id})")];
        return unserved.Length == 0
            ? null
            : $"no gain gives a cell to an agent with the place and matrix of another: {Quote.List(unserved)}; " +
                "the others are balanced";
    }
}
