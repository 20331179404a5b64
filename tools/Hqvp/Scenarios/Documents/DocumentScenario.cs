using System.Text.Json;
using Hqvp.Cli.Scenarios.Formats;
using Hqvp.Cli.Scenarios.Tables;

namespace Hqvp.Cli.Scenarios.Documents;

/// <summary>Decides what a JSON or YAML document is: a known program's file, a scenario, or a list.</summary>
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

    private static Draft ReadRosMap(
        JsonElement root, Func<string, InputFile?> beside, FileUse use, ReadOptions options) =>
        use == FileUse.Agents && !options.AllowNoAgents
            ? throw new BadInputException(
                "this is a ROS map, which holds no agents; give it as --workspace, with a file of agents")
            : RosMap.Read(root, beside).ToDraft(use, options);

    private static Draft ReadAgents(JsonElement root, ReadOptions options)
    {
        bool hasFloor = (root.Member("workspace") ?? root.Member("rooms")?.Items().FirstOrDefault().Member("corners"))
            is not null;
        if (options.List is null && ((hasFloor && options.AllowNoAgents) || root.Member("agents") is not null))
        {
            return JsonScenario.Read(root, options);
        }

        if (RecordLists.Find(root, options) is not { } found)
        {
            throw new BadInputException("\"agents\" is missing" + (hasFloor
                ? ": the file has a floor alone; place some with --goal cover --count N, or give it as --workspace"
                : ", and no list has records with a position: x and y, lat and lon, or a list under a key such as " +
                    "point or position"));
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
        DrawnRoom[] drawn = rooms is { } list ? JsonSite.ReadRooms(list) : [];
        Draft plan = new([])
        {
            InDegrees =
                (root.Member("origin") ?? root.Member("agents")?.Items().FirstOrDefault().Member("lat")) is not null,
        };
        if (options.Features.Count == 0 && (use == FileUse.Workspace ? walls.Outlines.Count : drawn.Length) > 0)
        {
            return use == FileUse.Workspace ? plan with { Walls = walls } : plan with { Rooms = drawn };
        }

        // Rooms merge into a workspace, and the parts of a workspace serve as rooms.
        IEnumerable<Feature> features = drawn.Length > 0
            ? drawn.Select((room, i) => ToFeature($"room {i + 1}", room))
            : walls.Outlines.Select((outline, i) => ToFeature($"part {i + 1}", new("", new([outline], []))));
        Region[] obstacles = [.. walls.Obstacles.Select(obstacle => new Region(obstacle, []))];
        return new Layer([.. features], plan.System) { Obstacles = obstacles }.ToDraft(use, options);
    }

    private static Feature ToFeature(string place, DrawnRoom room) => new(place, [new("name", room.Name)])
    {
        Regions = [.. room.Walls.Outlines.Select(outline => new Region(
            outline, [.. room.Walls.Obstacles.Where(hole => outline.Count > 2 && hole.Any(outline.Surrounds))]))],
    };
}
