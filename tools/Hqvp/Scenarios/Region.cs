using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;
using GisPolygon = NetTopologySuite.Geometries.Polygon;

namespace Hqvp.Cli.Scenarios;

/// <summary>A polygon with its holes, as another program drew it. It may cross itself, or be flat.</summary>
internal sealed record Region(IReadOnlyList<Point> Outline, IReadOnlyList<IReadOnlyList<Point>> Holes)
{
    public IEnumerable<IReadOnlyList<Point>> Rings => Holes.Prepend(Outline);

    public static Region Of(GisPolygon polygon) =>
        new(polygon.Shell.ToCorners(), [.. polygon.Holes.Select(hole => hole.ToCorners())]);

    /// <summary>
    /// Regions from rings in any order and direction: a hole lies in an outline, and an island in a hole.
    /// </summary>
    public static List<Region> Nest(IReadOnlyList<IReadOnlyList<Point>> given)
    {
        IReadOnlyList<Point>[] rings =
            [.. given.Where(ring => ring.Count >= 3).OrderByDescending(ring => Math.Abs(Polygon.SignedArea(ring)))];
        if (rings.Length < 2)
        {
            return [.. rings.Select(ring => new Region(ring, []))];
        }

        GisPolygon[] shapes = [.. rings.Select(Shapes.ToPolygon)];
        STRtree<int> index = Shapes.Index(shapes);
        var locators = new IndexedPointInAreaLocator?[rings.Length];

        // Rings may touch, so the first wall that is not on the other ring decides.
        bool Holds(int outer, int inner) => shapes[outer].EnvelopeInternal.Covers(shapes[inner].EnvelopeInternal)
            && rings[inner].Zip(rings[inner].Skip(1), (from, to) => ((from + to) * 0.5).ToCoordinate())
                .Select((locators[outer] ??= new(shapes[outer])).Locate)
                .FirstOrDefault(place => place != Location.Boundary, Location.Exterior) == Location.Interior;
        OrderedDictionary<int, List<IReadOnlyList<Point>>> holes = [];
        for (int ring = 0; ring < rings.Length; ring++)
        {
            int around = index.Query(new(rings[ring][0].ToCoordinate())).Where(other => other < ring).OrderDescending()
                .FirstOrDefault(other => Holds(other, ring), -1);
            if (holes.TryGetValue(around, out List<IReadOnlyList<Point>>? siblings))
            {
                siblings.Add(rings[ring]);
            }
            else
            {
                holes[ring] = [];
            }
        }

        return [.. holes.Select(outline => new Region(rings[outline.Key], outline.Value))];
    }

    public Region Select(Func<Point, Point> move) =>
        new([.. Outline.Select(move)], [.. Holes.Select(hole => hole.Select(move).ToArray())]);
}
