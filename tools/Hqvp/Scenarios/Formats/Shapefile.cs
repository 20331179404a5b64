using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.Unicode;
using Hqvp.Cli.Scenarios.Documents;
using Hqvp.Cli.Scenarios.Systems;
using NetTopologySuite.IO.Esri.Dbf;
using NetTopologySuite.IO.Esri.Shapefiles.Readers;
using NetTopologySuite.IO.Esri.Shp;
using Shape = NetTopologySuite.Geometries.Geometry;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>Reads an Esri shapefile: shapes from the .shp, properties from the .dbf and the system from the .prj.</summary>
internal static class Shapefile
{
    private const int HeaderBytes = 100;
    private const int TypeAt = 32;
    private const int RecordHeaderBytes = 8;
    private const int MultiPatch = 31;

    // Within a record's content, after the type and the bounding box.
    private const int CountsAt = 36;

    // Within a .dbf.
    private const int HeaderLengthAt = 8;
    private const int CodePageAt = 29;

    // The types with heights or measures are 10 and 20 more than these.
    private enum Kind
    {
        Point = 1, Line = 3, Polygon = 5, MultiPoint = 8,
    }

    public static bool Is(InputFile file) => file.Bytes is [0, 0, 0x27, 0x0A, ..] and { Length: >= HeaderBytes };

    public static bool HasPoints(InputFile file) => Is(file) && KindOf(file) is Kind.Point or Kind.MultiPoint;

    public static bool HasPolygons(InputFile file) => Is(file) && KindOf(file) == Kind.Polygon;

    public static Layer Read(InputFile file)
    {
        if (file.Name.EndsWith(".shx", StringComparison.OrdinalIgnoreCase) || file.Bytes[TypeAt] == MultiPatch)
        {
            throw new BadInputException(file.Bytes[TypeAt] == MultiPatch
                ? "this shapefile holds 3D surfaces; convert it, as with 'ogr2ogr -nlt MULTIPOLYGON out.geojson FILE'"
                : "this is a shapefile's index; give the .shp beside it");
        }

        List<Shape> shapes = InputFile.Guarded("shapefile", () => ReadShapes(file, GeometryBuilderMode.IgnoreInvalidShapes));
        Lazy<List<Shape>> closed = new(() =>
            InputFile.Guarded("shapefile", () => ReadShapes(file, GeometryBuilderMode.FixInvalidShapes)));
        List<string> warnings = [];
        List<Entry[]?> rows = ReadRows(file, warnings);
        List<Feature> features = [];
        foreach ((int index, Shape shape) in shapes.Index())
        {
            if ((index < rows.Count ? rows[index] : []) is { } properties)
            {
                // The library puts a ring of zeros in place of one that is not closed, unless it is told to fix it.
                bool isOpen = RingsOf(shape).Any(ring => ring.All(corner => corner == default));
                Shape whole = isOpen ? closed.Value[index] : shape;

                // Real files list holes in any order and direction, so only their places tell them.
                features.Add(new Feature($"shape {index + 1}", properties).With(whole) with
                {
                    Regions = Region.Nest([.. RingsOf(whole)]),
                });
            }
        }

        CoordinateSystem system = file.Companion(".prj") is { } prj && TextFile.Decode(prj.Bytes).Trim() is [_, ..] text
            ? Prj.Parse(text)
            : CoordinateSystem.Unstated;
        return new(features, system) { Warnings = warnings };
    }

    private static Kind KindOf(InputFile file) => (Kind)(file.Bytes[TypeAt] % 10);

    private static IEnumerable<IReadOnlyList<Point>> RingsOf(Shape shape) =>
        shape.Polygons().SelectMany(polygon => Region.Of(polygon).Rings);

    private static List<Shape> ReadShapes(InputFile file, GeometryBuilderMode mode)
    {
        RequireWhole(file);
        using var reader = Shp.OpenRead(new MemoryStream(file.Bytes), new() { GeometryBuilderMode = mode });
        return [.. reader];
    }

    /// <summary>The library allocates whatever a record says that it needs, so each must fit in its bytes.</summary>
    private static void RequireWhole(InputFile file)
    {
        const int PointBytes = 16;
        ReadOnlySpan<byte> rest = file.Bytes.AsSpan(HeaderBytes);
        for (int record = 1; rest.Length > RecordHeaderBytes; record++)
        {
            long length = 2L * BinaryPrimitives.ReadUInt32BigEndian(rest[sizeof(int)..]), needed = 0;
            rest = rest[RecordHeaderBytes..];
            if (KindOf(file) != Kind.Point && length > CountsAt + 2 * sizeof(int) && length <= rest.Length)
            {
                long first = BinaryPrimitives.ReadUInt32LittleEndian(rest[CountsAt..]);
                long second = BinaryPrimitives.ReadUInt32LittleEndian(rest[(CountsAt + sizeof(int))..]);
                needed = KindOf(file) == Kind.MultiPoint ? first * PointBytes : first * sizeof(int) + second * PointBytes;
            }

            if (length > rest.Length || needed > length || record > Limits.Features)
            {
                throw new BadInputException(record > Limits.Features
                    ? $"the shapefile has more than the limit of {Limits.Features} shapes"
                    : $"the shapefile is damaged or cut off at shape {record}");
            }

            rest = rest[(int)length..];
        }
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
                    rows.Add(deleted ? null : [.. reader.Fields.Select(field =>
                        new Entry(field.Name, Convert.ToString(field.Value, CultureInfo.InvariantCulture)?.Trim() ?? ""))]);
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
