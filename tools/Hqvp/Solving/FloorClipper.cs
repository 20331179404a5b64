using Hqvp.Cli.Scenarios;
using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;
using Point = Hqvp.Cli.Scenarios.Point;
using Polygon = Hqvp.Cli.Scenarios.Polygon;

namespace Hqvp.Cli.Solving;

/// <summary>
/// Cuts a floor by a tile, in a time that grows with the walls in the tile and not with the floor's. The stretches of
/// wall in the tile are joined along its sides, as Weiler and Atherton do. Any number of threads may ask at once.
/// </summary>
internal sealed class FloorClipper
{
    private const int RunWalls = 16;
    private const int Sides = 4;

    private readonly IReadOnlyList<IReadOnlyList<Point>> _rings;

    // Runs of consecutive walls, in the rings' order, and a tree of their boxes.
    private readonly List<(int Ring, int First, int End)> _runs = [];
    private readonly STRtree<int> _tree = new();

    /// <param name="rings">With the floor on their left.</param>
    public FloorClipper(IReadOnlyList<IReadOnlyList<Point>> rings)
    {
        _rings = rings;
        foreach ((int index, IReadOnlyList<Point> ring) in rings.Index())
        {
            for (int first = 0; first < ring.Count; first += RunWalls)
            {
                int end = Math.Min(first + RunWalls, ring.Count);
                Envelope box = new();
                for (int corner = first; corner <= end; corner++)
                {
                    box.ExpandToInclude(ring[corner % ring.Count].X, ring[corner % ring.Count].Y);
                }

                _tree.Insert(box, _runs.Count);
                _runs.Add((index, first, end));
            }
        }

        _tree.Build();
    }

    public bool IsClear(Tile tile) => RunsNear(tile.Min, tile.Max).Count == 0 && Encloses(tile.Middle);

    /// <summary>The rings of the floor's part in a tile, with that part on their left.</summary>
    public List<IReadOnlyList<Point>> Clip(Tile tile)
    {
        List<IReadOnlyList<Point>> rings = [];
        List<List<Point>> chains = [];
        List<int> near = [.. RunsNear(tile.Min, tile.Max)];
        near.Sort();
        for (int first = 0, end = 0; first < near.Count; first = end)
        {
            while (end < near.Count && _runs[near[end]].Ring == _runs[near[first]].Ring)
            {
                end++;
            }

            if (!Follow(near[first..end], tile, chains))
            {
                rings.Add(_rings[_runs[near[first]].Ring]);
            }
        }

        if (chains.Count > 0)
        {
            rings.AddRange(Link(chains, tile).Where(ring => Polygon.SignedArea(ring) > tile.Sliver * Length(ring)));
        }
        else if (IsOnFloor(tile, rings))
        {
            rings.Add(tile.Corners);
        }

        return rings;
    }

    private static double Length(List<Point> ring) =>
        ring.Select((corner, i) => (ring[(i + 1) % ring.Count] - corner).Length).Sum();

    /// <summary>Goes on from each chain's end, anticlockwise along the tile's sides, to the next start.</summary>
    private static IEnumerable<List<Point>> Link(List<List<Point>> chains, Tile tile)
    {
        Point[] corners = tile.Corners;
        double[] starts = [.. chains.Select(chain => Around(tile, chain[0]))];
        double[] ends = [.. chains.Select(chain => Around(tile, chain[^1]))];
        int[] byStart = [.. Enumerable.Range(0, chains.Count).OrderBy(chain => starts[chain])];
        int[] byEnd = [.. Enumerable.Range(0, chains.Count).OrderBy(chain => ends[chain])];

        // Ends and starts alternate round the tile. Pairing them by rank holds where rounding swaps two that touch.
        int shift = byEnd.Zip(byStart, (end, start) => starts[start] - ends[end]).Sum() >= 0 ? 0 : 1;
        int[] next = new int[chains.Count];
        bool[] isDone = new bool[chains.Count];
        for (int rank = 0; rank < chains.Count; rank++)
        {
            next[byEnd[rank]] = byStart[(rank + shift) % chains.Count];
        }

        for (int first = 0; first < chains.Count; first++)
        {
            List<Point> ring = [];
            for (int chain = first; !isDone[chain]; chain = next[chain])
            {
                isDone[chain] = true;
                ring.AddRange(chains[chain]);
                double to = starts[next[chain]] + (shift == 1 && chain == byEnd[^1] ? Sides : 0);
                for (int corner = (int)ends[chain] + 1; corner < to; corner++)
                {
                    ring.Add(corners[corner % Sides]);
                }
            }

            if (ring.Count >= 3)
            {
                yield return ring;
            }
        }
    }

