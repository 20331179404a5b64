using Hqvp.Nodes;
using Hqvp.Protocol;
using Hqvp.Tests.Simulation;

namespace Hqvp.Tests.Nodes;

/// <summary>Who leads the sums, by heap and by speed.</summary>
public class RoleTests
{
    private const int Tight = 7000, Ample = 15_000;
    private const string Nobody = "no node has the memory to add up the swarm";

    [Theory]
    [InlineData(0)]
    [InlineData(4_000_000)]
    public void A_slow_host_leaves_the_top_to_a_fast_one_whatever_its_heap(int freeHeap) => Assert.All(
        Enumerable.Range(1, 10),
        seed =>
        {
            var swarm = new SimulatedSwarm(seed, Swarms.Square(4) with { Reference = Swarms.MeanReference });
            swarm.OnBoot = board => board.Node!.SetHealth(freeHeap, 0);
            Node slow = swarm.Add("a", 1, 2).Node!;
            slow.SetSpeed(Processor.Esp32S3);
            swarm.Add("b", -1, 0);
            swarm.Settle();

            Assert.Equal("b", Assert.Single(swarm.LeadersOf(Topics.SwarmTotal)).Id);
        });

    [Fact]
    public void Of_slow_boards_one_with_heap_to_spare_leads_the_swarm() => Assert.All(Enumerable.Range(1, 5), seed =>
    {
        SimulatedSwarm swarm = Swarms.LikeThePaper(seed, 8);
        swarm.OnBoot = board =>
        {
            board.Node!.SetSpeed(Processor.Esp32C3);
            board.Node.SetHealth(board.Id == "n5" ? 20_000 : 11_000, 0);
        };
        swarm.Run(2000);
        swarm.PublishSettings(swarm.Settings with { Goal = Goal.Cover });
        swarm.Run(3000);

        Assert.Equal("n5", Assert.Single(swarm.LeadersOf(Topics.SwarmTotal)).Id);
    });

    [Fact]
    public void A_board_that_holds_a_role_stands_later_for_another_than_one_with_as_much_heap_left()
    {
        HostProfile idle = new(), leader = new();
        idle.SetFreeHeap(Ample);
        leader.SetFreeHeap(Ample + 1000);
        leader.SetAside(1000);

        Assert.True(leader.ReluctanceFor(1500) > idle.ReluctanceFor(1500));
    }

    [Fact]
    public void A_board_that_leads_the_swarm_holds_fewer_peers_for_the_same_cell() => Assert.All(
        Enumerable.Range(1, 5),
        seed =>
        {
            int CountAgents(int freeHeap)
            {
                SimulatedSwarm swarm = Swarms.BuiltIn(seed);
                swarm.OnBoot = board =>
                {
                    board.Node!.SetSpeed(Processor.Esp32C3);
                    board.Node.SetHealth(board.Id == "n8" ? freeHeap : Tight + 1500, 0);
                };
                swarm.Boards.ForEach(board => board.PowerOn());
                swarm.Settle(30_000);
                SimulatedBoard leader = swarm.Boards.Single(board => board.Id == "n8");
                Assert.Equal("n8", Assert.Single(swarm.LeadersOf(Topics.SwarmTotal)).Id);
                return leader.Node!.AgentCount;
            }

            Assert.InRange(CountAgents(Ample), 1, CountAgents(freeHeap: 40_000) - 4);
        });

    [Fact]
    public void A_leader_that_runs_short_of_heap_hands_its_roles_on()
    {
        SimulatedSwarm swarm = Swarms.Settled(2, 40, Swarms.MeanReference);
        swarm.Run(2000);
        SimulatedBoard[] leaders = [swarm.LeadersOf(Topics.SwarmTotal)[0], swarm.LeadersOf(Topics.Total)[3]];

        for (int reading = 0; reading < 2; reading++)
        {
            Array.ForEach(leaders, board => board.Node!.SetHealth(5000, 0));
            swarm.Run(2500);
        }

        swarm.Settle(2000);

        Assert.Empty(swarm.LeadersOf(Topics.SwarmTotal).Concat(swarm.LeadersOf(Topics.Total)).Intersect(leaders));
        Assert.All(swarm.Nodes, node => Assert.Equal(40, node.SwarmSize));
    }

