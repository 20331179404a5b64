using System.Diagnostics;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Tests.Swarms;
using Xunit.Abstractions;
using static Hqvp.Cli.Tests.Swarms.LiveSwarms;

namespace Hqvp.Cli.Tests.Mosquitto;

/// <summary>Nodes that die, return, move or share an id, on real Mosquitto.</summary>
public class HealingTests(ITestOutputHelper output)
{
    private static readonly Scenario Paper = Scenario.Paper();

    [SkippableFact]
    public async Task A_will_alone_hands_over_the_area_and_a_reboot_takes_it_back()
    {
        await using MosquittoBroker broker = await MosquittoBroker.StartAsync();
        await using LiveSwarm swarm = await StartAsync(Loopback(broker.Port), Paper, NoHeartbeat);
        await swarm.AssertSolvesAsync(Paper);
        int boot = swarm.Snapshot.Find("n3").Status.Boot;

        // With no heartbeat only the will can cause the takeover, however long a busy machine makes it take.
        Stopwatch takeover = Stopwatch.StartNew();
        await swarm.SetPowerAsync("n3", on: false, default);
        await swarm.AssertSolvesAsync(Paper.Without("n3"));
        output.WriteLine($"From the power cut to 23 right and certified cells: {takeover.ElapsedMilliseconds} ms");
        Assert.Equal(new NodeStatus("offline", false, "", boot), swarm.Snapshot.Find("n3").Status);

        await swarm.SetPowerAsync("n3", on: true, default);
        await swarm.AssertSolvesAsync(Paper);
        Assert.NotEqual(boot, swarm.Snapshot.Find("n3").Status.Boot);
    }

    [SkippableFact]
    public async Task Moves_across_tiles_are_followed_and_outlast_a_power_cut()
    {
        await using MosquittoBroker broker = await MosquittoBroker.StartAsync();
        await using LiveSwarm swarm = await StartAsync(Loopback(broker.Port), Paper, NoHeartbeat);
        Scenario moved = Paper;
        foreach ((double x, double y) in new[] { (3.5, -2.5), (-3.5, -3.0), (0.1, 3.9) })
        {
            await swarm.AssertSolvesAsync(moved);
            await swarm.SetNodeAsync("n1", new NodeChange { X = x, Y = y }, default);
            moved = Paper.Moved("n1", x, y);
        }

        await swarm.SetNodeAsync("n1", new NodeChange { Mu = -1 }, default);
        moved = moved with { Agents = [moved.Agents[0] with { Mu = -1 }, .. moved.Agents.Skip(1)] };
        await swarm.SetPowerAsync("n1", on: false, default);
        await swarm.SetPowerAsync("n1", on: true, default);
        await swarm.AssertSolvesAsync(moved);
        Assert.Single(await ReadRetainedAsync(Loopback(broker.Port), "hqvp/v1/+/node/n1/at/#"));
    }

    [SkippableFact]
    public async Task A_will_that_comes_after_its_node_is_back_is_refuted()
    {
        await using MosquittoBroker broker = await MosquittoBroker.StartAsync();
        await using FaultyProxy proxy = new(broker.Port);
        await using LiveSwarm swarm = await StartAsync(Loopback(broker.Port), Paper.Without("n3"), NoHeartbeat);
        await swarm.StartVirtualAsync(Paper.Only("n3").Agents, default, Loopback(proxy.Port));
        await swarm.AssertSolvesAsync(Paper);
        TaskCompletionSource willSeen = new(TaskCreationOptions.RunContinuationsAsynchronously);
        using BrokerConnection witness = await ConnectAsync(Loopback(broker.Port), message =>
            _ = NodeMessages.ReadStatus(message.Payload).Offline && willSeen.TrySetResult());
        await witness.SubscribeAsync(["hqvp/v1/+/node/n3/status"], default);

        Action releaseWill = proxy.DropClientsAndHoldTheirWills();
        Assert.Empty(await swarm.Client.CallRollAsync(["n3"], Patience, default));
        releaseWill();
        await willSeen.Task.WaitAsync(Patience);

        Assert.NotNull(await swarm.Settle(["n3"]).WaitAsync(Patience, default));
        await swarm.AssertSolvesAsync(Paper);
    }

    [SkippableFact]
    public async Task Stale_retained_records_of_a_dead_node_and_of_a_moved_one_are_outlived()
    {
        await using MosquittoBroker broker = await MosquittoBroker.StartAsync();
        Message[] stale;
        await using (LiveSwarm earlier = await StartAsync(Loopback(broker.Port), Paper))
        {
            await earlier.AssertSolvesAsync(Paper);
            stale = await ReadRetainedAsync(Loopback(broker.Port), "hqvp/v1/+/node/#");
        }

        // As a broker does that restores an old database: everyone looks alive, and no will comes.
        await PublishAsync(Loopback(broker.Port), stale);
        Scenario now = Paper.Without("n3", "n8").Moved("n15", 1, 1);
        await using LiveSwarm swarm = await StartAsync(Loopback(broker.Port), now, QuickHeartbeat);
        await swarm.AssertSolvesAsync(now);
    }

    [SkippableTheory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task The_swarm_heals_after_a_broker_restart_during_which_a_node_died(bool persistence)
    {
        await using MosquittoBroker broker = await MosquittoBroker.StartAsync(persistence);
        await using LiveSwarm swarm = await StartAsync(Loopback(broker.Port), Paper, QuickHeartbeat);
        await swarm.AssertSolvesAsync(Paper);

        await broker.StopAsync();
        await swarm.AssertComesToAsync(now => !now.Connected);
        await swarm.SetPowerAsync("n3", on: false, default);
        await broker.RestartAsync();

        await swarm.AssertSolvesAsync(Paper.Without("n3"));
        await swarm.AssertComesToAsync(_ => swarm.Client.View.HasRetainedSettings);
        Assert.Equal(persistence, (await ReadRetainedAsync(Loopback(broker.Port), "hqvp/v1/+/node/n3/#")).Length > 0);
    }

    [SkippableFact]
    public async Task Two_nodes_with_one_id_are_reported_and_both_stay_connected()
    {
        await using MosquittoBroker broker = await MosquittoBroker.StartAsync();
        Scenario scenario = Vector("collinear");
        await using LiveSwarm swarm = await StartAsync(Loopback(broker.Port), scenario, heartbeat: 1000);
        await using LiveSwarm second =
            await StartAsync(Loopback(broker.Port), scenario.Moved("n2", 2, -2).Only("n2"), 1000);
        await swarm.AssertComesToAsync(now => now.Find("n2").Status?.Duplicate == true);

        (await Cli.RunAsync("check", "--broker", broker.Url, "--timeout", "4")).AssertFailed("duplicate: n2");
        Assert.Equal(0, swarm.Snapshot.Find("n2").Health.Reconnects);

        await second.SetPowerAsync("n2", on: false, default);
        await swarm.AssertSolvesAsync(scenario);
    }
}
