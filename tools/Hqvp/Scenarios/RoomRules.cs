using NetTopologySuite.Index.Strtree;
using NetTopologySuite.Operation.OverlayNG;
using MultiPolygon = NetTopologySuite.Geometries.MultiPolygon;
using Shape = NetTopologySuite.Geometries.Geometry;

namespace Hqvp.Cli.Scenarios;

/// <summary>Cuts the rooms that a file draws out of its floor.</summary>
internal static class RoomRules
{
    // Rooms drawn edge to edge in degrees overlap or gape by a hairline once they are projected. This part of the
    // floor's diagonal is the mean width up to which that is not worth a word.
    private const double Hairline = 1e-5;

    /// <summary>The scenario on other walls and rooms, which are in its own planar coordinates.</summary>
    /// <param name="walls">With no outline, the rooms are the floor.</param>
    /// <exception cref="BadInputException">A name or a polygon is unusable, or an agent's room unknown.</exception>
    public static Scenario WithRooms(this Scenario scenario, Walls walls, IReadOnlyList<DrawnRoom> drawn)
    {
        scenario = scenario with { Rooms = [], DrawnRooms = drawn, DrawnWalls = drawn.Count == 0 ? null : walls };
        if (drawn.Count > 0)
        {
            RequireNames(drawn);
            Shape[] shapes = [.. drawn.Select(room => ShapeOf(room, scenario))];
            Walls union = walls.Outlines.Count > 0 ? Walls.None : Walls.Of(OverlayNGRobust.Union(shapes));
            scenario = Cut(
                scenario.WithWalls(
                    new([.. walls.Outlines, .. union.Outlines], [.. walls.Obstacles, .. union.Obstacles])),
                shapes);
        }
        else
        {
            scenario = scenario.WithWalls(walls);
        }

        RequireKnownRooms(scenario);
        return scenario;
    }

    /// <summary>
    /// The scenario with no room of over so many corners, and warnings of what that changed. Its rooms are then the
    /// floor, so that it can be saved as it is.
    /// </summary>
    public static Scenario WithSimplifiedRooms(this Scenario scenario, int corners)
    {
        IReadOnlyList<(Room? Room, Scenario Scenario)> rooms = scenario.ByRoom();
        Scenario result = scenario;
        bool Fits(Room room) => room.Rings.Sum(ring => ring.Count) <= corners;

        // Simplified rooms can overlap, and the later one then gains corners, so fewer are tried until all fit.
        for (int aim = corners; !result.Rooms.All(Fits); aim = aim * 7 / 8)
        {
            (string Name, Scenario Alone)[] simple = [..
                from each in rooms
                let name = each.Room!.Name.TrimStart('$')
                select (name, ScenarioFile.At($"room {Quote.Of(name)}", () => each.Scenario.Simplified(aim)))];
            IEnumerable<string> changes = simple.SelectMany(
                room => room.Alone.Warnings, (room, warning) => $"room {Quote.Of(room.Name)}: {warning}");
            result = scenario with
            {
                Agents = [.. scenario.Agents.Select(agent => agent with { Room = agent.Room?.TrimStart('$') })],
            };
            result = result.WithRooms(
                Walls.None, [.. simple.Select(room => new DrawnRoom(room.Name, room.Alone.Walls))]);
            result = result with { Warnings = [.. scenario.Warnings, .. SwarmRules.Few(changes)] };
        }

        return result;
    }

    /// <summary>Refuses an agent whose room is none of the scenario's.</summary>
    public static void RequireKnownRooms(Scenario scenario)
    {
        if (scenario.Rooms.Count > 0
            && scenario.Agents.FirstOrDefault(agent => agent.Room is { } name && scenario.FindRoom(name) is null) is
            { Room: { } unknown } lost)
        {
            throw new BadInputException(
                $"agent \"{lost.Id}\" is in the room {Quote.Of(unknown)}, but the rooms are " +
                Quote.List(scenario.Rooms.Select(room => Quote.Of(room.Name))));
        }
    }

