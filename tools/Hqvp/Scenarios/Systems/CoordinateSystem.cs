namespace Hqvp.Cli.Scenarios.Systems;

internal enum SystemKind
{
    /// <summary>The file does not say.</summary>
    Unstated,

    /// <summary>GeoJSON that names no system. That should mean degrees, but floor plans are written so too.</summary>
    LikelyDegrees,

    /// <summary>Lengths on a plan that has no place on Earth.</summary>
    Local,

    Degrees,

    Projected,

    /// <summary>The file names a system that cannot be converted.</summary>
    Unknown,
}

/// <summary>What the coordinates of a file mean. The eastward one always comes first.</summary>
/// <param name="Name">As a message puts it after "is in".</param>
internal sealed record CoordinateSystem(SystemKind Kind, string Name, Datum Datum, MapProjection? Projection = null)
{
    public static readonly CoordinateSystem Unstated = new(SystemKind.Unstated, "no stated system", Datum.Wgs84);
    public static readonly CoordinateSystem Wgs84 = new(SystemKind.Degrees, "degrees", Datum.Wgs84);
    public static readonly CoordinateSystem LikelyDegrees = Wgs84 with { Kind = SystemKind.LikelyDegrees };
    public static readonly CoordinateSystem Local = new(SystemKind.Local, "lengths on a plan", Datum.Wgs84);

    public static CoordinateSystem Unknown(string name) =>
        new(SystemKind.Unknown, name, Datum.Wgs84 with { Id = name });

    /// <summary>Reads what --crs gives: an EPSG code, or a .prj file.</summary>
    public static CoordinateSystem FromOption(string text)
    {
        CoordinateSystem system = File.Exists(text) || text.EndsWith(".prj", StringComparison.OrdinalIgnoreCase)
            ? Prj.Parse(ScenarioFile.At(text, () => TextFile.Read(text)))
            : Epsg.Parse(text);
        return system.Kind is SystemKind.Degrees or SystemKind.Projected
            ? system
            : throw new BadInputException(
                $"--crs: {Quote.Of(text)} is no system that hqvp can convert; give a common code, such as " +
                "EPSG:25830, or a .prj file, which 'gdalsrsinfo -o wkt1 EPSG:CODE' writes for any code");
    }

    public bool Matches(CoordinateSystem other) => Kind == other.Kind && Datum.Id == other.Datum.Id
        && (Projection is null || Projection.Matches(other.Projection!));

    /// <summary>To degrees on WGS 84, for the site at a place in this system.</summary>
    public Func<Point, Point> ToDegrees(Point site)
    {
        Func<Point, Point> undo = Guarded(() => Projection?.ToDegrees(Datum) ?? (place => place));
        Func<Point, Point> shift = Datum.ToWgs84(Guarded(() => undo(site)));
        return place => Checked(place, () => shift(undo(place)));
    }

    /// <summary>From degrees on WGS 84, for the site at a place in degrees.</summary>
    public Func<Point, Point> FromDegrees(Point site)
    {
        Func<Point, Point> project = Guarded(() => Projection?.FromDegrees(Datum) ?? (place => place));
        Func<Point, Point> shift = Datum.FromWgs84(site);
        return degrees => Checked(degrees, () => project(shift(degrees)));
    }

    /// <summary>How many times larger than on the ground a small area at a place is in a projected system.</summary>
    public double AreaScale(Point place)
    {
        const double Metres = 100;
        Func<Point, Point> toDegrees = ToDegrees(place);
        TangentPlane ground = new(toDegrees(place));
        Point Step(Point direction) => ground.ToMetres(toDegrees(place + direction * (Metres / Projection!.Unit)));
        return Metres * Metres / Math.Abs(Step(new(1, 0)).Cross(Step(new(0, 1))));
    }

    private Point Checked(Point given, Func<Point> convert) => Guarded(convert) is { Length: < Limits.Magnitude } place
        ? place
        : throw new BadInputException($"the position {given} is no place in {Name}");

    // The library throws exceptions of every type, the most general too.
    private T Guarded<T>(Func<T> convert)
    {
        try
        {
            return convert();
        }
        catch (Exception error) when (error is not (BadInputException or OutOfMemoryException))
        {
            throw new BadInputException($"the positions cannot be converted in {Name}: {error.Message}");
        }
    }
}
