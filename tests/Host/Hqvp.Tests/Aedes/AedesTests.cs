using Hqvp.Cli.Checking;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Tests.Swarms;
using static Hqvp.Cli.Tests.Swarms.LiveSwarms;

namespace Hqvp.Cli.Tests.Aedes;

/// <summary>Aedes lets a live message overtake the retained ones that a subscription has released.</summary>
public class AedesTests
{
    [SkippableFact]
    public async Task The_tool_waits_for_retained_messages_that_come_after_its_echo()
    {
        await using AedesBroker broker = await AedesBroker.StartAsync();
        await PublishAsync(broker.Address, Enumerable.Range(0, 2000).Select(i => Status($"n{i}", "offline")));

        await using SwarmClient client = await SwarmClient.ConnectAsync(broker.Address, Swarm, default);

        Assert.Equal(2000, client.View.Snapshot.Nodes.Count);
    }

    [SkippableFact]
    public async Task A_swarm_settles_moves_heals_and_leaves_nothing_behind()
    {
        await using AedesBroker broker = await AedesBroker.StartAsync();
        Scenario paper = Scenario.Paper();
        await using (LiveSwarm swarm = await StartAsync(broker.Address, paper, heartbeat: 1000))
        {
            await swarm.AssertSolvesAsync(paper);
            await swarm.SetNodeAsync("n1", new NodeChange { X = 3.5, Y = -2.5 }, default);
            await swarm.SetPowerAsync("n3", on: false, default);
            await swarm.AssertSolvesAsync(paper.Moved("n1", 3.5, -2.5).Without("n3"));
            SwarmSnapshot settled = await swarm.Settle([]).WaitAsync(Patience, default);
            Assert.Equal("n3", Assert.Single(SwarmCheck.Run(settled, null), node => node.Verdict != Finding.Ok).Id);
        }

        Assert.Empty(await ReadRetainedAsync(broker.Address, "hqvp/v1/+/node/#"));
    }
}
