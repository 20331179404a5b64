using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Swarms;

/// <summary>
/// A running swarm as its broker shows it, in the file's coordinates. Actions throw <see cref="BadInputException"/>
/// or <see cref="RunFailedException"/> with a message for the user.
/// </summary>
internal interface ILiveSwarm
{
    /// <summary>The same instance until something changes.</summary>
    SwarmSnapshot Snapshot { get; }

    /// <summary>Completes when the node has accepted the change.</summary>
    Task SetNodeAsync(string id, NodeChange change, CancellationToken cancel);

    /// <summary>Switches the swarm's goal to "none", "cover" or "balance".</summary>
    Task SetGoalAsync(string goal, CancellationToken cancel);

    /// <summary>Switches a virtual node. Off is a power cut, so the broker publishes the node's will.</summary>
    Task SetPowerAsync(string id, bool on, CancellationToken cancel);

    /// <summary>Returns the new event's id. Its claims appear in <see cref="SwarmSnapshot.Events"/>.</summary>
    Task<string> PublishEventAsync(double x, double y, CancellationToken cancel);

    /// <summary>Starts a virtual node, shaped like the nearest node, and returns its id.</summary>
    Task<string> AddNodeAsync(Point at, CancellationToken cancel) => throw Fixed();

    /// <summary>Ends a virtual node and clears what the broker retains of it.</summary>
    Task RemoveNodeAsync(string id, CancellationToken cancel) => throw Fixed();

    /// <summary>Starts a removed node again, as it was.</summary>
    Task RestoreNodeAsync(string id, CancellationToken cancel) => throw Fixed();

    /// <summary>A node's gain without what balance has added to it; null if that is not known.</summary>
    double? ConfiguredGainOf(string id) => null;

    /// <summary>
    /// Ends the goal, and returns to the scenario: its virtual nodes and no others, with their first values.
    /// </summary>
    Task ResetAsync(CancellationToken cancel) => throw Fixed();

    /// <summary>Replaces the swarm's density. Null makes all places matter alike.</summary>
    Task SetDensityAsync(DensityMap? density, CancellationToken cancel) => throw Fixed();

    private static BadInputException Fixed() => new("This swarm cannot be changed in that way.");
}

/// <summary>What to change in a node; null leaves a value as it is. X and Y go together.</summary>
internal sealed record NodeChange
{
    /// <summary>Whether to start from the values that the node was configured with.</summary>
    public bool Reset { get; init; }

    public double? X { get; init; }

    public double? Y { get; init; }

    public Matrix? P { get; init; }

    public double? Mu { get; init; }

    public double? Share { get; init; }

    /// <summary>The id of the room that the node is in wherever it stands; empty to go by its position.</summary>
    public string? Room { get; init; }
}
