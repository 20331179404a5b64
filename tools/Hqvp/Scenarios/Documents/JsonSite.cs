using System.Text.Json;
using static Hqvp.Cli.Scenarios.ScenarioFile;

namespace Hqvp.Cli.Scenarios.Documents;

/// <summary>Reads the keys of a scenario that describe the place: its walls, rooms, density and so on.</summary>
internal static class JsonSite
{
    /// <param name="workspace">A list of corners, or a list of such lists.</param>
    /// <param name="name">What errors call it.</param>
    public static Walls ReadWalls(JsonElement? workspace, JsonElement? obstacles, string name = "workspace") => new(
        workspace switch
        {
            null => [],
            { } parts when parts.Items().FirstOrDefault().Items().FirstOrDefault().IsList() =>
                ReadPolygons(parts, $"\"{name}\"", $"{name} part"),
            { } corners => [ReadPolygon(corners, name)],
        },
        obstacles is { } list ? ReadPolygons(list, "\"obstacles\"", "obstacle") : []);

    public static DrawnRoom[] ReadRooms(JsonElement list) => [.. list.RequireItems("\"rooms\"", Limits.Rooms)
        .Select((room, i) => At(
            room.Member("name") is { } name ? $"room {Quote.Of(name.ToString())}" : $"room {i + 1}",
            () => ReadRoom(new(room, "name", "corners", "obstacles"))))];

    public static Backdrop ReadBackdrop(JsonElement element)
    {
        JsonFields fields = new(element, "image", "min", "max");
        Point Corner(string key) => ReadPoint(fields.Required(key), $"\"{key}\"");
        return new Backdrop(fields.Text("image"), Corner("min"), Corner("max")).Checked();
    }

    public static Reference ReadReference(JsonElement element)
    {
        JsonFields fields = new(element, "at", "lambda", "mu");
        Point? at = fields["at"] switch
        {
            null => null,
            { ValueKind: JsonValueKind.Array } place => ReadPoint(place, "\"at\""),
            { } word when word.ToString().Trim().Equals("mean", StringComparison.OrdinalIgnoreCase) => null,
            { } other => throw new BadInputException(
                $"\"at\" must be \"mean\" or [x, y], not {JsonFields.Describe(other)}"),
        };
        return new(at, fields.OptionalNumber("lambda"), fields.OptionalNumber("mu"));
    }

    public static DensityMap ReadDensity(JsonElement element, bool inDegrees)
    {
        JsonFields fields = new(element, "base", "peaks");
        DensityPeak[] peaks = fields["peaks"] is { } list
            ? [.. list.RequireItems("\"peaks\"", Limits.Peaks)
                .Select((peak, i) => At($"peak {i + 1}", () => ReadPeak(peak, inDegrees)))]
            : [];
        return new DensityMap(fields.OptionalNumber("base") ?? 1, peaks).Checked();
    }

    public static Point ReadOrigin(JsonElement element) =>
        JsonFields.Numbers(element, "\"origin\"", "longitude", "latitude") is
            [>= -180 and <= 180 and double longitude, >= -90 and <= 90 and double latitude]
            ? new(longitude, latitude)
            : throw new BadInputException("\"origin\" must be a longitude within 180 and a latitude within 90 degrees");

    private static DrawnRoom ReadRoom(JsonFields fields) =>
        new(fields.Text("name"), ReadWalls(fields.Required("corners"), fields["obstacles"], "outline"));

    private static DensityPeak ReadPeak(JsonElement element, bool inDegrees)
    {
        JsonFields fields = new(element, "x", "y", "lat", "lon", "weight", "sigma", "covariance");
        Point at = fields.Position(inDegrees);
        double weight = fields.Number("weight");
        return (fields.OptionalNumber("sigma"), fields["covariance"]) switch
        {
            ({ } sigma, null) => DensityPeak.Round(at, weight, sigma),
            (null, { } list) when JsonFields.Numbers(list, "\"covariance\"", "xx", "xy", "yy") is var covariance =>
                new(at.X, at.Y, weight, covariance[0], covariance[1], covariance[2]),
            _ => throw new BadInputException("give one of \"sigma\" and \"covariance\""),
        };
    }

    private static Point[][] ReadPolygons(JsonElement list, string name, string itemName) =>
        [.. list.RequireItems(name, Limits.FloorCorners).Select((item, i) => ReadPolygon(item, $"{itemName} {i + 1}"))];

    private static Point[] ReadPolygon(JsonElement list, string name) =>
        [.. list.RequireItems(name, Limits.FloorCorners)
            .Select((item, i) => ReadPoint(item, $"{name} corner {i + 1}"))];

    private static Point ReadPoint(JsonElement value, string name)
    {
        double[] xy = JsonFields.Numbers(value, name, "x", "y");
        return new(xy[0], xy[1]);
    }
}