    [Theory]
    [InlineData(8, Processor.Esp32S3)]
    [InlineData(100, int.MaxValue)]
    public void One_node_with_heap_adds_up_for_the_groups_that_can_afford_no_leader(int count, int speed)
    {
        SimulatedSwarm swarm = Swarms.LikeThePaper(3, count, Swarms.MeanReference);
        swarm.OnBoot = board =>
        {
            board.Node!.SetHealth(board.Id == "n1" ? Ample : Tight, 0);
            board.Node.SetSpeed(speed);
        };
        swarm.Run(1000);
        swarm.Settle(10_000);
        Assert.All(swarm.Nodes, node => Assert.Equal(count, node.SwarmSize));

        swarm.Boards[^1].PowerOff();
        swarm.Settle(2000);
        Assert.All(swarm.Nodes, node => Assert.Equal(count - 1, node.SwarmSize));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void If_nobody_can_afford_a_role_all_say_so_and_keep_their_cells_until_one_can(bool oneCanLeadTheTop)
    {
        SimulatedSwarm swarm = Swarms.LikeThePaper(3, 24);
        swarm.OnBoot = board =>
        {
            board.Node!.SetHealth(oneCanLeadTheTop && board.Id == "n1" ? Ample : Tight, 0);
            board.Node.SetSpeed(Processor.Esp32S3);
        };
        swarm.Run(1000);
        swarm.PublishSettings(swarm.Settings with { Goal = Goal.Balance });
        swarm.Run(10_000);

        var referee = new Referee(swarm);
        for (int second = 0; second < 20; second++)
        {
            swarm.Run(1000);
            Assert.Null(referee.FindFault());
            Assert.All(swarm.Boards, board => Assert.Contains(Nobody, referee.TextOf(board.Id, Topics.Status)));
        }

        foreach (Node node in swarm.Nodes.Reverse().DistinctBy(node => GroupOf(node.Id)))
        {
            node.SetHealth(Ample, 0);
        }

        swarm.Run(5000);
        Assert.All(swarm.Nodes, node => Assert.Equal((true, 24), (node.IsCertified, node.SwarmSize)));
        Assert.All(swarm.Boards, board => Assert.DoesNotContain(Nobody, referee.TextOf(board.Id, Topics.Status)));
    }

    [Fact]
    public void Boards_lead_again_once_a_swarm_that_was_too_large_for_them_has_gone()
    {
        SimulatedSwarm swarm = Swarms.LikeThePaper(4, 3, Swarms.MeanReference);
        swarm.OnBoot = board => board.Node!.SetHealth(Ample, 0);
        byte[] leaders = [.. Enumerable.Repeat((byte)1, 4 * SumRecord.Groups)];
        for (int beat = 1; beat <= 30; beat++)
        {
            byte[] total = NodeRecord.Encode(
                Hqvp.Geometry.Ids.Hash("a"), 1, beat, swarm.SettingsInForce.Digest, [0, 0, 2400, 0, 2400, 0], leaders);
            swarm.Broker.Publish(SimulatedSwarm.TopicOf("a", Topics.SwarmTotal), total, retain: true);
            swarm.Run(50);
        }

        Assert.All(swarm.Nodes, node => Assert.Equal(2400, node.SwarmSize));
        swarm.Settle(20_000);
        Assert.All(swarm.Nodes, node => Assert.Equal(3, node.SwarmSize));
    }

    [Fact]
    public void A_mean_that_nobody_can_afford_certifies_no_cell()
    {
        SimulatedSwarm swarm = Swarms.LikeThePaper(4, 6, Swarms.MeanReference);
        swarm.OnBoot = board => board.Node!.SetHealth(Tight, 0);
        swarm.Run(10_000);

        Assert.All(swarm.Boards, board =>
            Assert.Matches("agreeing.*" + Nobody, new Referee(swarm).TextOf(board.Id, Topics.Status)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(null)]
    public void Add_ons_are_told_of_a_neighbours_death_with_a_will_or_without(int? willAfterMillis)
    {
        var swarm = new SimulatedSwarm(1, Swarms.Square(4));
        var deaths = new List<string>();
        swarm.Add("a", 1, 2).Node!.Died += deaths.Add;
        SimulatedBoard neighbor = swarm.Add("b", -1, 0);
        swarm.Run(2000);
        neighbor.PowerOff(willAfterMillis);
        swarm.Run(willAfterMillis is null ? 14_000 : 100);

        Assert.Equal(["b"], deaths);
    }

    private static int GroupOf(string id) => SumRecord.GroupOf(Hqvp.Geometry.Ids.Hash(id));
}
