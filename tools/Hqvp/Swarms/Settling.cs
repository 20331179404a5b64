using Hqvp.Cli.Wire;
using Hqvp.Protocol;

namespace Hqvp.Cli.Swarms;

/// <summary>Decides, from what the nodes publish, when a swarm has settled.</summary>
/// <param name="expected">Nodes that must be there. Any other node that is online counts too.</param>
internal sealed class Settling(SwarmClient swarm, IReadOnlyCollection<string> expected)
{
    public const string OtherSettings =
        $"it does not use the swarm's settings; {OlderFirmware}";

    public const string OlderFirmware =
        "firmware 0.2.0 knows no rooms or ranges, and 0.1.0 no floor, density, radius or degrees either";

    private const double Progress = 0.98;
    private const string ShortOfGoal = "short of the goal";

    // Longer than a node holds back a solve or a doubt.
    private static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(300);

    // A table can be full for a moment while a node is still sorting out its peers.
    private static readonly TimeSpan QuietAtLimit = TimeSpan.FromSeconds(2);

    // A goal's round waits 30 s for such a node, and its step may then lift the limit.
    private static readonly TimeSpan QuietAtLimitUnderGoal = TimeSpan.FromSeconds(35);
    private static readonly TimeSpan LongestRollCall = TimeSpan.FromSeconds(30);

    private TimeSpan _rollCallPatience = SwarmClient.RollCallPatience;

    /// <summary>Whether the swarm's goal must have come to an end as well, and its readings be agreed.</summary>
    public bool AwaitsGoal { get; init; }

    /// <summary>Gives the nodes time to act on what they have received.</summary>
    public Func<TimeSpan, CancellationToken, Task> Pause { get; init; } = Task.Delay;

    /// <summary>What was last seen to keep the swarm from being settled.</summary>
    public string Obstacle { get; private set; } = "the nodes are still publishing changes";

    /// <summary>The nodes that have given up on the goal, by their reason.</summary>
    public static string? Unreachable(SwarmSnapshot snapshot) =>
        Names.ByReason(snapshot.Online.Select(node => (node.Id, GaveUp(node) ? node.Status!.Note : null)));

    /// <summary>The nodes that have met one of a board's limits, by that limit.</summary>
    public static string? AtLimits(SwarmSnapshot snapshot) =>
        Names.ByReason(snapshot.Online.Select(node => (node.Id, node.Status!.Limit ?? node.Status.RoomFault
            ?? (node.SettingsDigest is int used && snapshot.Settings?.Matches(used) != true ? OtherSettings : null))));

    /// <summary>The swarm when it has settled as far as its limits let it, or null when the time is up.</summary>
    /// <param name="renews">Whether the time starts again whenever the swarm comes closer to its goal.</param>
    public async Task<SwarmSnapshot?> WaitAsync(TimeSpan patience, CancellationToken cancel, bool renews = false)
    {
        double leastError = 0, greatestError = 0;
        using CancellationTokenSource deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        deadline.CancelAfter(patience);
        try
        {
            while (true)
            {
                if (await TryConfirmAsync(deadline.Token) is { } settled)
                {
                    return settled;
                }

                // The error can rise at first, so progress counts from its peak.
                double error = renews ? GoalErrors.Of(swarm.View.Snapshot).Values.DefaultIfEmpty().Average() : 0;
                if (error > greatestError)
                {
                    leastError = greatestError = error;
                }
                else if (error < Progress * leastError)
                {
                    leastError = error;
                    deadline.CancelAfter(patience);
                }

                await Task.Delay(50, deadline.Token);
            }
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            return null;
        }
    }

    private static bool GaveUp(NodeSnapshot node) =>
        node.Status?.Note.StartsWith("unreachable", StringComparison.Ordinal) == true;

    private static string? FindDisagreement(SwarmSnapshot room) => Agreement.FindDisagreement(
        room.Online.Where(node => !node.IsLeastPeer).ToDictionary(node => node.Id, node => node.Outline!),
        room.Settings!.Decoded!,
        room.Online.Where(node => node.IsLeastPeer).ToDictionary(node => node.Id, node => node.Values!));

    private TimeSpan QuietFor(SwarmSnapshot snapshot) => AtLimits(snapshot) is null ? Quiet
        : AwaitsGoal && snapshot.Online.Any(node => node.Status!.Limit is not null)
            && snapshot.Settings!.Goal != "none" ? QuietAtLimitUnderGoal
        : QuietAtLimit;

