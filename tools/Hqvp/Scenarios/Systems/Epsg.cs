using System.Globalization;
using System.Text.RegularExpressions;
using Hqvp.Cli.Scenarios.Tables;

namespace Hqvp.Cli.Scenarios.Systems;

/// <summary>The common coordinate systems and datums, by their EPSG codes and by their names in a .prj.</summary>
internal static partial class Epsg
{
    private const int WebMercator = 3857;

    // Degrees on WGS 84, and on the datums that lie within a few metres of it.
    private static readonly int[] Degrees =
    [
        3824, 4023, 4081, 4148, 4151, 4152, 4166, 4167, 4170, 4171, 4173, 4176, 4180, 4189, 4190, 4258, 4269, 4283,
        4319, 4326, 4490, 4612, 4617, 4619, 4627, 4659, 4661, 4669, 4674, 4686, 4737, 4742, 4747, 4755, 4757, 4759,
        4761, 4765, 4937, 4979, 5252, 5340, 5360, 5365, 5373, 5381, 6318, 6365, 6668, 6706, 7798, 7844, 8685,
    ];

    private static readonly int[] WebMercatorAliases = [3785, 102100, 102113, 900913];

    private static readonly Lazy<string[][]> Datums = new(() => ReadTable("datums.csv"));
    private static readonly Lazy<string[][]> Projections = new(() => ReadTable("projections.csv"));

    /// <summary>Reads EPSG:25830, urn:ogc:def:crs:EPSG::25830, 25830 and the like.</summary>
    public static CoordinateSystem Parse(string name) =>
        Crs84().IsMatch(name) ? CoordinateSystem.Wgs84
        : Code().Match(name) is { Success: true } code ? Find(int.Parse(code.Value, CultureInfo.InvariantCulture))
        : CoordinateSystem.Unknown(Quote.Of(name));

    public static CoordinateSystem Find(int code)
    {
        string name = $"EPSG:{code}";
        if ((Degrees.Contains(code) ? Datum.Wgs84 : FindDatum(row => row[0] == $"{code}")) is { } datum)
        {
            return datum.PrimeMeridian == 0 ? new(SystemKind.Degrees, name, datum) : CoordinateSystem.Unknown(name);
        }

        code = WebMercatorAliases.Contains(code) ? WebMercator : code;
        bool HasCode(string[] row) => Numbers(row[0]) is var zones && zones[0] <= code && code <= zones[^1];
        return Array.Find(Projections.Value, HasCode) is { } found
            ? new(SystemKind.Projected, name, FindDatum(row => row[0] == found[1]) ?? Datum.Wgs84, ToZone(found, code))
            : CoordinateSystem.Unknown(name);
    }

    /// <summary>The datum with a name as a .prj writes it; null if it is not listed.</summary>
    public static Datum? FindDatum(string name) => FindDatum(row => row[1].Split(' ').Any(
        known => TableColumns.Squeeze(name) is var given
            && (given == TableColumns.Squeeze(known) || given == $"d{TableColumns.Squeeze(known)}")));

    private static Datum? FindDatum(Predicate<string[]> matches) =>
        Array.FindAll(Datums.Value, matches) is [var first, ..] rows
            ? new(first[0], Numbers(first[2])[0], Numbers(first[3])[0])
            {
                PrimeMeridian = Numbers(first[4])[0],
                Shifts = [.. rows.Select(row => new DatumShift(Numbers(row[5]), Numbers(row[6])))],
            }
            : null;

    private static MapProjection ToZone(string[] row, int code)
    {
        double zone = code - Numbers(row[0])[0];
        double At(int column) => Numbers(row.ElementAtOrDefault(column) ?? "0") is var value
            ? value[0] + zone * value.ElementAtOrDefault(1)
            : 0;
        double unit = row[3] switch { "ft" => 0.3048, "us-ft" => 1200.0 / 3937, _ => 1 };
        ProjectionMethod method = Enum.Parse<ProjectionMethod>(row[2], ignoreCase: true);
        return new(method, unit, new(At(4), At(5)), At(6), new(At(7), At(8)), At(9), At(10));
    }

    private static double[] Numbers(string text) => [.. text.Split(' ', StringSplitOptions.RemoveEmptyEntries)
        .Select(number => double.Parse(number, CultureInfo.InvariantCulture))];

    private static string[][] ReadTable(string name)
    {
        using StreamReader reader = new(typeof(Epsg).Assembly.GetManifestResourceStream(name)!);
        return [.. reader.ReadToEnd().Split('\n').Where(line => line is [not '#', ..]).Select(line => line.Split(','))];
    }

    [GeneratedRegex(@"CRS:?8[34]h?$|^WGS ?84$", RegexOptions.IgnoreCase)]
    private static partial Regex Crs84();

    [GeneratedRegex(@"(?<=^|(EPSG|ESRI)(.*[^0-9.])?)[0-9]{4,6}$", RegexOptions.IgnoreCase)]
    private static partial Regex Code();
}
