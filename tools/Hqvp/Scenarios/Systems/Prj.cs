using System.Globalization;
using System.Text.RegularExpressions;
using Hqvp.Cli.Scenarios.Tables;

namespace Hqvp.Cli.Scenarios.Systems;

/// <summary>
/// Reads a .prj file. Esri's and the OGC's dialects name one thing in several ways, and real files stray from both, so
/// this picks out the few values that count and does not mind the rest.
/// </summary>
internal static partial class Prj
{
    private const int LongestText = 10_000;
    private const double Degree = Math.PI / 180;

    public static CoordinateSystem Parse(string text)
    {
        text = text[..Math.Min(text.Length, LongestText)];
        List<Item> items =
            [.. Node().Matches(text).Select(ToItem).TakeWhile(item => item.Keyword is not ("VERTCS" or "VERT_CS"))];
        if (items is [] && Epsg.Parse(text.Trim()) is { Kind: not SystemKind.Unknown } coded)
        {
            return coded;
        }

        Item? Find(string keyword) => items.Find(item => item.Keyword == keyword);
        string name = Quote.Of((Find("PROJCS") ?? items.FirstOrDefault())?.Name ?? text.Trim());
        if (Find("LOCAL_CS") is not null)
        {
            return CoordinateSystem.Unstated;
        }

        if (Find("GEOGCS") is null || Find("SPHEROID") is not { Numbers: [> 0, >= 0, ..] } spheroid)
        {
            return ByCode(text, name);
        }

        Datum datum = ReadDatum(Find("DATUM")?.Name ?? "", spheroid.Numbers, Find("TOWGS84")?.Numbers) with
        {
            PrimeMeridian = Find("PRIMEM")?.Numbers.FirstOrDefault() ?? 0,
        };
        double[] units = [.. items.Where(item => item.Keyword == "UNIT").Select(item => item.Numbers.FirstOrDefault())];

        // A degree is written with as few as six digits.
        double degrees = Math.Round(units.FirstOrDefault(Degree) / Degree, 4);
        if (Find("PROJCS") is null)
        {
            return degrees == 1 && datum.PrimeMeridian == 0 ? new(SystemKind.Degrees, name, datum) : ByCode(text, name);
        }

        MapProjection? projection = ReadProjection(items, degrees, units is [_, .., > 0 and var last] ? last : 1);
        datum = projection?.Method == ProjectionMethod.Web ? Datum.Wgs84 : datum;
        return projection is null ? ByCode(text, name) : new(SystemKind.Projected, name, datum, projection);
    }

    /// <summary>By the code at the end, which is all that is read of the newer form of the text.</summary>
    private static CoordinateSystem ByCode(string text, string name) =>
        LastCode().Match(text) is { Success: true } code
            ? Epsg.Parse(code.Groups["code"].Value)
            : CoordinateSystem.Unknown(name);

    private static Datum ReadDatum(string name, double[] spheroid, double[]? shift)
    {
        Datum stated = new(TableColumns.Squeeze(name.StartsWith("D_", StringComparison.Ordinal) ? name[2..] : name),
            spheroid[0], spheroid[1]);
        bool hasShift = shift is { Length: 3 or 7 } && shift.Any(value => Math.Abs(value) > 2);
        bool isModern = Math.Abs(spheroid[0] - Datum.Wgs84.Radius) < 1 && Math.Abs(spheroid[1] - 298.257) < 0.01;

        // A listed datum keeps its id, so that two files on it are not shifted apart.
        return Epsg.FindDatum(name) is { } listed ? listed
            : hasShift ? stated with { Shifts = [new(shift!, [])] }
            : isModern ? Datum.Wgs84
            : stated;
    }

