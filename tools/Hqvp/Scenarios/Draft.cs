using Hqvp.Cli.Scenarios.Systems;

namespace Hqvp.Cli.Scenarios;

/// <summary>What a file says, before its positions are projected and its walls are checked.</summary>
internal sealed record Draft(IReadOnlyList<Agent> Agents)
{
    private readonly CoordinateSystem? _system;

    /// <summary>What messages call the file.</summary>
    public string Name { get; init; } = "";

    public CoordinateSystem System
    {
        get => _system ?? (InDegrees ? CoordinateSystem.Wgs84 : CoordinateSystem.Unstated);
        init => _system = value;
    }

    /// <summary>The box around its outlines or, without any, its agents; null if it has neither.</summary>
    public (Point Min, Point Max)? Extent =>
        Outlines.Any(outline => outline.Count > 0) ? Polygon.Bounds([.. Outlines.SelectMany(outline => outline)])
        : Agents.Count > 0 ? Polygon.Bounds([.. Agents.Select(agent => agent.Position)])
        : null;

    /// <summary>Whether it comes from a drawing, to which --scale and --flip apply.</summary>
    public bool IsDrawing { get; init; }

    /// <summary>Whether its polygons name their storeys.</summary>
    public bool HasFloors { get; init; }

    /// <summary>Whether the agents' rooms come from a column that the user did not pick.</summary>
    public bool RoomsAreGuessed { get; init; }

    public Walls Walls { get; init; } = Walls.None;

    public IReadOnlyList<DrawnRoom> Rooms { get; init; } = [];

    public Backdrop? Backdrop { get; init; }

    /// <summary>The workspace's outlines or, where it has none, the rooms'.</summary>
    public IEnumerable<IReadOnlyList<Point>> Outlines =>
        Walls.Outlines.Count > 0 ? Walls.Outlines : Rooms.SelectMany(room => room.Walls.Outlines);

    public Reference? Reference { get; init; }

    public DensityMap? Density { get; init; }

    /// <summary>Whether every position is a longitude and a latitude.</summary>
    public bool InDegrees { get; init; }

    /// <summary>Where the plane of a site in degrees touches the Earth, if the file says.</summary>
    public Point? Origin { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public Draft Warn(params IEnumerable<string> warnings) => this with { Warnings = [.. Warnings, .. warnings] };

    /// <summary>The draft with every position moved. The function is also told whose position it is.</summary>
    public Draft Select(Func<Point, string, Point> move) => this with
    {
        Walls = Walls.Select(corner => move(corner, "a corner")),
        Rooms = [.. Rooms.Select(room => room with
        {
            Walls = room.Walls.Select(corner => move(corner, $"a corner of the room {Quote.Of(room.Name)}")),
        })],
        Backdrop = Backdrop is null ? null : Backdrop with
        {
            Min = move(Backdrop.Min, "the backdrop"),
            Max = move(Backdrop.Max, "the backdrop"),
        },
        Agents = [.. Agents.Select(agent => agent.MovedTo(move(agent.Position, $"agent \"{agent.Id}\"")))],
        Reference = Reference?.At is { } at ? Reference with { At = move(at, "the reference agent") } : Reference,
        Density = Density is null ? null : Density with
        {
            Peaks = [.. Density.Peaks.Select((peak, i) => peak.MovedTo(move(peak.Position, $"peak {i + 1}")))],
        },
    };
}
