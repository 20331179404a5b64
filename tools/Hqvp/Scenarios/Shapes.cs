using NetTopologySuite.Algorithm;
using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Index.Strtree;
using GisPolygon = NetTopologySuite.Geometries.Polygon;
using Shape = NetTopologySuite.Geometries.Geometry;

namespace Hqvp.Cli.Scenarios;

/// <summary>Between lists of corners and the polygons of NetTopologySuite.</summary>
internal static class Shapes
{
    public static Coordinate ToCoordinate(this Point point) => new(point.X, point.Y);

    public static Point ToPoint(this Coordinate coordinate) => new(coordinate.X, coordinate.Y);

    public static LinearRing ToRing(this IReadOnlyList<Point> corners) =>
        new([.. corners.Append(corners[0]).Select(ToCoordinate)]);

    public static GisPolygon ToPolygon(this IReadOnlyList<Point> corners) => new(corners.ToRing());

    /// <summary>The corners of a closed line, without the closing one.</summary>
    public static Point[] ToCorners(this LineString ring) => [.. ring.Coordinates.SkipLast(1).Select(ToPoint)];

    public static IEnumerable<GisPolygon> Polygons(this Shape shape) =>
        PolygonExtracter.GetPolygons(shape).Cast<GisPolygon>().Where(polygon => !polygon.IsEmpty);

    /// <summary>Polygons from rings that run anticlockwise round a piece and clockwise round a hole.</summary>
    public static Shape FromRings(IEnumerable<IReadOnlyList<Point>> rings)
    {
        ILookup<bool, GisPolygon> byIsHole = rings.ToLookup(ring => Polygon.SignedArea(ring) < 0, ToPolygon);

        // An island can lie in a hole and have a hole itself, so a hole belongs to the smallest shell around it.
        List<GisPolygon> shells = [.. byIsHole[false].OrderBy(shell => shell.Area)];
        double[] areas = [.. shells.Select(shell => shell.Area)];
        STRtree<int> index = Index(shells);
        var locators = new IndexedPointInAreaLocator?[shells.Count];
        int ShellOf(GisPolygon hole)
        {
            Coordinate inside = hole.InteriorPoint.Coordinate;
            double area = hole.Area;
            return index.Query(new(inside)).Order().FirstOrDefault(
                shell => areas[shell] > area
                    && (locators[shell] ??= new(shells[shell])).Locate(inside) != Location.Exterior,
                -1);
        }

        ILookup<int, LinearRing> holes = byIsHole[true].ToLookup(ShellOf, hole => hole.Shell);
        GisPolygon[] pieces = [.. shells.Select((shell, i) => new GisPolygon(shell.Shell, [.. holes[i]]))];

        // Rings that touch in a point, or cross by a rounding error, are right as outlines but not valid polygons.
        Shape shape = pieces is [var only] ? only : new MultiPolygon(pieces);
        return shape.IsValid ? shape : GeometryFixer.Fix(shape);
    }

    public static bool Surrounds(this IReadOnlyList<Point> corners, Point point) =>
        PointLocation.IsInRing(point.ToCoordinate(), corners.ToRing().Coordinates);

    /// <summary>Finds the indices of shapes by their bounding boxes.</summary>
    public static STRtree<int> Index(IEnumerable<Shape> shapes)
    {
        STRtree<int> index = new();
        foreach ((int i, Shape shape) in shapes.Index<Shape>())
        {
            index.Insert(shape.EnvelopeInternal, i);
        }

        return index;
    }
}
