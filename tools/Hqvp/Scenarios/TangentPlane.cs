namespace Hqvp.Cli.Scenarios;

/// <summary>
/// Metres east and north on the plane that touches the WGS 84 ellipsoid at an origin. Degrees are always a point with
/// the longitude as X and the latitude as Y. The far side of the Earth is folded out round the near side, so that a
/// gauge there is far away on the plane too.
/// </summary>
internal sealed record TangentPlane(Point Origin)
{
    private const double EquatorRadius = 6_378_137;
    private const double Flattening = 1 / 298.257223563;
    private const double EccentricitySquared = Flattening * (2 - Flattening);

    // A place on the far side lies at this distance from the origin, less the one at which it is seen through the
    // Earth.
    private const double Antipode = 2.1 * EquatorRadius;

    /// <summary>The longitude, plus or minus whole turns, that lies within half a turn of another.</summary>
    public static double Unwrap(double longitude, double near) =>
        longitude - 360 * Math.Round((longitude - near) / 360);

    public Point ToMetres(Point degrees)
    {
        (double outward, double east, double polar) = FromCentre(degrees);
        (double originOutward, _, double originPolar) = FromCentre(Origin);
        (double sin, double cos) = double.SinCosPi(Origin.Y / 180);
        Point seen = new(east, cos * (polar - originPolar) - sin * (outward - originOutward));
        return outward * cos + polar * sin / (1 - EccentricitySquared) >= 0 ? seen : Folded(seen);
    }

    /// <summary>The longitude lies between -180 and 180.</summary>
    public Point ToDegrees(Point metres)
    {
        bool isFar = metres.Length > Antipode / 2;
        metres = isFar ? Folded(metres) : metres;
        (double sin, double cos) = double.SinCosPi(Origin.Y / 180);
        (double outward, _, double polar) = FromCentre(Origin);

        // The ground lies at the height h where a h^2 + 2 b h + c = 0, which is the ellipsoid's equation.
        const double Stretch = 1 / (1 - EccentricitySquared);
        (outward, polar) = (outward - sin * metres.Y, polar + cos * metres.Y);
        double a = cos * cos + Stretch * sin * sin;
        double b = outward * cos + Stretch * polar * sin;
        double c = metres.X * metres.X + (sin * sin + Stretch * cos * cos) * metres.Y * metres.Y;
        double root = b + Math.Sqrt(Math.Max(0, b * b - a * c));
        double height = isFar ? -root / a : -c / root;
        (outward, polar) = (outward + cos * height, polar + sin * height);
        return new(
            Unwrap(Origin.X + double.RadiansToDegrees(Math.Atan2(metres.X, outward)), 0),
            double.RadiansToDegrees(Math.Atan2(Stretch * polar, double.Hypot(metres.X, outward))));
    }

    /// <summary>The straight distance from the origin. Unlike the plane, it tells the far side of the Earth.</summary>
    public double DistanceTo(Point degrees)
    {
        (double outward, double east, double polar) = FromCentre(degrees);
        (double originOutward, _, double originPolar) = FromCentre(Origin);
        return double.Hypot(east, double.Hypot(outward - originOutward, polar - originPolar));
    }

    private static Point Folded(Point point) =>
        point == default ? new(Antipode, 0) : point * (Antipode / point.Length - 1);

    /// <summary>A place from the Earth's centre, on axes that are turned to the origin's meridian.</summary>
    private (double Outward, double East, double Polar) FromCentre(Point degrees)
    {
        (double sin, double cos) = double.SinCosPi(degrees.Y / 180);
        (double sinTurn, double cosTurn) = double.SinCosPi((degrees.X - Origin.X) / 180);
        double normal = EquatorRadius / Math.Sqrt(1 - EccentricitySquared * sin * sin);
        return (normal * cos * cosTurn, normal * cos * sinTurn, normal * (1 - EccentricitySquared) * sin);
    }
}
