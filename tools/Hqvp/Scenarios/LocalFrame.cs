using Hqvp.Geometry;

namespace Hqvp.Cli.Scenarios;

/// <summary>
/// The frame that nodes work in: the file's, shifted so that floats keep their precision on map coordinates.
/// Lengths, areas, matrices and gains are the same in both.
/// </summary>
internal sealed record LocalFrame(Point Origin)
{
    // Up to this many diagonals from the origin, a shift would win only about three bits.
    private const double NearOrigin = 4;

    /// <summary>For a site in degrees, the plane whose metres are both the scenario's and the nodes'.</summary>
    public TangentPlane? Plane { get; init; }

    public bool InDegrees => Plane is not null;

    /// <summary>The origin as the settings carry it: in the user's coordinates, or as longitude and latitude.</summary>
    public Point UserOrigin => Plane?.Origin ?? Origin;

    public static LocalFrame FromUserOrigin(Point origin, bool inDegrees) =>
        inDegrees ? new(default(Point)) { Plane = new(origin) } : new(origin);

    /// <summary>No shift for a workspace near the origin; otherwise a round point near its middle.</summary>
    public static LocalFrame For(IReadOnlyList<Point> workspace)
    {
        (Point min, Point max) = Polygon.Bounds(workspace);
        Point middle = (min + max) * 0.5;
        double size = (max - min).Length;
        if (middle.Length <= NearOrigin * size)
        {
            return new(default(Point));
        }

        return new(new Point(Decimals.Round(middle.X, size), Decimals.Round(middle.Y, size)));
    }

    public (float X, float Y) ToLocal(Point point) => ((float)(point.X - Origin.X), (float)(point.Y - Origin.Y));

    /// <summary>The corners as x, y, x, y and so on.</summary>
    public float[] ToLocal(IReadOnlyList<Point> corners) =>
        [.. corners.Select(ToLocal).SelectMany(corner => new[] { corner.X, corner.Y })];

    public float[][] ToLocal(IReadOnlyList<IReadOnlyList<Point>> rings) => [.. rings.Select(ToLocal)];

    public Density? ToLocal(DensityMap? density) => density?.ToFloats(Origin, unit: 1);

    public FloorPlan ToFile(Floor floor) => new([.. Enumerable.Range(0, floor.RingCount).Select(ring =>
        Enumerable.Range(0, floor.GetRingEnd(ring)).Skip(ring == 0 ? 0 : floor.GetRingEnd(ring - 1))
            .Select(corner => Written(floor.GetCornerX(corner), floor.GetCornerY(corner))).ToArray())]);

    public DensityMap? ToFile(Density? density) => density is null ? null : new(
        Decimals.Shortest(density.Base),
        [.. density.Peaks.Chunk(Density.PeakStride).Select(peak => new DensityPeak(
            0, 0, Decimals.Shortest(peak[2]), Decimals.Shortest(peak[3]), Decimals.Shortest(peak[4]),
            Decimals.Shortest(peak[5])).MovedTo(Written(peak[0], peak[1])))]);

    public Point ToFile(double x, double y) => Origin + new Point(x, y);

    /// <summary>A position as the user gives it, perhaps in degrees, in the scenario's plane.</summary>
    public Point FromUser(Point given) => Plane?.ToMetres(given) ?? given;

    private Point Written(float x, float y) => ToFile(Decimals.Shortest(x), Decimals.Shortest(y));
}
