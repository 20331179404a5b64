using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Tests.Swarms;
using static Hqvp.Cli.Tests.Swarms.LiveSwarms;

namespace Hqvp.Cli.Tests.Mosquitto;

/// <summary>Nodes that reach real Mosquitto through a network with faults.</summary>
public class BadNetworkTests
{
    private static readonly Scenario Paper = Scenario.Paper();

    [SkippableTheory]
    [InlineData(0.2, 0, 0)]
    [InlineData(0, 0.3, 0.3)]
    [InlineData(0.1, 0.1, 0.1)]
    public async Task Every_cell_is_right_after_lost_repeated_late_and_reordered_messages(
        double lost, double repeated, double late)
    {
        await using MosquittoBroker broker = await MosquittoBroker.StartAsync();
        await using FaultyProxy proxy = new(broker.Port) { Faults = new(lost, repeated, late) };
        await using LiveSwarm swarm =
            await StartAsync(Loopback(broker.Port), Paper, QuickHeartbeat, Loopback(proxy.Port));

        // The faults meet the start, a death and a move.
        await swarm.AssertComesToAsync(_ => proxy.Injected > 500);
        await swarm.SetPowerAsync("n8", on: false, default);
        await swarm.AssertComesToAsync(now => now.Find("n1").IsOnline);
        await swarm.Client.SetAsync("n1", new NodeChange { X = 3, Y = -2 }, Patience, default);
        int sofar = proxy.Injected;
        await swarm.AssertComesToAsync(_ => proxy.Injected > sofar + 300);
        proxy.Faults = new();

        await swarm.AssertSolvesAsync(Paper.Without("n8").Moved("n1", 3, -2));
    }

    [SkippableFact]
    public async Task Nodes_cut_off_without_a_will_time_out_and_rejoin_when_the_partition_ends()
    {
        string[] cutOff = ["n3", "n6", "n15", "n22"];
        await using MosquittoBroker broker = await MosquittoBroker.StartAsync();
        await using FaultyProxy proxy = new(broker.Port);
        await using LiveSwarm swarm = await StartAsync(Loopback(broker.Port), Paper.Without(cutOff), QuickHeartbeat);
        await swarm.StartVirtualAsync(Paper.Only(cutOff).Agents, default, Loopback(proxy.Port));
        await swarm.AssertSolvesAsync(Paper);

        proxy.Partitioned = true;
        await swarm.AssertSolvesAsync(Paper.Without(cutOff));
        await swarm.SetNodeAsync("n8", new NodeChange { X = 0.5, Y = 0.5 }, default);
        proxy.Partitioned = false;

        await swarm.AssertSolvesAsync(Paper.Moved("n8", 0.5, 0.5));
    }

    [SkippableFact]
    public async Task A_swarm_does_not_count_as_settled_while_news_is_held_up_on_its_way_to_a_node()
    {
        Scenario scenario = Vector("two-agents");
        await using MosquittoBroker broker = await MosquittoBroker.StartAsync();
        await using FaultyProxy proxy = new(broker.Port);
        await using LiveSwarm swarm =
            await StartAsync(Loopback(broker.Port), scenario.Only("n1"), NoHeartbeat, Loopback(proxy.Port));
        await swarm.StartVirtualAsync(scenario.Only("n2").Agents, default);
        await swarm.AssertSolvesAsync(scenario);

        // n1 goes on saying that it is sure of its old cell.
        proxy.Partitioned = true;
        Scenario moved = scenario.Moved("n2", 3, 1);
        await swarm.SetNodeAsync("n2", new NodeChange { X = 3, Y = 1 }, default);
        await swarm.AssertComesToAsync(now => now.Find("n2").Cell is { Agent.X: 3, Certified: true });
        Settling settling = swarm.Settle(["n1", "n2"]);
        Assert.Null(await settling.WaitAsync(TimeSpan.FromSeconds(1), default));
        proxy.Partitioned = false;

        SwarmSnapshot settled = await settling.WaitAsync(Patience, default);
        Assert.All(
            SwarmSolver.Solve(moved).Cells,
            cell => Assert.Equal(cell.Area, settled.Find(cell.Agent.Id).Cell.Area, 1e-3));
    }
}
