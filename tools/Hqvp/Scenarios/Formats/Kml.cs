using System.Text.RegularExpressions;
using System.Xml.Linq;
using Hqvp.Cli.Scenarios.Documents;
using Hqvp.Cli.Scenarios.Systems;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>Reads the placemarks of KML, in whatever folders they stand.</summary>
internal static partial class Kml
{
    public static Layer Read(XElement root)
    {
        Feature[] features = [..
            from placemark in root.DescendantsAndSelf().Where(element => element.Tag() == "Placemark").Index()
            let place = $"placemark {placemark.Index + 1}"
            select ScenarioFile.At(place, () => Read(placemark.Item, place))];
        return features.Length == 0 && root.Within("NetworkLink").Any()
            ? throw new BadInputException(
                "this KML only links to another file, which hqvp does not fetch; in Google My Maps, export the map " +
                "without \"Keep data up to date\"")
            : new(features, CoordinateSystem.Wgs84);
    }

    private static Feature Read(XElement placemark, string place)
    {
        IEnumerable<Entry> data =
            from field in placemark.Descendants()
            where field.Tag() is "Data" or "SimpleData"
            let value = field.Tag() == "Data" ? field.TextOf("value") : field.Value.Trim()
            select new Entry(field.Value("name") ?? "", value ?? "");
        IEnumerable<Entry> name = placemark.TextOf("name") is { } text ? [new("name", text)] : [];
        IEnumerable<Point[]> Rings(XElement polygon, string side) =>
            polygon.Children(side).SelectMany(boundary => boundary.Children("LinearRing")).Select(Coordinates);
        return new(place, [.. name.Concat(data).DistinctBy(entry => entry.Title.ToUpperInvariant())])
        {
            Groups = [.. placemark.Ancestors().Select(folder => folder.TextOf("name")).OfType<string>()],
            Regions = [..
                from polygon in placemark.Within("Polygon")
                from outline in Rings(polygon, "outerBoundaryIs")
                select new Region(outline, [.. Rings(polygon, "innerBoundaryIs")])],

            // A point beside a polygon only holds its label.
            Points = placemark.Within("Polygon").Any() ? [] : [.. placemark.Within("Point").SelectMany(Coordinates)],
            Lines = [.. placemark.Descendants()
                .Where(line => line.Tag() == "LineString" || (line.Tag() == "LinearRing"
                    && !line.Parent!.Tag().EndsWith("BoundaryIs", StringComparison.Ordinal)))
                .Select(Coordinates)],
        };
    }

    private static Point[] Coordinates(XElement shape) => [.. AroundComma()
        .Replace(shape.TextOf("coordinates") ?? "", ",")
        .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
        .Select(tuple => tuple.TrimEnd(',').Split(',').Select(JsonFields.ParseNumber).ToArray() is
            [{ } longitude, { } latitude, ..] and { Length: <= 4 }
            ? new Point(longitude, latitude)
            : throw new BadInputException($"a position must be longitude,latitude, not {Quote.Of(tuple)}"))];

    [GeneratedRegex(@" ?, *")]
    private static partial Regex AroundComma();
}
