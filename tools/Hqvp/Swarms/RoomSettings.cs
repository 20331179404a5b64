using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Wire;
using Hqvp.Protocol;
using NetTopologySuite.Operation.OverlayNG;

namespace Hqvp.Cli.Swarms;

/// <summary>Between a scenario's rooms and the plan that a broker retains of them.</summary>
internal static class RoomSettings
{
    // Of the floor's diagonal: how near a wall a node's floats might put it on the other side.
    private const double NearWall = 1e-5;

    /// <summary>The settings with a plan of these rooms, which depends on the density too.</summary>
    public static SettingsMessage WithRooms(this SettingsMessage settings, IReadOnlyList<RoomMessage> rooms) =>
        rooms.Count == 0
            ? settings
            : settings with { Rooms = rooms, Plan = PlanMessages.Of(settings.Corners, rooms, settings.Density).Plan };

    /// <summary>What an agent's node starts with: the swarm's settings, in the agent's room if it has one.</summary>
    /// <param name="site">The scenario that the settings were made from, or read back into.</param>
    public static SwarmSettings ForNodeOf(this SettingsMessage settings, Agent agent, Scenario site) =>
        site.RoomOf(agent) is { } room
            ? settings.ToSettings().In(settings.PayloadOf(room.Id))
            : settings.ToSettings();

    /// <summary>
    /// The id of the room that a node must be told to stay in; null if it is sure to find the agent's room by itself.
    /// </summary>
    public static string? PinnedRoomOf(this Scenario site, Agent agent)
    {
        double slack = NearWall * site.Size;
        Room? room = site.RoomOf(agent);
        bool isPlain = agent.Room is null && room?.Contains(agent.Position) == true && site.Rooms.Count(
            other => other.DistanceToBounds(agent.Position) <= slack && other.DistanceTo(agent.Position) <= slack) == 1;
        return isPlain ? null : room?.Id;
    }

    /// <summary>The rooms of a whole plan among a broker's messages; null while one is lacking or unusable.</summary>
    public static RoomMessage[]? Assemble(RoomPlan plan, IEnumerable<byte[]> payloads)
    {
        byte[][] held = [.. payloads.Where(plan.Holds)];
        if (held.Length != plan.RoomCount)
        {
            return null;
        }

        RoomMessage[] rooms = [.. held.OrderBy(payload => RoomCodec.Decode(payload)?.Number)
            .Select(RoomMessage.Decode).OfType<RoomMessage>()
            .DistinctBy(room => room.Id).DistinctBy(room => room.Name)];
        return rooms.Length == plan.RoomCount ? rooms : null;
    }

    /// <summary>The setup with the settings' rooms, which together are its floor.</summary>
    public static SwarmSetup WithRoomsOf(this SwarmSetup setup, SettingsMessage settings)
    {
        if (settings.Rooms.Count == 0)
        {
            return setup;
        }

        Room[] rooms = [.. settings.Rooms.Select(room => new Room(
            FlatJson.Printable(room.Name),
            room.Id,
            ScenarioSettings.CornersOf(room.ToWorkspace(null), setup.Frame),
            room.Floor is null ? null : setup.Frame.ToFile(room.Floor)))];
        FloorPlan floor = new([.. OverlayNGRobust.Union(rooms.Select(room => room.Plan.Shape)).Polygons().SelectMany(
            piece => piece.Holes.Select(hole => Wound(hole.ToCorners(), -1))
                .Prepend(Wound(piece.Shell.ToCorners(), 1)))]);
        return setup with
        {
            Site = setup.Site with
            {
                Floor = floor,
                Rooms = rooms,
                DrawnRooms = [.. rooms.Where(room => room.Id != Room.Rest)
                    .Select(room => new DrawnRoom(room.Name, room.Plan.Drawn))],
                DrawnWalls = rooms[^1].Id == Room.Rest ? floor.Drawn : Walls.None,
            },
            InRooms = [.. rooms.Select((room, number) =>
                (room, setup.Decoded!.In(settings.Rooms[number].Encode(settings.Plan!.Hash, number))))],
        };

        static IReadOnlyList<Point> Wound(Point[] ring, int sign) =>
            Math.Sign(Polygon.SignedArea(ring)) == sign ? ring : [.. Enumerable.Reverse(ring)];
    }

    private static byte[] PayloadOf(this SettingsMessage settings, string id)
    {
        (int number, RoomMessage room) = settings.Rooms.Index().First(room => room.Item.Id == id);
        return room.Encode(settings.Plan!.Hash, number);
    }
}
