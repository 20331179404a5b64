using System.Text.Json;
using Hqvp.Cli.Scenarios.Documents;
using Hqvp.Cli.Scenarios.Systems;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>Reads a ROS map: a YAML file that names an image, whose free pixels are the floor.</summary>
internal static class RosMap
{
    // What map_saver writes for a place that was never seen.
    private const byte Unseen = 205;

    private const double UsualFreeThreshold = 0.196;

    // In square metres: an obstacle under 10 cm square is the scanner's noise.
    private const double Speck = 0.0099;

    // A piece of floor under both is a place that the scanner saw through a gap: square metres, and a part of the
    // largest.
    private const double StrayArea = 1, StrayPart = 0.01;

    public static bool Is(JsonElement root) =>
        root.Member("image") is not null && root.Member("resolution") is not null && root.Member("agents") is null;

    /// <param name="beside">Opens a file by its path from the YAML file's folder.</param>
    public static Layer Read(JsonElement root, Func<string, InputFile?> beside)
    {
        double Number(string key, double usual) =>
            root.Member(key) is { } value ? JsonFields.ToNumber(value, $"\"{key}\"") : usual;
        double resolution = Number("resolution", 0) is > 0 and double given
            ? given
            : throw new BadInputException("\"resolution\" must be the positive length of a pixel");
        (Point origin, double yaw) = ReadOrigin(root.Member("origin"));

        // A map that was copied still has the path that it was saved under.
        string path = root.Member("image")!.Value.ToString();
        InputFile file = beside(path) ?? beside(path.Split('/', '\\')[^1])
            ?? throw new BadInputException($"this is a ROS map, and its image {Quote.Of(path)} is not beside it");
        bool negate = root.Member("negate")?.ToString().ToLowerInvariant() is "1" or "true";
        bool isRaw = root.Member("mode")?.ToString().ToLowerInvariant() == "raw";
        GreyImage image = ScenarioFile.At(Quote.Of(path), () => GreyImage.Read(file.Bytes, clear: Unseen));

        // ROS 2 saves maps with a threshold by which unseen places would count as free.
        double threshold = Number("free_thresh", UsualFreeThreshold);
        bool[] isFree = [.. Enumerable.Range(0, 256).Select(grey => grey != Unseen
            && (isRaw ? grey / 100.0 : (negate ? grey : 255 - grey) / 255.0) < threshold)];
        PixelOutlines outlines =
            new(image.Width, image.Height, (x, y) => isFree[image.Pixels[(image.Height - 1 - y) * image.Width + x]]);

        double pixel = resolution * resolution;
        (List<Region> pieces, double freePixels) = WithoutNoise(outlines.Rings(), pixel);
        if (pieces.Count == 0)
        {
            throw new BadInputException("the map's image has no free space; are \"negate\" and \"free_thresh\" right?");
        }

        (double sin, double cos) = Math.SinCos(yaw);
        Point ToMetres(Point at) => origin + new Point(cos * at.X - sin * at.Y, sin * at.X + cos * at.Y) * resolution;
        double kept = pieces.Sum(piece => piece.Rings.Sum(Polygon.SignedArea));
        Feature floor = new("the map", []) { Regions = [.. pieces.Select(piece => piece.Select(ToMetres))] };
        return new([floor], CoordinateSystem.Local)
        {
            Warnings = kept == freePixels ? [] : [
                "specks and stray patches in the map are left out, so the area of its free space went from " +
                $"{freePixels * pixel:G6} to {kept * pixel:G6}"],
        };
    }

    private static (Point Origin, double Yaw) ReadOrigin(JsonElement? origin) => origin?.Items().ToArray() switch
    {
        null => default,

        // Some mapping tools write nan for no turn.
        [var x, var y, .. var rest] => (
            new(JsonFields.ToNumber(x, "x in \"origin\""), JsonFields.ToNumber(y, "y in \"origin\"")),
            rest is [var yaw, ..] && JsonFields.ParseNumber(yaw.ToString()) is { } turn && double.IsFinite(turn)
                ? turn
                : 0),
        _ => throw new BadInputException($"\"origin\" must be [x, y, yaw], not {JsonFields.Describe(origin.Value)}"),
    };

    /// <summary>The pieces of floor that count, and the area of all free pixels. Both are in pixels.</summary>
    /// <param name="pixel">A pixel's area in square metres.</param>
    private static (List<Region> Pieces, double Free) WithoutNoise(IEnumerable<Point[]> traced, double pixel)
    {
        List<IReadOnlyList<Point>> rings = [];
        (double free, double least, int corners) = (0, Speck / pixel, 0);
        foreach (Point[] ring in traced)
        {
            double area = Polygon.SignedArea(ring);
            free += area;
            if (Math.Abs(area) > least)
            {
                rings.Add(ring);
                corners += ring.Length;
            }

            // A map of very much noise loses larger specks too, since it could not be solved otherwise.
            while (corners > Limits.FloorCorners && least * pixel < StrayArea)
            {
                least *= 2;
                rings.RemoveAll(small => Math.Abs(Polygon.SignedArea(small)) <= least);
                corners = rings.Sum(kept => kept.Count);
            }

            FloorRules.RequireFewCorners(corners);
        }

        List<Region> pieces = Region.Nest(rings);
        double largest = pieces.Select(piece => Polygon.SignedArea(piece.Outline)).DefaultIfEmpty().Max();
        pieces.RemoveAll(piece => Polygon.SignedArea(piece.Outline) < Math.Min(StrayArea / pixel, StrayPart * largest));
        return (pieces, free);
    }
}