    private static void RequireNames(IReadOnlyList<DrawnRoom> rooms)
    {
        if (rooms.Count > Limits.Rooms)
        {
            throw new BadInputException($"there are {rooms.Count} rooms; the limit is {Limits.Rooms}");
        }

        HashSet<string> names = [];
        foreach (string name in rooms.Select(room => room.Name))
        {
            if (name is [] or ['$' or '=', ..] || name.Length > Limits.RoomNameLength || name.Any(char.IsControl))
            {
                throw new BadInputException(
                    $"the room name {Quote.Of(name)} is unusable: a name is 1 to {Limits.RoomNameLength} " +
                    "characters on one line, and starts with neither $ nor =");
            }

            if (!names.Add(name))
            {
                throw new BadInputException(
                    $"two rooms are named {Quote.Of(name)}; rename one, or give one room both lists of corners");
            }
        }
    }

    private static Shape ShapeOf(DrawnRoom room, Scenario scenario)
    {
        try
        {
            return Shapes.FromRings(scenario.WithWalls(room.Walls).Rings);
        }
        catch (BadInputException error)
        {
            throw new BadInputException(
                $"room {Quote.Of(room.Name)}: {error.Message.Replace("the workspace", "its outline")}");
        }
    }

    private static Scenario Cut(Scenario scenario, Shape[] shapes)
    {
        IReadOnlyList<DrawnRoom> drawn = scenario.DrawnRooms;
        Shape floor = scenario.Floor?.Shape ?? scenario.Workspace.ToPolygon();
        bool areTheFloor = scenario.DrawnWalls is { Outlines: [] };
        STRtree<int> index = new();
        foreach ((int i, Shape shape) in shapes.Index())
        {
            index.Insert(shape.EnvelopeInternal, i);
        }

        IdMaker ids = new(drawn.Select(room => room.Name));
        (List<Room> rooms, List<string> overlaps, List<string> lost) = ([], [], []);
        foreach ((int i, DrawnRoom room) in drawn.Index())
        {
            Shape own = areTheFloor && scenario.DrawnWalls is { Obstacles: [] } ? shapes[i] : Both(shapes[i], floor);
            foreach (int earlier in index.Query(shapes[i].EnvelopeInternal).Where(other => other < i).Order())
            {
                if (Both(own, shapes[earlier]) is { Area: > 0 } shared)
                {
                    own = Without(own, shapes[earlier]);
                    if (shared.Area > Hairline * scenario.Size * shared.Length / 2)
                    {
                        overlaps.Add(
                            $"the rooms {Quote.Of(drawn[earlier].Name)} and {Quote.Of(room.Name)} overlap by an " +
                            $"area of {shared.Area:G4}, which goes to the first");
                    }
                }
            }

            if (ToRoom(room.Name, ids.Make(room.Name, $"room-{i + 1}"), own, scenario) is { } cut)
            {
                rooms.Add(cut with { Drawn = new(() => new(FloorRules.CleanRings(shapes[i], tolerance: 0))) });
            }
            else
            {
                lost.Add($"the room {Quote.Of(room.Name)} is left out: it has no floor of its own");
            }
        }

        if (!areTheFloor && ToRoom(Room.Rest, Room.Rest, Without(floor, OverlayNGRobust.Union(shapes)), scenario) is
            { } rest)
        {
            rooms.Add(rest);
        }

        return scenario with
        {
            Rooms = rooms,
            Warnings = [.. scenario.Warnings, .. SwarmRules.Few(overlaps), .. SwarmRules.Few(lost)],
        };
    }

    private static Room? ToRoom(string name, string id, Shape shape, Scenario scenario)
    {
        Shape solid = shape.Factory.BuildGeometry(
            shape.Polygons().Where(piece => piece.Area > Hairline * scenario.Size * piece.Length / 2));
        if (solid.IsEmpty)
        {
            return null;
        }

        Scenario alone = ScenarioFile.At($"room {Quote.Of(name)}", () => scenario.WithWalls(Walls.Of(solid)));
        return new(name, id, alone.Workspace, alone.Floor);
    }

    private static MultiPolygon Both(Shape one, Shape other) =>
        Solid(OverlayNGRobust.Overlay(one, other, OverlayNG.INTERSECTION));

    private static MultiPolygon Without(Shape one, Shape other) =>
        Solid(OverlayNGRobust.Overlay(one, other, OverlayNG.DIFFERENCE));

    // An overlay also yields the lines and points in which polygons touch, and takes no such mixture in turn.
    private static MultiPolygon Solid(Shape shape) => shape.Factory.CreateMultiPolygon([.. shape.Polygons()]);
}
