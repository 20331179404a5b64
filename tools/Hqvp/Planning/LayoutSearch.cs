using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Planning;

/// <summary>
/// Looks for the best places for new sensors in one room, from many seeded starts. Its effort is counted in cells
/// solved, so the answer does not depend on the computer's speed or on its number of cores.
/// </summary>
internal sealed class LayoutSearch
{
    private const int StartsAtOnce = 2;
    private const int MostStarts = 96;

    // Lloyd's iteration only spreads a start before its cover is raised, and settles it roughly to compare costs.
    private const int SpreadingSteps = 10;
    private const int RoughSteps = 150;
    private const int FineSteps = 1_000;
    private const double RoughAim = 3e-3;
    private const double FineAim = Plan.Aim / 4;
    private const double RoughStall = 0.02;
    private const double FineStall = 1e-4;

    // The count changes by at least this part of itself while it grows, and by half that at first when it shrinks.
    private const int Growth = 16;

    // The part of the mass that is covered beyond the goal, so that rounded positions still meet it.
    private const double Margin = 2e-5;

    // A full cover is settled with ranges this much shorter, so that it does not hang on the last digit.
    private const double Shortening = 0.99;

    private readonly Scenario _site;
    private readonly Agent _kind;
    private readonly Action<string> _progress;
    private readonly CancellationToken _cancellation;
    private long _cellsSolved;

    /// <param name="site">Its agents stay where they are.</param>
    /// <param name="kind">What the new sensors are like.</param>
    /// <param name="count">The most that will be asked for, if that is known.</param>
    public LayoutSearch(Scenario site, Agent kind, int count, Action<string> progress, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        (_site, _kind, _progress, _cancellation) = (site, kind, progress, cancellation);
        Mass = SwarmSolver.MassOf(site);
        Samples = new(site, count > 0 ? count : site.Area / ReachedArea);
    }

    public double Mass { get; }

    public FloorSamples Samples { get; }

    public int FixedCount => _site.Agents.Count;

    public int Starts { get; private set; }

    private double ReachedArea => Math.PI / Math.Sqrt(_kind.LeastEigenvalue * _kind.GreatestEigenvalue);

    /// <summary>The places that cover most and, where all is covered, have the least total cost.</summary>
    /// <param name="effort">About how many cells to solve for each sensor.</param>
    public IReadOnlyList<Point> Best(int count, double effort)
    {
        if (count == 0)
        {
            return [];
        }

        // Ranges that together are smaller than the room cannot cover it.
        Layout? even = null;
        double cells = effort * count / (_kind.HasRange ? 2 : 1);
        if (!_kind.HasRange || FixedCount > 0 || count * ReachedArea >= _site.Area)
        {
            Layout rough = Search(count, null, goal: null, cells);
            CellResult[] fine = Settle([.. rough.Agents], Solver("settling the best layout"), FineAim, FineSteps);
            even = new CoverageAscent(_site, Mass, Solver()).Measure(WithRanges(fine));
        }

        return Places(even is { Loss: 0 } || !_kind.HasRange ? even! : Polish(Search(count, even, goal: 0, cells)));
    }

    /// <summary>About how many more sensors cover a part of the mass, if they go where it is densest.</summary>
    public double Estimate(double part)
    {
        AgentTree? present = FixedCount == 0 ? null : new(_site.Agents, Enumerable.Range(0, FixedCount));
        (Point Place, double Mass)[] open = [.. Samples.Points.Where(point => !(present?.Cheapest(point.Place, 1) >= 0))
            .OrderByDescending(point => point.Mass / Samples.AreaOf(point))];
        double lacking = open.Sum(point => point.Mass) - (1 - part) * Samples.Mass;
        double area = open.TakeWhile(point => (lacking -= point.Mass) + point.Mass > 0).Sum(Samples.AreaOf);

        // Discs pack without overlap up to about 90%, and a honeycomb that covers all has 21% more of them.
        return area / ReachedArea * (1 + 0.21 * Math.Pow(Math.Max(0, 10 * part - 9), 2));
    }

    /// <summary>As few places as could be found that cover a part of the mass.</summary>
    /// <param name="effort">About how many cells to solve for each sensor.</param>
    public IReadOnlyList<Point> Fewest(double part, double effort)
    {
        double goal = Mass * Math.Max(0, 1 - part - Margin);
        Layout best = new CoverageAscent(_site, Mass, Solver()).Measure(_site.Agents);
        double before = best.Loss;
        if (before <= Mass * (1 - part))
        {
            return [];
        }

        int count = Math.Max(1, (int)Estimate(part));
        while ((best = Search(count, best, goal, cells: 0)).Loss > goal)
        {
            double more = Math.Min(count, count * (best.Loss - goal) / Math.Max(before - best.Loss, Limits.Smallest));
            count += Math.Max(Math.Max(1, count / Growth), (int)more);
            if (count > Placement.MostPlaced)
            {
                throw new BadInputException(
                    $"{best.Cells.Length - FixedCount} sensors cover {1 - best.Loss / Mass:0.###%}, and the planner " +
                    $"places up to {Placement.MostPlaced}; ask for less, or give a longer range");
            }
        }

        double densest = _site.Density is { } density ? density.Base + density.Peaks.Sum(peak => peak.Weight) : 1;
        double least = (before - goal) / (densest * ReachedArea), budget = effort * count;
        for (int step = Math.Max(1, count / Growth / 2); step > 0 && _cellsSolved < 2 * budget;)
        {
            Layout? fewer = count - step < least ? null : Search(count - step, best, goal, step > 1 ? 0 : budget / 2);
            (best, count, step) = fewer?.Loss <= goal ? (fewer, count - step, step) : (best, count, step / 2);
        }

        return Places(Polish(best));
    }

