using Hqvp.Cli.Exact;
using Hqvp.Cli.Wire;
using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;
using Hqvp.Tests.Simulation;
using Hqvp.Topology;

namespace Hqvp.Tests.Nodes;

public class SettlingTests
{
    [Fact]
    public void The_papers_swarm_publishes_the_cells_of_the_definition()
    {
        SimulatedSwarm swarm = Swarms.Settled(1, 24, Swarms.MeanReference);
        Node[] nodes = [.. swarm.Nodes];
        ExactAgent[] agents =
        [
            .. nodes.Select(n => new ExactAgent(n.Id, n.X, n.Y, n.Metric.Xx, n.Metric.Xy, n.Metric.Yy, n.Metric.Gain)),
            new(Ids.Reference, nodes.Average(n => n.X), nodes.Average(n => n.Y), 1.5, 0, 1.5, 0),
        ];

        foreach ((int i, Node node) in nodes.Index())
        {
            ExactCell exact = ExactCell.Of(i, agents, [(-4, -4), (4, -4), (4, 4), (-4, 4)]);
            OutlineMessage outline = new Referee(swarm).OutlineOf(node.Id)!;
            Assert.Equal(exact.Area, outline.Area, 1e-3 * exact.Area);
            Assert.NotNull(outline.CommRadius);
        }
    }

    [Fact]
    public void One_board_alone_owns_the_workspace_with_or_without_a_broker()
    {
        var swarm = new SimulatedSwarm(1, Swarms.Square(4));
        SimulatedBoard board = swarm.Add("a", 1, 1);
        board.Disconnect();
        swarm.Run(100);
        Assert.Equal((NodeState.Offline, true), (board.Node!.State, board.Node.Owns(-3, -3)));

        board.Connect();
        swarm.Settle(1000);
        Assert.Equal(64, board.Node.Cell.Area, 0.01f);
    }

    [Fact]
    public void Identical_agents_outsiders_and_empty_cells_settle_and_stay_settled()
    {
        var swarm = new SimulatedSwarm(2, Swarms.Square(4));
        Node first = swarm.Add("same-a", 1, 1).Node!;
        Node second = swarm.Add("same-b", 1, 1).Node!;
        Node outside = swarm.Add("outside", -5, 0).Node!;
        Node far = swarm.Add("far", 400, 300).Node!;
        Node costly = swarm.Add("costly", -2, -2, new Metric(1, 0, 1, 500)).Node!;
        swarm.Settle(2000);
        swarm.Run(5000);

        int solves = swarm.Nodes.Sum(node => node.Solves);
        swarm.Run(60_000);

        Assert.Equal(solves, swarm.Nodes.Sum(node => node.Solves));
        Assert.All([first, outside], node => Assert.False(node.Cell.IsEmpty));
        Assert.All([second, far, costly], node => Assert.True(node.Cell.IsEmpty));

        swarm.Boards[0].PowerOff();
        swarm.Settle(1000);
        Assert.False(second.Cell.IsEmpty);
    }

    [Fact]
    public void A_node_beside_a_crowd_larger_than_its_table_is_certified_and_follows_a_loss()
    {
        var swarm = new SimulatedSwarm(3, Swarms.Square(10));
        for (int i = 0; i < 150; i++)
        {
            swarm.Add($"n{i}", swarm.Random.Between(-10, -7), swarm.Random.Between(-10, -7), withinMillis: 200);
        }

        Node loner = swarm.Add("loner", 8, 8).Node!;
        swarm.Run(200);
        swarm.Settle(3000);

        string[] neighbors = [.. Enumerable.Range(0, loner.Cell.NeighborCount).Select(loner.Cell.GetNeighbor)];
        swarm.Boards.Where(board => neighbors.Contains(board.Id)).ToList().ForEach(board => board.PowerOff());
        swarm.Settle(1000);

        swarm.Run(5000);
        int solves = swarm.Nodes.Sum(node => node.Solves);
        swarm.Run(20_000);
        Assert.Equal(solves, swarm.Nodes.Sum(node => node.Solves));
        Assert.All(swarm.Nodes, node => Assert.InRange(node.PeersHeard, 1, Node.MaxPeers));
    }

    [Fact]
    public void A_node_with_more_neighbours_than_it_can_hold_says_so_until_they_go()
    {
        var swarm = new SimulatedSwarm(4, Swarms.Square(4));
        Node hub = swarm.Add("hub", 0, 0).Node!;
        for (int i = 0; i < 70; i++)
        {
            (float sin, float cos) = MathF.SinCos((i + 0.3f) * MathF.Tau / 70);
            swarm.Add($"n{i}", 3 * cos, 3 * sin);
        }

        swarm.Run(10_000);
        Assert.Equal(NodeState.TableFull, hub.State);
        Assert.Contains("\"table-full\",\"certified\":false", new Referee(swarm).TextOf("hub", Topics.Status));

        swarm.Boards.Skip(1).Where((_, i) => i % 4 != 0).ToList().ForEach(board => board.PowerOff());
        swarm.Settle(25_000);
    }

