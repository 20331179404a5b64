using Hqvp.Geometry;

namespace Hqvp.Cli.Scenarios;

/// <summary>The paper's agent 0 as the file gives it. A null stands for the default; for the place, the mean.</summary>
internal sealed record Reference(Point? At, double? Lambda, double? Mu);

/// <summary>
/// A swarm in the file's own coordinates, or in metres if those are degrees. The workspace is convex, runs
/// anticlockwise and holds the floor.
/// </summary>
internal sealed record Scenario(IReadOnlyList<Point> Workspace, Reference? Reference, IReadOnlyList<Agent> Agents)
{
    /// <summary>What the user should know about the file, though it can be solved.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The file that was read, or null for the built-in scenario.</summary>
    public string? SourcePath { get; init; }

    /// <summary>The file that the workspace came from, if that is another.</summary>
    public string? WorkspacePath { get; init; }

    /// <summary>The file that the rooms came from, if that is another.</summary>
    public string? RoomsPath { get; init; }

    /// <summary>Null where the floor is the whole workspace.</summary>
    public FloorPlan? Floor { get; init; }

    /// <summary>Null where all places matter alike.</summary>
    public DensityMap? Density { get; init; }

    /// <summary>The plane on which a site in degrees is projected; null for any other.</summary>
    public TangentPlane? Plane { get; init; }

    /// <summary>The rooms that share the floor, with <see cref="Room.Rest"/> last; none for an open floor.</summary>
    public IReadOnlyList<Room> Rooms { get; init; } = [];

    public IReadOnlyList<DrawnRoom> DrawnRooms { get; init; } = [];

    /// <summary>What was drawn beside the rooms, with no outline if they are the floor; null without rooms.</summary>
    public Walls? DrawnWalls { get; init; }

    public Backdrop? Backdrop { get; init; }

    /// <summary>Whether cells end at their agents' ranges. All agents have one, or none has.</summary>
    public bool HasRanges => Agents is [{ HasRange: true }, ..];

    /// <summary>The frame that the swarm's nodes work in. A room keeps the frame of its floor.</summary>
    public LocalFrame Frame => FloorFrame
        ?? (Plane is null ? LocalFrame.For(Workspace) : LocalFrame.FromUserOrigin(Plane.Origin, inDegrees: true));

    private LocalFrame? FloorFrame { get; init; }

    /// <summary>The floor's clean rings, with the floor on their left.</summary>
    public IReadOnlyList<IReadOnlyList<Point>> Rings => Floor?.Rings ?? [Workspace];

    /// <summary>The floor as it was drawn.</summary>
    public Walls Walls => Floor?.Drawn ?? new([Workspace], []);

    /// <summary>The floor's area.</summary>
    public double Area => Floor?.Area ?? Polygon.SignedArea(Workspace);

    public Point Min => Polygon.Bounds(Workspace).Min;

    public Point Max => Polygon.Bounds(Workspace).Max;

    /// <summary>The diagonal of the workspace's bounding box, from which tolerances are derived.</summary>
    public double Size => (Max - Min).Length;

    /// <summary>The 24 agents of the paper's simulation.</summary>
    public static Scenario Paper(ReadOptions? options = null)
    {
        using StreamReader reader = new(typeof(Scenario).Assembly.GetManifestResourceStream("paper.json")!);
        return ScenarioFile.Parse(reader.ReadToEnd(), options);
    }

    /// <summary>How far a point lies off the floor; 0 on it.</summary>
    public double DistanceOff(Point point) =>
        Floor is null ? Math.Max(0, Polygon.Beyond(Workspace, point)) : (Floor.Nearest(point) - point).Length;

