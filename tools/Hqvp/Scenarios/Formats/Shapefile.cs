using System.Globalization;
using System.Text;
using System.Text.Unicode;
using Hqvp.Cli.Scenarios.Documents;
using Hqvp.Cli.Scenarios.Systems;
using NetTopologySuite.IO.Esri.Dbf;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>Reads a shapefile: shapes from the .shp, properties from the .dbf and the system from the .prj.</summary>
internal static class Shapefile
{
    // Within a .dbf.
    private const int HeaderLengthAt = 8;
    private const int CodePageAt = 29;

    public static bool Is(InputFile file) =>
        file.Bytes is [0, 0, 0x27, 0x0A, ..] and { Length: >= ShapeRecords.HeaderBytes };

    public static bool HasPoints(InputFile file) =>
        Is(file) && ShapeRecords.KindOf(file.Bytes) is ShapeKind.Point or ShapeKind.MultiPoint;

    public static bool HasPolygons(InputFile file) => Is(file) && ShapeRecords.KindOf(file.Bytes) == ShapeKind.Polygon;

    public static Layer Read(InputFile file)
    {
        if (file.Name.EndsWith(".shx", StringComparison.OrdinalIgnoreCase))
        {
            throw new BadInputException("this is a shapefile's index; give the .shp beside it");
        }

        if (ShapeRecords.KindOf(file.Bytes) == ShapeKind.Surface)
        {
            throw new BadInputException(
                "this shapefile holds 3D surfaces; convert it, as with 'ogr2ogr -nlt MULTIPOLYGON out.geojson FILE'");
        }

        byte[]? index = file.Companion(".shx") is { } shx && Is(shx) ? shx.Bytes : null;
        List<Feature> shapes = Layer.Few(ShapeRecords.Read(file.Bytes, index));
        List<string> warnings = [];
        List<Entry[]?> rows = ReadRows(file, warnings);
        string prj = TextFile.Decode(file.Companion(".prj")?.Bytes ?? []).Trim();
        return new(
            [..
                from shape in shapes.Index()
                let properties = shape.Index < rows.Count ? rows[shape.Index] : []
                where properties is not null
                select shape.Item with { Properties = properties }],
            prj == "" ? CoordinateSystem.Unstated : Prj.Parse(prj))
        {
            Warnings = warnings,
        };
    }

    /// <summary>The properties of each shape; null for one that is deleted.</summary>
    private static List<Entry[]?> ReadRows(InputFile file, List<string> warnings)
    {
        try
        {
            return file.Companion(".dbf") is not { } table ? [] : InputFile.Guarded(".dbf file", () =>
            {
                using DbfReader reader = new(new MemoryStream(table.Bytes), EncodingOf(table, file.Companion(".cpg")));
                List<Entry[]?> rows = [];
                while (rows.Count < Limits.Features && reader.Read(out bool deleted))
                {
                    rows.Add(deleted ? null : [.. reader.Fields.Select(f => new Entry(f.Name, TextOf(f.Value)))]);
                }

                return rows;
            });
        }
        catch (BadInputException error)
        {
            warnings.Add($"the shapes have no names or other properties: {error.Message}");
            return [];
        }
    }

    /// <summary>A column's numbers are padded to its decimals, but people know a basin as 7, not 7.000000.</summary>
    private static string TextOf(object? value) => value is decimal number
        ? number.ToString("0." + new string('#', number.Scale), CultureInfo.InvariantCulture)
        : Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim() ?? "";

    /// <summary>Null leaves it to the code page in the table's header.</summary>
    private static Encoding? EncodingOf(InputFile table, InputFile? codePage)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        string name = codePage is null ? "" : TextFile.Decode(codePage.Bytes).Trim().Replace("ANSI ", "");
        Encoding? stated = int.TryParse(name, out int number) && number is > 0 and < ushort.MaxValue
            ? CodePagesEncodingProvider.Instance.GetEncoding(number)
            : CodePagesEncodingProvider.Instance.GetEncoding(name);
        return Utf8.IsValid(table.Bytes.AsSpan(BitConverter.ToUInt16(table.Bytes, HeaderLengthAt)))
            ? Encoding.UTF8
            : stated ?? (table.Bytes[CodePageAt] == 0 ? Encoding.Latin1 : null);
    }
}