    private static Agent Scaled(Agent agent, double factor) =>
        agent with { Xx = agent.Xx * factor, Xy = agent.Xy * factor, Yy = agent.Yy * factor };

    /// <summary>The best layout from as many starts as the effort allows, or the first that meets the goal.</summary>
    /// <param name="known">A good layout with any number of sensors, to make one start from.</param>
    /// <param name="goal">The uncovered mass that is good enough; null to look for the least cost instead.</param>
    private Layout Search(int count, Layout? known, double? goal, double cells)
    {
        Layout? best = null;
        long before = _cellsSolved;
        for (int first = 0; best is null
            || (first < MostStarts && !(best.Loss <= goal) && _cellsSolved - before < cells); first += StartsAtOnce)
        {
            string doing = $"{count} {(count == 1 ? "sensor" : "sensors")}, start {first + 1}" +
                (goal is not null && best is not null ? $": the best covers {1 - best.Loss / Mass:0.00%}" : "");
            Layout[] found = new Layout[StartsAtOnce];
            Parallel.For(0, StartsAtOnce, new() { CancellationToken = _cancellation }, each =>
                found[each] = Descend(count, first + each, best ?? known, goal, Solver(doing)));
            Starts += StartsAtOnce;
            best = found.Prepend(best).OfType<Layout>().MinBy(layout => layout.Loss)!;

            // A lone sensor's cost has no other minimum.
            cells = goal is null && count + FixedCount == 1 ? 0 : cells;
        }

        return best;
    }

    /// <summary>Starts take turns: a known layout changed a little, a honeycomb, and a scatter.</summary>
    private Layout Descend(
        int count, int start, Layout? known, double? goal, Func<IReadOnlyList<Agent>, CellResult[]> solve)
    {
        Random random = new(start * Placement.MostPlaced + count);
        StartingPlaces places = new(_site, Samples, _kind, random);
        bool isChange = start % 3 == 0 && known is not null && known.Cells.Length > FixedCount;
        IEnumerable<Point> kept =
            isChange ? MostUseful(known!, start == 0 ? count : count - 1, random)
            : start % 3 == 1 && FixedCount == 0 ? places.Honeycomb(count)
            : [];
        List<Agent> agents = [.. _site.Agents, .. kept.Select(NewAgent)];
        IEnumerable<Point> gaps = known?.Cells.SelectMany(Layout.FreeArcs).Select(arc => arc.Middle) ?? [];
        Point[] more = [.. places.Scattered(FixedCount + count - agents.Count, agents, gaps)];
        agents = [.. agents.Concat(more.Select(NewAgent))
            .Select((agent, i) => i < FixedCount ? agent : agent with { Id = $"+{i}" })];
        if (goal is not { } enough)
        {
            CellResult[] cells = Settle(WithoutRanges(agents), solve, RoughAim, RoughSteps);
            return new(cells, cells.Sum(cell => cell.Rings.Sum(
                ring => CellIntegrals.Of(cell.Agent.Cost, ring.Flatten(1e-3 * Math.Sqrt(cell.Area)), _site.Density))));
        }

        // Whole cells spread the sensors evenly. Cells that end at the range draw them to peaks and to gaps.
        bool isEven = _site.Density is null && FixedCount == 0;
        IReadOnlyList<Agent> spread = isChange
            ? agents
            : WithRanges(Settle(isEven ? WithoutRanges(agents) : agents, solve, RoughAim, SpreadingSteps));
        return new CoverageAscent(_site, Mass, solve).Run(spread, enough, RoughStall);
    }

    private IEnumerable<Point> MostUseful(Layout layout, int count, Random random) => layout.Cells.Skip(FixedCount)
        .OrderByDescending(cell => cell.Mass * (1 + random.NextDouble())).Take(count)
        .Select(cell => cell.Agent.Position);

    private Layout Polish(Layout layout)
    {
        CoverageAscent ascent = new(_site, Mass, Solver("settling the best layout"));
        layout = ascent.Run([.. layout.Agents], goal: 0, FineStall);
        if (layout.Loss > 0)
        {
            return layout;
        }

        Layout shorter = ascent.Run(
            [.. layout.Agents.Select(agent => Scaled(agent, 1 / (Shortening * Shortening)))], goal: 0, RoughStall);
        Layout safer =
            ascent.Measure([.. layout.Agents.Zip(shorter.Agents, (agent, to) => agent.MovedTo(to.Position))]);
        return safer.Loss == 0 ? safer : layout;
    }

    private CellResult[] Settle(
        IReadOnlyList<Agent> agents, Func<IReadOnlyList<Agent>, CellResult[]> solve, double aim, int steps) =>
        [.. new CoverPlanner(_site with { Agents = agents }, FixedCount).Run(solve, aim, steps).Partition.Cells];

    private Func<IReadOnlyList<Agent>, CellResult[]> Solver(string? doing = null)
    {
        // A wall costs about a tenth of a cell.
        int walls = _site.Rings.Sum(ring => ring.Count) / 10;
        CellSweep sweep = new(_site, _cancellation);
        return agents =>
        {
            Interlocked.Add(ref _cellsSolved, agents.Count + walls);
            if (doing is not null)
            {
                _progress(doing);
            }

            return sweep.SolveInOrder(agents);
        };
    }

    private Agent NewAgent(Point place) => _kind.MovedTo(place);

    private Point[] Places(Layout layout) => [.. layout.Agents.Skip(FixedCount).Select(agent => agent.Position)];

    private Agent[] WithRanges(CellResult[] cells) =>
        [.. cells.Select(cell => cell.Agent with { HasRange = _kind.HasRange })];

    private static Agent[] WithoutRanges(IEnumerable<Agent> agents) =>
        [.. agents.Select(agent => agent with { HasRange = false })];
}