    /// <summary>The room with a name or an id, in any case if none matches exactly; null if there is none.</summary>
    public Room? FindRoom(string name) => Rooms.FirstOrDefault(room => room.Name == name || room.Id == name)
        ?? Rooms.FirstOrDefault(room => room.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>The first room that holds a point, or else the nearest; null on a floor without rooms.</summary>
    public Room? RoomAt(Point point)
    {
        // A sensor on a cupboard is in the cupboard's room, even if the floor of the next one is nearer.
        Room? found = Rooms.FirstOrDefault(room => room.Contains(point))
            ?? (DrawnWalls is { Obstacles: [_, ..] } ? Rooms.FirstOrDefault(room => room.WasDrawnRound(point)) : null);
        double least = double.PositiveInfinity;
        foreach (Room room in found is null ? Rooms : [])
        {
            if (room.DistanceToBounds(point) < least && room.DistanceTo(point) is var distance && distance < least)
            {
                (found, least) = (room, distance);
            }
        }

        return found;
    }

    /// <summary>The room that an agent names, or else the one where it stands; null without rooms.</summary>
    public Room? RoomOf(Agent agent) => (agent.Room is { } name ? FindRoom(name) : null) ?? RoomAt(agent.Position);

    /// <summary>A room as a scenario of its own, with its agents, of which there may be none.</summary>
    public Scenario In(Room room) =>
        In(room, Agents.Where(agent => ReferenceEquals(RoomOf(agent), room)), PlaceReference());

    /// <summary>Each room as a scenario of its own. A floor without rooms is one such scenario, with no room.</summary>
    public IReadOnlyList<(Room? Room, Scenario Scenario)> ByRoom()
    {
        ILookup<string?, Agent> agents = Agents.ToLookup(agent => RoomOf(agent)?.Name);
        Agent? reference = PlaceReference();
        return Rooms.Count == 0
            ? [(null, this)]
            : [.. Rooms.Select(room => (room, In(room, agents[room.Name], reference)))];
    }

    /// <summary>A point in the user's own coordinates, for a message.</summary>
    public string Describe(Point point) => Plane?.ToDegrees(point) is { } degrees
        ? $"(longitude {degrees.X:0.#######}, latitude {degrees.Y:0.#######})"
        : $"{new Point(Decimals.Significant(point.X, 12), Decimals.Significant(point.Y, 12))}";

    /// <summary>The agents, grouped by position, matrix and gain. The first of each group keeps the cell.</summary>
    public IEnumerable<Agent[]> Twins() => Agents
        .GroupBy(agent => (agent.Position, agent.Xx, agent.Xy, agent.Yy, agent.Mu))
        .Select(twins => twins.OrderBy(agent => agent.Id, StringComparer.Ordinal).ToArray());

    /// <summary>The agents, and last the reference agent if there is one.</summary>
    public IReadOnlyList<Agent> Everyone() => PlaceReference() is { } reference ? [.. Agents, reference] : Agents;

    /// <summary>
    /// The indices of those that may have a cell in the workspace. This leaves out later twins and whoever is dearer
    /// everywhere than another is anywhere, such as an agent whose position is in the wrong unit.
    /// </summary>
    public IEnumerable<int> ContendersAmong(IReadOnlyList<Agent> agents)
    {
        Dictionary<(Point, double, double, double, double), int> firstTwins = [];
        foreach ((int index, Agent agent) in agents.Index())
        {
            var key = (agent.Position, agent.Xx, agent.Xy, agent.Yy, agent.Mu);
            if (!firstTwins.TryGetValue(key, out int other) || Ids.SortsBefore(agent.Id, agents[other].Id))
            {
                firstTwins[key] = index;
            }
        }

        double ceiling = agents.Min(agent => Workspace.Max(agent.Cost));
        return firstTwins.Values.Where(index => agents[index] is var agent && ceiling >=
            agent.Mu + agent.LeastEigenvalue * Math.Pow(Math.Max(0, Polygon.Beyond(Workspace, agent.Position)), 2));
    }

    /// <summary>Agent 0 with its defaults filled in, or null if the swarm has none.</summary>
    public Agent? PlaceReference()
    {
        if (Reference is null || Agents.Count == 0)
        {
            return null;
        }

        Point at = Reference.At ?? MeanPosition();
        double lambda = Reference.Lambda ?? Agents.Min(agent => agent.LeastEigenvalue) / 2;
        return new(Ids.Reference, at.X, at.Y, lambda, 0, lambda, Reference.Mu ?? Agents.Min(agent => agent.Mu));
    }

    // All rooms have one reference agent, whose defaults come from the whole swarm.
    private Scenario In(Room room, IEnumerable<Agent> agents, Agent? reference) => this with
    {
        Workspace = room.Workspace,
        Floor = room.Floor,
        Agents = [.. agents],
        Reference = reference is null ? Reference : new(reference.Position, reference.Xx, reference.Mu),
        FloorFrame = Frame,
        Rooms = [],
        DrawnRooms = [],
        DrawnWalls = null,
        Warnings = [],
    };

    // The mean of a grid is its middle agent exactly; rounding must not give that agent a speck of a cell.
    private Point MeanPosition()
    {
        Point first = Agents[0].Position;
        Point mean = first + new Point(Agents.Average(a => a.X - first.X), Agents.Average(a => a.Y - first.Y));
        Point nearest = Agents.Select(agent => agent.Position).MinBy(position => (position - mean).Length);
        return (nearest - mean).Length <= 1e-14 * Agents.Max(agent => agent.Position.Length) ? nearest : mean;
    }
}
