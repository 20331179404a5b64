using System.CommandLine;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Geometry;

namespace Hqvp.Cli.Commands;

internal sealed class EventCommand : Command
{
    private const int LongestId = 32;

    private readonly BrokerOptions _broker = new();
    private readonly Argument<double> _x = NumberOptions.Coordinate("X");
    private readonly Argument<double> _y = NumberOptions.Coordinate("Y");
    private readonly Option<string?> _id = new("--id") { Description = "The event's id, if not a random one" };
    private readonly Option<double> _timeout = NumberOptions.Timeout(3, "How long to wait for claims");

    public EventCommand()
        : base("event", "Publish a point of interest and show which node claims it.")
    {
        Add(_x);
        Add(_y);
        Add(_id);
        Add(_timeout);
        _broker.AddTo(this);
        SetAction(RunAsync);
    }

    /// <summary>Why no node should claim the point; null if one should.</summary>
    private static string? ExplainNoClaim(SwarmClient swarm, Point at)
    {
        (float x, float y) = swarm.View.Settings.Frame().ToLocal(at);
        if (swarm.View.Settings?.ToSettings().Workspace.Contains(x, y) == false)
        {
            return $"it is outside the workspace{(swarm.View.Settings.Floor is null ? "" : " or in an obstacle")}";
        }

        SwarmSnapshot now = swarm.View.Snapshot;
        Room? room = now.Settings?.Site.RoomAt(at);
        NodeSnapshot[] rivals = [.. now.Online.Where(node => node.Room == room?.Name)];
        Agent? cheapest = rivals.SelectMany(node => new[] { node.Cell?.Agent, node.Reference })
            .Append(now.Settings?.HasRanges == true ? Agent.OutOfRange : null)
            .OfType<Agent>().MinBy(agent => agent.Cost(at));
        return room?.Contains(at) == false ? "it is in no room, or in an obstacle"
            : room is not null && rivals.Length == 0 ? $"the room {room.Name} has no living node"
            : ReferenceEquals(cheapest, Agent.OutOfRange) ? "it is out of every node's range"
            : cheapest?.Id == Ids.Reference ? "it is in the coverage hole"
            : null;
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancel)
    {
        string id = parsed.GetValue(_id) ?? RandomName.Next();
        if (id.Length is 0 or > LongestId || FlatJson.Printable(id) != id)
        {
            throw new BadInputException($"--id takes 1 to {LongestId} printable characters.");
        }

        TimeSpan timeout = parsed.GetTime(_timeout);
        await using SwarmClient swarm = await _broker.ConnectAsync(parsed, cancel);
        await swarm.RequireNodesAsync(cancel);
        if (!swarm.View.Snapshot.Online.Any())
        {
            throw new RunFailedException($"No node of the swarm \"{swarm.Topics.Swarm}\" is online to claim an event.");
        }

        SwarmSetup? setup = swarm.View.Snapshot.Settings;
        Point at = UserPlaces.Read(new(parsed.GetValue(_x), parsed.GetValue(_y)), setup, "the event");
        string place = setup?.Site.Describe(at) ?? $"{at}";
        await swarm.PublishEventAsync(id, at, cancel);

        // A node that answers has seen the event, and its claim has arrived.
        await swarm.CallRollAsync(swarm.View.Snapshot.Answering, timeout, cancel);
        IReadOnlyList<EventClaim> claims = swarm.View.Snapshot.Events.LastOrDefault(seen => seen.Id == id)?.Claims
            ?? throw swarm.NotAllowed();
        if (claims.Count == 0)
        {
            string why = ExplainNoClaim(swarm, at) ?? throw new RunFailedException(
                $"No node claimed the event at {place}. Its owner is off, unsettled, or does not handle events.");
            Console.WriteLine($"No node claims the event {id} at {place}: {why}.");
        }

        foreach (EventClaim claim in claims)
        {
            string doubt = claim.Certified ? "" : ", but is not sure of its cell";
            Console.WriteLine($"{claim.Node} claims the event {id} at {place}{doubt}.");
        }
    }
}
