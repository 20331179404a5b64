using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;
using NetTopologySuite.Operation.OverlayNG;
using GisPolygon = NetTopologySuite.Geometries.Polygon;
using Shape = NetTopologySuite.Geometries.Geometry;

namespace Hqvp.Cli.Scenarios;

/// <summary>A floor as it is drawn: the outline of each part of the workspace, and the obstacles on it.</summary>
internal sealed record Walls(
    IReadOnlyList<IReadOnlyList<Point>> Outlines, IReadOnlyList<IReadOnlyList<Point>> Obstacles)
{
    public static readonly Walls None = new([], []);

    /// <summary>
    /// The outlines with their own holes, where they come from another program and <see cref="FloorRepair"/> has yet to
    /// see them. Unlike an obstacle, a hole takes nothing from another outline.
    /// </summary>
    public IReadOnlyList<Region> Regions { get; private init; } = [];

    public IEnumerable<IReadOnlyList<Point>> Rings =>
        Outlines.Concat(Obstacles).Concat(Regions.SelectMany(region => region.Holes));

    public static Walls Of(IEnumerable<Region> regions)
    {
        Region[] drawn = [.. regions.Where(region => region.Outline.Count > 0)];
        return new([.. drawn.Select(region => region.Outline)], []) { Regions = drawn };
    }

    /// <summary>The shells of valid polygons as outlines, and their holes as obstacles.</summary>
    public static Walls Of(Shape shape)
    {
        GisPolygon[] pieces = [.. shape.Polygons()];
        GisPolygon[] shells = [.. pieces.Select(piece => new GisPolygon(piece.Shell))];
        STRtree<int> index = Shapes.Index(shells);
        List<IReadOnlyList<Point>> obstacles = [];
        foreach (GisPolygon hole in pieces.SelectMany(piece => piece.Holes).Select(ring => new GisPolygon(ring)))
        {
            Shape[] islands = [.. index.Query(hole.EnvelopeInternal).Select(piece => shells[piece])
                .Where(shell => hole.EnvelopeInternal.Covers(shell.EnvelopeInternal) && shell.Area < hole.Area)];
            Shape blocked = islands.Length == 0
                ? hole
                : OverlayNGRobust.Overlay(hole, OverlayNGRobust.Union(islands), OverlayNG.DIFFERENCE);
            obstacles.AddRange(WithoutHoles(blocked).Select(part => part.Shell.ToCorners()));
        }

        return new([.. shells.Select(shell => shell.Shell.ToCorners())], obstacles);
    }

    public Walls Select(Func<Point, Point> move) =>
        (Regions.Count > 0
            ? Of(Regions.Select(region => region.Select(move)))
            : new([.. Outlines.Select(outline => outline.Select(move).ToArray())], [])) with
        {
            Obstacles = [.. Obstacles.Select(obstacle => obstacle.Select(move).ToArray())],
        };

    /// <summary>
    /// An obstacle has no holes of its own, so one that surrounds an island is cut in two through it.
    /// </summary>
    private static IEnumerable<GisPolygon> WithoutHoles(Shape shape) => shape.Polygons().SelectMany(polygon =>
    {
        if (polygon.Holes.Length == 0)
        {
            return [polygon];
        }

        Envelope box = polygon.EnvelopeInternal;
        double cut = polygon.Holes.Select(hole => hole.EnvelopeInternal.Centre.X).Order()
            .ElementAt(polygon.Holes.Length / 2);
        return ((double[])[box.MinX - box.Width, box.MaxX + box.Width])
            .Select(side => new Envelope(side, cut, box.MinY - box.Height, box.MaxY + box.Height))
            .SelectMany(half => WithoutHoles(
                OverlayNGRobust.Overlay(polygon, polygon.Factory.ToGeometry(half), OverlayNG.INTERSECTION)))
            .Where(part => part.Area > Limits.Resolution * part.Length * part.Length);
    });
}
