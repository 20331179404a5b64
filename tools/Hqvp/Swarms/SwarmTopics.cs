using Hqvp.Protocol;

namespace Hqvp.Cli.Swarms;

/// <summary>The topics of one swarm.</summary>
internal sealed record SwarmTopics(string Swarm)
{
    public const string EventLeaf = "event";
    public const string ClaimLeaf = "claim";

    public string Root { get; } = Topics.Root(Swarm);

    public string Settings => Root + Topics.Settings;

    public string Event => Root + EventLeaf;

    public string Node(string id, string leaf) => $"{Root}{Topics.Nodes}{id}/{leaf}";

    /// <summary>The id and the rest of a node's topic; null for any other topic.</summary>
    public (string Id, string Leaf)? Split(string topic) =>
        topic.StartsWith(Root + Topics.Nodes, StringComparison.Ordinal)
        && topic[(Root.Length + Topics.Nodes.Length)..].Split('/', 2) is [string id, string leaf]
        && Geometry.Ids.IsValid(id)
            ? (id, leaf)
            : null;
}
