using Hqvp.Cli.Solving;
using NetTopologySuite.Algorithm;
using NetTopologySuite.Algorithm.Construct;
using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using Point = Hqvp.Cli.Scenarios.Point;
using Shape = NetTopologySuite.Geometries.Geometry;

namespace Hqvp.Cli.Output;

/// <summary>A cell's curved rings as polygons that are valid by the rules of a GIS.</summary>
internal sealed record CellShape(Shape Polygons)
{
    /// <summary>The part of its area that a cell may lose or gain by being flattened.</summary>
    private const double AreaTolerance = 3e-4;

    /// <summary>The pieces, largest first.</summary>
    public IEnumerable<CellShape> Pieces =>
        PolygonExtracter.GetPolygons(Polygons).OrderByDescending(piece => piece.Area).Select(p => new CellShape(p));

    /// <summary>A point inside that is about as far from the outline as any.</summary>
    public Point Middle()
    {
        double tolerance = Math.Max(Math.Sqrt(Polygons.Area) / 50, Polygons.Length / 2000);
        Coordinate center = MaximumInscribedCircle.GetCenter(Polygons, tolerance).Coordinate;
        return new(center.X, center.Y);
    }

    /// <summary>Null for an empty cell.</summary>
    public static CellShape? Of(CellResult cell, Precision precision)
    {
        double perimeter = cell.Rings.Sum(ring => ring.Edges.Select((edge, i) =>
            (edge.Control - edge.Start).Length + (ring.End(i) - edge.Control).Length).Sum());
        ILookup<bool, Polygon> byIsHole = cell.Rings
            .Select(ring => (ring.IsHole, Corners: ring.Flatten(AreaTolerance * cell.Area / perimeter)))
            .Where(ring => ring.Corners.Count >= 3)
            .ToLookup(ring => ring.IsHole, ring => ToPolygon(ring.Corners, precision));

        // An island can lie in a hole and have a hole itself, so a hole belongs to the smallest shell around it.
        List<Polygon> shells = [.. byIsHole[false].OrderBy(shell => shell.Area)];
        ILookup<int, LinearRing> holes = byIsHole[true].ToLookup(
            hole => shells.FindIndex(shell => shell.Area > hole.Area && Surrounds(shell, hole)),
            hole => hole.Shell);
        Polygon[] pieces = [.. shells.Select((shell, i) => new Polygon(shell.Shell, [.. holes[i]]))];

        // Rings that touch in a point, or cross by a rounding error, are right as outlines but not valid polygons.
        Shape shape = pieces is [var only] ? only : new MultiPolygon(pieces);
        shape = shape.IsValid ? shape : GeometryFixer.Fix(shape);
        return shape.IsEmpty ? null : new(shape);
    }

    public bool Contains(Point point) => SimplePointInAreaLocator.IsContained(new(point.X, point.Y), Polygons);

    public double DistanceTo(Point point) => Polygons.Distance(new NetTopologySuite.Geometries.Point(point.X, point.Y));

    private static Polygon ToPolygon(List<Point> corners, Precision precision) => new(new([..
        corners.Append(corners[0]).Select(p => new Coordinate(precision.Coordinate(p.X), precision.Coordinate(p.Y)))]));

    private static bool Surrounds(Polygon shell, Polygon hole) =>
        PointLocation.IsInRing(hole.InteriorPoint.Coordinate, shell.Coordinates);
}
