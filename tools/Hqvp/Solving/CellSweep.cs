using System.Collections.Concurrent;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Solving;

/// <summary>Solves the cells of many agents on all cores. A later sweep begins with the last one's rivals.</summary>
/// <param name="site">Gives the floor and the density; its agents and its rooms are not used.</param>
internal sealed class CellSweep(Scenario site, CancellationToken cancellation)
{
    private readonly Ground _ground = Ground.Of(site);
    private readonly ConcurrentBag<ThreadSolver> _idle = [];
    private readonly Lazy<ThreadSolver> _own = new();
    private int[]?[] _hints = [];
    private int _lastRefused;

    /// <summary>A measure of the work of all finished sweeps.</summary>
    public long RowsSolved => _idle.Sum(solver => solver.RowsSolved);

    /// <summary>Solves every agent's cell, in the agents' order.</summary>
    /// <param name="agents">The reference agent, if any, comes last.</param>
    /// <param name="accept">Sees each cell, from any thread. Once it refuses one, the sweep ends with null.</param>
    public CellResult[]? Solve(IReadOnlyList<Agent> agents, Func<int, CellResult, bool> accept)
    {
        Rivalry swarm = Prepare(agents);
        CellResult[] cells = new CellResult[agents.Count];

        // A cell that was refused is the likeliest to be refused again. The coverage hole takes longest.
        int first = _lastRefused < cells.Length ? _lastRefused : 0;
        IEnumerable<int> order = Enumerable.Range(0, cells.Length).Prepend(cells.Length - 1).Prepend(first).Distinct();
        ParallelLoopResult run = Parallel.ForEach(
            Partitioner.Create(order, EnumerablePartitionerOptions.NoBuffering),
            new() { CancellationToken = cancellation, MaxDegreeOfParallelism = Environment.ProcessorCount },
            () => _idle.TryTake(out ThreadSolver? solver) ? solver : new(),
            (index, loop, solver) =>
            {
                if (!accept(index, cells[index] = Solve(swarm, index, solver)))
                {
                    _lastRefused = index;
                    loop.Stop();
                }

                return solver;
            },
            _idle.Add);
        return run.IsCompleted ? cells : null;
    }

    public CellResult[] Solve(IReadOnlyList<Agent> agents) => Solve(agents, (_, _) => true)!;

    /// <summary>The same on the calling thread, so that equal sweeps give equal bits.</summary>
    public CellResult[] SolveInOrder(IReadOnlyList<Agent> agents)
    {
        cancellation.ThrowIfCancellationRequested();
        Rivalry swarm = Prepare(agents);
        return [.. agents.Select((_, index) => Solve(swarm, index, _own.Value))];
    }

    public CellResult SolveOne(IReadOnlyList<Agent> agents, int index) => Solve(Prepare(agents), index, new());

    private Rivalry Prepare(IReadOnlyList<Agent> agents)
    {
        _hints = _hints.Length == agents.Count ? _hints : new int[]?[agents.Count];
        HashSet<int> contenders = [.. site.ContendersAmong(agents)];
        return new(agents, contenders, new(agents, contenders));
    }

    private CellResult Solve(Rivalry swarm, int index, ThreadSolver solver)
    {
        if (!swarm.Contenders.Contains(index))
        {
            return CellResult.Empty(swarm.Agents[index]);
        }

        CellSearch search = new(swarm, index, _ground, solver);
        CellResult cell = search.Solve(_hints[index]);
        _hints[index] = cell.Area > 0 ? search.Shapers : _hints[index];
        return cell;
    }
}
