using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Planning;

/// <summary>Points that stand for a floor and its density, for rough sums and for drawing places at random.</summary>
internal sealed class FloorSamples
{
    private const int Fewest = 1_000;
    private const int Most = 40_000;
    private const int MostTried = 1_000_000;
    private const int PerSensor = 10;
    private const int PerNarrowPeak = 400;

    // What a corner weighs beside a mean sample. It is drawn only when nothing else is left to cover.
    private const double CornerWeight = 1e-6;

    private readonly Scenario _site;

    /// <param name="sensors">About how many sensors the samples must tell apart.</param>
    public FloorSamples(Scenario site, double sensors)
    {
        _site = site;
        Random random = new(0);
        (Point min, Point extent) = (site.Min, site.Max - site.Min);
        double step = Math.Sqrt(
            Math.Max(site.Area / Math.Clamp(PerSensor * sensors, Fewest, Most), extent.X * extent.Y / MostTried));
        (int columns, int rows) = ((int)Math.Ceiling(extent.X / step), (int)Math.Ceiling(extent.Y / step));
        Point pitch = new(extent.X / columns, extent.Y / rows);

        // A peak that could hide between two points of the grid gets points of its own.
        ILookup<bool, DensityPeak> byIsNarrow = (site.Density?.Peaks ?? []).ToLookup(peak => peak.LeastSigma < step);
        DensityMap wide = new(site.Density?.Base ?? 1, [.. byIsNarrow[false]]);
        IEnumerable<(Point Place, double Mass)> grid =
            from column in Enumerable.Range(0, columns)
            from row in Enumerable.Range(0, rows)
            let place = min + new Point((column + random.NextDouble()) * pitch.X, (row + random.NextDouble()) * pitch.Y)
            select (place, wide.At(place) * pitch.X * pitch.Y);
        IEnumerable<(Point Place, double Mass)> peaks =
            from peak in byIsNarrow[true]
            from _ in Enumerable.Range(0, PerNarrowPeak)
            select (Draw(peak, random), peak.Weight * Math.Tau * peak.GreatestSigma * peak.LeastSigma / PerNarrowPeak);
        Points = [.. grid.Concat(peaks).Where(point => point.Mass > 0 && site.Holds(point.Place))];
        Mass = Points.Sum(point => point.Mass);
        SlightMass = Mass > 0 ? CornerWeight * Mass / Points.Count : 1;
    }

    public IReadOnlyList<(Point Place, double Mass)> Points { get; }

    public double Mass { get; }

    /// <summary>A mass for further points, such as corners, that are to count only if no other does.</summary>
    public double SlightMass { get; }

    /// <summary>The area that a sample stands for.</summary>
    public double AreaOf((Point Place, double Mass) point) => point.Mass / (_site.Density?.At(point.Place) ?? 1);

    /// <summary>The sides of a rectangle that would take sensors much as the floor does.</summary>
    public (double Length, double Width) AsRectangle()
    {
        if (Mass == 0)
        {
            return default;
        }

        Point middle = Points.Aggregate(
            Points[0].Place, (sum, point) => sum + (point.Place - Points[0].Place) * (point.Mass / Mass));
        double Mean(Func<Point, double> of) => Points.Sum(point => of(point.Place - middle) * point.Mass) / Mass;
        (double xx, double xy, double yy) = (Mean(p => p.X * p.X), Mean(p => p.X * p.Y), Mean(p => p.Y * p.Y));

        // The best sensors are as dense as the root of the density, which sets the area that they share out.
        double area = Math.Pow(Points.Sum(point => Math.Sqrt(point.Mass * AreaOf(point))), 2) / Mass;
        double length = Math.Sqrt(Math.Max(area, 12 * ((xx + yy) / 2 + double.Hypot((xx - yy) / 2, xy))));
        return (length, area / length);
    }

    // By Box and Muller's method.
    private static Point Draw(DensityPeak peak, Random random)
    {
        double radius = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble()));
        (double sin, double cos) = Math.SinCos(Math.Tau * random.NextDouble());
        return peak.PlaceAt(new Point(cos, sin) * radius);
    }
}
