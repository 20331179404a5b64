namespace Hqvp.Cli.Scenarios;

/// <summary>What a scenario may hold. docs/reference/scenarios.md and files.md state the same figures.</summary>
internal static class Limits
{
    /// <summary>Of a table or of YAML.</summary>
    public const int FileMegabytes = 16;

    /// <summary>Of any other file, also once it is unpacked.</summary>
    public const int LargeFileMegabytes = 64;

    public const int ArchiveEntries = 10_000;

    /// <summary>How many shapefiles in an archive are looked into for the one that serves.</summary>
    public const int ArchiveLayers = 16;

    public const int Megapixels = 40;

    /// <summary>The values in YAML, or the elements in XML.</summary>
    public const int Values = 1_000_000;

    public const int Features = 200_000;
    public const int XmlDepth = 100;
    public const int BackdropMegabytes = 11;
    public const int JsonDepth = 8;
    public const int GeoJsonDepth = 16;
    public const int Agents = 30_000;
    public const int Peaks = 8;
    public const int Readings = 8;
    public const int UnitLength = 16;
    public const int CalibrationPoints = 16;
    public const int Rooms = 2_000;
    public const int RoomNameLength = 64;
    public const int Columns = 1_000;
    public const int TitleRows = 100;

    /// <summary>Of the convex polygon in which cells are solved.</summary>
    public const int Corners = 256;

    /// <summary>Of the workspace, the rooms and the obstacles together, before merging and after it.</summary>
    public const int FloorCorners = 200_000;

    /// <summary>Of a floor that has been simplified for boards.</summary>
    public const int SimplifiedCorners = Geometry.Floor.MaxCorners;

    /// <summary>How far a place in degrees may be from the middle of its site.</summary>
    public const double SiteMetres = 1_000_000;

    /// <summary>The largest magnitude of any number.</summary>
    public const double Magnitude = 1e18;

    /// <summary>The least eigenvalue, lambda, share or workspace diagonal.</summary>
    public const double Smallest = 1e-15;

    public const double Eigenvalue = 1e15;

    /// <summary>The greatest base or weight of a density.</summary>
    public const double Weight = 1e9;

    /// <summary>The ratio of a matrix's eigenvalues beyond which floats cannot tell it from a singular one.</summary>
    public const double Anisotropy = 1e6;

    /// <summary>The ratio of the swarm's greatest eigenvalue to its least, lambda included.</summary>
    public const double MetricSpread = 1e9;

    /// <summary>The ratio of the workspace's length to its width.</summary>
    public const double Elongation = 2e4;

    /// <summary>How many diagonals from the workspace an agent may be and still compete for it.</summary>
    public const double Remoteness = 100;

    /// <summary>Lengths under this part of the workspace's diagonal count as nothing.</summary>
    public const double Resolution = 1e-6;

    /// <param name="value">Null where the file has something other than a number.</param>
    /// <param name="shown">What the file has, for the message.</param>
    public static double RequireNumber(double? value, string name, string shown) =>
        value is { } number && Math.Abs(number) <= Magnitude
            ? number
            : throw new BadInputException(value is null or double.NaN
                ? $"{name} must be a number, not {shown}"
                : $"{name} must be a number within {Magnitude:0e0} of zero, not {shown}");
}
