using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Solving;

internal static class Peaks
{
    /// <summary>The place at an offset in standard deviations, by the covariance's Cholesky factor.</summary>
    public static Point PlaceAt(this DensityPeak peak, Point deviations)
    {
        Point first = new Point(peak.Xx, peak.Xy) * (1 / Math.Sqrt(peak.Xx));
        Point second = new(0, Math.Sqrt(peak.Yy - first.Y * first.Y));
        return peak.Position + first * deviations.X + second * deviations.Y;
    }
}
