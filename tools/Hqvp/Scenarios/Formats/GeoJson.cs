using System.Text.Json;
using Hqvp.Cli.Scenarios.Documents;
using Hqvp.Cli.Scenarios.Systems;
using Hqvp.Cli.Scenarios.Tables;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>
/// Reads GeoJSON. It walks the document itself, since a GIS library would refuse an unclosed ring outright and could
/// not name the feature at fault.
/// </summary>
internal static class GeoJson
{
    private static readonly string[] Types =
    [
        "FeatureCollection", "Feature", "GeometryCollection", "Point", "MultiPoint", "LineString", "MultiLineString",
        "Polygon", "MultiPolygon",
    ];

    public static bool Is(JsonElement root) => root.IsList()
        ? root.Items().Any() && root.Items().All(item => TypeOf(item) == "Feature")
        : Types.Contains(TypeOf(root)) && root.Member("agents") is null;

    public static Layer Read(JsonElement root)
    {
        IEnumerable<JsonElement> features = root.IsList() ? root.Items() : root.Member("features")?.Items() ?? [root];
        JsonElement? crs = root.Member("crs")?.Member("properties");
        string? name = (crs?.Member("name") ?? crs?.Member("code") ?? crs?.Member("href"))?.ToString();
        CoordinateSystem system = name is null ? CoordinateSystem.Wgs84 : Epsg.Parse(name);
        List<string> skipped = [];
        List<Feature> read =
            Layer.Few(features.Select((feature, i) => ReadFeature(feature, $"feature {i + 1}", skipped)));

        // QGIS names WGS 84 in every file for which it knows no better.
        return new(read, system.Matches(CoordinateSystem.Wgs84) ? CoordinateSystem.LikelyDegrees : system)
        {
            Warnings = skipped.Count == 0 ? [] : [$"skipped as no point or polygon: {Quote.List(skipped)}"],
        };
    }

    private static string TypeOf(JsonElement value) => value.Member("type")?.ToString() ?? "";

    private static IEnumerable<JsonElement> Geometries(JsonElement geometry) =>
        geometry.Member("geometries")?.Items().SelectMany(Geometries) ?? [geometry];

    private static Feature ReadFeature(JsonElement feature, string place, List<string> skipped)
    {
        List<Entry> properties = [.. RecordTable.Flatten(feature.Member("properties") ?? default)];
        if (feature.Member("id") is { } id && !properties.Exists(entry => TableColumns.Name(entry.Title) == "id"))
        {
            properties.Insert(0, new("id", id.ToString()));
        }

        JsonElement[] geometries = [.. Geometries(feature.Member("geometry") ?? feature)];
        if (geometries.Select(TypeOf).FirstOrDefault(type => type != "" && !Types.Contains(type)) is { } unknown)
        {
            skipped.Add($"{place} ({Quote.Of(unknown)})");
        }

        IEnumerable<JsonElement> Each(string type) =>
            from geometry in geometries
            let coordinates = geometry.Member("coordinates") ?? default
            from part in TypeOf(geometry) == type ? [coordinates]
                : TypeOf(geometry) == $"Multi{type}" ? coordinates.Items()
                : []
            where part.Items().Any()
            select part;
        Point[] ReadLine(JsonElement line) => [.. line.Items().Select(position => ReadPoint(position, place))];
        return new(place, properties)
        {
            Points = [.. Each("Point").Select(position => ReadPoint(position, place))],
            Lines = [.. Each("LineString").Select(ReadLine)],
            Regions = [.. Each("Polygon").Select(rings =>
                new Region(ReadLine(rings[0]), [.. rings.Items().Skip(1).Select(ReadLine)]))],
        };
    }

    private static Point ReadPoint(JsonElement position, string place)
    {
        double Read(JsonElement value) => value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double read)
            ? read
            : JsonFields.ToNumber(value, $"{place}: a coordinate");
        return position.IsList() && position.GetArrayLength() >= 2
            ? new(Read(position[0]), Read(position[1]))
            : throw new BadInputException(
                $"{place}: a position must be [longitude, latitude], not {JsonFields.Describe(position)}");
    }
}
