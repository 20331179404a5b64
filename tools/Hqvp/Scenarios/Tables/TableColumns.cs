using System.Text.RegularExpressions;

namespace Hqvp.Cli.Scenarios.Tables;

internal enum Field
{
    Id, X, Y, Lat, Lon, Floor, Room, Range, RangeAlong, RangeAcross, RangeDegrees,
    Pxx, Pxy, Pyy, Along, Across, Degrees, CovXx, CovXy, CovYy, Mu, Share,
}

/// <summary>What each column of a position table holds, by its title or by --columns.</summary>
internal sealed partial class TableColumns
{
    /// <summary>The names under which a record may hold its position, once they are squeezed.</summary>
    public const string PositionNames =
        $"(initial|init|start|home)?({Place}|point|pose|coordinates|xyz?|cent(er|re)|translation)";

    private const string Place = "(pos|position|coord|coords|coordinate|loc|location)";
    private const string Thing = "(node|agent|board|sensor|device|mote|robot|station)";
    private const string Geo = $"(gps|geo|decimal|{Thing}|{PositionNames})?";
    private const string Angle = "(deg|degrees|dd|wgs84)?";

    // Where several columns could be one field, the first of these spellings wins.
    private static readonly (Field Field, Regex Name)[] Spellings = [.. new (Field, string)[]
    {
        (Field.Id, $"{Thing}?(id|identifier)"),
        (Field.Id, $"{Thing}(no|nr|number)?"),
        (Field.Id, $"{Thing}?name"),
        (Field.Id, "mac(addr|address)?|eui(64)?|uid|serial|hostname"),
        (Field.Id, "label"),
        (Field.X, $"{Place}?x{Place}?|easting|east"),
        (Field.Y, $"{Place}?y{Place}?|northing|north"),
        (Field.X, $"{PositionNames}{Place}?x"),
        (Field.Y, $"{PositionNames}{Place}?y"),
        (Field.Lat, $"{Geo}lat(itude)?{Angle}"),
        (Field.Lon, $"{Geo}(lon|lng|long|longitude){Angle}"),
        (Field.Lat, "latitud(ine)?|(geo)?breite(ngrad)?|breedte(graad)?"),
        (Field.Lon, "longitud(ine)?|(geo)?l(ä|ae)nge(ngrad)?|lengte(graad)?"),
        (Field.Room, "room(id|name)?"),
        (Field.Room, "zone(id|name)?"),
        (Field.Range, "(sensing|sensor)?range"),
        (Field.RangeAlong, "rangealong"),
        (Field.RangeAcross, "rangeacross"),
        (Field.RangeDegrees, "rangedegrees"),
        (Field.Floor, "(floors?|storey|story)(id|no|nr|number|name)?"),
        (Field.Floor, "level"),
        (Field.Pxx, "p?xx|p11"),
        (Field.Pxy, "p?xy|p12"),
        (Field.Pyy, "p?yy|p22"),
        (Field.Along, "(axes)?along"),
        (Field.Across, "(axes)?across"),
        (Field.Degrees, "(axes)?degrees|heading|angle|theta"),
        (Field.CovXx, "(cov|covariance|sigma)xx"),
        (Field.CovXy, "(cov|covariance|sigma)xy"),
        (Field.CovYy, "(cov|covariance|sigma)yy"),
        (Field.Mu, "mu|gain|μ|µ"),
        (Field.Share, "share"),
    }.Select(spelling => (spelling.Item1, new Regex($"^({spelling.Item2})$")))];

    // These name the agents only for want of a better column.
    private static readonly Regex[] LastResortIds =
    [
        new("^((gauge|gage|probe|stations)(id|no)?|estaci[oó]n|esta[cç][aã]o|stazione)$"),
        new("^((gauge|gage|probe|stations)name|nom(bre|e)?)$"),
    ];

    private readonly Dictionary<Field, int[]> _columns = [];
    private readonly List<ColumnChoice> _choices = [];