    // Quiet alone proves nothing on a busy machine or a slow network. The first roll call flushes what is on its way
    // to the nodes, and the second whatever they made of it.
    private async Task<SwarmSnapshot?> TryConfirmAsync(CancellationToken cancel)
    {
        long changes = swarm.View.Changes;
        SwarmSnapshot before = swarm.View.Snapshot;
        if (!IsClear(FindObstacle(before)) || !await AllAnswerAsync(before, cancel))
        {
            return null;
        }

        for (TimeSpan left = QuietFor(before); left > TimeSpan.Zero && swarm.View.Changes == changes; left -= Quiet)
        {
            await Pause(Quiet, cancel);
        }

        if (swarm.View.Changes == changes && !await AllAnswerAsync(before, cancel))
        {
            return null;
        }

        SwarmSnapshot after = swarm.View.Snapshot;
        IEnumerable<(string, string?)> changing = after.Online.Select(
            node => (node.Id, ReferenceEquals(node.Outline, before.Find(node.Id)?.Outline) ? null : "still changing"));
        return IsClear(FindObstacle(after) ?? Names.ByReason(changing)) && swarm.View.Changes == changes ? after : null;
    }

    private async Task<bool> AllAnswerAsync(SwarmSnapshot snapshot, CancellationToken cancel)
    {
        try
        {
            string[] silent = await swarm.CallRollAsync(snapshot.Answering, _rollCallPatience, cancel);

            // On a slow machine or network, a fixed patience might never be enough.
            _rollCallPatience *= silent.Length > 0 && _rollCallPatience < LongestRollCall ? 1.5 : 1;
            return IsClear(Names.ByReason(silent.Select(id => (id, (string?)"no answer"))));
        }
        catch (RunFailedException down)
        {
            return IsClear(down.Message);
        }
    }

    private bool IsClear(string? obstacle)
    {
        Obstacle = obstacle ?? Obstacle;
        return obstacle is null;
    }

    private string? FindObstacle(SwarmSnapshot snapshot)
    {
        if (!snapshot.Connected || swarm.View.Settings is not { } settings)
        {
            return snapshot.Connected ? "the swarm has no readable settings" : $"{snapshot.Broker} is out of reach";
        }

        Dictionary<string, NodeSnapshot> online = snapshot.Online.ToDictionary(node => node.Id);
        bool limited = AtLimits(snapshot) is not null;
        bool awaitsGoal = AwaitsGoal && settings.Goal != Goal.None && !limited;
        string? trouble = Names.ByReason(
            expected.Union(online.Keys).Select(id => (id, Trouble(online.GetValueOrDefault(id), awaitsGoal, limited))));

        // A node at its limit may never agree with the others, nor let them reach a goal.
        return trouble is not null || limited ? trouble : snapshot.ByRoom().Select(FindDisagreement)
            .FirstOrDefault(found => found is not null)
            ?? FindMissedGoal(snapshot)
            ?? (AwaitsGoal && AgreedReadings.FindLagging(snapshot) is { } name ? $"no mean of {name} yet" : null);
    }

    // A node's "reached" may rest on sums that are still on their way to it.
    private string? FindMissedGoal(SwarmSnapshot snapshot) => AwaitsGoal && !snapshot.Online.Any(GaveUp)
        ? Names.ByReason(GoalErrors.ShortOfGoal(snapshot).Select(id => (id, (string?)ShortOfGoal)))
        : null;

    /// <summary>The one place that says when a node is done.</summary>
    private static string? Trouble(NodeSnapshot? node, bool awaitsGoal, bool limited) => node switch
    {
        null => "not online",
        { IsLeastPeer: true } => node.WasHeard ? null : "no heartbeat yet",
        { Status.RoomFault: not null } => null,
        { Status.State: "settings-differ" or "agreeing" } when limited => null,
        { Status: { Certified: false, Limit: null } } => node.Status.State,
        { Outline: null } => "no cell yet",
        _ when awaitsGoal && node.Status!.Note != "reached" && !GaveUp(node) =>
            node.Status.Note.Length == 0 ? "not pursuing the goal" : ShortOfGoal,
        _ => null,
    };
}
