using System.Globalization;
using System.Text;
using ExcelDataReader;
using Hqvp.Cli.Scenarios.Tables;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>Turns a sheet of an Excel workbook into the text table that says the same.</summary>
internal static class Workbook
{
    /// <param name="sheet">The name of the sheet; null for the first that has a header with a position.</param>
    public static (string Table, string[] Warnings) Read(InputFile file, string? sheet, ReadOptions options)
    {
        List<(string Name, string Table)> sheets = InputFile.Guarded("workbook", () => ReadSheets(file));
        string names = Quote.List(sheets.Select(found => Quote.Of(found.Name)));
        if (sheet is not null)
        {
            int at = sheets.FindIndex(found => found.Name.Equals(sheet, StringComparison.OrdinalIgnoreCase));
            return at >= 0
                ? (sheets[at].Table, [])
                : throw new BadInputException($"--list: there is no sheet {Quote.Of(sheet)}; the sheets are {names}");
        }

        (string name, string table) = sheets.Where(found => found.Table.Trim() != "")
            .OrderByDescending(found => TableLayout.Find(found.Table, options) is [var layout, ..]
                ? new TableColumns(layout.Header.Fields).HasPosition ? 2 : 1
                : 0)
            .FirstOrDefault();
        return table is null
            ? throw new BadInputException("the workbook is empty")
            : (table, sheets.Count(found => found.Table.Trim() != "") == 1
                ? []
                : [$"of the sheets {names}, {Quote.Of(name)} is read; --list picks another"]);
    }

    private static List<(string Name, string Table)> ReadSheets(InputFile file)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using IExcelDataReader reader = ExcelReaderFactory.CreateReader(new MemoryStream(file.Bytes));
        List<(string, string)> sheets = [];
        long cells = 0;
        do
        {
            StringBuilder table = new();
            int columns = Math.Min(reader.FieldCount, Limits.Columns);
            for (int row = 0; row <= Limits.Agents + 2 * Limits.TitleRows && reader.Read(); row++)
            {
                // Empty rows stay, so that a line's number is its row's.
                string line =
                    string.Join('\t', Enumerable.Range(0, columns).Select(column => ToField(reader.GetValue(column))));
                table.Append(line.Trim('\t') == "" ? "" : line).Append('\n');
                if ((cells += line.Length) > Limits.FileMegabytes << 20)
                {
                    throw new BadInputException(
                        $"the sheets hold more than the limit of {Limits.FileMegabytes} MB of text");
                }
            }

            sheets.Add((reader.Name, table.ToString()));
        }
        while (reader.NextResult());
        return sheets;
    }

    // A fourth decimal keeps 1.234 from being taken for a thousand, whatever commas the texts beside it have.
    private static string ToField(object? value) => Convert.ToString(value, CultureInfo.InvariantCulture) switch
    {
        null => "",
        [.., '.', _, _, _] number when value is double => $"{number}0",
        var text when text.AsSpan().ContainsAny("\"\t\r\n") =>
            $"\"{text.Replace("\"", "\"\"").ReplaceLineEndings(" ")}\"",
        var text => text,
    };
}
