using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Prepared;
using NetTopologySuite.Index.Strtree;
using NetTopologySuite.Noding.Snap;
using NetTopologySuite.Operation.OverlayNG;
using NetTopologySuite.Operation.Valid;
using Shape = NetTopologySuite.Geometries.Geometry;

namespace Hqvp.Cli.Scenarios;

/// <summary>Checks the outlines and obstacles of a floor, and merges them into clean rings.</summary>
internal static class FloorRules
{
    /// <summary>
    /// The scenario on other walls, which are in its own planar coordinates. It gets a floor plan only if they leave
    /// something other than a convex polygon.
    /// </summary>
    /// <exception cref="BadInputException">A polygon crosses itself or is flat, or no floor is left.</exception>
    public static Scenario WithWalls(this Scenario scenario, Walls walls)
    {
        string Name(int outline) => walls.Outlines.Count == 1 ? "the workspace" : $"workspace part {outline + 1}";
        walls = new(
            [.. walls.Outlines.Select((outline, i) => Simple(outline, Name(i), scenario))],
            [.. walls.Obstacles.Select((obstacle, i) => Simple(obstacle, $"obstacle {i + 1}", scenario))]);
        IReadOnlyList<IReadOnlyList<Point>> rings = walls is { Outlines: [_], Obstacles: [] }
            ? walls.Outlines
            : Merge(walls);
        if (rings.Count == 0)
        {
            (Point min, Point max) = Polygon.Bounds([.. walls.Outlines.SelectMany(outline => outline)]);
            throw new BadInputException(
                $"no floor is left: {Culprits(walls)} the whole workspace, from {scenario.Describe(min)} to " +
                scenario.Describe(max));
        }

        RequireFewCorners(rings.Sum(ring => ring.Count));
        bool isConvex = rings is [{ Count: <= Limits.Corners } only] && Polygon.IsConvex(only);
        IReadOnlyList<Point> workspace = isConvex ? rings[0] : Hull(rings);
        WorkspaceRules.RequireNotFlat(workspace);
        return scenario with { Workspace = workspace, Floor = isConvex ? null : new(rings, walls) };
    }

    public static void RequireFewCorners(int corners)
    {
        if (corners > Limits.FloorCorners)
        {
            throw new BadInputException(
                $"the floor has more than the limit of {Limits.FloorCorners} corners; pick a part with --feature, or " +
                "thin it out first, as with 'ogr2ogr -simplify'");
        }
    }

    /// <summary>The rings of valid polygons, with the floor on their left, without slivers.</summary>
    public static List<IReadOnlyList<Point>> CleanRings(Shape floor, double tolerance)
    {
        List<IReadOnlyList<Point>> rings = [];
        foreach (var piece in floor.Polygons().Where(piece => piece.Area > tolerance * piece.Length))
        {
            foreach (LinearRing ring in (LinearRing[])[piece.Shell, .. piece.Holes])
            {
                if (Polygon.Straighten(ring.ToCorners(), tolerance) is { Count: >= 3 } corners
                    && Math.Abs(Polygon.SignedArea(corners)) > tolerance * ring.Length)
                {
                    rings.Add(Turned(corners, anticlockwise: ReferenceEquals(ring, piece.Shell)));
                }
            }
        }

        return rings;
    }

    /// <summary>The corners anticlockwise, without repeated or collinear ones.</summary>
    private static List<Point> Simple(IReadOnlyList<Point> given, string name, Scenario scenario)
    {
        if (given.Count < 3)
        {
            throw new BadInputException($"{name} needs at least 3 corners, not {given.Count}");
        }

        List<Point> corners = Polygon.Straighten(given, Tolerance(given));

        // Most obstacles are boxes, and so few corners cannot wind round twice.
        if (corners.Count is 3 or 4 && Polygon.IsConvex(Turned(corners, anticlockwise: true)))
        {
            return corners;
        }

        if (corners.Count < 3 || corners.ToRing().ConvexHull().Area == 0)
        {
            throw new BadInputException($"{name} is flat: it encloses no area, at {scenario.Describe(given[0])}");
        }

        // Straightening can push a wall over another that lies within the tolerance of it.
        if (new IsValidOp(corners.ToPolygon()).ValidationError is { } fault)
        {
            corners = given.ToPolygon().IsValid ? [.. given.Distinct()] : throw new BadInputException(
                $"{name} is no simple polygon: its walls cross or touch at " +
                $"{scenario.Describe(fault.Coordinate.ToPoint())}; list the corners in order around it");
        }

        return Turned(corners, anticlockwise: true);
    }

