using System.Text.RegularExpressions;
using CsvHelper;

namespace Hqvp.Cli.Scenarios;

internal sealed record TableRow(long Line, string[] Fields);

/// <summary>One way to split a text into a header and rows: a separator under which x and y columns appear.</summary>
internal sealed partial record TableLayout(string Text, char Separator, TableRow Header, TableColumns Columns)
{
    private const char Blanks = ' ';
    private const string Separators = "\t;,| ";

    /// <summary>The layouts that fit, the likeliest first.</summary>
    public static List<TableLayout> Find(string text) =>
        [.. Separators.Select(separator => Find(text, separator)).OfType<TableLayout>()];

    /// <summary>Whether a row stands for no agent: a comment, a total, a row of units, or the header again.</summary>
    public bool IsRemark(TableRow row)
    {
        string id = Columns.Text(row.Fields, Field.Id);
        return row.Fields[0].StartsWith('#') || Total().IsMatch(id) || row.Fields.SequenceEqual(Header.Fields)
            || (row.Line == Header.Line + 1 && !row.Fields.Any(field => field.Any(char.IsDigit))
                && (id == "" || UnitName().IsMatch(Columns.Text(row.Fields, Field.X))));
    }

    public bool HasPosition(TableRow row) =>
        new[] { Field.X, Field.Y }
            .All(axis => TableNumbers.IsNumber(Columns.Text(row.Fields, axis).TrimStart('#', ' ')));

    public IEnumerable<TableRow> Body() => Split(Text, Separator).SkipWhile(row => row.Line <= Header.Line);

    /// <summary>Refuses a row whose values may have slipped into other columns.</summary>
    public void RequireAligned(TableRow row)
    {
        int count = Array.FindLastIndex(row.Fields, field => field.Length > 0) + 1;
        if (Separator == Blanks ? count != Columns.Count : count > Columns.Count)
        {
            throw new BadInputException($"{count} values under a header of {Columns.Count} columns" + Separator switch
            {
                Blanks => "; where blanks separate them, no value can be left out or hold a blank",
                ',' => "; if the numbers have decimal commas, separate the columns with semicolons",
                _ => "",
            });
        }
    }

    private static TableLayout? Find(string text, char separator)
    {
        // A title may mention x and y too, so the header is the last such row before the first position.
        TableLayout? layout = null;
        foreach (TableRow row in Split(text, separator).Take(Limits.TitleRows + 1))
        {
            if (layout?.HasPosition(row) == true)
            {
                break;
            }

            string[] titles = separator == Blanks ? JoinUnits(row.Fields) : row.Fields;
            if (titles.Length <= Limits.Columns && new TableColumns(titles) is var columns
                && columns.Has(Field.X) && columns.Has(Field.Y))
            {
                layout = new(text, separator, row, columns);
            }
        }

        return layout;
    }

    /// <summary>Blanks split "# id X (m)" into four fields, but it names two columns.</summary>
    private static string[] JoinUnits(string[] fields)
    {
        List<string> titles = [];
        foreach (string field in fields.SkipWhile(field => field == "#"))
        {
            if (field[0] is '(' or '[' && titles.Count > 0)
            {
                titles[^1] += $" {field}";
            }
            else
            {
                titles.Add(field);
            }
        }

        return [.. titles];
    }

    /// <summary>The rows that hold anything, with their fields trimmed.</summary>
    private static IEnumerable<TableRow> Split(string text, char separator)
    {
        CsvReaderOptions options = new()
        {
            Separator = separator,
            HasHeader = false,
            TrackLineNumbers = true,
            TrimWhitespace = separator is not (Blanks or '\t'),
        };
        using CsvReader reader = CsvReader.FromText(separator == Blanks ? text.Replace('\t', Blanks) : text, options);
        while (reader.Read())
        {
            string[] fields =
                [.. reader.Current.ToArray().Where(raw => separator != Blanks || raw != "").Select(raw => raw.Trim())];
            if (fields.Any(field => field != ""))
            {
                yield return new(reader.LineNumber, fields);
            }
        }
    }

    [GeneratedRegex(@"^[(\[]?([mck]?m|ft|px|met(er|re)s)[)\]]?$|^:?-{3,}:?$")]
    private static partial Regex UnitName();

    [GeneratedRegex("^((grand |sub)?totals?|sum|average):?$", RegexOptions.IgnoreCase)]
    private static partial Regex Total();
}
