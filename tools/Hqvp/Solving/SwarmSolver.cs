using Hqvp.Cli.Scenarios;
using Hqvp.Geometry;
using Hqvp.Topology;

namespace Hqvp.Cli.Solving;

/// <summary>
/// Solves every cell of a scenario as a node would: against the agents nearby, and then against all others in the
/// listening region of that cell. More rivals only shrink a cell, so the second result is certified.
/// </summary>
internal sealed class SwarmSolver
{
    private const int FirstRivals = 16;
    private const int RivalsPerCorner = 3;
    private const int MaxTrims = 16;

    private readonly Scenario _scenario;
    private readonly Agent? _reference;
    private readonly Dictionary<string, int> _fileOrder;
    private readonly HashSet<Agent> _contenders;
    private readonly AgentIndex _index;

    private SwarmSolver(Scenario scenario)
    {
        _scenario = scenario;
        _reference = scenario.PlaceReference();
        _fileOrder = scenario.Agents.Index().ToDictionary(agent => agent.Item.Id, agent => agent.Index);
        _contenders = [.. scenario.Contenders()];

        // Every cell is solved against the reference agent, whose flat metric would only widen the search.
        _index = new([.. scenario.Agents.Where(_contenders.Contains).DefaultIfEmpty(_reference!)]);
    }

    /// <param name="solved">Is told how many cells are done, from any thread.</param>
    public static Partition Solve(
        Scenario scenario, IProgress<int>? solved = null, CancellationToken cancellation = default)
    {
        SwarmSolver swarm = new(scenario);
        CellResult[] cells = new CellResult[scenario.Agents.Count];
        int done = 0;
        ParallelOptions options = new()
        {
            CancellationToken = cancellation,
            MaxDegreeOfParallelism = Environment.ProcessorCount,
        };
        Parallel.For(0, cells.Length, options, () => new GrowingSolver(), (i, _, solver) =>
        {
            cells[i] = swarm.SolveAgent(scenario.Agents[i], solver);
            solved?.Report(Interlocked.Increment(ref done));
            return solver;
        }, _ => { });
        return new(scenario, cells) { Hole = swarm.SolveHole() };
    }

    /// <summary>The reference agent's cell, or null if there is no reference agent.</summary>
    public static CellResult? SolveHole(Scenario scenario) => new SwarmSolver(scenario).SolveHole();

    private CellResult? SolveHole() => _reference is null ? null : SolveCell(_reference, new());

    private CellResult SolveAgent(Agent agent, GrowingSolver solver) => SolveCell(agent, solver) with
    {
        CommRadius = AgentBounds.Of(agent, _reference, _scenario.Workspace)?.CommRadius,
    };

    private CellResult SolveCell(Agent self, GrowingSolver solver)
    {
        if (!_contenders.Contains(self))
        {
            return CellResult.Empty(self);
        }

        AgentFrame frame = new(self, _scenario.Workspace);
        List<Agent> agents = [self];
        HashSet<string> heard = [self.Id];
        bool Hear(IEnumerable<Agent> rivals)
        {
            int before = agents.Count;
            agents.AddRange(rivals.Where(rival => heard.Add(rival.Id)));
            return agents.Count > before;
        }

        Agent[] near = _index.Nearest(self.Position, FirstRivals);
        double nearRadius = near.Max(rival => (rival.Position - self.Position).Length);
        Hear(_reference is not null && _contenders.Contains(_reference) ? [.. near, _reference] : near);
        Cell cell = solver.Solve(frame, agents);
        for (int trim = 0; trim < MaxTrims && Hear(RivalsAtFarCorners(frame.ToFile(cell), nearRadius)); trim++)
        {
            cell = solver.Solve(frame, agents);
        }

        if (!cell.IsEmpty && Hear(Threats(frame, cell)))
        {
            cell = solver.Solve(frame, agents);
        }

        CellResult result = frame.ToFile(cell);
        return result with
        {
            Neighbors = [.. result.Neighbors.OrderBy(id => _fileOrder.GetValueOrDefault(id, int.MaxValue))],
        };
    }

    /// <summary>
    /// Against near agents alone a cell can have false pieces far away, and its listening region would take in the
    /// whole swarm. The few agents that stand at those pieces remove them.
    /// </summary>
    private IEnumerable<Agent> RivalsAtFarCorners(CellResult cell, double nearRadius) =>
        from ring in cell.Rings
        from edge in ring.Edges
        where (edge.Start - cell.Agent.Position).Length > nearRadius
        from rival in _index.Nearest(edge.Start, RivalsPerCorner)
        where rival.Cost(edge.Start) < cell.Agent.Cost(edge.Start)
        select rival;

    /// <summary>The agents in the cell's listening region that could take a part of it.</summary>
    private IEnumerable<Agent> Threats(AgentFrame frame, Cell cell)
    {
        ListeningRegion region = new();
        region.Compute(cell, frame.Eigenvalue(_index.LeastEigenvalue), frame.Gain(_index.LeastGain));
        AgentTable row = new(1);
        return _index.Within(frame.ToFile(region.MinX, region.MinY), frame.ToFile(region.MaxX, region.MaxY))
            .Where(rival =>
            {
                frame.Set(row, 0, rival);
                return cell.CouldLoseTo(row.Values, 0);
            });
    }
}
