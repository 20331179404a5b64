using System.Text.RegularExpressions;
using Hqvp.Cli.Scenarios.Documents;
using Hqvp.Cli.Scenarios.Systems;
using Hqvp.Cli.Scenarios.Tables;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.IO;
using Shape = NetTopologySuite.Geometries.Geometry;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>Reads well-known text: shapes one after another, or a table with a column of them.</summary>
internal static partial class Wkt
{
    private const string Start = @"(SRID\s*=\s*(?<code>[0-9]+)\s*;\s*)?" +
        @"(?<shape>((MULTI)?(POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)\s*(ZM?|M)?\s*" +
        @"(\((?=\s*[-+.0-9(PLMG])|EMPTY))";

    public static bool Is(string text) => AtStart().IsMatch(text);

    /// <summary>Whether a text may be a table with a column of shapes.</summary>
    public static bool IsWithin(string text) => Anywhere().IsMatch(text);

    public static Layer Read(string text) =>
        ToLayer(Layer.Few(Split(text).Select((shape, i) => (new Feature($"shape {i + 1}", []), shape))));

    /// <summary>Null if no column holds shapes, or if agents are wanted and other columns say where they are.</summary>
    public static Layer? ReadTable(string text, FileUse use)
    {
        foreach (char separator in "\t;,|")
        {
            // The header is the row before the first shape.
            IEnumerable<TextRow> rows = TableLayout.Split(text, separator);
            int titleRows = rows.Take(Limits.TitleRows).TakeWhile(row => !row.Fields.Any(IsWhole)).Count() - 1;
            rows = rows.Skip(titleRows);
            if (titleRows >= 0 && rows.Take(2).ToArray() is [{ Fields: var titles }, { Fields: var first }]
                && Array.FindIndex(first, IsWhole) is >= 0 and int column
                && first.Length <= titles.Length && titles.Length <= Limits.Columns
                && !(use == FileUse.Agents && new TableColumns(titles).HasPosition))
            {
                return ToLayer(Layer.Few(
                    from row in rows.Skip(1)
                    let entries = titles.Zip(row.Fields, (title, field) => new Entry(title, field))
                    select (
                        new Feature($"line {row.Line}", [.. entries.Where((_, i) => i != column)]),
                        row.Fields.ElementAtOrDefault(column) ?? "")));
            }
        }

        return null;
    }

    private static bool IsWhole(string field) => Is(field) && field.EndsWith(')');

    private static IEnumerable<string> Split(string text)
    {
        for (Match start = AtStart().Match(text); start.Success;)
        {
            int end = EndOf(text, start);
            yield return text[start.Index..end];
            start = Anywhere().Match(text, end);
            if (text[end..(start.Success ? start.Index : text.Length)].Trim([.. " \t\n,;\"'"]) is [not '#', ..] stray)
            {
                throw NoShape(stray);
            }
        }
    }

    private static Layer ToLayer(List<(Feature Feature, string Text)> shapes)
    {
        string[] codes = [.. shapes.Select(shape => AtStart().Match(shape.Text).Groups["code"].Value)
            .Where(code => code is not ("" or "0")).Distinct()];
        return codes.Length > 1
            ? throw new BadInputException($"the shapes are in different systems: SRID {Quote.List(codes)}")
            : new(
                [.. shapes.Select(one => ScenarioFile.At(one.Feature.Place, () => WithShape(one.Feature, one.Text)))],
                codes is [var only] ? Epsg.Parse(only) : CoordinateSystem.Unstated);
    }

    private static Feature WithShape(Feature feature, string text)
    {
        if (AtStart().Match(text) is not { Success: true } start)
        {
            return text == "" ? feature : throw NoShape(text);
        }

        WKTReader reader = new() { FixStructure = true };
        Shape shape =
            InputFile.Guarded("shape", () => reader.Read(text[start.Groups["shape"].Index..EndOf(text, start)]));
        return feature with
        {
            Points = [.. PointExtracter.GetPoints(shape).SelectMany(at => at.Coordinates).Select(Shapes.ToPoint)],
            Regions = [.. shape.Polygons().Select(Region.Of)],
            Lines = [.. LineStringExtracter.GetLines(shape)
                .Select(line => line.Coordinates.Select(Shapes.ToPoint).ToArray())],
        };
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

    private static BadInputException NoShape(string text) => new($"{Quote.Of(text)} is no point, line or polygon");

    [GeneratedRegex($@"\A(?>(\s+|#.*)*)[""']?{Start}", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex AtStart();

    [GeneratedRegex($@"\b{Start}", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Anywhere();
}
