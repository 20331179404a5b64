using System.Collections.Immutable;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Hqvp.Geometry;

namespace Hqvp.Cli.Swarms;

/// <summary>
/// What a swarm has published, in the file's coordinates. Its strings came from the broker: they are printable,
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
    /// <summary>The scenario that the tool was started with, if any.</summary>
    public Scenario? File { get; init; }

    /// <summary>The file's agents of which the broker knows nothing.</summary>
    public IReadOnlyList<Agent> Missing { get; init; } = [];

    public IReadOnlyDictionary<string, ReadingSummary> Readings { get; init; } =
        ImmutableSortedDictionary<string, ReadingSummary>.Empty;

    /// <summary>In the order of the settings; none for an open floor.</summary>
    public IReadOnlyList<RoomSnapshot> Rooms { get; init; } = [];

    public IEnumerable<NodeSnapshot> Online => Nodes.Where(node => node.IsOnline);

    /// <summary>The ids of the nodes that should answer a command.</summary>
    public IEnumerable<string> Answering => Online.Where(node => !node.IsLeastPeer).Select(node => node.Id);

    /// <summary>
    /// The reference agent's gain as most nodes have it, if that is not their least gain. Balance holds it at its
    /// first value while the gains move.
    /// </summary>
    public float? HeldReferenceGain => Online.Select(node => node.Outline).Where(own => own?.Reference is not null)
        .GroupBy(own => own!.Reference!.Mu == own.LeastGain ? (float?)null : own.Reference.Mu)
        .MaxBy(gain => gain.Count())?.Key;

    /// <summary>Each room as a swarm of its own. First come the nodes in no room: on an open floor, all.</summary>
    public IEnumerable<SwarmSnapshot> ByRoom()
    {
        ILookup<string?, NodeSnapshot> nodes = Nodes.ToLookup(node => node.Room);
        return (Settings?.ByRoom() ?? [])
            .Select(each => this with { Settings = each.Setup, Nodes = [.. nodes[each.Room.Name]], Rooms = [] })
            .Prepend(this with { Nodes = [.. nodes[null]] });
    }

    public NodeSnapshot? Find(string id) => Nodes.FirstOrDefault(node => node.Id == id);

    public NodeSnapshot Require(string id) => Find(id) ?? throw new BadInputException(
        $"The swarm \"{Name}\" has no node {Quote.Of(id)}. It has {Names.List([.. Nodes.Select(node => node.Id)])}.");

    /// <summary>The present layout: the nodes that are online, where and as they are.</summary>
    public Scenario ToScenario() => ToPartition().Scenario;

    /// <summary>The cells of the nodes that are online.</summary>
    /// <param name="file">Its agents come first and in its order, and its workspace keeps all its digits.</param>
    public Partition ToPartition(Scenario? file = null)
    {
        Dictionary<string, CellResult> online = Online
            .Where(node => node.Cell is not null && (node.Room is not null || Rooms.Count == 0))
            .ToDictionary(node => node.Id, node => node.Cell! with { Agent = node.WithReadings(node.Cell!.Agent) });
        if (Settings is null || online.Count == 0)
        {
            throw new RunFailedException($"No node of the swarm \"{Name}\" is online with a cell.");
        }

        string[] order = [.. (file?.Agents ?? []).Select(agent => agent.Id).Union(online.Keys), Ids.Reference];
        CellResult[] cells = [.. order.Where(online.ContainsKey)
            .Select(id => online[id] with { Neighbors = [.. order.Intersect(online[id].Neighbors)] })];
        Scenario layout = (file ?? Settings.Site) with { Agents = [.. cells.Select(cell => cell.Agent)] };
        if (layout.Reference is { Mu: null } open && HeldReferenceGain is float held)
        {
            layout = layout with { Reference = open with { Mu = ScenarioSettings.AsWritten(held) } };
        }

        return new(layout, cells)
        {
            Agreed = [.. MeansOf(null, Readings), .. Rooms.SelectMany(room => MeansOf(room.Room.Name, room.Readings))],
        };

        static IEnumerable<ReadingMean> MeansOf(string? room, IReadOnlyDictionary<string, ReadingSummary> means) =>
            means.Select(one => new ReadingMean(one.Key, one.Value.Mean, one.Value.Min, one.Value.Max, one.Value.Weight)
            {
                Room = room,
            });
    }
}

