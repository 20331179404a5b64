using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Planning;

/// <summary>The cells of some sensors, and how bad they are: the mass left uncovered, or else the total cost.</summary>
internal sealed record Layout(CellResult[] Cells, double Loss)
{
    public IEnumerable<Agent> Agents => Cells.Select(cell => cell.Agent);

    /// <summary>The edges at which a cell ends because its range does.</summary>
    public static IEnumerable<Arc> FreeArcs(CellResult cell) =>
        from ring in cell.Rings
        from edge in Enumerable.Range(0, ring.Edges.Count)
        where ring.Edges[edge].Neighbor == Agent.OutOfRange.Id
        select ring.Arc(edge);
}

/// <summary>
/// Moves sensors so that their ranges cover more, by the limited-memory BFGS method. The covered mass's gradient in a
/// sensor's position is the outward normal, weighted by the density, along its free arcs.
/// </summary>
/// <param name="site">Its agents come first in every layout, and stay where they are.</param>
/// <param name="mass">The whole floor's.</param>
internal sealed class CoverageAscent(Scenario site, double mass, Func<IReadOnlyList<Agent>, CellResult[]> solve)
{
    private const int MaxSteps = 400;
    private const int Memory = 8;
    private const int MaxHalvings = 6;
    private const int ArcHalvings = 5;

    // In ranges: how far the furthest sensor moves in a step that nothing is known about, and in any step.
    private const double FirstStride = 0.1;
    private const double LongestStride = 0.5;

    // Progress is judged over this many steps, against the gap to the goal or this part of the mass if that is less.
    private const int Window = 8;
    private const double WidestGap = 0.03;

    // Of the mass: floats cannot tell so little from nothing.
    private const double Noise = 1e-6;

    private readonly List<(Point[] Move, Point[] Change)> _history = [];

    /// <param name="goal">The uncovered mass that is good enough.</param>
    /// <param name="stall">The search ends when a window of steps closes less than this part of the gap.</param>
    public Layout Run(IReadOnlyList<Agent> start, double goal, double stall)
    {
        Layout layout = Measure(start);
        Point[] uphill = Gradient(layout);
        List<double> losses = [layout.Loss];
        bool IsStalled() => losses.Count > Window
            && losses[^(Window + 1)] - layout.Loss < stall * Math.Min(layout.Loss - goal, WidestGap * mass);
        _history.Clear();
        while (layout.Loss > goal && losses.Count < MaxSteps && !IsStalled())
        {
            if (Step(layout, Direction(uphill)) is { } next)
            {
                Point[] gradient = Gradient(next);
                Remember(
                    [.. next.Agents.Zip(layout.Agents, (to, from) => to.Position - from.Position)],
                    [.. uphill.Zip(gradient, (before, after) => before - after)]);
                (layout, uphill) = (next, gradient);
                losses.Add(layout.Loss);
            }
            else if (_history.Count > 0)
            {
                _history.Clear();
            }
            else
            {
                break;
            }
        }

        return layout;
    }

    public Layout Measure(IReadOnlyList<Agent> agents)
    {
        CellResult[] cells = agents.Count == 0 ? [] : solve(agents);
        double uncovered = mass - cells.Sum(cell => cell.Mass);
        bool isAll = uncovered < Noise * mass || new Partition(site with { Agents = agents }, cells).Uncovered == 0;
        return new(cells, isAll ? 0 : uncovered);
    }

    private static double Dot(Point[] one, Point[] other) => one.Zip(other, (a, b) => a.Dot(b)).Sum();

    private static Point[] Plus(Point[] one, Point[] other, double factor) =>
        [.. one.Zip(other, (a, b) => a + b * factor)];

    private Layout? Step(Layout from, Point[] direction)
    {
        double range = 1 / Math.Sqrt(from.Cells[^1].Agent.GreatestEigenvalue);
        double longest = direction.Max(move => move.Length);
        double stride =
            _history.Count == 0 ? FirstStride * range / longest : Math.Min(1, LongestStride * range / longest);
        for (int halvings = 0; longest > 0 && halvings < MaxHalvings; halvings++, stride /= 3)
        {
            Layout tried = Measure([.. from.Agents.Select((agent, i) => i < site.Agents.Count
                ? agent
                : agent.MovedTo(site.OnFloor(agent.Position + direction[i] * stride, agent)))]);
            if (tried.Loss < from.Loss)
            {
                return tried;
            }
        }

        return null;
    }

    /// <summary>The gradient, times the inverse curvature that the last steps suggest.</summary>
    private Point[] Direction(Point[] gradient)
    {
        double[] parts = new double[_history.Count];
        Point[] direction = gradient;
        for (int i = _history.Count - 1; i >= 0; i--)
        {
            (Point[] move, Point[] change) = _history[i];
            parts[i] = Dot(move, direction) / Dot(move, change);
            direction = Plus(direction, change, -parts[i]);
        }

        double scale = _history is [.., var last] ? Dot(last.Move, last.Change) / Dot(last.Change, last.Change) : 1;
        direction = [.. direction.Select(each => each * scale)];
        foreach ((int i, (Point[] move, Point[] change)) in _history.Index())
        {
            direction = Plus(direction, move, parts[i] - Dot(change, direction) / Dot(move, change));
        }

        return direction;
    }

    private void Remember(Point[] move, Point[] change)
    {
        // Where the covered mass curves upwards, a step says nothing of where its top lies.
        if (Dot(move, change) > 0)
        {
            _history.Add((move, change));
            _history.RemoveRange(0, Math.Max(0, _history.Count - Memory));
        }
    }

    private Point[] Gradient(Layout layout) => [.. layout.Cells.Select((cell, i) => i < site.Agents.Count
        ? default
        : Layout.FreeArcs(cell).Aggregate(default(Point), (sum, arc) => sum + Outwards(arc, ArcHalvings)))];

    private Point Outwards(Arc arc, int halvings)
    {
        Point chord = arc.End - arc.Start;
        if (halvings > 0 && site.Density?.Peaks.Any(peak => chord.Length > peak.LeastSigma / 3) == true)
        {
            (Arc first, Arc second) = arc.Halves();
            return Outwards(first, halvings - 1) + Outwards(second, halvings - 1);
        }

        return new Point(chord.Y, -chord.X) * (site.Density?.At(arc.Middle) ?? 1);
    }
}
