using System.Numerics;
using Hqvp.Cli.Scenarios;
using Hqvp.Geometry;

namespace Hqvp.Cli.Solving;

/// <summary>The agents of a sweep, those of them that may have a cell, and a tree of the latter.</summary>
internal sealed record Rivalry(IReadOnlyList<Agent> Agents, HashSet<int> Contenders, AgentTree Tree);

/// <summary>
/// Solves one agent's cell on a site: against a few rivals, and then against all who could still take from it. More
/// rivals only shrink a cell, so that result is final.
/// </summary>
internal sealed class CellSearch(Rivalry swarm, int self, Ground site, ThreadSolver solver, Point? centre = null)
{
    private const int FirstRivals = 14;

    // With more threats than this, the cell is probably far too large still, and worth trimming first.
    private const int FewThreats = 32;
    private const int MaxTrims = 24;

    // A cell with more rivals than this is split into tiles, unless halving does not part them.
    private const int MaxRivals = 128;
    private const int SpareHalvings = 4;

    // A cell with more walls near it is split too, since floats would blur the shortest of them.
    private const int MaxWalls = 256;
    private const int MaxWallHalvings = 40;

    // A tile far from its agent keeps more digits if measured from its middle, unless that flings flat rivals away.
    private const double SteepestToTilt = 100;

    private readonly AgentFrame _frame = new(swarm.Agents[self], site.Open, centre);
    private readonly List<int> _rows = [self];
    private readonly HashSet<int> _known = [self];

    /// <summary>The rivals that took something from the cell, with which a later search can begin.</summary>
    public int[] Shapers { get; private set; } = [];

    private Agent Agent => swarm.Agents[self];

    /// <param name="hint">The rivals to begin with; null for the nearest.</param>
    public CellResult Solve(int[]? hint)
    {
        (CellResult cell, List<int> threats) = Trim(hint ?? swarm.Tree.Nearest(Agent.Position, FirstRivals));
        int halvings = BitOperations.Log2((uint)(threats.Count / MaxRivals)) + SpareHalvings;
        return threats.Count > MaxRivals
            ? Seams.Join(Agent, [.. SolveHalves(Tile.Around(cell), halvings)])
            : Finish(cell, threats);
    }

    private IEnumerable<(Tile, CellResult)> SolveHalves(Tile whole, int halvings)
    {
        foreach (Tile tile in whole.Halves())
        {
            if (site.Cut(tile) is not { } part)
            {
                continue;
            }

            CellSearch search = new(swarm, self, part, solver, CentreFor(tile));
            (CellResult cell, List<int> threats) = search.Trim(swarm.Tree.Nearest(tile.Middle, FirstRivals));
            IEnumerable<(Tile, CellResult)> parts = threats.Count > MaxRivals && halvings > 1
                ? SolveHalves(tile, halvings - 1)
                : [(tile, search.Finish(cell, threats))];
            foreach ((Tile, CellResult) solved in parts)
            {
                yield return solved;
            }
        }
    }

    /// <summary>The true cell, from one that holds it and all who could still take from that.</summary>
    private CellResult Finish(CellResult cell, List<int> threats)
    {
        bool isStale = Hear(threats);
        if (site.Open == site || cell.Area == 0 || (Tile.Around(cell) is var window && site.IsClear(window)))
        {
            return isStale ? SolveRows() : cell;
        }

        List<(Tile, CellResult Cell)> parts = [.. SolveAmongWalls(site, window, MaxWallHalvings)];
        return parts is [var (only, whole)] && only == window ? whole : Seams.Join(Agent, parts);
    }

    private IEnumerable<(Tile, CellResult)> SolveAmongWalls(Ground ground, Tile tile, int halvings) =>
        ground.Cut(tile) switch
        {
            null => [],
            { Corners: > MaxWalls } part when halvings > 0 =>
                tile.Halves().SelectMany(half => SolveAmongWalls(part, half, halvings - 1)),
            var part => [(tile, SolveRows(new(Agent, part, CentreFor(tile))))],
        };

    // No tilt moves the rival that stands for what is out of range, whose cost is flat.
    private Point? CentreFor(Tile tile) =>
        !Agent.HasRange && Agent.GreatestEigenvalue <= SteepestToTilt * swarm.Tree.LeastEigenvalue
        && (tile.Middle - Agent.Position).Length > (tile.Max - tile.Min).Length
            ? tile.Middle
            : null;

    /// <summary>
    /// A cell that holds the true one, and who could still take from it. Against a few rivals a cell can reach far, or
    /// have false pieces, which the true owners of its corners cut away.
    /// </summary>
    private (CellResult Cell, List<int> Threats) Trim(IEnumerable<int> first)
    {
        Hear(first);
        Hear(swarm.Agents[^1].Id == Ids.Reference ? [swarm.Agents.Count - 1] : []);
        for (int trims = 0; ; trims++)
        {
            CellResult cell = SolveRows();
            if (cell.Area == 0)
            {
                return (cell, []);
            }

            ThreatTest test = new(cell);
            List<int> threats = swarm.Tree.Threats(test, _known, FewThreats);
            if (threats.Count <= FewThreats)
            {
                return (cell, threats);
            }

            if (trims == MaxTrims || _rows.Count > MaxRivals
                || !Hear(cell.Arcs.Select(arc => swarm.Tree.Cheapest(arc.Start, Agent.Cost(arc.Start)))))
            {
                return (cell, swarm.Tree.Threats(test, _known, int.MaxValue));
            }
        }
    }

    private bool Hear(IEnumerable<int> rivals)
    {
        int before = _rows.Count;
        _rows.AddRange(rivals.Where(rival => swarm.Contenders.Contains(rival) && _known.Add(rival)));
        return _rows.Count > before;
    }

    private CellResult SolveRows() => SolveRows(_frame);

    private CellResult SolveRows(AgentFrame frame)
    {
        List<Agent> rows = _rows.ConvertAll(row => swarm.Agents[row]);
        if (Agent.HasRange)
        {
            rows.Add(Agent.OutOfRange.MovedTo(Agent.Position));
        }

        Cell cell = solver.Solve(frame, rows);
        Shapers = [.. _rows.Where((_, row) => cell.Agents.Shaped[row])];
        return frame.ToFile(cell);
    }
}