    private static List<IReadOnlyList<Point>> Merge(Walls walls)
    {
        double tolerance = Tolerance([.. walls.Outlines.SelectMany(outline => outline)]);
        Shape workspace = Union(walls.Outlines);

        // A floor that a board can take is always merged whole, so that its rings keep the order that boards have.
        ILookup<bool, IReadOnlyList<Point>> byIsLoose = ByIsLoose(walls.Obstacles, workspace, tolerance);
        return byIsLoose[true].Sum(obstacle => obstacle.Count) <= Limits.SimplifiedCorners
            ? CleanRings(Subtract(workspace, Union(walls.Obstacles), tolerance), tolerance)
            : [
                .. CleanRings(Subtract(workspace, Union([.. byIsLoose[false]]), tolerance), tolerance),
                .. byIsLoose[true].Select(obstacle => obstacle.Reverse().ToArray()),
            ];
    }

    /// <summary>A loose obstacle, such as a pillar, stands clear of all else, and is a hole as it is.</summary>
    private static ILookup<bool, IReadOnlyList<Point>> ByIsLoose(
        IReadOnlyList<IReadOnlyList<Point>> obstacles, Shape workspace, double tolerance)
    {
        Shape[] shapes = [.. obstacles.Select(Shapes.ToPolygon)];
        STRtree<int> index = Shapes.Index(shapes);
        IPreparedGeometry inside = PreparedGeometryFactory.Prepare(workspace);
        bool IsLoose(Shape obstacle)
        {
            Envelope box = obstacle.EnvelopeInternal.Copy();
            box.ExpandBy(tolerance);
            return index.Query(box).Count == 1 && obstacle.Area > tolerance * obstacle.Length
                && inside.ContainsProperly(obstacle.Factory.ToGeometry(box));
        }

        return obstacles.Zip(shapes).ToLookup(pair => IsLoose(pair.Second), pair => pair.First);
    }

    private static Shape Union(IReadOnlyList<IReadOnlyList<Point>> polygons) => polygons.Count == 0
        ? NetTopologySuite.Geometries.Polygon.Empty
        : OverlayNGRobust.Union(polygons.Select(Shape (corners) => corners.ToPolygon()));

    // Snapping closes the hairline that rounding leaves between an obstacle and the slanted wall it stands against.
    private static Shape Subtract(Shape workspace, Shape obstacles, double tolerance)
    {
        try
        {
            if (OverlayNG.Overlay(workspace, obstacles, OverlayNG.DIFFERENCE, new SnappingNoder(tolerance)) is
                { IsValid: true } floor)
            {
                return floor;
            }
        }
        catch (TopologyException)
        {
            // The robust overlay tries tolerances of its own.
        }

        return OverlayNGRobust.Overlay(workspace, obstacles, OverlayNG.DIFFERENCE);
    }

    private static string Culprits(Walls walls)
    {
        Shape workspace = Union(walls.Outlines);
        int alone = walls.Obstacles.ToList().FindIndex(obstacle => obstacle.ToPolygon().Covers(workspace));
        return alone >= 0 ? $"obstacle {alone + 1} covers" : "the obstacles cover";
    }

    /// <summary>The convex hull or, where that has too many corners, the bounding box.</summary>
    private static List<Point> Hull(IReadOnlyList<IReadOnlyList<Point>> rings)
    {
        Point[] corners = [.. rings.SelectMany(ring => ring)];
        Point[] hull = corners.ToRing().ConvexHull().Polygons().Single().Shell.ToCorners();
        (Point min, Point max) = Polygon.Bounds(hull);
        return hull.Length <= Limits.Corners
            ? Turned(Polygon.Straighten(hull, Tolerance(hull)), anticlockwise: true)
            : [.. Polygon.Rectangle(min, max)];
    }

    private static List<Point> Turned(List<Point> corners, bool anticlockwise)
    {
        if (Polygon.SignedArea(corners) > 0 != anticlockwise)
        {
            corners.Reverse();
        }

        return corners;
    }

    private static double Tolerance(IReadOnlyList<Point> corners) => Polygon.Diagonal(corners) * Limits.Resolution;
}
