using System.Xml.Linq;
using Hqvp.Cli.Scenarios.Documents;
using Hqvp.Cli.Scenarios.Systems;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>Reads GPX: waypoints are points, and tracks and routes are lines.</summary>
internal static class Gpx
{
    public static Layer Read(XElement root)
    {
        static Feature Named(XElement element, string place) =>
            new(place, element.TextOf("name") is { } name ? [new("name", name)] : []);
        IEnumerable<Feature> waypoints = root.Children("wpt").Select((waypoint, i) =>
            Named(waypoint, $"waypoint {i + 1}") with { Points = [Position(waypoint, $"waypoint {i + 1}")] });

        // A track's segments only mark where the receiver paused.
        IEnumerable<Feature> tracks = root.Elements().Where(line => line.Tag() is "trk" or "rte").Select((line, i) =>
            Named(line, $"track {i + 1}") with
            {
                Lines = [[.. line.Descendants().Where(point => point.Tag() is "trkpt" or "rtept")
                    .Select(point => Position(point, $"track {i + 1}"))]],
            });
        return new([.. waypoints, .. tracks], CoordinateSystem.Wgs84);
    }

    private static Point Position(XElement point, string place)
    {
        double Read(string name) => point.Value(name) is { } text
            ? Limits.RequireNumber(JsonFields.ParseNumber(text.Replace(',', '.')), $"{place}: {name}", Quote.Of(text))
            : throw new BadInputException($"{place}: {name} is missing");
        return new(Read("lon"), Read("lat"));
    }
}
