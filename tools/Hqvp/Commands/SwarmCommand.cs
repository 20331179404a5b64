using System.CommandLine;
using Hqvp.Cli.Map;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Recording;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Wire;
using Hqvp.Protocol;

namespace Hqvp.Cli.Commands;

internal sealed class SwarmCommand : Command
{
    private static readonly TimeSpan ProgressPeriod = TimeSpan.FromSeconds(5);

    private readonly ScenarioOptions _scenario = new(fileRequired: false);
    private readonly OutputOptions _output = new();
    private readonly HostOptions _host = new(brokerFromEnvironment: false);
    private readonly Option<bool> _once = new("--once") { Description = "Exit when the cells are printed; no map" };
    private readonly Option<double> _timeout = NumberOptions.Timeout(120, "How long the swarm may take to settle");
    private readonly GoalOption _goal = new();

    public SwarmCommand()
        : base("swarm", "Run a virtual node for every agent, over MQTT, and show the cells that they publish.")
    {
        _scenario.AddTo(this);
        Add(_once);
        Add(_goal.Option);
        Add(_timeout);
        _output.AddTo(this);
        _host.AddTo(this);
        SetAction(RunAsync);
    }

    // The swarm may hold other nodes than the file's.
    private static string DescribeProgress(SwarmSnapshot swarm, Scenario file)
    {
        int count = file.Agents.Select(agent => agent.Id).Union(swarm.Online.Select(node => node.Id)).Count();
        return GoalErrors.Of(swarm).Values is { Count: > 0 } errors
            ? $"{errors.Count(error => error <= GoalErrors.Tolerance)} of {count} nodes are within 1% of the goal, "
                + $"and the mean error is {100 * errors.Average():F1}%"
            : $"{swarm.Online.Count(node => node.Status!.Certified)} of {count} cells are certified";
    }

    /// <summary>Says what may surprise in the cells that a goal has led to.</summary>
    private static void ExplainOutcome(Partition partition, string? goal)
    {
        if (goal == "cover" && partition.Cells.Where(cell => cell.Pieces == 0).ToList() is [_, ..] spares)
        {
            Console.Error.WriteLine(
                $"warning: no cell, and so waiting in a corner: {Names.List([.. spares.Select(c => c.Agent.Id)])}");
        }

        if (goal == "balance" && partition.Scenario.Reference is not null)
        {
            Console.Error.WriteLine(
                $"Shares are of the covered area, {100 - 100 * partition.Uncovered / partition.Scenario.Area:F1}% of "
                + "the floor.");
        }
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancel)
    {
        bool once = parsed.GetValue(_once);
        if (once && _host.HasMap(parsed))
        {
            throw new BadInputException("--once serves no map, so it does not go with --map.");
        }

        Goal? goal = _goal.Read(parsed);
        Scenario scenario = _scenario.Read(parsed);
        SettingsMessage settings = _host.ReadSettings(parsed, scenario);
        _output.Check(parsed, scenario);

        await using EmbeddedBroker? embedded = _host.HasListen(parsed) || !_host.Broker.HasBroker(parsed)
            ? await _host.StartBrokerAsync(parsed, settings)
            : null;
        using Recorder? recorder = _host.StartRecording(parsed, scenario);
        await using LiveSwarm swarm = await _host.ConnectAsync(parsed, embedded, recorder, scenario, cancel);
        await using MapServer? map = once ? null : await _host.StartMapAsync(parsed, swarm, cancel);
        swarm.IsTrial = true;

        // Sensors of every type are replaced by the agents' readings. Only a robot's position has no stand-in.
        Agent[] robots = [.. scenario.Agents.Where(agent => agent.Robot)
            .Select(agent => agent with { Sensors = [], Sleep = false })];
        await swarm.JoinAsync(settings, [.. scenario.Agents.Where(agent => !agent.Robot)], goal, cancel, robots);
        if (goal == Goal.Cover && robots.Length > 0)
        {
            Console.Error.WriteLine(
                $"Robots move only by the positions on {swarm.Client.Topics.Node("ID", SwarmTopics.PositionLeaf)}. "
                + "To see where they would end, use 'hqvp solve --goal cover'.");
        }

        if (map is not null)
        {
            HostOptions.Announce(swarm.Snapshot, embedded, map);
        }

        string? failure = await ShowCellsAsync(parsed, scenario, swarm, cancel);
        if (map is not null)
        {
            Console.Error.Write(failure is null ? "" : $"warning: {failure}{Environment.NewLine}");
            Console.Error.WriteLine($"The swarm is running at {map.Url} until you press Ctrl+C.");
            await SwarmLog.FollowAsync(swarm, cancel);
        }
        else if (failure is not null)
        {
            throw new RunFailedException(failure);
        }
    }

    /// <summary>Returns what went wrong, if anything did.</summary>
    private async Task<string?> ShowCellsAsync(
        ParseResult parsed, Scenario scenario, LiveSwarm swarm, CancellationToken cancel)
    {
        TimeSpan timeout = parsed.GetTime(_timeout);
        Settling settling = swarm.Settle(scenario.Agents.Select(agent => agent.Id));
        Task<SwarmSnapshot?> waiting = settling.WaitAsync(timeout, cancel, parsed.GetResult(_timeout)!.Implicit);
        while (await Task.WhenAny(waiting, Task.Delay(ProgressPeriod, CancellationToken.None)) != waiting)
        {
            Console.Error.WriteLine($"Settling: {DescribeProgress(swarm.Snapshot, scenario)}.");
        }

        if (await waiting is not { } settled)
        {
            return $"The swarm did not settle in {timeout.TotalSeconds} s: {settling.Obstacle}";
        }

        Partition published = settled.ToPartition(scenario);
        _output.Write(parsed, published);
        ExplainOutcome(published, settled.Settings?.Goal);

        // A swarm that goes on running logs these.
        foreach ((string subject, string trouble) in parsed.GetValue(_once) ? ReadingWarnings.Of(settled) : [])
        {
            Console.Error.WriteLine($"warning: {subject}: {trouble}");
        }

        if (settled.Online.Where(node => node.OmitsOutline).Select(node => node.Id).ToList() is [_, ..] undrawn)
        {
            Console.Error.WriteLine(
                $"warning: too intricate for a board to draw, so outline and pieces are hqvp's: {Names.List(undrawn)}");
        }

        return Settling.AtLimits(settled) is { } limits ? $"Waiting cannot certify these cells: {limits}"
            : Settling.Unreachable(settled) is { } nodes ? $"The goal was not reached: {nodes}"
            : null;
    }
}
