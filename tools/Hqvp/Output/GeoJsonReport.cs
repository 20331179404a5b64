using System.Text.Json;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Hqvp.Geometry;
using NetTopologySuite.IO.Converters;

namespace Hqvp.Cli.Output;

/// <summary>A feature for each cell and for uncovered ground, in the file's own coordinates or degrees.</summary>
internal static class GeoJsonReport
{
    private static readonly JsonSerializerOptions Options = new() { Converters = { new GeoJsonConverterFactory() } };

    public static string Render(Partition partition)
    {
        Precision precision = new(partition.Scenario);
        Overview floor = Overview.Of(partition);
        IEnumerable<string> features = partition.Cells
            .Select(cell => Feature(cell.Agent.Id, Properties(cell), CellShape.Of(cell, precision)))
            .Concat((floor.Rooms.Count > 0 ? floor.Rooms : [floor]).Select(Uncovered).OfType<string>());
        return $"{{\"type\":\"FeatureCollection\",\"features\":[\n{string.Join(",\n", features)}\n]}}\n";

        // A GIS makes a column of each property, so the readings are not nested.
        OrderedDictionary<string, object?> Properties(CellResult cell)
        {
            OrderedDictionary<string, object?> fields = JsonReport.Fields(cell, floor, precision);
            foreach ((string name, double value) in cell.Agent.Readings)
            {
                fields[$"readings.{name}"] = value;
                if (cell.Agent.Units.TryGetValue(name, out string? unit))
                {
                    fields[$"readings.{name}{AgentRules.UnitSuffix}"] = unit;
                }
            }

            return fields;
        }

        string? Uncovered(Overview place)
        {
            CellResult? hole = place.Part.Hole ?? SwarmSolver.SolveHole(place.Part.Outcome);
            if (hole is null && place.Uncovered == 0)
            {
                return null;
            }

            OrderedDictionary<string, object?> fields = hole is null
                ? new() { ["id"] = Ids.Reference, ["area"] = Precision.Measure(place.Uncovered) }
                : Properties(hole);
            if (place.Room is { } room)
            {
                fields["room"] = room.Name;
            }

            return Feature(
                place.Room is null ? Ids.Reference : $"{Ids.Reference}/{place.Room.Id}",
                fields,
                hole is null ? CellShape.OutOfRange(place, precision) : CellShape.Of(hole, precision));
        }

        string Feature(string id, object properties, CellShape? shape) => JsonSerializer.Serialize(
            new
            {
                type = "Feature",
                id,
                properties,
                geometry = shape is not null && partition.Scenario.Plane is { } plane
                    ? Geographic.ToDegrees(shape.Polygons, plane, precision)
                    : shape?.Polygons,
            },
            Options);
    }
}