/// <param name="Living">The ids of its nodes that are online.</param>
/// <param name="Uncovered">The area that none of them has.</param>
internal sealed record RoomSnapshot(
    Room Room, IReadOnlyList<string> Living, double Uncovered, IReadOnlyDictionary<string, ReadingSummary> Readings)
{
    public bool IsUncovered => Living.Count == 0;
}

/// <summary>The last thing a node published on each of its topics, which outlives the node.</summary>
internal sealed record NodeSnapshot(string Id)
{
    /// <summary>Sets its cell apart from its neighbours' on the map.</summary>
    public string Color { get; init; } = "";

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

    /// <summary>The name of the room that the node is in; null on a floor without rooms.</summary>
    public string? Room { get; init; }

    /// <summary>Where the goal cover last sent it.</summary>
    public Point? Waypoint { get; init; }

    /// <summary>The last report, if the node stands for a sleeping board. A live one is dated when it came.</summary>
    public SleepReport? Report { get; init; }

    public bool IsAsleep => IsOnline && Report is not null;

    /// <summary>What is wrong with the board's sensors, if anything.</summary>
    public string? SensorFault => Report is null ? Health?.SensorFault : Report.Fault;

    /// <summary>What the node last told its peers.</summary>
    public Wire.RecordMessage? Record { get; init; }

    public IReadOnlyDictionary<string, Reading> Readings { get; init; } = ReadingMessages.None;

    /// <summary>The position and metric that its cell was solved with, or else those of its record.</summary>
    public Wire.AgentValues? Values => Outline?.Agent ?? Record?.Agent;

    /// <summary>Whether the node knows its cell's area and neighbours, but has no room to draw it.</summary>
    public bool OmitsOutline => Outline is { Overflowed: true, Area: > 0 };

    public int? SettingsDigest => Outline?.SettingsDigest ?? Record?.SettingsDigest;

    /// <summary>
    /// A node that publishes only its status and its record. It answers no command, and its cell is the tool's work.
    /// </summary>
    public bool IsLeastPeer => this is { Record: not null, Outline: null, Health: null, IsVirtual: false };

    /// <summary>The agent with this node's readings, as a scenario holds them.</summary>
    public Agent WithReadings(Agent agent) => Readings.Count == 0 ? agent : agent with
    {
        Readings = Readings.ToDictionary(one => one.Key, one => one.Value.Value),
        Units = Readings.Where(one => one.Value.Unit != "").ToDictionary(one => one.Key, one => one.Value.Unit),
    };
}

/// <param name="Note">Progress towards the goal: empty, "working", "reached" or "unreachable: why".</param>
internal sealed record NodeStatus(string State, bool Certified, string Note, int Boot = 0)
{
    public bool Offline => State == "offline";

    public bool Duplicate => State == "duplicate-id";

    /// <summary>Why the node cannot find its room, and the cure; null if that is not its trouble.</summary>
    public string? RoomFault => Note.StartsWith("the broker has no room ", StringComparison.Ordinal)
        ? $"{Note}, which the node was told to stay in; give it another with 'hqvp set ID --room NAME|auto'"
        : Note == "the broker lacks the rooms" ? $"{Note}; publish them with 'hqvp set --scenario FILE'"
        : null;

    /// <summary>The limit of a board that the node has met, which waiting does not lift.</summary>
    public string? Limit => State switch
    {
        "table-full" => "table-full: more peers shape the cell, or share its sums, than a node can hold",
        "overflowed" => "overflowed: the node's solver could not compute the cell",
        _ => null,
    };
}

internal sealed record NodeHealth(double? SolveMillis, long? FreeHeap, int? Signal, long? Reconnects, long? Dropped)
{
    public string? SensorFault { get; init; }
}

internal sealed record SwarmEvent(string Id, Point At, IReadOnlyList<EventClaim> Claims)
{
    public DateTimeOffset Seen { get; init; }
}

internal sealed record EventClaim(string Node, bool Certified);

internal readonly record struct Matrix(double Xx, double Xy, double Yy);

internal readonly record struct Box(Point Min, Point Max);
