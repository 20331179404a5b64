using System.Text.Json;
using Hqvp.Cli.Scenarios.Documents;
using Hqvp.Cli.Scenarios.Systems;
using Hqvp.Cli.Scenarios.Tables;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>Reads ESPresense Companion's configuration: floors with rooms, and nodes that name their floors.</summary>
internal static class Espresense
{
    private static readonly StringComparer Comparer = StringComparer.OrdinalIgnoreCase;

    public static bool Is(JsonElement root) => Floors(root).Any(floor => Rooms(floor).Any());

    public static Draft Read(JsonElement root, FileUse use, ReadOptions options)
    {
        JsonElement[] floors = [.. Floors(root)];
        string all = Quote.List(floors.Select(floor => Quote.Of(NamesOf(floor)[0])));
        JsonElement chosen = options.Floor is not { } wanted
            ? floors.First(floor => Rooms(floor).Any())
            : floors.FirstOrDefault(floor => NamesOf(floor).Any(name => TableScenario.IsFloor(name, wanted)));
        if (!chosen.IsObject())
        {
            throw new BadInputException($"--floor: there is no floor {Quote.Of(options.Floor!)}; the floors are {all}");
        }

        string[] names = NamesOf(chosen);
        Layer layer = new(ReadRooms(chosen), CoordinateSystem.Local)
        {
            Warnings = options.Floor is null && floors.Length > 1
                ? [$"of the floors {all}, {Quote.Of(names[0])} is read; --floor picks another"]
                : [],
        };
        if (use != FileUse.Agents)
        {
            return layer.ToDraft(use, options) with { HasFloors = true };
        }

        // The rooms are this file's workspace, so another workspace takes their place.
        Draft site = options.HasWorkspace || layer.Features.Count == 0
            ? new Draft([]) { System = layer.System }.Warn(layer.Warnings)
            : layer.ToDraft(Rooms(chosen).Any() ? FileUse.Rooms : FileUse.Workspace, options);
        JsonElement[] listed = [.. root.Member("nodes")?.Items() ?? []];
        string[] unknown = [.. listed.SelectMany(FloorsOf).Except(floors.SelectMany(NamesOf), Comparer)];
        site = site.Warn(unknown.Length == 0 ? [] : [
            $"nodes name floors that this file lacks: {Quote.List(unknown.Select(Quote.Of))}"]);
        Record[] nodes = [..
            from node in listed.Index()
            where !FloorsOf(node.Item).Any() || FloorsOf(node.Item).Intersect(names, Comparer).Any()
            let entries = RecordTable.Flatten(node.Item).Where(entry => entry.Title is not ("floors" or "point.z"))
            select new Record($"node {node.Index + 1}", [.. entries])];
        if (nodes.Length == 0)
        {
            return options.AllowNoAgents ? site : throw new BadInputException(
                $"no node is on the floor {Quote.Of(names[0])}; give the file as --rooms, with a file of agents");
        }

        options = options with { Floor = null };
        Draft agents = TableScenario.Read(RecordTable.Of(nodes, options), options);
        return (agents with { Walls = site.Walls, Rooms = site.Rooms, System = site.System }).Warn(site.Warnings);
    }

    private static IEnumerable<JsonElement> Floors(JsonElement root) => root.Member("floors")?.Items() ?? [];

    private static IEnumerable<string> FloorsOf(JsonElement node) => Floors(node).Select(floor => floor.ToString());

    private static IEnumerable<JsonElement> Rooms(JsonElement floor) =>
        (floor.Member("rooms")?.Items() ?? []).Where(room => room.Member("points")?.Items().Any() == true);

    /// <summary>A floor without an id goes by its name in snake case.</summary>
    private static string[] NamesOf(JsonElement floor) => floor.Member("name")?.ToString() is var name
        ? [.. ((string?[])[floor.Member("id")?.ToString(), name?.ToLowerInvariant().Replace(' ', '_'), name])
            .OfType<string>().DefaultIfEmpty("")]
        : [];

    private static List<Feature> ReadRooms(JsonElement floor)
    {
        List<Feature> rooms = [.. Rooms(floor).Select((room, i) =>
        {
            string name = (room.Member("name") ?? room.Member("id"))?.ToString() ?? "";
            return new Feature($"room {i + 1}", [new("name", name)])
            {
                Regions = [new(ScenarioFile.At($"room {Quote.Of(name)}", () => ReadPoints(room.Member("points"))), [])],
            };
        })];
        return rooms.Count == 0 && ReadPoints(floor.Member("bounds")) is [var min, var max]
            ? [new("bounds", []) { Regions = [new(Polygon.Rectangle(min, max), [])] }]
            : rooms;
    }

    private static Point[] ReadPoints(JsonElement? list) => [.. (list?.Items() ?? []).Select(point =>
        point.Items().Take(2).ToArray() is [var x, var y]
            ? new Point(JsonFields.ToNumber(x, "x"), JsonFields.ToNumber(y, "y"))
            : throw new BadInputException($"a point must be [x, y], not {JsonFields.Describe(point)}"))];
}
