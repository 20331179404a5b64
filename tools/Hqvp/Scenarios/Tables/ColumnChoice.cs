namespace Hqvp.Cli.Scenarios.Tables;

/// <summary>One part of --columns: a field or a reading, and its column by title or by number from 1.</summary>
/// <param name="Reading">The name after "readings.", where there is no field.</param>
internal sealed record ColumnChoice(Field? Field, string? Reading, string Column)
{
    private const string None = "none";

    public bool IsByNumber => Column.All(char.IsAsciiDigit);

    public static List<ColumnChoice> Parse(string? text)
    {
        List<ColumnChoice> choices = [.. ParseAll(text).Where(choice => choice.Column != None)];
        bool Has(params Field?[] fields) => choices.Exists(choice => fields.Contains(choice.Field));

        // A sensor is often named after its room.
        return choices.DistinctBy(choice => (choice.Field, choice.Reading)).Count() < choices.Count
            || choices.DistinctBy(choice => (choice.Column, choice.Field == Tables.Field.Room)).Count() < choices.Count
            ? throw new BadInputException($"--columns names a field or a column twice in {Quote.Of(text!)}")
            : Has(Tables.Field.X, Tables.Field.Y) && Has(Tables.Field.Lat, Tables.Field.Lon)
                ? throw new BadInputException("--columns takes x and y, or lat and lon, but not both")
                : choices;
    }

    /// <summary>The fields that no column is to hold, as with range=none.</summary>
    public static IEnumerable<Field> Unwanted(string? text) =>
        ParseAll(text).Where(choice => choice.Column == None).Select(choice => choice.Field).OfType<Field>();

    /// <summary>The column's index; -1 if there is no such column.</summary>
    public int IndexIn(string[] titles)
    {
        if (IsByNumber)
        {
            return int.TryParse(Column, out int number) && number <= titles.Length ? number - 1 : -1;
        }

        int exact = Array.IndexOf(titles, Column);
        Func<string, string>[] looser = [TableColumns.Squeeze, TableColumns.Name];
        return looser.Select(form => Array.FindIndex(titles, title => title != "" && form(title) == form(Column)))
            .Prepend(exact).FirstOrDefault(index => index >= 0, -1);
    }

    public int Find(string[] titles) => IndexIn(titles) is >= 0 and int index
        ? index
        : throw new BadInputException(
            $"--columns: there is no column {Quote.Of(Column)}; the columns are numbered 1 to {titles.Length}" +
            (titles.Any(title => title != "") ? $" and named {Quote.List(titles.Select(Quote.Of))}" : ""));

    private static IEnumerable<ColumnChoice> ParseAll(string? text) =>
        text?.Split(',', StringSplitOptions.TrimEntries).Select(ParseOne) ?? [];

    private static ColumnChoice ParseOne(string part)
    {
        Field[] fields = Enum.GetValues<Field>();
        string[] names = [.. fields.Select(field => field.ToString().ToLowerInvariant())];
        return part.Split('=', 2, StringSplitOptions.TrimEntries) switch
        {
            [var name, [_, ..] column] when TableColumns.ReadingIn(name) is { } reading => new(null, reading, column),
            [var name, [_, ..] column] when Array.IndexOf(names, TableColumns.Squeeze(name)) is >= 0 and int index =>
                new(fields[index], null, column),
            _ => throw new BadInputException(
                $"--columns takes FIELD=COLUMN, as in id=1,x=3,y=4, not {Quote.Of(part)}; the fields are " +
                $"{string.Join(", ", names)} and readings.NAME"),
        };
    }
}
