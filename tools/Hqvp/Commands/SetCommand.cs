using System.CommandLine;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Wire;
using static Hqvp.Cli.Commands.NumberOptions;

namespace Hqvp.Cli.Commands;

internal sealed class SetCommand : Command
{
    private readonly BrokerOptions _broker = new();
    private readonly NodeOptions _node = new();
    private readonly SettingsOptions _settings = new();
    private readonly Argument<string?> _id = new("ID")
    {
        Description = "The node to change; leave it out to change the swarm's settings",
        Arity = ArgumentArity.ZeroOrOne,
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
        foreach (Option option in (Option[])[.. _node.All, _reset, .. _settings.All, _timeout])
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

    private static Option? FirstGiven(ParseResult parsed, Option[] options) =>
        options.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false });

    private async Task SetNodeAsync(ParseResult parsed, string id, CancellationToken cancel)
    {
        AgentRules.RequireId(id);
        if (FirstGiven(parsed, _settings.All) is { } misplaced)
        {
            throw new BadInputException($"{misplaced.Name} is a setting of the whole swarm: leave out the node's id.");
        }

        NodeOrder order = _node.Read(parsed, id, parsed.GetValue(_reset));
        await using SwarmClient swarm = await _broker.ConnectAsync(parsed, cancel);
        await order.CarryOutAsync(swarm, parsed.GetTime(_timeout), cancel);
    }

    private async Task SetSwarmAsync(ParseResult parsed, CancellationToken cancel)
    {
        if (FirstGiven(parsed, _node.All) is { } misplaced)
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
        NodeSnapshot[] Behind(SwarmSnapshot now) =>
            [.. now.Online.Where(node => !now.Settings!.Matches(node.SettingsDigest))];
        if (!await swarm.WaitAsync(now => Behind(now) is [], timeout, cancel))
        {
            NodeSnapshot[] behind = Behind(swarm.View.Snapshot);
            string? roomless = Names.ByReason(behind.Select(node => (node.Id, node.Status!.RoomFault)));
            throw new RunFailedException(
                $"The broker holds the settings, but {Names.List([.. behind.Select(node => node.Id)])} did not take "
                + $"them up in {timeout.TotalSeconds} s.{(roomless is null ? "" : $" In no room: {roomless}.")}"
                + (behind.All(node => node.Status!.RoomFault is not null) ? "" : hint));
        }

        int count = swarm.View.Snapshot.Online.Count();
        Console.WriteLine(count == 0 ? "No node is online yet." : $"In use on {Names.Count(count, "node")}.");
    }
}