    private static MapProjection? ReadProjection(List<Item> items, double degrees, double unit)
    {
        double? Value(params string[] names) => items.Find(item => item is { Keyword: "PARAMETER", Numbers: [_, ..] }
            && names.Contains(TableColumns.Squeeze(item.Name)))?.Numbers[0];
        double? Angle(params string[] names) => Value(names) * degrees;

        string method = TableColumns.Squeeze(items.Find(item => item.Keyword == "PROJECTION")?.Name ?? "");
        bool isWeb = items.Exists(item => item.Keyword is "PROJCS" or "PROJECTION" or "EXTENSION"
            && WebMercator().IsMatch(TableColumns.Squeeze(item.Name + item.Rest)));
        Point origin = new(
            Angle("centralmeridian", "longitudeofcenter", "longitudeoforigin") ?? 0,
            Angle("latitudeoforigin", "latitudeofcenter", "centralparallel") ?? 0);
        double? parallel = Angle("standardparallel1");
        double azimuth = Angle("azimuth") ?? 0, scale = Value("scalefactor") ?? 1;
        (double first, double second) = (parallel ?? origin.Y, Angle("standardparallel2") ?? parallel ?? origin.Y);
        double skew = Angle("rectifiedgridangle", "xyplanerotation") ?? azimuth;

        // The Czech and Slovak grid also comes with axes that point south and west.
        bool pointsEast = Value("xscale") == -1
            || items.Exists(item => item.Keyword == "AXIS" && item.Rest.Contains("EAST"));
        (ProjectionMethod Method, double First, double Second)? known = method switch
        {
            _ when isWeb => (ProjectionMethod.Web, 0, 0),
            "transversemercator" or "gausskruger" or "transversemercatorcomplex" => (ProjectionMethod.Tm, 0, 0),
            "lambertconformalconic" or "lambertconformalconic1sp" or "lambertconformalconic2sp" =>
                (ProjectionMethod.Lcc, first, second),
            "albers" or "albersconicequalarea" => (ProjectionMethod.Albers, first, second),
            "lambertazimuthalequalarea" => (ProjectionMethod.Laea, 0, 0),
            "obliquestereographic" or "doublestereographic" => (ProjectionMethod.Stereo, 0, 0),
            "hotineobliquemercatorazimuthcenter" or "rectifiedskeworthomorphiccenter" =>
                (ProjectionMethod.Hotine, azimuth, skew),
            "swissobliquecylindrical" => (ProjectionMethod.Hotine, 90, 90),
            "hotineobliquemercator" or "hotineobliquemercatorazimuthnaturalorigin"
                or "rectifiedskeworthomorphicnaturalorigin" => (ProjectionMethod.Rso, azimuth, skew),
            "krovak" when pointsEast => (ProjectionMethod.Krovak, azimuth, Angle("pseudostandardparallel1") ?? 0),
            "mercator" or "mercator1sp" or "mercator2sp" => (ProjectionMethod.Mercator, parallel ?? 0, 0),
            "cassini" or "cassinisoldner" => (ProjectionMethod.Cassini, 0, 0),
            "polyconic" => (ProjectionMethod.Polyconic, 0, 0),
            "transversemercatorsouthorientated" => (ProjectionMethod.Tm, 0, 0),
            _ => null,
        };
        scale = method.EndsWith("southorientated", StringComparison.Ordinal) ? -scale : scale;
        Point falseOrigin = new Point(Value("falseeasting") ?? 0, Value("falsenorthing") ?? 0) * unit;
        return known is { } with && scale != 0
            ? new(with.Method, unit, origin, scale, falseOrigin, with.First, with.Second)
            : null;
    }

    private static Item ToItem(Match node) => new(
        node.Groups["keyword"].Value.ToUpperInvariant(), node.Groups["name"].Value, node.Groups["rest"].Value);

    [GeneratedRegex(
        """
        \b (?<keyword>\w+) \s* [\[(] \s* ( "(?<name>[^"]*)" )?
        (?<rest> ( "[^"]*" | [^"\[\]()] )*? ) (?= [\])] | \b\w+\s*[\[(] )
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Node();

    [GeneratedRegex("""(AUTHORITY|ID)\[\s*"(EPSG|ESRI)"\s*,\s*"?(?<code>[0-9]{4,6})"?\s*\]\s*\]\s*\z""")]
    private static partial Regex LastCode();

    [GeneratedRegex(
        "(pseudo|web|google|googlemaps(global)?|visuali[sz]ation(crs)?)mercator|auxiliarysphere|a6378137b6378137")]
    private static partial Regex WebMercator();

    /// <summary>KEYWORD["name", rest], without the items within it.</summary>
    private sealed record Item(string Keyword, string Name, string Rest)
    {
        public double[] Numbers => [.. Rest.Split(',')
            .Select(part => double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                ? number
                : double.NaN)
            .Where(double.IsFinite)];
    }
}
