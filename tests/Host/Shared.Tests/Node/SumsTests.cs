using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;
using Hqvp.Tests.Simulation;
using Xunit.Abstractions;

namespace Hqvp.Tests.Nodes;

public class SumsTests(ITestOutputHelper output)
{
    [LongFact]
    public void The_sums_serve_2400_nodes_and_follow_the_death_of_their_leader()
    {
        SimulatedSwarm swarm = Swarms.LikeThePaper(1, 2400, Swarms.MeanReference);
        swarm.Run(500);
        output.WriteLine($"settled in {swarm.Settle(10_000)} ms, {swarm.Broker.Messages / 2400} messages a node");
        Assert.All(swarm.Nodes, node => Assert.Equal(2400, node.SwarmSize));

        swarm.LeadersOf(Topics.SwarmTotal).Single().PowerOff();

        output.WriteLine($"followed the leader's death in {swarm.Settle(10_000)} ms");
        Assert.All(swarm.Nodes, node => Assert.Equal(2399, node.SwarmSize));
    }

    [Fact]
    public void An_ordinary_node_hears_one_total_and_each_role_has_one_leader()
    {
        SimulatedSwarm swarm = Swarms.Settled(2, 100, Swarms.MeanReference);
        swarm.Run(5000);

        Assert.Single(swarm.LeadersOf(Topics.SwarmTotal));
        Assert.Equal(
            swarm.Nodes.Select(node => GroupOf(node.Id)).Distinct().Order(),
            swarm.LeadersOf(Topics.Total).Select(board => GroupOf(board.Id)).Order());
    }

    [Fact]
    public void A_group_too_large_for_its_leader_leaves_the_whole_swarm_unsure_until_it_shrinks()
    {
        SimulatedSwarm swarm = Swarms.Settled(3, 24, Swarms.MeanReference);
        string[] crowd =
        [
            .. Enumerable.Range(0, 10_000).Select(i => $"x{i}").Where(id => GroupOf(id) == GroupOf("n1"))
                .Take(GroupLeader.MaxMembers),
        ];
        for (int beat = 1; beat <= 4; beat++)
        {
            foreach (string id in crowd)
            {
                byte[] part = NodeRecord.Encode(
                    Ids.Hash(id), boot: 1, beat, swarm.SettingsInForce.Digest, [3, 3, 1, 0, 1, 0], null);
                swarm.Broker.Publish(SimulatedSwarm.TopicOf(id, $"part/{GroupOf(id)}"), part, retain: false);
            }

            swarm.Run(4000);
            Assert.All(swarm.Nodes, node => Assert.Equal(NodeState.TableFull, node.State));
        }

        swarm.Settle(15_000);
        Assert.All(swarm.Nodes, node => Assert.Equal(24, node.SwarmSize));
    }

    [Theory]
    [InlineData(Topics.Total)]
    [InlineData(Topics.SwarmTotal)]
    public void A_total_is_incomplete_while_the_node_that_adds_it_up_may_have_missed_a_part(string role)
    {
        SimulatedSwarm swarm = Swarms.Settled(7, 24, Swarms.MeanReference);
        swarm.Run(2000);

        swarm.LeadersOf(role)[0].Node!.Missed(1);
        swarm.Run(1000);

        Assert.DoesNotContain(swarm.Nodes, node => node.IsCertified);
        swarm.Settle(5000);
    }

    [Fact]
    public void No_node_takes_a_mean_without_the_group_whose_leader_has_died()
    {
        SimulatedSwarm swarm = Swarms.Settled(4, 100, Swarms.MeanReference);
        swarm.Run(2000);
        var sizes = new HashSet<int>();
        swarm.Boards.ForEach(board => board.Node!.Changed += node => sizes.Add(node.SwarmSize));

        swarm.LeadersOf(Topics.Total).Except(swarm.LeadersOf(Topics.SwarmTotal)).First().PowerOff();
        swarm.Settle(1000);

        Assert.Subset(new HashSet<int> { 99, 100 }, sizes);
        Assert.Contains(99, sizes);
    }

    [Fact]
    public void Under_a_goal_every_node_knows_the_pace_of_the_slowest()
    {
        SimulatedSwarm swarm = Swarms.LikeThePaper(5, 12);
        swarm.Boards[0].Processor.Speed = Processor.Esp32C3;
        swarm.PublishSettings(swarm.Settings with { Goal = Goal.Cover });
        swarm.Run(500);
        swarm.Settle(15_000);
        swarm.Run(5000);

        Assert.InRange(Assert.Single(swarm.Nodes.Select(node => node.PaceMillis).Distinct()), 300, 5000);

        swarm.Boards[0].PowerOff();
        swarm.Settle(2000);
        Assert.All(swarm.Nodes, node => Assert.Equal(100, node.PaceMillis));
    }

    [Fact]
    public void An_adjusted_gain_leaves_the_reference_agent_where_the_configured_ones_put_it()
    {
        SimulatedSwarm swarm = Swarms.Settled(6, 6, Swarms.MeanReference);
        Node adjusted = swarm.Boards[0].Node!;

        adjusted.AdjustGain(-3);
        swarm.Run(1000);
        swarm.Boards[1].PowerOff();
        swarm.Boards[1].PowerOn();
        swarm.Run(1000);

        var reference = new float[6];
        Assert.Equal((-3, 0), (adjusted.Metric.Gain, adjusted.ConfiguredGain));
        Assert.All(swarm.Nodes, node =>
        {
            node.GetAgent(node.IndexOfAgent(Ids.Reference), reference);
            Assert.Equal((true, -3, 0), (node.IsCertified, node.LeastGain, reference[5]));
        });
    }

    [Fact]
    public void A_new_swarm_leader_does_not_wait_for_the_total_that_the_dead_one_has_left() =>
        Assert.All(Enumerable.Range(1, 5), seed =>
        {
            SimulatedSwarm swarm = Swarms.Settled(seed, 5, Swarms.MeanReference);
            swarm.Run(2000);

            swarm.LeadersOf(Topics.SwarmTotal).Single().PowerOff(willAfterMillis: null);

            swarm.RunUntil(() => swarm.Nodes.All(node => node.SwarmSize == 4) ? null : "it still counts", 15_000);
        });

    private static int GroupOf(string id) => SumRecord.GroupOf(Ids.Hash(id));
}
