using System.CommandLine;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Sensing;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Wire;
using static Hqvp.Cli.Commands.NumberOptions;

namespace Hqvp.Cli.Commands;

internal sealed class SetCommand : Command
{
    private readonly BrokerOptions _broker = new();
    private readonly SettingsOptions _settings = new();
    private readonly Argument<string?> _id = new("ID")
    {
        Description = "The node to change; leave it out to change the swarm's settings",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<double[]> _at = Numbers("--at", "X,Y", "Node: its position, or its longitude and latitude");
    private readonly Option<double[]> _p = Numbers("--p", "XX,XY,YY", "Node: its matrix P");
    private readonly Option<double[]> _axes =
        Numbers("--axes", "ALONG,ACROSS,DEGREES", "Node: P by its eigenvalues and a heading");

    private readonly Option<double?> _range = Number("--range", "LENGTH", "Node: how far it senses");
    private readonly Option<string?> _room = new("--room")
    {
        Description = "Node: the room that it belongs to until it is moved; auto for the one where it stands",
        HelpName = "NAME|auto",
    };

    private readonly Option<double?> _mu = Number("--mu", "GAIN", "Node: its gain");
    private readonly Option<double?> _share = Number("--share", "WEIGHT", "Node: its weight when areas are balanced");
    private readonly Option<string[]> _readings = ReadingOption.Create();
    private readonly Option<double?> _lifetime =
        Number("--lifetime", "SECONDS", "Virtual node: how long the values of --reading hold, if not for good");

    private readonly Option<string?> _every = new("--every")
    {
        Description = "Sleeping board: the seconds between its reports, from its next wake on",
        HelpName = "SECONDS|default",
    };

    private readonly Option<bool> _reset = new("--reset")
    {
        Description = "Go back to the scenario's positions, matrices, gains and shares. With no ID, also end the goal",
    };

    private readonly Option<double> _timeout =
        Timeout(SwarmClient.AnswerPatience.TotalSeconds, "How long to wait for the answer");

    public SetCommand()
        : base("set", "Change a live node or the swarm's settings, and show the answer. With no change, just show.")
    {
        Add(_id);
        foreach (Option option in (Option[])[.. NodeOptions, _reset, .. _settings.All, _timeout])
        {
            Add(option);
        }

        _settings.Format.AddTo(this);
        _broker.AddTo(this);
        SetAction((parsed, cancel) =>
        {
            if (!_settings.ReadsFile(parsed))
            {
                _settings.Format.RequireNone(parsed);
            }

            return parsed.GetValue(_id) is { } id ? SetNodeAsync(parsed, id, cancel) : SetSwarmAsync(parsed, cancel);
        });
    }

    private Option[] NodeOptions => [_at, _p, _axes, _range, _room, _mu, _share, _readings, _lifetime, _every];

    private static Option? FirstGiven(ParseResult parsed, Option[] options) =>
        options.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false });

    private async Task SetNodeAsync(ParseResult parsed, string id, CancellationToken cancel)
    {
        AgentRules.RequireId(id);
        if (FirstGiven(parsed, _settings.All) is { } misplaced)
        {
            throw new BadInputException($"{misplaced.Name} is a setting of the whole swarm: leave out the node's id.");
        }

        NodeChange change = ReadChange(parsed, new Agent(id, 0, 0));
        Dictionary<string, Reading?> readings = ReadingOption.Parse(parsed.GetValue(_readings)!);
        double? lifetime = parsed.GetValue(_lifetime);
        if (lifetime is not null && (readings.Count == 0 || lifetime is not (> 0 and <= VirtualSensor.LongestLifetime)))
        {
            throw new BadInputException(
                $"--lifetime goes with --reading, and takes above 0 and up to {VirtualSensor.LongestLifetime}.");
        }

        int? every = ReadEvery(parsed);
        await using SwarmClient swarm = await _broker.ConnectAsync(parsed, cancel);
        if (parsed.GetValue(_every) is not null)
        {
            await SetPeriodAsync(swarm, id, every, cancel);
            if (FirstGiven(parsed, [.. NodeOptions.Except([_every]), _reset]) is null)
            {
                return;
            }
        }

        SwarmSetup? setup = swarm.View.Snapshot.Settings;
        if (parsed.GetValue(_at) is [double x, double y])
        {
            Point at = UserPlaces.Read(new(x, y), setup, id);
            change = change with { X = at.X, Y = at.Y };
        }

        if (parsed.GetValue(_range) is not null && setup?.HasRanges != true)
        {
            throw new BadInputException(
                "The swarm has no ranges. Give every agent a \"range\", and use 'hqvp set --scenario FILE'.");
        }

        change = change with { Room = parsed.GetValue(_room) is { } name ? IdOfRoom(name, setup) : null };
        Agent now = await swarm.SetAsync(id, change, parsed.GetTime(_timeout), cancel);
        Console.WriteLine(
            $"{id} is at {setup?.Site.Describe(now.Position) ?? $"{now.Position}"} with "
            + $"p = [{now.Xx}, {now.Xy}, {now.Yy}], mu = {now.Mu}, share = {now.Share}.");
        if ((now with { HasRange = setup?.HasRanges == true }).Range is { } range)
        {
            Console.WriteLine($"Its range is {range.Along:G6}{(range.IsRound ? "" : $" by {range.Across:G6}")}.");
        }

        if (setup?.Site.RoomOf(now) is { } room)
        {
            Console.WriteLine($"It belongs to the room {room.Name}.");
        }

        if (swarm.View.Snapshot.Find(id)?.SettingsDigest is int digest && setup?.Matches(digest) == false)
        {
            Console.Error.WriteLine($"warning: {id}: {Settling.OtherSettings}.");
        }

        if (readings.Count > 0)
        {
            await swarm.SetReadingsAsync(id, readings, parsed.GetTime(_timeout), cancel, lifetime);
        }

        if (swarm.View.Snapshot.Find(id)?.Readings is { Count: > 0 } reported)
        {
            Console.WriteLine($"It reports {ReadingOption.Describe(reported)}.");
        }

        if (swarm.View.Snapshot.Find(id)?.Report is { } report)
        {
            Console.WriteLine($"Its board sleeps, and reports every {report.Every} s.");
        }

        if (swarm.View.Snapshot.Find(id)?.Status?.Duplicate == true)
        {
            Console.Error.WriteLine($"warning: two nodes have the id {id}; both were sent the command.");
        }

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

    private int? ReadEvery(ParseResult parsed) => parsed.GetValue(_every) switch
    {
        null or "default" => null,
        string text when NumberOptions.Parse(text)
            is [>= SleepReport.ShortestEvery and <= SleepReport.LongestEvery and double every]
            && double.IsInteger(every) => (int)every,
        _ => throw new BadInputException(
            $"--every takes whole seconds from {SleepReport.ShortestEvery} to {SleepReport.LongestEvery}, or default."),
    };

    private static async Task SetPeriodAsync(SwarmClient swarm, string id, int? every, CancellationToken cancel)
    {
        await swarm.SetPeriodAsync(id, every, cancel);
        Console.WriteLine(
            $"From its next wake on, {id} reports {(every is null ? "as it was provisioned" : $"every {every} s")}.");
        if (!swarm.View.HasReportOf(id))
        {
            Console.Error.WriteLine(
                $"warning: the broker holds no report of {id}. Only a sleeping board obeys --every.");
        }
    }

    private NodeChange ReadChange(ParseResult parsed, Agent agent)
    {
        Agent? shaped = (parsed.GetValue(_p), parsed.GetValue(_axes), parsed.GetValue(_range)) switch
        {
            ([], [], null) => null,
            ([double xx, double xy, double yy], [], null) => agent.WithMatrix(xx, xy, yy),
            ([], [double along, double across, double degrees], null) => agent.WithAxes(along, across, degrees),
            ([], [], double range) => agent.WithRange(SensingRange.Round(range)),
            _ => throw new BadInputException("--p, --axes and --range each give the matrix: choose one."),
        };
        return new NodeChange
        {
            Reset = parsed.GetValue(_reset),
            P = shaped is null ? null : new Matrix(shaped.Xx, shaped.Xy, shaped.Yy),
            Mu = parsed.GetValue(_mu),
            Share = parsed.GetValue(_share) is { } share ? agent.WithShare(share).Share : null,
        };
    }

    private async Task SetSwarmAsync(ParseResult parsed, CancellationToken cancel)
    {
        if (FirstGiven(parsed, NodeOptions) is { } misplaced)
        {
            throw new BadInputException($"{misplaced.Name} changes one node: name it, as in 'hqvp set n1'.");
        }

        await using SwarmClient swarm = await _broker.ConnectAsync(parsed, cancel);
        if (parsed.GetValue(_reset))
        {
            // The goal ends first, or the nodes would set off again.
            await swarm.PublishSettingsAsync(swarm.RequireSettings() with { Goal = Protocol.Goal.None }, cancel);
            int count = await swarm.ResetNodesAsync(parsed.GetTime(_timeout), cancel);
            Console.WriteLine($"Reset {Names.Count(count, "node")}.");
        }

        bool changes = FirstGiven(parsed, _settings.All) is not null;
        if (changes)
        {
            await swarm.PublishSettingsAsync(_settings.Apply(parsed, swarm), cancel);
        }

        Console.Write(SettingsOptions.Describe(swarm.RequireSettings()));
        if (changes)
        {
            await AwaitAdoptionAsync(swarm, parsed.GetTime(_timeout), cancel);
        }
    }

    private static async Task AwaitAdoptionAsync(SwarmClient swarm, TimeSpan timeout, CancellationToken cancel)
    {
        SettingsMessage settings = swarm.RequireSettings();
        string hint =
            settings is { Floor: null, Density: null, Radius: 0, InDegrees: false, Plan: null, HasRanges: false }
            ? ""
            : $" The likely cause: {Settling.OlderFirmware}.";
        string[] Behind(SwarmSnapshot now) =>
            [.. now.Online.Where(node => !now.Settings!.Matches(node.SettingsDigest)).Select(node => node.Id)];
        if (!await swarm.WaitAsync(now => Behind(now) is [], timeout, cancel))
        {
            throw new RunFailedException(
                $"The broker holds the settings, but {Names.List(Behind(swarm.View.Snapshot))} did not take them up "
                + $"in {timeout.TotalSeconds} s.{hint}");
        }

        int count = swarm.View.Snapshot.Online.Count();
        Console.WriteLine(count == 0 ? "No node is online yet." : $"In use on {Names.Count(count, "node")}.");
    }
}
