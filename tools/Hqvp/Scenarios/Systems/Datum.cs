using ProjNet.CoordinateSystems;
using ProjNet.CoordinateSystems.Transformations;

namespace Hqvp.Cli.Scenarios.Systems;

/// <summary>The way from a datum to WGS 84.</summary>
/// <param name="Helmert">
/// Three translations in metres; optionally three rotations in seconds and a scale in ppm.
/// </param>
/// <param name="Region">West, south, east and north; empty if the shift serves everywhere.</param>
internal sealed record DatumShift(double[] Helmert, double[] Region)
{
    public bool Serves(Point degrees) => Region is not [var west, var south, var east, var north]
        || (degrees.X >= west && degrees.X <= east && degrees.Y >= south && degrees.Y <= north);
}

/// <summary>What a latitude and a longitude refer to.</summary>
/// <param name="Id">The same for the same datum.</param>
/// <param name="InverseFlattening">0 for a sphere.</param>
internal sealed record Datum(string Id, double Radius, double InverseFlattening)
{
    /// <summary>WGS 84, and every datum that lies within a few metres of it.</summary>
    public static readonly Datum Wgs84 = new("WGS 84", 6_378_137, 298.257223563);

    private static readonly CoordinateSystemFactory Factory = new();

    /// <summary>In degrees east of Greenwich.</summary>
    public double PrimeMeridian { get; init; }

    public IReadOnlyList<DatumShift> Shifts { get; init; } = [];

    /// <summary>Whether its places can be compared with those of other datums.</summary>
    public bool IsKnown => Id == Wgs84.Id || Shifts.Count > 0;

    /// <param name="near">
    /// A place of the site, which settles the shift where that differs from region to region.
    /// </param>
    public Func<Point, Point> ToWgs84(Point near) =>
        Shifts.Count == 0 ? place => place : Between(ToLibrary(ShiftAt(near)), GeographicCoordinateSystem.WGS84);

    /// <inheritdoc cref="ToWgs84"/>
    public Func<Point, Point> FromWgs84(Point near) =>
        Shifts.Count == 0 ? place => place : Between(GeographicCoordinateSystem.WGS84, ToLibrary(ShiftAt(near)));

    public static Func<Point, Point> Between(
        ProjNet.CoordinateSystems.CoordinateSystem from, ProjNet.CoordinateSystems.CoordinateSystem to)
    {
        MathTransform transform = new CoordinateTransformationFactory().CreateFromCoordinateSystems(from, to)
            .MathTransform;
        return place =>
        {
            (double x, double y) = transform.Transform(place.X, place.Y);
            return new(x, y);
        };
    }

    /// <summary>Degrees from Greenwich on this datum's ellipsoid.</summary>
    public GeographicCoordinateSystem ToLibrary(Wgs84ConversionInfo? shift = null)
    {
        double polarRadius = InverseFlattening == 0 ? Radius : Radius * (1 - 1 / InverseFlattening);
        Ellipsoid ellipsoid = Factory.CreateEllipsoid(Id, Radius, polarRadius, LinearUnit.Metre);
        return Factory.CreateGeographicCoordinateSystem(
            Id,
            AngularUnit.Degrees,
            Factory.CreateHorizontalDatum(Id, DatumType.HD_Geocentric, ellipsoid, shift),
            ProjNet.CoordinateSystems.PrimeMeridian.Greenwich,
            new("longitude", AxisOrientationEnum.East),
            new("latitude", AxisOrientationEnum.North));
    }

    private Wgs84ConversionInfo ShiftAt(Point near)
    {
        double[] h = [.. Shifts.First(shift => shift.Serves(near)).Helmert, 0, 0, 0, 0];
        return new(h[0], h[1], h[2], h[3], h[4], h[5], h[6]);
    }
}
