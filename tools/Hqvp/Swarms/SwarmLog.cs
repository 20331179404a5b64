using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Swarms;

/// <summary>Gives one line for each change of the broker, a node, its sensors or a room.</summary>
/// <param name="absenceOf">Why the node of a device is not online, if that is known.</param>
internal sealed class SwarmLog(Func<string, string?> absenceOf)
{
    // A state is told once it has lasted this long, which keeps those of a board that is solving out of the log.
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(500);

    private readonly Dictionary<string, string> _told = [];
    private Dictionary<string, Fact> _before = [];

    /// <summary>Returns on <paramref name="stop"/>, which is how the commands that call it are meant to end.</summary>
    public static async Task FollowAsync(LiveSwarm swarm, CancellationToken stop)
    {
        SwarmLog log = new(swarm.AbsenceOf);
        while (!stop.IsCancellationRequested)
        {
            log.Look(swarm.Snapshot).ForEach(Write);
            await Task.Delay(Period, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public static void Write(string line) => Console.Error.WriteLine($"{DateTime.Now:yyyy-MM-dd HH:mm:ss} {line}");

    public static void Warn(string warning) => Write($"warning: {warning}");

    /// <summary>The lines for what has changed, and was already so at the last look.</summary>
    public List<string> Look(SwarmSnapshot swarm)
    {
        Dictionary<string, Fact> now = FactsOf(swarm).ToDictionary(fact => fact.Subject);
        List<string> lines = [];
        foreach (Fact fact in now.Values.Where(fact => fact == _before.GetValueOrDefault(fact.Subject)))
        {
            if (_told.TryGetValue(fact.Subject, out string? told) ? told != fact.State : !fact.GoesWithoutSaying)
            {
                lines.Add($"{fact.Subject}: {fact.State}");
            }

            _told[fact.Subject] = fact.State;
        }

        foreach (string gone in _told.Keys.Except(swarm.Connected ? now.Keys.Union(_before.Keys) : _told.Keys).ToList())
        {
            _told.Remove(gone);
        }

        _before = now;
        return lines;
    }

    private IEnumerable<Fact> FactsOf(SwarmSnapshot swarm)
    {
        yield return swarm.Connected
            ? new("the broker", "connected", true)
            : new("the broker", "out of reach; trying again");
        if (!swarm.Connected)
        {
            yield break;
        }

        foreach (NodeSnapshot node in swarm.Nodes)
        {
            yield return !node.IsOnline ? Absent(node.Id, "offline")
                : node.IsAsleep ? new(node.Id, "asleep between reports")
                : node.IsVirtual ? new(node.Id, node.Status!.Limit ?? "online", IsPlain(swarm, node))
                : new(node.Id, node.Status!.State);
            yield return new($"the sensors of {node.Id}", node.SensorFault ?? "working", node.SensorFault is null);
        }

        foreach (Agent agent in swarm.Missing)
        {
            yield return Absent(agent.Id, "missing");
        }

        foreach (RoomSnapshot room in swarm.Rooms)
        {
            yield return new($"room {room.Room.Name}", room.IsUncovered ? "uncovered" : "covered", !room.IsUncovered);
        }

        foreach ((string subject, string trouble) in ReadingWarnings.Of(swarm))
        {
            yield return new($"warning: {subject}", trouble);
        }
    }

    private static bool IsPlain(SwarmSnapshot swarm, NodeSnapshot node) => node.Status!.Limit is null
        && swarm.File?.Agents.Any(agent => agent.Id == node.Id && Bridging.Device.IsNeededBy(agent)) != true;

    private Fact Absent(string id, string state) => new(id, absenceOf(id) is { } why ? $"{state} ({why})" : state);

    /// <param name="GoesWithoutSaying">Whether the state is left untold when it is the subject's first.</param>
    private sealed record Fact(string Subject, string State, bool GoesWithoutSaying = false);
}
