using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Commands;

/// <summary>What <c>set</c> tells one node, in the user's terms. It is carried out, and the answer shown.</summary>
/// <param name="Change">The part that does not depend on the swarm's settings.</param>
/// <param name="Readings">A null withdraws one.</param>
internal sealed record NodeOrder(string Id, NodeChange Change, IReadOnlyDictionary<string, Reading?> Readings)
{
    public Point? At { get; init; }

    /// <summary>A room's name, or auto.</summary>
    public string? Room { get; init; }

    public bool GivesRange { get; init; }

    public double? Lifetime { get; init; }

    public bool GivesPeriod { get; init; }

    /// <summary>A sleeping board's, in seconds; null for the one that it was provisioned with.</summary>
    public int? Period { get; init; }

    public async Task CarryOutAsync(SwarmClient swarm, TimeSpan patience, CancellationToken cancel)
    {
        SwarmSetup? setup = swarm.View.Setup;
        NodeChange change = ChangeIn(setup);
        if (GivesPeriod)
        {
            await SetPeriodAsync(swarm, cancel);
            if (change == new NodeChange() && Readings.Count == 0)
            {
                return;
            }
        }

        Agent now = await swarm.SetAsync(Id, change, patience, cancel);
        if (Room is not null || At is not null)
        {
            // A new room may mend a fault, and the node's status and outline tell of that after its answer.
            await swarm.WaitAsync(view => FaultOf(view.Find(Id), setup) is null, SwarmClient.AnswerPatience, cancel);
        }

        ShowValues(now, setup, swarm.View.Snapshot.Find(Id));
        if (Readings.Count > 0)
        {
            await swarm.SetReadingsAsync(Id, Readings, patience, cancel, Lifetime);
        }

        ShowReports(swarm.View.Snapshot.Find(Id));
        if (swarm.View.Settings is null)
        {
            Console.Error.WriteLine($"warning: the position is in the nodes' own frame. {swarm.NoSettings}");
        }
    }

    private static string IdOfRoom(string name, SwarmSetup? setup) => setup?.Site switch
    {
        null or { Rooms: [] } => throw new BadInputException("The swarm has no rooms."),
        var site => site.FindRoom(name)?.Id ?? (name == "auto" ? "" : throw new BadInputException(
            $"The swarm has no room {Quote.Of(name)}. It has {Quote.List(site.Rooms.Select(room => room.Name))}.")),
    };

    private static string? FaultOf(NodeSnapshot? node, SwarmSetup? setup) => node?.Status?.RoomFault
        ?? (node?.SettingsDigest is int digest && setup?.Matches(digest) == false ? Settling.OtherSettings : null);

    private NodeChange ChangeIn(SwarmSetup? setup)
    {
        if (GivesRange && setup?.HasRanges != true)
        {
            throw new BadInputException(
                "The swarm has no ranges. Give every agent a \"range\", and use 'hqvp set --scenario FILE'.");
        }

        Point? at = At is { } given ? UserPlaces.Read(given, setup, Id) : null;
        return Change with { X = at?.X, Y = at?.Y, Room = Room is null ? null : IdOfRoom(Room, setup) };
    }

    private async Task SetPeriodAsync(SwarmClient swarm, CancellationToken cancel)
    {
        await swarm.SetPeriodAsync(Id, Period, cancel);
        Console.WriteLine(
            $"From its next wake on, {Id} reports {(Period is null ? "as it was provisioned" : $"every {Period} s")}.");
        if (!swarm.View.HasReportOf(Id))
        {
            Console.Error.WriteLine(
                $"warning: the broker holds no report of {Id}. Only a sleeping board obeys --every.");
        }
    }

    private void ShowValues(Agent now, SwarmSetup? setup, NodeSnapshot? node)
    {
        Console.WriteLine(
            $"{Id} is at {setup?.Site.Describe(now.Position) ?? $"{now.Position}"} with "
            + $"p = [{now.Xx}, {now.Xy}, {now.Yy}], mu = {now.Mu}, share = {now.Share}.");

        if (FaultOf(node, setup) is { } fault)
        {
            // The swarm's rooms and ranges do not hold for it.
            Console.Error.WriteLine($"warning: {Id}: {fault}.");
            return;
        }

        if ((now with { HasRange = setup?.HasRanges == true }).Range is { } range)
        {
            Console.WriteLine($"Its range is {range.Along:G6}{(range.IsRound ? "" : $" by {range.Across:G6}")}.");
        }

        if (setup?.Site.RoomOf(now) is { } room)
        {
            Console.WriteLine($"It belongs to the room {room.Name}.");
        }
    }

    private void ShowReports(NodeSnapshot? node)
    {
        if (node?.Readings is { Count: > 0 } reported)
        {
            Console.WriteLine($"It reports {ReadingOption.Describe(reported)}.");
        }

        if (node?.Report is { } report)
        {
            Console.WriteLine($"Its board sleeps, and reports every {report.Every} s.");
        }

        if (node?.Status?.Duplicate == true)
        {
            Console.Error.WriteLine($"warning: two nodes have the id {Id}; both were sent the command.");
        }
    }
}
