using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Solving;

/// <summary>Integrals of a quadratic over a polygon. A clockwise polygon counts negative.</summary>
internal static class CellIntegrals
{
    /// <summary>Beyond this many sigmas a peak is too low to show in a plot.</summary>
    private const double ReachSigmas = 7;
    private const double StepRadians = 0.02;

    /// <summary>Where Gauss's two-point rule looks within a step.</summary>
    private static readonly double[] Nodes = [0.5 - 0.5 / Math.Sqrt(3), 0.5 + 0.5 / Math.Sqrt(3)];

    public static double Of(Func<Point, double> quadratic, List<Point> polygon, DensityMap? density) => density is null
        ? Plain(quadratic, polygon)
        : density.Base * Plain(quadratic, polygon) + density.Peaks.Sum(peak => UnderPeak(quadratic, polygon, peak));

    // Over a triangle, a quadratic's mean is its mean at the middles of the sides.
    private static double Plain(Func<Point, double> quadratic, List<Point> polygon)
    {
        double sum = 0;
        for (int i = 2; i < polygon.Count; i++)
        {
            (Point a, Point b, Point c) = (polygon[0], polygon[i - 1], polygon[i]);
            sum += (b - a).Cross(c - a) / 6
                * (quadratic((a + b) * 0.5) + quadratic((b + c) * 0.5) + quadratic((c + a) * 0.5));
        }

        return sum;
    }

    // With covariance L L', the peak is exp(-|u|² / 2) at u = inverse(L) (p - centre). Each side is swept by rays from
    // the centre, and along a ray the integral is a short series, so a peak may be as narrow as it likes.
    private static double UnderPeak(Func<Point, double> quadratic, List<Point> polygon, DensityPeak peak)
    {
        double l11 = Math.Sqrt(peak.Xx);
        double l21 = peak.Xy / l11;
        double l22 = Math.Sqrt(peak.Yy - l21 * l21);
        Point[] corners = [.. polygon.Select(corner => corner - peak.Position)
            .Select(offset => new Point(offset.X / l11, (offset.Y - l21 * offset.X / l11) / l22))];
        if (corners.Length == 0 || (Polygon.Bounds(corners) is var (min, max)
            && Math.Max(Math.Max(min.X, min.Y), -Math.Min(max.X, max.Y)) > ReachSigmas))
        {
            return 0;
        }

        double atCentre = quadratic(peak.Position);
        double sum = 0;
        for (int i = 0; i < corners.Length; i++)
        {
            (Point a, Point b) = (corners[i], corners[(i + 1) % corners.Length]);
            double start = Math.Atan2(a.Y, a.X);
            double sweep = Math.Atan2(a.Cross(b), a.X * b.X + a.Y * b.Y);
            int steps = a.Cross(b) == 0 ? 0 : (int)Math.Ceiling(Math.Abs(sweep) / StepRadians);
            for (int step = 0; step < steps; step++)
            {
                foreach (double node in Nodes)
                {
                    (double sin, double cos) = Math.SinCos(start + sweep * (step + node) / steps);
                    sum += sweep / steps / Nodes.Length * AlongRay(new(cos, sin), a, b);
                }
            }
        }

        return peak.Weight * l11 * l22 * sum;

        // The integral of (c + slope r + bend r²) r exp(-r² / 2), from the centre to the side from a to b.
        double AlongRay(Point unit, Point a, Point b)
        {
            Point stride = new(l11 * unit.X, l21 * unit.X + l22 * unit.Y);
            (double ahead, double behind) = (quadratic(peak.Position + stride), quadratic(peak.Position - stride));
            (double slope, double bend) = ((ahead - behind) / 2, (ahead + behind) / 2 - atCentre);
            double r = Math.Min(ReachSigmas, Math.Abs(a.Cross(b) / unit.Cross(b - a)));
            double fall = Math.Exp(-r * r / 2);
            return fall * (atCentre * Moment(1, r) + slope * Moment(2, r) + bend * Moment(3, r));
        }
    }

    // The integral of s^power exp((r² - s²) / 2) from 0 to r. Its terms are positive, so a wide peak loses no digits.
    private static double Moment(int power, double r)
    {
        double sum = 0;
        double term = Math.Pow(r, power + 1) / (power + 1);
        for (int divisor = power + 3; term > 1e-12 * sum; divisor += 2)
        {
            sum += term;
            term *= r * r / divisor;
        }

        return sum;
    }
}