    /// <summary>Knows the columns by their titles alone.</summary>
    public TableColumns(string[] titles)
    {
        Titles = titles;
        string[] names = [.. titles.Select(Name)];
        foreach ((Field field, Regex name) in Spellings)
        {
            if (Enumerable.Range(0, names.Length).Where(i => name.IsMatch(names[i])).ToArray() is [_, ..] found)
            {
                _columns.TryAdd(field, found);
            }
        }

        if (LastResortIds.Select(id => Array.FindIndex(names, id.IsMatch)).FirstOrDefault(at => at >= 0, -1) is
            >= 0 and int column)
        {
            IdIsLastResort = _columns.TryAdd(Field.Id, [column]);
        }

        // In American lists a range beside a township is part of an address.
        if (names.Contains("township"))
        {
            _columns.Remove(Field.Range);
        }
    }

    public TableColumns(string[] titles, ReadOptions options)
        : this(titles)
    {
        _choices = ColumnChoice.Parse(options.Columns);
        Dictionary<Field, int> chosen = _choices.Where(choice => choice.Field is not null)
            .ToDictionary(choice => choice.Field!.Value, choice => choice.Find(titles));
        int[] taken = [.. _choices.Where(choice => choice.Field != Field.Room).Select(choice => choice.Find(titles))];
        foreach (Field field in _columns.Keys.Except([Field.Room])
            .Where(key => _columns[key].All(taken.Contains)).ToList())
        {
            _columns.Remove(field);
        }

        foreach ((Field field, int column) in chosen)
        {
            _columns[field] = [column];
        }

        // Lengths are not converted, so a range in another unit is taken only on request.
        if (!IsChosen(Field.Range) && UnitOf(Field.Range) is not ("" or "m") && UnitOf(Field.Range) != UnitOf(Field.X))
        {
            _columns.Remove(Field.Range);
        }

        foreach (Field field in ColumnChoice.Unwanted(options.Columns).Concat(options.RowsAreCorners ? [Field.Id] : []))
        {
            _columns.Remove(field);
        }

        // Tables that were stored before there were ranges must keep their cells, so the title alone is not enough.
        bool isOwnExport = titles.Contains("centroidX") && titles.Contains("weight");
        if (!IsChosen(Field.Range) && options.Range is null && !isOwnExport
            && _columns.Remove(Field.Range, out int[]? spare))
        {
            SpareRange = spare[0];
        }

        // The tool's own export of a site in degrees has both pairs, and its x and y mean nothing without the site.
        bool prefersDegrees = chosen.ContainsKey(Field.Lat) || (!chosen.ContainsKey(Field.X)
            && (options.InDegrees ?? titles.Contains("centroidLat")));
        InDegrees = Has(Field.Lat) && Has(Field.Lon) && (prefersDegrees || !Has(Field.X) || !Has(Field.Y));
        HasSpareDegrees = Has(Field.Lat) && Has(Field.Lon) && !InDegrees;
        _columns.Remove(InDegrees ? Field.X : Field.Lon);
        _columns.Remove(InDegrees ? Field.Y : Field.Lat);

        // A robot's heading is no part of its metric unless the axes are given too.
        if (!Has(Field.Along) && !Has(Field.Across))
        {
            _columns.Remove(Field.Degrees);
        }
    }

    public string[] Titles { get; }

    public int Count => Titles.Length;

    public bool InDegrees { get; }

    /// <summary>Whether the ids come from a column that need not tell the rows apart.</summary>
    public bool IdIsLastResort { get; }

    /// <summary>Whether a latitude and a longitude are passed over for x and y.</summary>
    public bool HasSpareDegrees { get; }

    /// <summary>A column that looks like the range, and that nobody asked for.</summary>
    public int? SpareRange { get; }

    public bool HasPosition => (Has(Field.X) && Has(Field.Y)) || (Has(Field.Lon) && Has(Field.Lat));

