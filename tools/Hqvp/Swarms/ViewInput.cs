using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Swarms;

/// <summary>The state of the tool's own connection to the broker.</summary>
internal enum BrokerLink
{
    Down,

    /// <summary>The connection is open, but the broker does not answer.</summary>
    Stalled,
    Up,
}

/// <summary>
/// Everything that changes a <see cref="SwarmView"/>, apart from time. A recording keeps these, so that a replay
/// shows what the live map did.
/// </summary>
internal abstract record ViewInput
{
    internal sealed record Received(Message Message) : ViewInput;

    internal sealed record Linked(BrokerLink Link) : ViewInput;

    /// <summary>The agents that count as missing while the broker knows nothing of them.</summary>
    internal sealed record Expected(IReadOnlyList<Agent> Agents) : ViewInput;

    /// <summary>A virtual node was started, or switched on or off.</summary>
    internal sealed record Switched(string Id, bool Powered) : ViewInput;

    /// <summary>A virtual node was removed.</summary>
    internal sealed record Removed(string Id) : ViewInput;

    /// <summary>Nothing happened. In a recording this shows that the silence was the swarm's.</summary>
    internal sealed record Waited : ViewInput;
}
