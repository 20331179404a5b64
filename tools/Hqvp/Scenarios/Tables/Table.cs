namespace Hqvp.Cli.Scenarios.Tables;

/// <param name="Place">Where the row stands in the file, as in "line 3".</param>
internal sealed record TableRow(string Place, string[] Fields);

/// <summary>Rows of texts under named columns, from a text file or from a document's list of records.</summary>
internal sealed record Table(TableColumns Columns, IReadOnlyList<TableRow> Rows)
{
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Whether the ids are labels on a map, which several points may share.</summary>
    public bool NamesMayRepeat { get; init; }

    /// <summary>The table of rows whose columns have no names that say which hold the position.</summary>
    /// <param name="titles">Empty texts where there is no header.</param>
    public static Table Guess(string[] titles, IReadOnlyList<TableRow> rows, ReadOptions options)
    {
        TableColumns columns = new(titles, options);
        if (columns.HasPosition)
        {
            return new(columns, rows);
        }

        bool IsNumbers(int column) => rows.All(row => row.Fields.ElementAtOrDefault(column) is { } text
            && (TableNumbers.IsNumber(text) || TableNumbers.IsAbsent(text)));
        bool couldBeIds = rows.All(row => row.Fields[0].All(char.IsAsciiDigit));
        string shape = string.Concat(titles.Select((_, column) => IsNumbers(column) ? '#' : 'a'));
        string? guess = options.Columns is not null || titles.Any(title => title != "") ? null : shape switch
        {
            "##" => "x=1,y=2",
            "###" when !couldBeIds => "x=1,y=2",
            "a##" => "id=1,x=2,y=3",
            "##a" => "x=1,y=2,id=3",
            _ => null,
        };
        if (guess is not null)
        {
            return new(new(titles, options with { Columns = guess }), rows)
            {
                Warnings = [$"the columns have no names, so they are read as --columns {guess}"],
            };
        }

        // A first column of whole numbers is more likely to count the rows than to be x.
        bool hasId = shape[0] == 'a' || (couldBeIds && shape.Length > 2);
        int x = shape.IndexOf("##", hasId ? 1 : 0, StringComparison.Ordinal) is >= 0 and int at ? at + 1 : 2;
        string named =
            titles.Any(title => title != "") ? $"the columns are {Quote.List(titles.Select(Quote.Of))}, " : "";
        throw new BadInputException(
            $"no header names an x and a y column, or a latitude and a longitude; {named}the first row is " +
            $"{Quote.Of(string.Join(", ", rows[0].Fields))}; say which is which, for instance " +
            $"--columns {(hasId ? "id=1," : "")}x={x},y={x + 1}");
    }
}