    /// <summary>The two fields of the position, the eastward one first.</summary>
    public Field[] Position => Has(Field.X) && Has(Field.Y) ? [Field.X, Field.Y] : [Field.Lon, Field.Lat];

    public IEnumerable<Field> NumberFields =>
        _columns.Keys.Where(key => key is not (Field.Id or Field.Floor or Field.Room));

    /// <summary>The columns that --columns or titles such as readings.rain make readings, and their names.</summary>
    public IEnumerable<(int Column, string Name)> Readings => _choices.Where(choice => choice.Reading is not null)
        .Select(choice => (Column: choice.Find(Titles), Name: choice.Reading!))
        .Concat(Titles.Select((title, column) => (Column: column, Name: ReadingIn(title) ?? "")))
        .Where(reading => reading.Name != "").DistinctBy(reading => reading.Column);

    public IEnumerable<int> Unused => Enumerable.Range(0, Count)
        .Except(_columns.Values.Select(found => found[0])).Except(Readings.Select(reading => reading.Column));

    public bool AnglesInRadians => UnitOf(Field.Degrees).StartsWith("rad", StringComparison.Ordinal);

    /// <summary>A title without its unit, case and punctuation.</summary>
    public static string Name(string title) => Squeeze(Unit().Replace(title, ""));

    public static string Squeeze(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>The name in readings.NAME; null for any other text.</summary>
    public static string? ReadingIn(string title) =>
        ReadingTitle().Match(title) is { Success: true } match ? match.Groups["name"].Value : null;

    public bool IsChosen(Field field) => _choices.Exists(choice => choice.Field == field);

    /// <summary>Leaves a field's column unused.</summary>
    public void Drop(Field field) => _columns.Remove(field);

    /// <summary>The unit in a title such as "Rain (mm)"; null if it has none that a reading can take.</summary>
    public string? BracketedUnit(int column) =>
        Unit().Match(Titles[column]).Value is ['(' or '[', .. { Length: > 0 and <= Limits.UnitLength } unit, _]
            ? unit
            : null;

    public bool Has(Field field) => _columns.ContainsKey(field);

    public string Title(Field field) =>
        Has(field) && Titles[_columns[field][0]] is [_, ..] title ? title : field.ToString().ToLowerInvariant();

    /// <summary>The row's text for a field; empty if the row or the table has none.</summary>
    public string Text(string[] row, Field field) =>
        _columns.TryGetValue(field, out int[]? found) && found[0] < row.Length ? row[found[0]] : "";

    public void RequireUnambiguous()
    {
        if (_columns.FirstOrDefault(column => column.Value.Length > 1
            && column.Key is not (Field.Floor or Field.Room)) is
            { Value: { } found, Key: var field })
        {
            string name = field.ToString().ToLowerInvariant();
            throw new BadInputException(
                $"the columns {Quote.Of(Titles[found[0]])} and {Quote.Of(Titles[found[1]])} could both be {name}; " +
                $"choose one, as with --columns {name}={found[0] + 1}");
        }

        if ((UnitOf(Field.X), UnitOf(Field.Y)) is ([_, ..] x, [_, ..] y) && x != y)
        {
            throw new BadInputException(
                $"{Quote.Of(Title(Field.X))} and {Quote.Of(Title(Field.Y))} are in different units; convert one");
        }
    }

    // As in "X (m)", "x [mm]", "x/m", "x_m" and "x in metres".
    [GeneratedRegex(
        @"[(\[].*[)\]]$|[ _/-](in )?([mck]?m|ft|px|met(er|re)s|deg|rad|radians)$",
        RegexOptions.IgnoreCase | RegexOptions.RightToLeft)]
    private static partial Regex Unit();

    [GeneratedRegex(@"^readings\.(?<name>.+)$", RegexOptions.IgnoreCase)]
    private static partial Regex ReadingTitle();

    private string UnitOf(Field field) => Squeeze(Unit().Match(Title(field)).Value);
}
