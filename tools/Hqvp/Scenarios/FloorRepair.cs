using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Noding;
using NetTopologySuite.Operation.OverlayNG;
using NetTopologySuite.Operation.Valid;
using GisPolygon = NetTopologySuite.Geometries.Polygon;
using Shape = NetTopologySuite.Geometries.Geometry;

namespace Hqvp.Cli.Scenarios;

/// <summary>Mends the small faults of polygons from other programs, and says what that changed.</summary>
internal static class FloorRepair
{
    // A gap between polygons is a slip of the digitiser if its mean width is under this part of the floor's diagonal,
    // and under this part of its own length.
    private const double SliverWidth = 2e-4, SliverShape = 0.02;

    // A repair that changes the area by more than this part has met corners in the wrong order.
    private const double GreatestChange = 0.5;

    /// <summary>The walls with plain outlines and obstacles, and a warning if anything had to be repaired.</summary>
    /// <param name="site">Only describes places.</param>
    /// <param name="mayVanish">Whether walls that enclose nothing give no outline, in place of a refusal.</param>
    public static (Walls Walls, string[] Warnings) Repaired(this Walls walls, Scenario site, bool mayVanish = false)
    {
        if (walls.Regions.Count == 0)
        {
            return (walls, []);
        }

        List<(string Kind, Point At)> faults = [];
        double size = Polygon.Diagonal([.. walls.Outlines.SelectMany(outline => outline)]);
        double tolerance = size * Limits.Resolution;
        Shape[] parts = [.. walls.Regions.Select(region => Valid(region, tolerance, faults))];
        double mended = parts.Sum(part => part.Area) - walls.Regions.Sum(AreaAsDrawn);
        Shape merged = parts is [var only] ? only : OverlayNGRobust.Union(parts);
        Shape floor = Shapes.FromRings(
            FloorRules.CleanRings(parts.Length == 1 ? merged : WithoutSlivers(merged, parts, size, faults), tolerance));
        double change = mended + floor.Area - merged.Area;
        if (floor.IsEmpty && mayVanish)
        {
            return (Walls.None, ["it encloses no area, and is left out"]);
        }

        if (floor.IsEmpty || Math.Abs(change) > GreatestChange * floor.Area)
        {
            string at = site.Describe(faults.Count > 0 ? faults[0].At : walls.Outlines[0][0]);
            throw new BadInputException(floor.IsEmpty
                ? $"the polygon is flat: it encloses no area, at {at}"
                : $"the polygon's walls cross or touch at {at}; list the corners in order around it");
        }

        Walls plain = faults.Count == 0 && CanStayAsDrawn(walls, floor)
            ? new(walls.Outlines, [.. walls.Regions.SelectMany(region => region.Holes)])
            : Walls.Of(floor);
        IEnumerable<string> kinds =
            from fault in faults
            group fault.At by fault.Kind into places
            let others = places.Count() - 1
            select $"{places.Key} near {site.Describe(places.First())}" + (others > 0 ? $" and {others} more" : "");
        double shown = Decimals.Significant(Decimals.Round(change, tolerance * tolerance), 3);
        double area = Decimals.Significant(floor.Area, 7);
        return (
            plain with { Obstacles = [.. plain.Obstacles, .. walls.Obstacles] },
            faults.Count == 0
                ? []
                : [$"repaired {string.Join("; ", kinds)}. That changed the area by {shown}, to {area}"]);
    }

    /// <summary>Refuses walls that would merge into too many corners, without merging them.</summary>
    public static void RequireMergeable(IEnumerable<IReadOnlyList<Point>> rings)
    {
        // Where districts meet, the corners that they share vanish.
        HashSet<Point> unshared = [];
        int drawn = 0;
        foreach (Point corner in rings.SelectMany(ring => ring.Distinct()).Take(Limits.Values + 1))
        {
            drawn++;
            if (!unshared.Remove(corner))
            {
                unshared.Add(corner);
            }
        }

        FloorRules.RequireFewCorners(drawn > Limits.Values ? drawn : unshared.Count);
        new MCIndexNoder(new CrossingCounter()).ComputeNodes([.. rings.Where(ring => ring.Count >= 3)
            .Select(ISegmentString (ring) => new BasicSegmentString(ring.ToRing().Coordinates, null))]);
    }

