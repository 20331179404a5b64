using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Output;

/// <summary>Drops the digits that floats never held, so that exports do not suggest more than is known.</summary>
internal sealed class Precision(Scenario scenario)
{
    private const int FloatDigits = 7;

    private readonly double _resolution = scenario.Size * 1e-9;

    public static double Measure(double value) => Decimals.Significant(value, FloatDigits);

    public static double? Measure(double? value) => value is { } known ? Measure(known) : null;

    public double Coordinate(double value) => Decimals.Round(value, _resolution);

    /// <summary>To a millionth of the cell's own size.</summary>
    public double[]? Centroid(CellResult cell)
    {
        double resolution = Math.Max(_resolution, 1e-6 * Math.Sqrt(cell.Area));
        return cell.Centroid is (double x, double y)
            ? [Decimals.Round(x, resolution), Decimals.Round(y, resolution)]
            : null;
    }
}
