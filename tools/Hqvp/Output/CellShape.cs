using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using NetTopologySuite.Algorithm.Construct;
using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Operation.OverlayNG;
using Point = Hqvp.Cli.Scenarios.Point;
using Shape = NetTopologySuite.Geometries.Geometry;

namespace Hqvp.Cli.Output;

/// <summary>A cell's curved rings as polygons that are valid by the rules of a GIS.</summary>
internal sealed record CellShape(Shape Polygons)
{
    /// <summary>The part of its area that a cell may lose or gain by being flattened.</summary>
    private const double AreaTolerance = 3e-4;

    // A polygon with this many corners lacks 0.01% of its ellipse.
    private const int RangeCorners = 256;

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
        List<IReadOnlyList<Point>> rings = [];
        foreach (Ring ring in cell.Rings)
        {
            Point[] corners = [.. ring.Flatten(AreaTolerance * cell.Area / perimeter)
                .Select(precision.Coordinates)];
            if (corners.Length >= 3 && Scenarios.Polygon.SignedArea(corners) < 0 == ring.IsHole)
            {
                rings.Add(corners);
            }
        }

        Shape shape = Shapes.FromRings(rings);
        return shape.IsEmpty ? null : new(shape);
    }

    /// <summary>What no range reaches of a room or a floor; null if that is nothing.</summary>
    public static CellShape? OutOfRange(Overview place, Precision precision)
    {
        // Cutting the flattened cells out would leave hairlines between them, which overlapping ranges do not.
        Shape[] reached = [.. place.Part.Cells.Where(cell => cell.Area > 0).Select(cell => Shapes.ToPolygon(
            [.. cell.Agent.Reach(RangeCorners).Select(precision.Coordinates)]))];
        Shape floor = Shapes.FromRings(place.Part.Scenario.Rings);
        Shape rest = reached is []
            ? floor
            : OverlayNGRobust.Overlay(floor, OverlayNGRobust.Union(reached), OverlayNG.DIFFERENCE);
        return rest.IsEmpty ? null : new(Shapes.FromRings(FloorRules.CleanRings(rest, tolerance: 0)));
    }

    public bool Contains(Point point) => SimplePointInAreaLocator.IsContained(new(point.X, point.Y), Polygons);

    public double DistanceTo(Point point) => Polygons.Distance(new NetTopologySuite.Geometries.Point(point.X, point.Y));
}
