using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Output;

/// <summary>Drops the digits that floats never held, so that exports do not suggest more than is known.</summary>
internal sealed class Precision(Scenario scenario)
{
    private const int FloatDigits = 7;

    private readonly double _resolution = scenario.Size * 1e-9;

    public static double Measure(double value) => Decimals.Significant(value, FloatDigits);

    public static double? Measure(double? value) => value is { } known ? Measure(known) : null;

    public double Coordinate(double value) => Decimals.Round(value, _resolution);

    public double[]? Pair(Point? point) => point is { } p ? [Coordinate(p.X), Coordinate(p.Y)] : null;
}
