using System.Text;
using System.Xml.Linq;
using Hqvp.Cli.Scenarios.Documents;
using Hqvp.Cli.Scenarios.Tables;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>What a file is read for.</summary>
internal enum FileUse
{
    /// <summary>Its agents, and whatever else it says of their site.</summary>
    Agents,
    Workspace,
    Rooms,
}

/// <summary>Tells a file's format by its content, and hands it to that format's reader.</summary>
internal static class FileFormats
{
    private const int StartBytes = 1 << 14;

    // The kinds of file that are looked for in an archive, the likeliest first.
    private static readonly string[][] Archived =
    [
        [".shp"], [".kml"], [".geojson", ".json", ".gpx", ".wkt", ".svg", ".yaml", ".yml"], [".csv", ".tsv", ".xlsx"],
        [".txt"],
    ];

    public static Draft Read(InputFile file, FileUse use, ReadOptions options)
    {
        if (Shapefile.Is(file))
        {
            return Shapefile.Read(file).ToDraft(use, options);
        }

        if (file.Bytes is [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..])
        {
            return ReadArchive(file, use, options);
        }

        if (file.Bytes is [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            return ReadWorkbook(file, use, options);
        }

        byte[] first = file.Bytes[..Math.Min(file.Bytes.Length, StartBytes)];
        string start = TextFile.Decode(first);
        bool isBinary = start.Contains('\0') || first is [> 0x7F and < 0xEF, ..];
        UnreadFormats.RequireNone(isBinary ? Encoding.Latin1.GetString(first) : start);
        bool mayBeLarge = Document.IsJson(start) || Xml.Is(start) || Wkt.IsWithin(start);
        if (file.Bytes.Length > Limits.FileMegabytes << 20 && !mayBeLarge)
        {
            throw new BadInputException(
                $"the file is larger than the limit of {Limits.FileMegabytes} MB for tables and YAML");
        }

        return Read(TextFile.ToText(file.Bytes), file.Beside, use, options);
    }

    /// <param name="beside">Opens another file that the text names.</param>
    public static Draft Read(string text, Func<string, InputFile?> beside, FileUse use, ReadOptions options)
    {
        if (Xml.Is(text))
        {
            XElement root = Xml.Parse(text);
            return root.Tag() switch
            {
                "kml" or "Document" or "Folder" or "Placemark" => Kml.Read(root).ToDraft(use, options),
                "gpx" => Gpx.Read(root).ToDraft(use, options),
                "svg" => Svg.Read(root, use, options).ToDraft(use, options) with { IsDrawing = true },
                var other => throw UnreadFormats.OtherXml(other),
            };
        }

        return Wkt.Is(text) ? Wkt.Read(text).ToDraft(use, options)
            : Document.Parse(text) is { } document ? DocumentScenario.Read(document, beside, use, options)
            : ReadTable(text, use, options);
    }

    private static Draft ReadTable(string text, FileUse use, ReadOptions options)
    {
        if (Wkt.IsWithin(text) && Wkt.ReadTable(text, use) is { } shapes)
        {
            return shapes.ToDraft(use, options);
        }

        if (use == FileUse.Agents)
        {
            return TextTable.Read(text, options);
        }

        // Each row is a corner, and those of one room follow each other.
        Draft corners = TextTable.Read(text, new() { RowsAreCorners = true });
        Feature[] outlines = [.. corners.Agents.GroupBy(corner => corner.Room, corner => corner.Position)
            .Select((outline, i) => new Feature($"polygon {i + 1}", outline.Key is { } name ? [new("name", name)] : [])
            {
                Regions = [new([.. outline], [])],
            })];
        return use == FileUse.Workspace && outlines is [{ Regions: [var only] }]
            ? new([]) { Walls = new([only.Outline], []), System = corners.System }
            : new Layer(outlines, corners.System).ToDraft(use, options);
    }

    private static Draft ReadWorkbook(InputFile file, FileUse use, ReadOptions options)
    {
        (string table, string[] warnings) = Workbook.Read(file, options.List, options);
        return ReadTable(table, use, options).Warn(warnings);
    }

    private static Draft ReadArchive(InputFile archive, FileUse use, ReadOptions options)
    {
        List<(string Path, long Bytes)> entries = archive.Entries();
        if (entries.Exists(entry => entry.Path.StartsWith("xl/workbook.", StringComparison.OrdinalIgnoreCase)))
        {
            return entries.Sum(entry => (double)entry.Bytes) <= Limits.LargeFileMegabytes << 20
                ? ReadWorkbook(archive, use, options)
                : throw new BadInputException(
                    $"the workbook unpacks to more than the limit of {Limits.LargeFileMegabytes} MB");
        }

        string[] paths = [.. entries.Select(entry => entry.Path)];
        string[] found = Archived
            .Select(kinds => Array.FindAll(
                paths, path => kinds.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase)))
            .FirstOrDefault(some => some.Length > 0) ?? throw UnreadFormats.OtherArchive(paths);

        // A KMZ keeps its own document first, and a GIS packs points and polygons as separate shapefiles.
        Func<InputFile, bool> serves = use == FileUse.Agents ? Shapefile.HasPoints : Shapefile.HasPolygons;
        found = found.Contains("doc.kml") ? ["doc.kml"]
            : found.Length is > 1 and <= Limits.ArchiveLayers
                && Array.FindAll(found, path => serves(archive.Unpack(path)!)) is [_, ..] serving ? serving
            : found;
        if (found is not [var only])
        {
            throw new BadInputException(
                $"the archive holds {Quote.List(found.Select(Quote.Of))}; name one, as in " +
                Quote.ForShell($"{Path.GetFileName(archive.Name)}/{found[0]}"));
        }

        InputFile file = archive.IsPacked
            ? throw new BadInputException("this is an archive within an archive; unpack it first")
            : archive.Unpack(only)!;
        return ScenarioFile.At(Quote.Of(only), () => Read(file, use, options));
    }
}