    /// <summary>
    /// Whether a board can hold the floor, and its holes can be obstacles. Such a floor is merged later, as a
    /// scenario's is, so that its corners come in the order that running boards have.
    /// </summary>
    private static bool CanStayAsDrawn(Walls walls, Shape floor) =>
        floor.NumPoints <= 2 * Limits.SimplifiedCorners && walls.Regions.All(region => region.Holes.All(hole =>
            hole.Count >= 3 && hole.ToPolygon() is var shape
            && shape.Area > Limits.Resolution * shape.Length * shape.Length
            && walls.Outlines.Count(outline => outline.ToPolygon().Intersects(shape)) == 1));

    private static double AreaAsDrawn(Region region) =>
        Math.Abs(Polygon.SignedArea(region.Outline)) - region.Holes.Sum(hole => Math.Abs(Polygon.SignedArea(hole)));

    private static Shape Valid(Region region, double tolerance, List<(string, Point)> faults)
    {
        Shape shape = GisPolygon.Empty;
        TopologyValidationError? fault = null;
        if (region.Outline.Count >= 3)
        {
            shape = new GisPolygon(
                region.Outline.ToRing(), [.. region.Holes.Where(hole => hole.Count >= 3).Select(Shapes.ToRing)]);
            fault = new IsValidOp(shape).ValidationError;
            shape = fault is null ? shape : GeometryFixer.Fix(shape);
        }

        if (shape.Area <= tolerance * shape.Length)
        {
            faults.Add(("a flat polygon", region.Outline[0]));
            return GisPolygon.Empty;
        }

        if (fault is not null)
        {
            faults.Add(("a spike, or walls that touch or cross,", fault.Coordinate.ToPoint()));
        }

        return shape;
    }

    /// <summary>Fills the thin holes that lie between polygons. One that a polygon has itself may be a wall.</summary>
    private static MultiPolygon WithoutSlivers(Shape merged, Shape[] parts, double size, List<(string, Point)> faults)
    {
        HashSet<Coordinate> drawn =
            [.. parts.SelectMany(Shapes.Polygons).SelectMany(part => part.Holes).SelectMany(hole => hole.Coordinates)];
        bool IsKept(LinearRing hole)
        {
            double length = hole.Length / 2, width = Area.OfRing(hole.Coordinates) / length;
            if (width > SliverWidth * size || width > SliverShape * length || hole.Coordinates.All(drawn.Contains))
            {
                return true;
            }

            // Polygons that share a wall in degrees part by a hairline once they are projected.
            faults.AddRange(width > Limits.Resolution * size ? [("a sliver", hole.Coordinate.ToPoint())] : []);
            return false;
        }

        return new([.. merged.Polygons().Select(piece => new GisPolygon(piece.Shell, [.. piece.Holes.Where(IsKept)]))]);
    }

    private sealed class CrossingCounter : ISegmentIntersector
    {
        // Long slanted walls side by side never cross, but merging them compares each with each.
        private const long MostPairs = 20_000_000;

        private readonly RobustLineIntersector _lines = new();
        private long _pairs, _crossings;

        public bool IsDone => false;

        public void ProcessIntersections(ISegmentString e0, int segIndex0, ISegmentString e1, int segIndex1)
        {
            (Coordinate[] one, Coordinate[] other) = (e0.Coordinates, e1.Coordinates);
            _lines.ComputeIntersection(one[segIndex0], one[segIndex0 + 1], other[segIndex1], other[segIndex1 + 1]);
            if (++_pairs > MostPairs || (_lines.IsProper && ++_crossings > Limits.FloorCorners))
            {
                throw new BadInputException(_pairs > MostPairs
                    ? "too many long walls lie side by side to be merged; leave some out"
                    : $"the walls cross so often that the floor would have over {Limits.FloorCorners} corners, which " +
                        "is the limit");
            }
        }
    }
}
