namespace Hqvp.Cli.Swarms;

/// <summary>
/// What a swarm has published, in the file's coordinates. Every string in it came from the broker and is untrusted.
/// </summary>
/// <param name="Nodes">In the ordinal order of their ids.</param>
/// <param name="Events">The latest few, oldest first.</param>
/// <param name="Ignored">How many messages were malformed.</param>
internal sealed record SwarmSnapshot(
    long Version,
    string Name,
    string Broker,
    bool Connected,
    SwarmSetup? Settings,
    IReadOnlyList<NodeSnapshot> Nodes,
    IReadOnlyList<SwarmEvent> Events,
    long Ignored);

/// <summary>The swarm's settings. A point of the file is <paramref name="Origin"/> plus the nodes' point.</summary>
internal sealed record SwarmSetup(
    IReadOnlyList<Position> Workspace, ReferenceSetup? Reference, string Goal, Position Origin);

/// <param name="At">Null for the mean of the positions.</param>
internal sealed record ReferenceSetup(Position? At, double? Lambda, double? Mu);

/// <summary>The last thing a node published on each of its topics, which outlives the node.</summary>
internal sealed record NodeSnapshot(string Id)
{
    public bool IsVirtual { get; init; }

    public bool IsPowered { get; init; }

    public bool IsOnline { get; init; }

    public NodeStatus? Status { get; init; }

    public AgentRecord? Record { get; init; }

    public PublishedCell? Cell { get; init; }

    public IReadOnlyList<OutlineRing>? Outline { get; init; }

    public NodeHealth? Health { get; init; }
}

/// <param name="Note">Progress towards the goal: empty, "working", "reached" or "unreachable: why".</param>
internal sealed record NodeStatus(bool Online, string State, bool Certified, string Note, bool Duplicate);

internal sealed record AgentRecord(Position At, Matrix P, double Mu, double Share);

/// <param name="Listening">The region that the node subscribes to; null for everything.</param>
/// <param name="Reference">The reference agent as this node placed it.</param>
internal sealed record PublishedCell(
    double Area,
    Position? Centroid,
    int Pieces,
    IReadOnlyList<string> Neighbors,
    double? CommRadius,
    int PeersHeard,
    bool Certified,
    Box? Listening,
    AgentRecord? Reference);

internal sealed record OutlineRing(bool IsHole, IReadOnlyList<OutlineEdge> Edges);

/// <summary>A conic arc that ends at the next edge's start. <paramref name="Neighbor"/> is null on a wall.</summary>
internal sealed record OutlineEdge(Position Start, Position Control, double Weight, string? Neighbor);

internal sealed record NodeHealth(double? SolveMillis, long? FreeHeap, int? Signal, long? Reconnects, long? Dropped);

internal sealed record SwarmEvent(string Id, Position At, IReadOnlyList<EventClaim> Claims);

internal sealed record EventClaim(string Node, bool Certified);

internal readonly record struct Position(double X, double Y);

internal readonly record struct Matrix(double Xx, double Xy, double Yy);

internal readonly record struct Box(double MinX, double MinY, double MaxX, double MaxY);
