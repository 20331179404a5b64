using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;

namespace Hqvp.Cli.Scenarios;

/// <summary>
/// Takes corners out of a floor's rings, the cheapest first, by Visvalingam and Whyatt's method. It also takes out a
/// few corners at once, or a whole small ring, so that a notch or a speck goes cleanly. No wall ever crosses another.
/// </summary>
internal sealed class CornerCutter
{
    private const int LongestCut = 4;

    // Above this many corners, haste matters more than the exact order.
    private const int Many = 4096;

    private readonly Point[] _at;
    private readonly int[] _next, _previous, _ring, _ringSize;
    private readonly bool[] _isGone;
    private List<int> _left;
    private STRtree<int> _index = new();
    private STRtree<Point> _spared = new();

    /// <param name="rings">With the floor on their left.</param>
    /// <param name="spared">Places that stay on the floor, for as long as there is any other cut to make.</param>
    public CornerCutter(IReadOnlyList<IReadOnlyList<Point>> rings, IEnumerable<Point> spared)
    {
        _at = [.. rings.SelectMany(ring => ring)];
        _ring = [.. rings.SelectMany((ring, index) => ring.Select(_ => index))];
        _ringSize = [.. rings.Select(ring => ring.Count)];
        (_next, _previous, _isGone) = (new int[_at.Length], new int[_at.Length], new bool[_at.Length]);
        for (int first = 0; first < _at.Length; first += _ringSize[_ring[first]])
        {
            for (int i = 0, size = _ringSize[_ring[first]]; i < size; i++)
            {
                Link(first + i, first + (i + 1) % size);
            }
        }

        _left = [.. Enumerable.Range(0, _at.Length)];
        foreach (Point place in spared)
        {
            _spared.Insert(new(place.ToCoordinate()), place);
        }
    }

    public IEnumerable<IReadOnlyList<Point>> Rings =>
        _left.GroupBy(corner => _ring[corner], corner => _at[corner]).Select(ring => ring.ToArray());

    /// <summary>Cuts until at most so many corners are left. False if the walls allow no further cut.</summary>
    public bool CutTo(int corners)
    {
        while (_left.Count > corners)
        {
            int quota = _left.Count > Many ? _left.Count / 4 : 1 + Math.Max(0, _left.Count - 2 * corners) / 16;
            if (!CutCheapest(quota))
            {
                if (_spared.Count == 0)
                {
                    return false;
                }

                _spared = new();
            }
        }

        return true;
    }

    private static double Turn(Point a, Point b, Point c) => (b - a).Cross(c - a);

    private static bool IsInTriangle(Point a, Point b, Point c, Point point) =>
        (Turn(a, b, point), Turn(b, c, point), Turn(c, a, point)) switch
        {
            (0, 0, 0) => (point - a).Dot(point - b) <= 0 || (point - b).Dot(point - c) <= 0,
            var (ab, bc, ca) => (ab >= 0 && bc >= 0 && ca >= 0) || (ab <= 0 && bc <= 0 && ca <= 0),
        };

    /// <summary>The triangles between a path and the straight wall from its start to its end.</summary>
    private static IEnumerable<(Point B, Point C)> Fan(Point[] path) => path.Skip(1).Zip(path.Skip(2));

    /// <summary>
    /// One round of the cheapest cuts. One that an earlier cut has spoilt counts against the quota all the same, so
    /// that no dear cut is made in its place.
    /// </summary>
    private bool CutCheapest(int quota)
    {
        if (_index.Count == 0 || _index.Count > 2 * _left.Count)
        {
            _index = new();
            _left.ForEach(corner => _index.Insert(new(_at[corner].ToCoordinate()), corner));
        }

        int longest = _left.Count > Many ? 1 : LongestCut, before = _left.Count;
        Cut[] cuts = [.. _left.SelectMany(from => CutsAfter(from, longest))];
        Array.Sort([.. cuts.Select(cut => cut.Cost)], cuts);
        foreach (Cut cut in cuts.TakeWhile(_ => quota > 0))
        {
            if (Array.Exists(cut.Path, corner => _isGone[corner])
                || (!cut.IsWholeRing && _ringSize[_ring[cut.Path[0]]] <= cut.Path.Length))
            {
                quota--;
            }
            else if (IsClear(cut))
            {
                Make(cut);
                quota--;
            }
        }

        _left = _left.FindAll(corner => !_isGone[corner]);
        return _left.Count < before;
    }

    private IEnumerable<Cut> CutsAfter(int from, int longest)
    {
        int size = _ringSize[_ring[from]];
        for (int count = 1; count <= Math.Min(longest, size - 3); count++)
        {
            yield return Priced(from, count + 2, size, saved: count);
        }

        if (size <= LongestCut && size < _left.Count)
        {
            yield return Priced(from, size, size, saved: size);
        }
    }

    /// <summary>The cost is the area that changes times how far a wall moves, for each corner that is saved.</summary>
    private Cut Priced(int from, int length, int ringSize, int saved)
    {
        int[] path = new int[length];
        for (int i = 0; i < length; i++, from = _next[from])
        {
            path[i] = from;
        }

        (Point start, Point end, double area, double depth) = (_at[path[0]], _at[path[^1]], 0, 0);
        for (int i = 1; i < length - 1; i++)
        {
            area += Math.Abs(Turn(start, _at[path[i]], _at[path[i + 1]])) / 2;
            depth = Math.Max(depth, Polygon.DistanceToWall(_at[path[i]], start, saved == ringSize ? start : end));
        }

        return new(path, saved == ringSize, area * depth / saved);
    }

    /// <summary>
    /// Whether the area that a cut sweeps holds no other wall, and takes the floor from no spared place.
    /// </summary>
    private bool IsClear(Cut cut)
    {
        Point[] path = [.. cut.Path.Select(corner => _at[corner])];
        (Point min, Point max) = Polygon.Bounds(path);
        Envelope box = new(min.X, max.X, min.Y, max.Y);
        bool IsSwept(Point point) => Fan(path).Any(side => IsInTriangle(path[0], side.B, side.C, point));

        // Where two rings touch, the other's walls may lead into the swept area and out through the new wall.
        bool Crosses(int corner, int other) =>
            Turn(path[0], path[^1], _at[corner]) * Turn(path[0], path[^1], _at[other]) <= 0
            && Turn(_at[corner], _at[other], path[0]) * Turn(_at[corner], _at[other], path[^1]) < 0;
        bool Blocks(int corner) => !_isGone[corner] && !cut.Path.Contains(corner) && (path.Contains(_at[corner])
            ? Crosses(corner, _next[corner]) || Crosses(corner, _previous[corner])
            : IsSwept(_at[corner]));
        bool IsLost(Point place) => Fan(path)
            .Any(side => Turn(path[0], side.B, side.C) > 0 && IsInTriangle(path[0], side.B, side.C, place));
        return !_index.Query(box).Any(Blocks) && !_spared.Query(box).Any(IsLost);
    }

    private void Make(Cut cut)
    {
        int[] gone = cut.IsWholeRing ? cut.Path : cut.Path[1..^1];
        Array.ForEach(gone, corner => _isGone[corner] = true);
        _ringSize[_ring[cut.Path[0]]] -= gone.Length;
        Link(cut.Path[0], cut.Path[^1]);
    }

    private void Link(int from, int to) => (_next[from], _previous[to]) = (to, from);

    /// <summary>Puts one straight wall in the place of a path of corners, or takes out a whole ring.</summary>
    private sealed record Cut(int[] Path, bool IsWholeRing, double Cost);
}
