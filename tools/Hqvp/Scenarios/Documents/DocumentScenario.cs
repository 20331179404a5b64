using System.Text.Json;
using Hqvp.Cli.Scenarios.Formats;
using Hqvp.Cli.Scenarios.Systems;
using Hqvp.Cli.Scenarios.Tables;

namespace Hqvp.Cli.Scenarios.Documents;

/// <summary>Decides what a JSON or YAML document is: a known program's file, a scenario, or any list of records.</summary>
internal static class DocumentScenario
{
    /// <param name="beside">Opens another file that the document names.</param>
    public static Draft Read(JsonElement root, Func<string, InputFile?> beside, FileUse use, ReadOptions options)
    {
        try
        {
            return GeoJson.Is(root) ? GeoJson.Read(root).ToDraft(use, options)
                : RosMap.Is(root) ? ReadRosMap(root, beside, use, options)
                : Espresense.Is(root) && options.List is null ? Espresense.Read(root, use, options)
                : use == FileUse.Agents ? ReadAgents(root, options)
                : ReadPlan(root, use, options);
        }
        catch (InvalidOperationException error) when (error.Message.Contains("UTF-16", StringComparison.Ordinal))
        {
            throw new BadInputException("a key or text holds a \\u escape that is half a character");
        }
    }

    private static Draft ReadRosMap(JsonElement root, Func<string, InputFile?> beside, FileUse use, ReadOptions options) =>
        use == FileUse.Agents && !options.AllowNoAgents
            ? throw new BadInputException(
                "this is a ROS map, which holds no agents; give it as --workspace, with a file of agents")
            : RosMap.Read(root, beside).ToDraft(use, options);

    private static Draft ReadAgents(JsonElement root, ReadOptions options)
    {
        bool isFloorAlone = options.AllowNoAgents && (root.Member("workspace") ?? root.Member("rooms")) is not null;
        if (options.List is null && (isFloorAlone || root.Member("agents") is not null))
        {
            return JsonScenario.Read(root, options);
        }

        if (RecordLists.Find(root, options) is not { } found)
        {
            throw new BadInputException(
                "\"agents\" is missing, and no list has records with a position: x and y, lat and lon, or a list " +
                "under a key such as point or position");
        }

        return JsonScenario.WithSite(
            TableScenario.Read(RecordTable.Of(found.List, options), options), root, found.Path.Split('.')[0]);
    }

    /// <summary>The walls or the rooms of a scenario, or a bare list of corners or of rooms.</summary>
    private static Draft ReadPlan(JsonElement root, FileUse use, ReadOptions options)
    {
        JsonElement? rooms = root.Items().FirstOrDefault().Member("corners") is null ? root.Member("rooms") : root;
        JsonElement? workspace = root.IsList() && rooms is null ? root : root.Member("workspace");
        Walls walls = JsonSite.ReadWalls(workspace, root.Member("obstacles"));
        bool inDegrees = root.Member("origin") is not null || root.Member("agents")?.Items().FirstOrDefault().Member("lat") is not null;
        CoordinateSystem system = inDegrees ? CoordinateSystem.Wgs84 : CoordinateSystem.Unstated;
        if (use == FileUse.Workspace && walls.Outlines.Count > 0 && options.Features.Count == 0)
        {
            return new([]) { Walls = walls, System = system };
        }

        DrawnRoom[] drawn = rooms is { } list
            ? JsonSite.ReadRooms(list)
            : [.. walls.Outlines.Select(outline => new DrawnRoom("", new([outline], [])))];
        Feature ToFeature(DrawnRoom room, int index) => new($"room {index + 1}", [new("name", room.Name)])
        {
            Regions = [.. room.Walls.Outlines.Select(outline => new Region(outline, []))],
        };
        return new Layer([.. drawn.Select(ToFeature)], system)
        {
            Obstacles = [.. walls.Obstacles.Concat(drawn.SelectMany(room => room.Walls.Obstacles))
                .Select(obstacle => new Region(obstacle, []))],
        }.ToDraft(use, options);
    }
}
