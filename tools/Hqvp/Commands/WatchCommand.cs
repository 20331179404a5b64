using System.CommandLine;
using Hqvp.Cli.Bridging;
using Hqvp.Cli.HomeAssistant;
using Hqvp.Cli.Map;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Recording;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Wire;
using Hqvp.Protocol;

namespace Hqvp.Cli.Commands;

internal sealed class WatchCommand : Command
{
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(2);

    private readonly ScenarioOptions _scenario = new(fileRequired: false);
    private readonly HostOptions _host = new(brokerFromEnvironment: true);
    private readonly Option<string?> _boards = new("--boards")
    {
        Description = "The agents of FILE that are boards; all the others run here as virtual nodes",
        HelpName = "ID,ID",
    };

    private readonly Option<string?> _virtual = new("--virtual")
    {
        Description = "The agents of FILE to run here as virtual nodes",
        HelpName = "ID,ID",
    };

    private readonly GoalOption _goal = new();
    private readonly PrefixOption _prefix = new();
    private readonly Option<bool> _homeAssistant = new("--home-assistant")
    {
        Description = "Keep the swarm, its rooms and its nodes current in Home Assistant",
    };

    public WatchCommand()
        : base("watch", "Serve a swarm's live map. With FILE, also run nodes for MQTT sensors, robots and probes.")
    {
        _scenario.AddTo(this);
        foreach (Option option in (Option[])[_boards, _virtual, _goal.Option, _homeAssistant, _prefix.Option])
        {
            Add(option);
        }

        _host.AddTo(this);
        SetAction(async (parsed, stop) =>
        {
            try
            {
                await RunAsync(parsed, stop);
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested)
            {
                // Being stopped is how this command is meant to end, even while it waits for the broker.
            }
        });
    }

    /// <summary>A service may start before its broker does.</summary>
    private static async Task<T> WaitForBrokerAsync<T>(Func<Task<T>> start, CancellationToken cancel)
    {
        for (string? told = null; ; await Task.Delay(RetryAfter, cancel))
        {
            try
            {
                return await start();
            }
            catch (RunFailedException down) when (down.IsTransient)
            {
                if (down.Message != told)
                {
                    SwarmLog.Write($"{told = down.Message} Waiting for it.");
                }
            }
        }
    }

    // Its `readings` are samples for a run without hardware, and must not pass for measurements.
    private static Agent WithoutSamples(Agent agent) =>
        agent.Sleep || agent.Sensors.Count > 0 ? agent with { Readings = new Dictionary<string, double>() } : agent;

    private async Task RunAsync(ParseResult parsed, CancellationToken cancel)
    {
        string swarmName = _host.Broker.ReadSwarm(parsed);
        Scenario? scenario = _scenario.ReadIfGiven(parsed);
        (Agent[] virtuals, Agent[] devices) = ChooseNodes(parsed, scenario);
        SettingsMessage? settings = _host.ReadSettings(parsed, scenario);
        Goal? goal = _goal.Read(parsed);
        string prefix = _prefix.Read(parsed);
        if (goal is not null && scenario is null)
        {
            throw new BadInputException("--goal goes with a FILE. For a running swarm use 'hqvp set --goal'.");
        }

        if (!parsed.GetResult(_prefix.Option)!.Implicit && !parsed.GetValue(_homeAssistant))
        {
            throw new BadInputException("--prefix goes with --home-assistant.");
        }

        await using EmbeddedBroker? embedded =
            _host.HasListen(parsed) ? await _host.StartBrokerAsync(parsed, settings) : null;
        using Recorder? recorder = _host.StartRecording(parsed, scenario);
        await using LiveSwarm swarm =
            await WaitForBrokerAsync(() => _host.ConnectAsync(parsed, embedded, recorder, scenario, cancel), cancel);
        await using MapServer map = await _host.StartMapAsync(parsed, swarm, cancel);
        if (settings is not null)
        {
            swarm.Client.View.Expect([.. scenario!.Agents.Except(virtuals)]);
            await swarm.JoinAsync(settings, virtuals, goal, cancel, [.. devices.Select(WithoutSamples)]);
        }
        else if (swarm.Snapshot.Settings is null)
        {
            Console.Error.WriteLine($"warning: {swarm.Client.NoSettings}");
        }

        HostOptions.Announce(swarm.Snapshot, embedded, map);
        Console.Error.WriteLine($"Watching the swarm \"{swarmName}\" until you press Ctrl+C.");
        List<Task> duties = [SwarmLog.FollowAsync(swarm, cancel), swarm.Running.WaitAsync(cancel)];
        if (scenario is not null)
        {
            duties.Add(Alarms.KeepAsync(swarm.Client, cancel));
        }

        if (parsed.GetValue(_homeAssistant))
        {
            duties.Add(new DiscoveryPublisher(swarm.Client, prefix).KeepCurrentAsync(
                keepsAlarms: scenario is not null, SwarmLog.Warn, cancel));
        }

        // A duty that fails ends the command, so that a service manager starts it again.
        await foreach (Task duty in Task.WhenEach(duties))
        {
            await (cancel.IsCancellationRequested ? Task.CompletedTask : duty);
        }
    }

    /// <summary>The agents that run here on the file's values, and those whose nodes follow a device.</summary>
    private (Agent[] Virtuals, Agent[] Devices) ChooseNodes(ParseResult parsed, Scenario? scenario)
    {
        (string? boards, string? virtuals) = (parsed.GetValue(_boards), parsed.GetValue(_virtual));
        string? list = boards ?? virtuals;
        if (list is not null && (scenario is null || (boards is not null && virtuals is not null)))
        {
            throw new BadInputException("For virtual nodes give a FILE, and either --boards or --virtual.");
        }

        IReadOnlyList<Agent> agents = scenario?.Agents ?? [];
        string[] named =
            (list ?? "").Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        if (named.Except(agents.Select(agent => agent.Id)).FirstOrDefault() is { } unknown)
        {
            throw new BadInputException($"The file has no agent {Quote.Of(unknown)}.");
        }

        // A robot that carries a board runs its own node.
        bool IsBoard(Agent agent) => boards is not null && named.Contains(agent.Id);
        Agent[] devices =
            [.. agents.Where(agent => Device.IsNeededBy(IsBoard(agent) ? agent with { Robot = false } : agent))];
        return (
            [.. agents.Except(devices).Where(one => list is not null && named.Contains(one.Id) == (boards is null))],
            devices);
    }
}
