using Hqvp.Protocol;

namespace Hqvp.Cli.Swarms;

/// <summary>The topics of one swarm.</summary>
internal sealed record SwarmTopics(string Swarm)
{
    public const string EventLeaf = "event";
    public const string ClaimLeaf = "claim";
    public const string PositionLeaf = "position";
    public const string WaypointLeaf = "waypoint";
    public const string RoomLevel = "room";

    public string Root { get; } = Topics.Root(Swarm);

    public string Settings => Root + Topics.Settings;

    public string Event => Root + EventLeaf;

    public string Plan => Root + "plan/#";

    /// <summary>What the topics of the plan's rooms start with.</summary>
    public string PlanRoom => Root + Topics.PlanRoom;

    public string Alarms => Root + "alarms";

    public string Node(string id, string leaf) => $"{Root}{Topics.Nodes}{id}/{leaf}";

    /// <summary>The filter for a reading's mean over a room, or with none over the floor.</summary>
    public string Mean(string? room, string name) =>
        Node("+", $"{(room is null ? "" : $"{RoomLevel}/{room}/")}{ReadingMessages.MeanLeaf}/{name}");

    /// <summary>The id and the rest of a node's topic; null for any other topic.</summary>
    public (string Id, string Leaf)? Split(string topic) =>
        topic.StartsWith(Root + Topics.Nodes, StringComparison.Ordinal)
        && topic[(Root.Length + Topics.Nodes.Length)..].Split('/', 2) is [string id, string leaf]
        && Geometry.Ids.IsValid(id)
            ? (id, leaf)
            : null;
}
