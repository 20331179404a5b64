using System.Buffers.Binary;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>
/// Reads the shapes of a .shp file in x and y. NetTopologySuite's reader fails on heights without measures, which the
/// format allows, loses a ring that is not closed, and allocates whatever a damaged record asks for.
/// </summary>
internal static class ShapeRecords
{
    public const int HeaderBytes = 100;

    private const int TypeAt = 32;
    private const int RecordHeaderBytes = 8;
    private const int PointBytes = 16;

    // Within a record: after the type and the bounding box.
    private const int CountsAt = 36;

    // Esri's mark for no value is any number below this.
    private const double NoData = -1e38;

    public static ShapeKind KindOf(byte[] shp) => ToKind(shp[TypeAt]);

    /// <param name="index">
    /// The .shx, which skips the gaps that editing leaves; null to take the records in turn.
    /// </param>
    public static IEnumerable<Feature> Read(byte[] shp, byte[]? index)
    {
        long at = HeaderBytes;
        for (int record = 0; HasRecord(record); record++)
        {
            at = index is null ? at : Words(index, HeaderBytes + record * RecordHeaderBytes);
            Feature feature = new($"shape {record + 1}", []);
            try
            {
                int length = checked((int)Words(shp, at + sizeof(int)));
                feature = ReadShape(feature, shp.AsSpan(checked((int)at + RecordHeaderBytes), length));
                at += RecordHeaderBytes + length;
            }
            catch (Exception error) when (error is ArgumentException or OverflowException)
            {
                throw new BadInputException($"the shapefile is damaged or cut off at {feature.Place}");
            }

            yield return feature;
        }

        bool HasRecord(int record) => index is null
            ? at + RecordHeaderBytes < shp.Length
            : HeaderBytes + (record + 1) * RecordHeaderBytes <= index.Length;
    }

    // The types with heights or measures are 10 and 20 more than the plain ones, and start with the same bytes.
    private static ShapeKind ToKind(int type) => type < 30 ? (ShapeKind)(type % 10) : ShapeKind.Surface;

    /// <summary>Places and lengths are counted in words of two bytes.</summary>
    private static long Words(byte[] bytes, long at) =>
        2L * BinaryPrimitives.ReadUInt32BigEndian(bytes.AsSpan(checked((int)at)));

    private static int Integer(ReadOnlySpan<byte> bytes, int at) =>
        BinaryPrimitives.ReadInt32LittleEndian(bytes[at..]);

    private static Feature ReadShape(Feature feature, ReadOnlySpan<byte> record)
    {
        switch (ToKind(record.IsEmpty ? 0 : Integer(record, 0)))
        {
            case ShapeKind.None:
                return feature;
            case ShapeKind.Point:
                return feature with { Points = [.. Points(record[sizeof(int)..], 1).Where(at => at.X > NoData)] };
            case ShapeKind.MultiPoint:
                return feature with { Points = Points(record[(CountsAt + sizeof(int))..], Integer(record, CountsAt)) };
            case ShapeKind.Line:
                return feature with { Lines = Parts(record) };
            case ShapeKind.Polygon:
                // Real files list holes in any order and direction, so only their places tell them.
                return feature with { Regions = Region.Nest(Parts(record)) };
            default:
                throw new ArgumentException("There is no such type of shape.");
        }
    }

    private static List<IReadOnlyList<Point>> Parts(ReadOnlySpan<byte> record)
    {
        const int StartsAt = CountsAt + 2 * sizeof(int);
        int count = Integer(record, CountsAt);
        Point[] points =
            Points(record[checked(StartsAt + count * sizeof(int))..], Integer(record, CountsAt + sizeof(int)));
        List<IReadOnlyList<Point>> parts = [];
        for (int part = 0; part < count; part++)
        {
            int end = part + 1 < count ? Integer(record, StartsAt + (part + 1) * sizeof(int)) : points.Length;
            parts.Add(points[Integer(record, StartsAt + part * sizeof(int))..end]);
        }

        return parts;
    }

    private static Point[] Points(ReadOnlySpan<byte> bytes, int count)
    {
        bytes = bytes[..checked(count * PointBytes)];
        var points = new Point[count];
        for (int i = 0; i < count; i++, bytes = bytes[PointBytes..])
        {
            points[i] = new(
                BinaryPrimitives.ReadDoubleLittleEndian(bytes),
                BinaryPrimitives.ReadDoubleLittleEndian(bytes[sizeof(double)..]));
        }

        return points;
    }
}

internal enum ShapeKind
{
    None = 0, Point = 1, Line = 3, Polygon = 5, MultiPoint = 8, Surface = 31,
}
