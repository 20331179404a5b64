using Hqvp.Cli.Bridging;
using Hqvp.Cli.Scenarios;
using Hqvp.Geometry;

namespace Hqvp.Cli.Swarms;

/// <summary>Gives one line for each change of the broker, a node, its sensors or a room.</summary>
/// <param name="absenceOf">Why the node of a device is not online, if that is known.</param>
/// <param name="refusal">Why the broker turns this client away, if it does.</param>
internal sealed class SwarmLog(Func<string, string?> absenceOf, Func<string?> refusal)
{
    // A state is told once it has lasted this long, which keeps those of a board that is solving out of the log.
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(500);

    private readonly Dictionary<string, string> _told = [];
    private Dictionary<string, Fact> _before = [];

    /// <summary>Returns on <paramref name="stop"/>, which is how the commands that call it are meant to end.</summary>
    public static async Task FollowAsync(LiveSwarm swarm, CancellationToken stop)
    {
        SwarmLog log = new(swarm.AbsenceOf, () => swarm.Client.Refusal);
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

        foreach (string gone in swarm.Connected ? _told.Keys.Except(now.Keys).Except(_before.Keys).ToList() : [])
        {
            // Of all subjects, only a node's is a bare id.
            lines.AddRange(Ids.IsValid(gone) ? [$"{gone}: forgotten"] : []);
            _told.Remove(gone);
        }

        _before = now;
        return lines;
    }

    private IEnumerable<Fact> FactsOf(SwarmSnapshot swarm)
    {
        yield return swarm.Connected
            ? new("the broker", "connected", true)
            : new("the broker", $"out of reach; trying again{(refusal() is { } why ? $". {why}" : "")}");
        if (!swarm.Connected)
        {
            yield break;
        }

        HashSet<string> devices = [.. swarm.File?.Agents.Where(Device.IsNeededBy).Select(agent => agent.Id) ?? []];
        foreach (NodeSnapshot node in swarm.Nodes)
        {
            yield return node switch
            {
                { IsOnline: false } => Absent(node.Id, "offline"),
                { Status.RoomFault: { } fault } => new(node.Id, fault),
                { Status: { Limit: not null } or { Duplicate: true } or { State: "settings-differ" } } =>
                    new(node.Id, node.Status.State),
                { IsAsleep: true } => new(node.Id, "asleep between reports"),
                { IsVirtual: true } => new(node.Id, "online", GoesWithoutSaying: !devices.Contains(node.Id)),
                _ => new(node.Id, node.Status!.State),
            };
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

    private Fact Absent(string id, string state) => new(id, absenceOf(id) is { } why ? $"{state} ({why})" : state);

    /// <param name="GoesWithoutSaying">Whether the state is left untold when it is the subject's first.</param>
    private sealed record Fact(string Subject, string State, bool GoesWithoutSaying = false);
}
