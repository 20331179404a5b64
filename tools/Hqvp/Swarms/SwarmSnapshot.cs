using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Swarms;

/// <summary>
/// What a swarm has published, in the file's coordinates. Its strings came from the broker: they are printable ASCII,
/// but may hold markup.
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
    long Ignored)
{
    public IEnumerable<NodeSnapshot> Online => Nodes.Where(node => node.IsOnline);

    public NodeSnapshot? Find(string id) => Nodes.FirstOrDefault(node => node.Id == id);

    public NodeSnapshot Require(string id) => Find(id) ?? throw new BadInputException(
        $"The swarm \"{Name}\" has no node {Quote.Of(id)}. It has {Names.List([.. Nodes.Select(node => node.Id)])}.");
}

/// <summary>The swarm's settings. The goal is "none", "cover" or "balance".</summary>
internal sealed record SwarmSetup(IReadOnlyList<Point> Workspace, Reference? Reference, string Goal, LocalFrame Frame);

/// <summary>The last thing a node published on each of its topics, which outlives the node.</summary>
internal sealed record NodeSnapshot(string Id)
{
    public bool IsVirtual { get; init; }

    public bool IsPowered { get; init; }

    /// <summary>False after its will, and when it has been silent for the peer timeout.</summary>
    public bool IsOnline { get; init; }

    /// <summary>False while all that is known of the node is retained, and so may be stale.</summary>
    public bool WasHeard { get; init; }

    public NodeStatus? Status { get; init; }

    /// <summary>What the next three are read from, in the nodes' frame and exact bits.</summary>
    public Wire.OutlineMessage? Outline { get; init; }

    public CellResult? Cell { get; init; }

    /// <summary>The reference agent as this node placed it.</summary>
    public Agent? Reference { get; init; }

    /// <summary>The part of the workspace's bounding box that the node subscribes to.</summary>
    public Box? Listening { get; init; }

    public NodeHealth? Health { get; init; }
}

/// <param name="Note">Progress towards the goal: empty, "working", "reached" or "unreachable: why".</param>
internal sealed record NodeStatus(string State, bool Certified, string Note, int Boot = 0)
{
    public bool Offline => State == "offline";

    public bool Duplicate => State == "duplicate-id";
}

internal sealed record NodeHealth(double? SolveMillis, long? FreeHeap, int? Signal, long? Reconnects, long? Dropped);

internal sealed record SwarmEvent(string Id, Point At, IReadOnlyList<EventClaim> Claims);

internal sealed record EventClaim(string Node, bool Certified);

internal readonly record struct Matrix(double Xx, double Xy, double Yy);

internal readonly record struct Box(Point Min, Point Max);
