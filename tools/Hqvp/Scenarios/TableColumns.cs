using System.Text.RegularExpressions;

namespace Hqvp.Cli.Scenarios;

internal enum Field
{
    Id, X, Y, Pxx, Pxy, Pyy, Along, Across, Degrees, CovXx, CovXy, CovYy, Mu, Share,
}

/// <summary>What the header of a position table says each column holds.</summary>
internal sealed partial class TableColumns
{
    private const string Place = "(pos|position|coord|coords|coordinate|loc|location)";
    private const string Thing = "(node|agent|board|sensor|device|mote|robot|station)";

    // Where several columns could be the id, the first of these spellings wins.
    private static readonly (Field Field, Regex Name)[] Spellings = [.. new (Field, string)[]
    {
        (Field.Id, $"{Thing}?(id|identifier)"),
        (Field.Id, $"{Thing}(no|nr|number)?"),
        (Field.Id, $"{Thing}?name"),
        (Field.Id, "mac(addr|address)?|eui(64)?|uid|serial|hostname"),
        (Field.Id, "label"),
        (Field.X, $"{Place}?x{Place}?|easting|east"),
        (Field.Y, $"{Place}?y{Place}?|northing|north"),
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

    private readonly string[] _titles;
    private readonly Dictionary<Field, int[]> _columns = [];

    public TableColumns(string[] titles)
    {
        _titles = titles;
        string[] names = [.. titles.Select(title => Squeeze(Unit().Replace(title, "")))];
        foreach ((Field field, Regex name) in Spellings)
        {
            if (Enumerable.Range(0, names.Length).Where(i => name.IsMatch(names[i])).ToArray() is [_, ..] found)
            {
                _columns.TryAdd(field, found);
            }
        }

        // A robot's heading is no part of its metric unless the axes are given too.
        if (!Has(Field.Along) && !Has(Field.Across))
        {
            _columns.Remove(Field.Degrees);
        }
    }

    public int Count => _titles.Length;

    public IEnumerable<Field> NumberFields => _columns.Keys.Where(key => key != Field.Id);

    public IEnumerable<string> Ignored =>
        _titles.Where((title, i) => title.Length > 0 && !_columns.Values.Any(found => found[0] == i));

    public bool AnglesInRadians => UnitOf(Field.Degrees).StartsWith("rad", StringComparison.Ordinal);

    public bool Has(Field field) => _columns.ContainsKey(field);

    public string Title(Field field) => Has(field) ? _titles[_columns[field][0]] : field.ToString().ToLowerInvariant();

    /// <summary>The row's text for a field; empty if the row or the table has none.</summary>
    public string Text(string[] row, Field field) =>
        _columns.TryGetValue(field, out int[]? found) && found[0] < row.Length ? row[found[0]] : "";

    public void RequireUnambiguous()
    {
        if (_columns.FirstOrDefault(column => column.Value.Length > 1) is { Value: { } found, Key: var field })
        {
            throw new BadInputException(
                $"the columns {Quote.Of(_titles[found[0]])} and {Quote.Of(_titles[found[1]])} could both be " +
                $"{field.ToString().ToLowerInvariant()}; rename or remove one");
        }

        if ((UnitOf(Field.X), UnitOf(Field.Y)) is ([_, ..] x, [_, ..] y) && x != y)
        {
            throw new BadInputException(
                $"{Quote.Of(Title(Field.X))} and {Quote.Of(Title(Field.Y))} are in different units; convert one");
        }
    }

    private static string Squeeze(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    // As in "X (m)", "x [mm]", "x/m", "x_m" and "x in metres".
    [GeneratedRegex(
        @"[(\[].*[)\]]$|[ _/-](in )?([mck]?m|ft|px|met(er|re)s|deg|rad|radians)$",
        RegexOptions.IgnoreCase | RegexOptions.RightToLeft)]
    private static partial Regex Unit();

    private string UnitOf(Field field) => Squeeze(Unit().Match(Title(field)).Value);
}
