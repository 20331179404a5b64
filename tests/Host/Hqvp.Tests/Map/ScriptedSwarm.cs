using System.Collections.Concurrent;
using Hqvp.Cli.Drawing;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Tests.Map;

/// <summary>A swarm that shows whatever a test puts in it, for states in which real nodes cannot be held.</summary>
internal sealed class ScriptedSwarm(SwarmSnapshot snapshot) : ILiveSwarm
{
    public SwarmSnapshot Snapshot { get; set; } = snapshot;

    public ConcurrentQueue<object> Commands { get; } = [];

    /// <summary>What every command fails with, if set.</summary>
    public Exception Failure { get; set; }

    /// <summary>Whether a node takes the values that it is sent. Its cell stays as it is.</summary>
    public bool Obeys { get; set; }

    public double? ConfiguredGain { get; set; }

    /// <summary>The scenario as settled nodes would have published it.</summary>
    public static ScriptedSwarm Of(Scenario scenario)
    {
        SwarmSnapshot solved = SolvedSketch.Of(Sketch.Of(scenario), "scripted", before: null).Swarm;
        return new(solved with
        {
            Broker = "mqtt://127.0.0.1:1883",
            File = null,
            Nodes = [.. solved.Nodes.Select(node => node with
            {
                Cell = node.Cell with { PeersHeard = scenario.Agents.Count - 1 },
                Reference = scenario.PlaceReference(),
                Health = new(12, 41_984, -60, 2, 7),
            })],
        });
    }

    public void Change(string id, Func<NodeSnapshot, NodeSnapshot> change) =>
        Snapshot = Snapshot with { Nodes = [.. Snapshot.Nodes.Select(node => node.Id == id ? change(node) : node)] };

    public double? ConfiguredGainOf(string id) => ConfiguredGain;

    public async Task SetNodeAsync(string id, NodeChange change, CancellationToken cancel)
    {
        await Take((id, change));
        if (Obeys)
        {
            Change(id, node => node with { Cell = node.Cell with { Agent = node.Cell.Agent.With(change) } });
        }
    }

    public Task SetGoalAsync(string goal, CancellationToken cancel) => Take(goal);

    public Task SetPowerAsync(string id, bool on, CancellationToken cancel) => Take((id, on));

    public async Task<string> PublishEventAsync(double x, double y, CancellationToken cancel)
    {
        await Take(new Point(x, y));
        return "e1";
    }

    public Task ResetAsync(CancellationToken cancel) => Take("reset");

    /// <summary>The cells stay as they are.</summary>
    public async Task SetDensityAsync(DensityMap density, CancellationToken cancel)
    {
        await Take(("density", density));
        SwarmSetup settings = Snapshot.Settings;
        Snapshot = Snapshot with { Settings = settings with { Site = settings.Site with { Density = density } } };
    }

    private Task Take(object command)
    {
        Commands.Enqueue(command);
        return Failure is null ? Task.CompletedTask : Task.FromException(Failure);
    }
}
