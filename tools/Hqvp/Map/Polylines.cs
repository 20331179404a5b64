using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Map;

/// <summary>Outlines as polygons. Each is good to a fraction of its own size, whatever the units.</summary>
internal static class Polylines
{
    private const double Tolerance = 3e-4;
    private const double Resolution = 1e-6;

    public static List<Point> Of(Ring ring)
    {
        // The second point lies about as far out as the arc does, which a control point need not.
        List<Point> hull = [.. ring.Edges.SelectMany(edge => (Point[])
            [edge.Start, edge.Start + (edge.Control - edge.Start) * (edge.Weight / (1 + edge.Weight))])];
        return ring.Flatten(Tolerance * Size(hull));
    }

    /// <summary>x, y, x, y and so on, without the digits that no screen shows.</summary>
    public static double[] ToNumbers(IReadOnlyList<Point> points)
    {
        double decimals = Math.Max(0, Math.Ceiling(-Math.Log10(Resolution * Size(points))));
        return [.. points.SelectMany(point => (double[])[point.X, point.Y])
            .Select(value => decimals <= 15 ? Math.Round(value, (int)decimals) : value)];
    }

    private static double Size(IReadOnlyList<Point> points) =>
        points.Count > 0 && Polygon.Bounds(points) is var (min, max) ? (max - min).Length : 0;
}
