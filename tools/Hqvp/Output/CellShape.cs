using Hqvp.Cli.Solving;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;

namespace Hqvp.Cli.Output;

/// <summary>Turns a cell's curved rings into polygons that are valid by the rules of a GIS.</summary>
internal static class CellShape
{
    /// <summary>The part of its area that a cell may lose or gain by being flattened.</summary>
    private const double AreaTolerance = 3e-4;

    /// <summary>A polygon or a multipolygon; null for an empty cell.</summary>
    public static NetTopologySuite.Geometries.Geometry? Of(CellResult cell, Precision precision)
    {
        double perimeter = cell.Rings.Sum(ring => ring.Edges.Select((edge, i) =>
            (edge.Control - edge.Start).Length + (ring.Edges[(i + 1) % ring.Edges.Count].Start - edge.Control).Length)
            .Sum());
        var rings = (
            from ring in cell.Rings
            let points = ring.Flatten(AreaTolerance * cell.Area / perimeter)
            where points.Count >= 3
            select (ring.IsHole, Inside: new Polygon(new([.. points.Append(points[0]).Select(
                point => new Coordinate(precision.Coordinate(point.X), precision.Coordinate(point.Y)))])))).ToList();

        // An island can lie in a hole and have a hole itself, so a hole belongs to the smallest shell around it.
        List<Polygon> shells = [.. rings.Where(ring => !ring.IsHole).Select(ring => ring.Inside).OrderBy(s => s.Area)];
        var holes = rings.Where(ring => ring.IsHole).Select(ring => ring.Inside).ToLookup(
            hole => shells.FindIndex(shell => shell.Area > hole.Area && Surrounds(shell, hole)), hole => hole.Shell);
        Polygon[] pieces = [.. shells.Select((shell, i) => new Polygon(shell.Shell, [.. holes[i]]))];

        // Rings that touch in a point, or cross by a rounding error, are right as outlines but not valid polygons.
        NetTopologySuite.Geometries.Geometry shape = pieces is [var only] ? only : new MultiPolygon(pieces);
        shape = shape.IsValid ? shape : GeometryFixer.Fix(shape);
        return shape.IsEmpty ? null : shape;
    }

    private static bool Surrounds(Polygon shell, Polygon hole) =>
        NetTopologySuite.Algorithm.PointLocation.IsInRing(hole.InteriorPoint.Coordinate, shell.Coordinates);
}