    /// <summary>How many sides anticlockwise from the tile's least corner a point on its outline lies.</summary>
    private static double Around(Tile tile, Point point)
    {
        double x = (point.X - tile.Min.X) / (tile.Max.X - tile.Min.X);
        double y = (point.Y - tile.Min.Y) / (tile.Max.Y - tile.Min.Y);
        return y == 0 ? x : x == 1 ? 1 + y : y == 1 ? 3 - x : 4 - y;
    }

    /// <summary>Where a wall enters and leaves a tile, by Liang and Barsky's method; null if it misses it.</summary>
    private static (Point Entry, Point Exit)? Crossing(Point from, Point to, Tile tile)
    {
        Point along = to - from;
        (double entry, double exit) = (0, 1);
        bool Narrow(double start, double step, double min, double max)
        {
            (double one, double other) = ((min - start) / step, (max - start) / step);
            (entry, exit) = step == 0
                ? (entry, exit)
                : (Math.Max(entry, Math.Min(one, other)), Math.Min(exit, Math.Max(one, other)));
            return step != 0 || (start > min && start < max);
        }

        return Narrow(from.X, along.X, tile.Min.X, tile.Max.X) && Narrow(from.Y, along.Y, tile.Min.Y, tile.Max.Y)
            && (entry < exit || tile.Holds(from) || tile.Holds(to))
            ? (tile.OntoSide(from + along * entry), tile.OntoSide(from + along * exit))
            : null;
    }

    /// <summary>Adds the stretches of one ring that cross a tile. False if the whole ring lies in the tile.</summary>
    private bool Follow(List<int> runs, Tile tile, List<List<Point>> chains)
    {
        IReadOnlyList<Point> ring = _rings[_runs[runs[0]].Ring];

        // A ring that begins in the tile has the last part of a chain first.
        List<Point>? head = tile.Holds(ring[0]) ? [] : null, chain = head;
        foreach ((_, int first, int end) in runs.Select(run => _runs[run]))
        {
            for (int wall = first; wall < end; wall++)
            {
                (Point from, Point to) = (ring[wall], ring[(wall + 1) % ring.Count]);
                if (chain is not null && tile.Holds(to))
                {
                    chain.Add(to);
                }
                else if (Crossing(from, to, tile) is var (entry, exit))
                {
                    chain ??= [entry];
                    chain.Add(tile.Holds(to) ? to : exit);
                    if (!tile.Holds(to))
                    {
                        chains.AddRange(chain == head ? [] : [chain]);
                        chain = null;
                    }
                }
            }
        }

        if (head is not null && chain != head)
        {
            chains.Add([.. chain!, .. head]);
        }

        return head is null || chain != head;
    }

    /// <summary>Whether the sides of a tile that no wall crosses lie on the floor, given the rings in it.</summary>
    private bool IsOnFloor(Tile tile, List<IReadOnlyList<Point>> inside) =>
        inside.Count == 0 ? Encloses(tile.Middle) : Polygon.SignedArea(inside.MaxBy(Extent)!) < 0;

    private static double Extent(IReadOnlyList<Point> ring) => Math.Abs(Polygon.SignedArea(ring));

    private bool Encloses(Point point)
    {
        bool isInside = false;
        foreach (int run in RunsNear(point, point with { X = double.MaxValue }))
        {
            (int index, int first, int end) = _runs[run];
            IReadOnlyList<Point> ring = _rings[index];
            for (int wall = first; wall < end; wall++)
            {
                (Point from, Point to) = (ring[wall], ring[(wall + 1) % ring.Count]);
                bool rises = to.Y > point.Y;
                isInside ^= from.Y > point.Y != rises && (to - from).Cross(point - from) > 0 == rises;
            }
        }

        return isInside;
    }

    private IList<int> RunsNear(Point min, Point max) => _tree.Query(new(min.X, max.X, min.Y, max.Y));
}