    [Fact]
    public void A_slow_board_with_ten_times_the_range_of_40_others_is_not_taken_for_dead_while_it_solves()
    {
        var swarm = new SimulatedSwarm(11, Swarms.Square(50));
        for (int i = 0; i < 40; i++)
        {
            swarm.Add($"n{i}", swarm.Random.Between(-50, 50), swarm.Random.Between(-50, 50));
        }

        swarm.Settle();
        swarm.Speed = Processor.Esp32C3;
        Node gateway = swarm.Add("gateway", -10, 5, new Metric(0.01f, 0, 0.01f, 0)).Node!;
        var knowers = new HashSet<Node>();
        swarm.RunUntil(
            () =>
            {
                Assert.DoesNotContain(knowers, node => node.IndexOfAgent("gateway") < 0);
                knowers.UnionWith(swarm.Nodes.Where(node => node.IndexOfAgent("gateway") >= 0));
                return gateway.IsCertified ? null : gateway.State.ToString();
            },
            limitMillis: 180_000);
        swarm.Settle(30_000);

        Assert.InRange(gateway.SolveMillis, 9000, 60_000);
        Assert.Equal(40, gateway.Cell.NeighborCount);
    }

    [Fact]
    public void A_board_with_little_heap_leaves_out_an_intricate_outline_and_says_so()
    {
        var swarm = new SimulatedSwarm(11, Swarms.Square(50));
        Node gateway = swarm.Add("gateway", -10, 5, new Metric(0.01f, 0, 0.01f, 0)).Node!;
        gateway.SetHealth(freeHeap: 15_000, signal: 0);
        for (int i = 0; i < 40; i++)
        {
            swarm.Add($"n{i}", swarm.Random.Between(-50, 50), swarm.Random.Between(-50, 50));
        }

        swarm.Settle();

        var referee = new Referee(swarm);
        Assert.Equal((true, 0), (referee.OutlineOf("gateway")!.Overflowed, referee.OutlineOf("gateway")!.Rings.Count));
        Assert.Matches("\"omittedEdges\":[1-9]", referee.TextOf("gateway", Topics.Cell));
    }

    [Fact]
    public void A_newcomer_is_not_certified_before_its_cell_is_right()
    {
        SimulatedSwarm swarm = Swarms.Settled(5, 100);
        for (int i = 0; i < 20; i++)
        {
            Random random = swarm.Random;
            Node node = swarm.Add($"new{i}", random.Between(-8, 8), random.Between(-8, 8), random.PaperMetric()).Node!;
            swarm.RunUntil(() => node.IsCertified ? null : "not certified", 2000, stepMillis: 1);
            float area = node.Cell.Area;

            swarm.Settle();
            Assert.Equal(node.Cell.Area, area, area * 1e-4f);
        }
    }

    [Fact]
    public void A_distant_agent_that_turns_cheap_is_heard_through_the_least_values()
    {
        SimulatedSwarm swarm = Swarms.Settled(6, 100);

        swarm.Boards[0].SetMetric(new Metric(2, 0, 2, -40));
        swarm.Settle(2000);
        swarm.Boards[0].PowerOff();
        swarm.Settle(2000);
    }

    [Fact]
    public void The_swarm_follows_new_settings()
    {
        SimulatedSwarm swarm = Swarms.Settled(7, 12);
        SettingsMessage[] changes =
        [
            swarm.Settings with { Reference = Swarms.MeanReference },
            swarm.Settings with { Goal = Goal.Balance, StepSize = 0.5f, HeartbeatMillis = 500 },
            new([-20, -3, 30, -3, 0, 40]) { Reference = new ReferenceAgent(false, 1, 1, true, 2, true, -1) },
            swarm.Settings,
        ];

        foreach (SettingsMessage settings in changes)
        {
            swarm.PublishSettings(settings);
            swarm.Settle(1500);
            Assert.All(swarm.Nodes, node => Assert.Equal(settings.Encode(), node.Settings.Message));
        }

        Assert.Empty(swarm.Broker.Retained(SimulatedSwarm.Root + "node/+/part/#"));
        Assert.Empty(swarm.Broker.Retained(SimulatedSwarm.Root + "node/+/total"));
    }

    [Fact]
    public void A_peer_that_walked_out_of_hearing_does_not_hold_up_new_settings()
    {
        SimulatedSwarm swarm = Swarms.Settled(10, 100);
        swarm.Boards[0].MoveTo(-swarm.Boards[0].Node!.X, -swarm.Boards[0].Node!.Y);
        swarm.Settle();

        swarm.PublishSettings(swarm.Settings with { StepSize = 1 });

        swarm.Settle(1000);
    }

    [Fact]
    public void Nodes_with_different_fallbacks_say_so_until_the_broker_has_settings()
    {
        SimulatedSwarm swarm = Swarms.Settled(8, 3);
        swarm.Broker.Publish(SimulatedSwarm.Root + Topics.Settings, [], true);
        SimulatedBoard odd = swarm.Boards[0];
        odd.PowerOff();
        odd.Fallback = (swarm.Settings with { Goal = Goal.Cover }).ToSettings();
        odd.PowerOn();
        swarm.Run(2000);
        Assert.Equal(NodeState.SettingsDiffer, odd.Node!.State);

        swarm.PublishSettings(swarm.Settings);
        swarm.Settle(1000);
    }

    [Fact]
    public void Shares_are_summed_only_while_there_is_a_goal()
    {
        SimulatedSwarm swarm = Swarms.Settled(9, 30);
        Node node = swarm.Boards[0].Node!;
        Assert.Equal(0, node.TotalShare);

        node.SetShare(3.5f);
        swarm.PublishSettings(swarm.Settings with { Goal = Goal.Balance });
        swarm.Settle(1500);
        swarm.Boards[1].PowerOff();
        swarm.Run(1000);

        float area = node.Settings.Workspace.Area;
        Assert.All(swarm.Nodes, n => Assert.Equal((31.5f, area), (n.TotalShare, n.TotalArea)));
    }
}
