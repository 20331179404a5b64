using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Output;

/// <summary>Drops the digits that floats never held, so that exports do not suggest more than is known.</summary>
internal sealed class Precision(Scenario scenario)
{
    private const int FloatDigits = 7;
    private const int WeightDigits = 10;

    private readonly double _resolution = scenario.Size * 1e-9;

    // A degree is about 1e5 m, and a double keeps 12 decimals of one.
    private readonly double _degreeResolution = Math.Max(2e-12, scenario.Size * 1e-12);

    public static double Measure(double value) => Decimals.Significant(value, FloatDigits);

    public static double? Measure(double? value) => value is { } known ? Measure(known) : null;

    /// <summary>With more digits than are known, so that the weights of thousands of cells still add up to 1.</summary>
    public static double Weight(double value) => Decimals.Significant(value, WeightDigits);

    public Point Coordinates(Point point) =>
        new(Decimals.Round(point.X, _resolution), Decimals.Round(point.Y, _resolution));

    public double Degrees(double value) => Decimals.Round(value, _degreeResolution);

    /// <summary>A point's longitude and latitude; null unless the site is in degrees.</summary>
    public Point? ToDegrees(Point? point) => point is { } known && scenario.Plane?.ToDegrees(known) is { } place
        ? new(Degrees(place.X), Degrees(place.Y))
        : null;

    public double[]? Centroid(CellResult cell) => Within(cell, cell.Centroid);

    public double[]? MassCentroid(CellResult cell) => Within(cell, cell.MassCentroid);

    /// <summary>To a hundred-thousandth of the cell's own size.</summary>
    private double[]? Within(CellResult cell, Point? point)
    {
        double resolution = Math.Max(_resolution, 1e-5 * Math.Sqrt(cell.Area));
        return point is (double x, double y) ? [Decimals.Round(x, resolution), Decimals.Round(y, resolution)] : null;
    }
}
