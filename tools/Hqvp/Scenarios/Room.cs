namespace Hqvp.Cli.Scenarios;

/// <summary>A room as a file draws it: usually one outline, but it may have several parts, and holes.</summary>
internal sealed record DrawnRoom(string Name, Walls Walls);

/// <summary>A part of the floor that is shared out among the agents in it, and among no others.</summary>
/// <param name="Name">What the user calls it.</param>
/// <param name="Id">The name as it can stand in a topic. A name that is a valid id is its own.</param>
/// <param name="Workspace">The convex polygon in which its cells are solved.</param>
/// <param name="Floor">Null where the room is the whole of that polygon.</param>
internal sealed record Room(string Name, string Id, IReadOnlyList<Point> Workspace, FloorPlan? Floor)
{
    /// <summary>The name and the id of what lies in the workspace and in no named room.</summary>
    public const string Rest = "$rest";

    private readonly Lazy<FloorPlan> _plan = new(() => Floor ?? new([Workspace]));

    /// <summary>The room as the user drew it, before obstacles and other rooms were cut out of it.</summary>
    public Lazy<FloorPlan>? Drawn { private get; init; }

    public (Point Min, Point Max) Bounds { get; } = Polygon.Bounds(Workspace);

    /// <summary>The room's clean rings, with the room on their left.</summary>
    public IReadOnlyList<IReadOnlyList<Point>> Rings => Floor?.Rings ?? [Workspace];

    public double Area => Floor?.Area ?? Polygon.SignedArea(Workspace);

    /// <summary>The room's shape, whether or not it is convex.</summary>
    public FloorPlan Plan => _plan.Value;

    /// <summary>Whether a point lies in the room or on one of its walls.</summary>
    public bool Contains(Point point) => point.X >= Bounds.Min.X && point.X <= Bounds.Max.X
        && point.Y >= Bounds.Min.Y && point.Y <= Bounds.Max.Y && Plan.Contains(point);

    public bool WasDrawnRound(Point point) => Drawn?.Value.Contains(point) == true;

    /// <summary>How far a point lies outside the room; 0 in it.</summary>
    public double DistanceTo(Point point) => (Plan.Nearest(point) - point).Length;

    /// <summary>A cheap lower bound of <see cref="DistanceTo"/>.</summary>
    public double DistanceToBounds(Point point) => double.Hypot(
        point.X - Math.Clamp(point.X, Bounds.Min.X, Bounds.Max.X),
        point.Y - Math.Clamp(point.Y, Bounds.Min.Y, Bounds.Max.Y));
}
