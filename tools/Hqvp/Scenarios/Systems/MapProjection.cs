using ProjNet.CoordinateSystems;

namespace Hqvp.Cli.Scenarios.Systems;

/// <summary>The methods of projection that can be undone, under their names in projections.csv.</summary>
internal enum ProjectionMethod
{
    Tm, Lcc, Albers, Laea, Stereo, Hotine, Rso, Krovak, Mercator, Web, Cassini, Polyconic,
}

/// <summary>How a projected system draws the Earth. Angles are in degrees.</summary>
/// <param name="Unit">The metres in one unit of its coordinates.</param>
/// <param name="FalseOrigin">In metres.</param>
/// <param name="First">The first standard parallel, or the azimuth of an oblique method.</param>
/// <param name="Second">The second standard parallel, or the other angle of an oblique method.</param>
internal sealed record MapProjection(
    ProjectionMethod Method, double Unit, Point Origin, double Scale, Point FalseOrigin, double First, double Second)
{
    private static readonly CoordinateSystemFactory Factory = new();

    // The library applies the scale, the unit and the false origin in some methods only, so they are kept from it.
    public Func<Point, Point> ToDegrees(Datum datum)
    {
        ProjectedCoordinateSystem plane = ToLibrary(datum);
        Func<Point, Point> undo = Datum.Between(plane, plane.GeographicCoordinateSystem);
        return place => undo((place * Unit - FalseOrigin) * (1 / Scale));
    }

    public Func<Point, Point> FromDegrees(Datum datum)
    {
        ProjectedCoordinateSystem plane = ToLibrary(datum);
        Func<Point, Point> project = Datum.Between(plane.GeographicCoordinateSystem, plane);
        return degrees =>
            (project(degrees with { X = TangentPlane.Unwrap(degrees.X, Origin.X) }) * Scale + FalseOrigin) * (1 / Unit);
    }

    /// <summary>Whether two are the same, but for the digits that a file leaves off.</summary>
    public bool Matches(MapProjection other) => Method == other.Method
        && (FalseOrigin - other.FalseOrigin).Length < 1e-2
        && ((double[])[Unit - other.Unit, (Origin - other.Origin).Length, Scale - other.Scale, First - other.First,
            Second - other.Second]).All(difference => Math.Abs(difference) < 1e-8);

    private ProjectedCoordinateSystem ToLibrary(Datum datum)
    {
        string name = Method switch
        {
            ProjectionMethod.Tm => "transverse_mercator",
            ProjectionMethod.Lcc => "lambert_conformal_conic_2sp",
            ProjectionMethod.Laea => "lambert_azimuthal_equal_area",
            ProjectionMethod.Stereo => "oblique_stereographic",
            ProjectionMethod.Hotine => "hotine_oblique_mercator",
            ProjectionMethod.Rso => "oblique_mercator",
            ProjectionMethod.Cassini => "cassini_soldner",
            ProjectionMethod.Web or ProjectionMethod.Mercator => "mercator_2sp",
            _ => Method.ToString().ToLowerInvariant(),
        };
        bool isMercator = Method is ProjectionMethod.Mercator or ProjectionMethod.Web;
        List<ProjectionParameter> parameters =
        [
            new("central_meridian", Origin.X + datum.PrimeMeridian),
            new("latitude_of_origin", isMercator ? First : Origin.Y),
            new("standard_parallel_1", First),
            new("standard_parallel_2", Second),
            new("azimuth", First),
            new("rectified_grid_angle", Second),
            new("pseudo_standard_parallel_1", Second),
        ];

        // Web Mercator takes the ellipsoid's latitudes for a sphere's.
        datum = Method == ProjectionMethod.Web ? datum with { InverseFlattening = 0 } : datum;
        return Factory.CreateProjectedCoordinateSystem(
            name,
            datum.ToLibrary(),
            Factory.CreateProjection(name, name, parameters),
            LinearUnit.Metre,
            new("x", AxisOrientationEnum.East),
            new("y", AxisOrientationEnum.North));
    }
}
