using System.Text.RegularExpressions;
using Hqvp.Cli.Scenarios.Documents;
using Hqvp.Cli.Scenarios.Systems;
using Hqvp.Cli.Scenarios.Tables;
using NetTopologySuite.IO;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>Reads well-known text: shapes one after another, or a table with a column of them.</summary>
internal static partial class Wkt
{
    private const string Start =
        @"(SRID\s*=\s*(?<code>[0-9]+)\s*;\s*)?((MULTI)?(POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)\s*(ZM?|M)?\s*(\(|EMPTY)";

    public static bool Is(string text) => AtStart().IsMatch(text);

    /// <summary>Whether a text may be a table with a column of shapes.</summary>
    public static bool IsWithin(string text) => Anywhere().IsMatch(text);

    public static Layer Read(string text)
    {
        List<(string Place, Entry[] Properties, string Text)> shapes = [];
        for (Match start = Anywhere().Match(text); start.Success;)
        {
            int end = EndOf(text, start);
            shapes.Add(($"shape {shapes.Count + 1}", [], text[start.Index..end]));
            start = Anywhere().Match(text, end);
            if (text[end..(start.Success ? start.Index : text.Length)].Trim([.. " \t\n,;\"'"]) is [not '#', ..] stray)
            {
                throw new BadInputException($"after shape {shapes.Count}: {Quote.Of(stray)} is no point, line or polygon");
            }

            RequireFew(shapes.Count);
        }

        return ToLayer(shapes);
    }

    /// <summary>Null if no column holds shapes, or if agents are wanted and other columns hold their positions.</summary>
    public static Layer? ReadTable(string text, FileUse use)
    {
        foreach (char separator in "\t;,|")
        {
            if (TableLayout.Split(text, separator).Take(2).ToArray() is [{ Fields: var titles }, { Fields: var first }]
                && Array.FindIndex(first, field => Is(field) && field.EndsWith(')')) is >= 0 and int column
                && first.Length <= titles.Length && titles.Length <= Limits.Columns
                && !(use == FileUse.Agents && new TableColumns(titles).HasPosition))
            {
                TextRow[] rows = [.. TableLayout.Split(text, separator).Skip(1).Take(Limits.Features + 1)];
                RequireFew(rows.Length);
                return ToLayer([.. rows.Select(row => (
                    $"line {row.Line}",
                    titles.Zip(row.Fields, (title, field) => new Entry(title, field)).Where((_, i) => i != column).ToArray(),
                    row.Fields.ElementAtOrDefault(column) ?? ""))]);
            }
        }

        return null;
    }

    private static void RequireFew(int shapes)
    {
        if (shapes > Limits.Features)
        {
            throw new BadInputException($"there are more than the limit of {Limits.Features} shapes");
        }
    }

    private static Layer ToLayer(List<(string Place, Entry[] Properties, string Text)> shapes)
    {
        string[] codes = [.. shapes.Select(shape => AtStart().Match(shape.Text).Groups["code"].Value)
            .Where(code => code is not ("" or "0")).Distinct()];
        if (codes.Length > 1)
        {
            throw new BadInputException($"the shapes are in different systems: SRID {Quote.List(codes)}");
        }

        WKTReader reader = new() { FixStructure = true, IsOldNtsCoordinateSyntaxAllowed = true };
        Feature ReadOne(Feature feature, string text) => AtStart().Match(text) switch
        {
            { Success: true } start => feature.With(InputFile.Guarded("shape", () => reader.Read(text[..EndOf(text, start)]))),
            _ => text == "" ? feature : throw new BadInputException($"{Quote.Of(text)} is no point, line or polygon"),
        };
        return new(
            [.. shapes.Select(shape => ScenarioFile.At(shape.Place, () => ReadOne(new(shape.Place, shape.Properties), shape.Text)))],
            codes is [var only] ? Epsg.Parse(only) : CoordinateSystem.Unstated);
    }

    /// <summary>Where a shape ends. The library reads by recursion, so the depth is limited here.</summary>
    private static int EndOf(string text, Match start)
    {
        int end = start.Index + start.Length;
        for (int depth = text[end - 1] == '(' ? 1 : 0; depth > 0; end++)
        {
            depth += end == text.Length
                ? throw new BadInputException("a bracket is never closed; is the file cut off?")
                : text[end] switch { '(' => 1, ')' => -1, _ => 0 };
            if (depth > Limits.GeoJsonDepth)
            {
                throw new BadInputException($"a shape is nested deeper than the limit of {Limits.GeoJsonDepth} levels");
            }
        }

        return end;
    }

    [GeneratedRegex($@"\A(?>(\s+|#.*)*)[""']?{Start}", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex AtStart();

    [GeneratedRegex($@"\b{Start}", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Anywhere();
}
