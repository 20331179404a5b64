using System.Text.Json;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Hqvp.Geometry;

namespace Hqvp.Cli.Output;

/// <summary>The output of --json, one cell or room to a line.</summary>
internal static class JsonReport
{
    public static string Render(Partition partition)
    {
        Precision precision = new(partition.Scenario);
        Overview floor = Overview.Of(partition);
        List<string> members =
        [
            Lines("cells", partition.Cells.Select(cell => Fields(cell, floor, precision))),
            .. Totals(floor).Select(total => $"\"{total.Key}\": {JsonSerializer.Serialize(total.Value)}"),
        ];
        if (floor.Rooms.Count > 0)
        {
            members.Add(Lines("rooms", floor.Rooms.Select(RoomFields)));
        }

        return $"{{\n  {string.Join(",\n  ", members)}\n}}\n";
    }

    /// <summary>What is said of a cell, here and in GeoJSON.</summary>
    public static OrderedDictionary<string, object?> Fields(CellResult cell, Overview floor, Precision precision)
    {
        Scenario site = floor.Part.Scenario;
        OrderedDictionary<string, object?> fields = new()
        {
            ["id"] = cell.Agent.Id,
            ["x"] = cell.Agent.X,
            ["y"] = cell.Agent.Y,
            ["mu"] = cell.Agent.Mu,
            ["area"] = Precision.Measure(cell.Area),
            ["centroid"] = precision.Centroid(cell),
            ["pieces"] = cell.Pieces,
            ["neighbors"] = cell.Neighbors,
            ["commRadius"] = Precision.Measure(cell.CommRadius),
            ["weight"] = cell.Agent.Id == Ids.Reference ? null : Precision.Weight(floor.WeightOf(cell)),
        };
        if (floor.RoomOf(cell) is { } room)
        {
            fields["room"] = room.Name;
        }

        if (cell.Agent.Range is { } range)
        {
            fields["range"] = range.AsWritten();
        }

        if (site.Density is not null)
        {
            fields["mass"] = Precision.Measure(cell.Mass);
            fields["massCentroid"] = precision.MassCentroid(cell);
        }

        if (site.Plane is not null)
        {
            Point? place = precision.ToDegrees(cell.Agent.Position), centroid = precision.ToDegrees(cell.Centroid);
            (fields["lat"], fields["lon"]) = (place?.Y, place?.X);
            (fields["centroidLat"], fields["centroidLon"]) = (centroid?.Y, centroid?.X);
        }

        if (cell.Certified is not null)
        {
            fields["peersHeard"] = cell.PeersHeard;
            fields["certified"] = cell.Certified;
        }

        return fields;
    }

    private static string Lines(string key, IEnumerable<object> items) =>
        $"\"{key}\": [\n    {string.Join(",\n    ", items.Select(item => JsonSerializer.Serialize(item)))}\n  ]";

    private static object RoomFields(Overview room) => new
    {
        name = room.Room!.Name,
        area = Precision.Measure(room.Area),
        uncovered = Precision.Measure(room.Uncovered),
        agents = room.Part.Cells.Select(cell => cell.Agent.Id),
        readings = Readings(room),
    };

    private static Dictionary<string, OrderedDictionary<string, object?>> Readings(Overview place) =>
        place.Readings.ToDictionary(reading => reading.Name, reading => new OrderedDictionary<string, object?>
        {
            ["mean"] = double.IsFinite(reading.Mean) ? Precision.Measure(reading.Mean) : null,
            ["min"] = Precision.Measure(reading.Min),
            ["max"] = Precision.Measure(reading.Max),
            ["covered"] = place.CoveredBy(reading),
            ["unit"] = reading.Unit,
        });

    private static OrderedDictionary<string, object> Totals(Overview floor)
    {
        Partition partition = floor.Part;
        OrderedDictionary<string, object> totals = new() { ["uncovered"] = Precision.Measure(floor.Uncovered) };
        if (partition.Outcome.PlaceReference() is { } reference)
        {
            totals["reference"] = new { x = reference.X, y = reference.Y, lambda = reference.Xx, mu = reference.Mu };
        }

        if (partition.Scenario.Plane is { Origin: var origin })
        {
            totals["origin"] = new { lat = origin.Y, lon = origin.X };
        }

        if (floor.Readings.Count > 0)
        {
            totals["readings"] = Readings(floor);
        }

        return totals;
    }
}
