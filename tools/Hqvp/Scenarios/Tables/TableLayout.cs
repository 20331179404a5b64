using System.Text.RegularExpressions;
using CsvHelper;

namespace Hqvp.Cli.Scenarios.Tables;

internal sealed record TextRow(long Line, string[] Fields);

/// <summary>One way to split a text into a header and rows.</summary>
/// <param name="Header">On line 0, with empty titles, where there is none.</param>
/// <param name="FirstLine">Where the rows begin.</param>
internal sealed partial record TableLayout(string Text, char Separator, TextRow Header, long FirstLine)
{
    public const char Blanks = ' ';

    private const string Separators = "\t;,| ";

    /// <summary>The layouts that fit, the likeliest first. Those whose header names a position come alone.</summary>
    public static List<TableLayout> Find(string text, ReadOptions options)
    {
        List<ColumnChoice> choices = ColumnChoice.Parse(options.Columns);
        bool IsHeader(string[] titles) => titles.Length <= Limits.Columns
            && choices.TrueForAll(choice => choice.IndexIn(titles) >= 0)
            && (new TableColumns(titles).HasPosition
                || (choices.Exists(choice => !choice.IsByNumber) && new TableColumns(titles, options).HasPosition));
        List<TableLayout> named =
            [.. Separators.Select(separator => FindNamed(text, separator, IsHeader, options)).OfType<TableLayout>()];
        return named.Count > 0
            ? named
            : [.. Separators.Select(separator => FindUnnamed(text, separator)).OfType<TableLayout>()
                .OrderByDescending(layout => layout.Body().Take(Limits.TitleRows).Count(HasTwoNumbers))
                .ThenByDescending(layout => layout.Body().First().Fields.Count(TableNumbers.IsCoordinate))
                .ThenBy(layout => layout.Header.Fields.Length).Take(1)];
    }

    public static bool HasPosition(TextRow row, TableColumns columns) =>
        columns.Position.All(axis => TableNumbers.IsCoordinate(columns.Text(row.Fields, axis).TrimStart('#', ' ')));

    public IEnumerable<TextRow> Body() => Split(Text, Separator).SkipWhile(row => row.Line < FirstLine);

    private static TableLayout? FindNamed(
        string text, char separator, Func<string[], bool> isHeader, ReadOptions options)
    {
        // A title may mention x and y too, so the header is the last such row before the first position.
        (TableLayout Layout, TableColumns Columns)? found = null;
        foreach (TextRow row in Split(text, separator).Take(Limits.TitleRows + 1))
        {
            if (found is { Columns: var columns } && HasPosition(row, columns))
            {
                break;
            }

            if (Titles(row, separator) is var titles && isHeader(titles))
            {
                found = (new(text, separator, row with { Fields = titles }, row.Line + 1), new(titles, options));
            }
        }

        return found?.Layout.WithRowNames();
    }

    private static TableLayout? FindUnnamed(string text, char separator)
    {
        TextRow? before = null;
        foreach (TextRow row in Split(text, separator).Take(Limits.TitleRows + 1))
        {
            if (HasTwoNumbers(row) && row.Fields.Length <= Limits.Columns && !IsComment(row))
            {
                int count = Array.FindLastIndex(row.Fields, field => field != "") + 1;
                TextRow header = before is not null && !IsComment(before) && Titles(before, separator) is var titles
                    && titles.Length >= count && titles.Count(title => title != "") >= count - 1 && titles[1] != ""
                    ? before with { Fields = titles }
                    : new(0, [.. Enumerable.Repeat("", count)]);
                return new(text, separator, header, row.Line);
            }

            before = row;
        }

        return null;
    }

    private static bool IsComment(TextRow row) => row.Fields[0] is ['#' or '%', ..];

    private static bool HasTwoNumbers(TextRow row) => row.Fields.Count(TableNumbers.IsCoordinate) >= 2;

    /// <summary>Blanks split "# id X (m)" into four fields and "# x,y" into two, but each names two columns.</summary>
    private static string[] Titles(TextRow row, char separator)
    {
        if (separator != Blanks)
        {
            return row.Fields;
        }

        List<string> titles = [];
        IEnumerable<string> words = row.Fields[0].StartsWith('#')
            ? row.Fields.SelectMany(field => field.Split(',', StringSplitOptions.RemoveEmptyEntries))
            : row.Fields;
        foreach (string word in words.SkipWhile(word => word == "#"))
        {
            if (word is ['(' or '[', ..] && titles.Count > 0)
            {
                titles[^1] += $" {word}";
            }
            else
            {
                titles.Add(word);
            }
        }

        return [.. titles];
    }

    /// <summary>The rows that hold anything, with their fields trimmed.</summary>
    public static IEnumerable<TextRow> Split(string text, char separator)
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

    [GeneratedRegex("""^ *"[^"\n]*"[ \t,;]""")]
    private static partial Regex QuotedStart();

    /// <summary>R and pandas begin each row with its name or number, and may give that column no title.</summary>
    private TableLayout WithRowNames()
    {
        List<TextRow> rows = [.. Body().Take(Limits.TitleRows)];
        if (rows.Count < 2 || rows.Exists(row => row.Fields.Length != Header.Fields.Length + 1 || row.Fields[^1] == ""))
        {
            return this;
        }

        bool CountsFrom(int first) => rows.Index().All(row => row.Item.Fields[0] == $"{first + row.Index}");
        bool isQuoted = QuotedStart().IsMatch(Text.Split('\n', (int)rows[0].Line)[^1])
            && !rows.Exists(row => row.Fields[^1].Any(char.IsLetter) && !TableNumbers.IsNumber(row.Fields[^1]));
        return (isQuoted && Separator == Blanks) || (Separator != ',' && (CountsFrom(0) || CountsFrom(1)))
            ? this with { Header = Header with { Fields = ["", .. Header.Fields] } }
            : this;
    }
}
