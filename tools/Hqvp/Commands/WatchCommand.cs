using System.CommandLine;
using Hqvp.Cli.Map;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Recording;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Wire;

namespace Hqvp.Cli.Commands;

internal sealed class WatchCommand : Command
{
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

    public WatchCommand()
        : base("watch", "Serve the live map of a swarm of boards. With FILE, also publish the swarm's settings.")
    {
        _scenario.AddTo(this);
        Add(_boards);
        Add(_virtual);
        _host.AddTo(this);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancel)
    {
        string swarmName = _host.Broker.ReadSwarm(parsed);
        Scenario? scenario = _scenario.ReadIfGiven(parsed);
        Agent[] agents = ChooseVirtual(parsed, scenario);
        SettingsMessage? settings = _host.ReadSettings(parsed, scenario);

        await using EmbeddedBroker? embedded =
            _host.HasListen(parsed) ? await _host.StartBrokerAsync(parsed, settings) : null;
        using Recorder? recorder = _host.StartRecording(parsed, scenario);
        await using LiveSwarm swarm = await _host.ConnectAsync(parsed, embedded, recorder, scenario, cancel);
        await using MapServer map = await _host.StartMapAsync(parsed, swarm, cancel);
        if (settings is not null)
        {
            swarm.Client.View.Expect([.. scenario!.Agents.Except(agents)]);
            await swarm.JoinAsync(settings, agents, goal: null, cancel);
        }
        else if (swarm.Snapshot.Settings is null)
        {
            Console.Error.WriteLine($"warning: {swarm.Client.NoSettings}");
        }

        HostOptions.Announce(swarm.Snapshot, embedded, map);
        Console.Error.WriteLine($"Watching the swarm \"{swarmName}\" until you press Ctrl+C.");
        await SwarmLog.FollowAsync(swarm, cancel);
    }

    private Agent[] ChooseVirtual(ParseResult parsed, Scenario? scenario)
    {
        (string? boards, string? virtuals) = (parsed.GetValue(_boards), parsed.GetValue(_virtual));
        if ((boards ?? virtuals) is not { } list)
        {
            return [];
        }

        if (scenario is null || (boards is not null && virtuals is not null))
        {
            throw new BadInputException("For virtual nodes give a FILE, and either --boards or --virtual.");
        }

        string[] named = list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return named.Except(scenario.Agents.Select(agent => agent.Id)).FirstOrDefault() is { } unknown
            ? throw new BadInputException($"The file has no agent {Quote.Of(unknown)}.")
            : [.. scenario.Agents.Where(agent => named.Contains(agent.Id) == (virtuals is not null))];
    }
}
