using System.Collections;
using System.Reflection;
using System.Text;
using Hqvp.Cli.Wire;
using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;
using Hqvp.Tests.Simulation;

namespace Hqvp.Tests.Nodes;

public class HealingTests
{
    private const int PeerTimeoutMillis = 14_000;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_dead_nodes_area_is_taken_over_within_a_second_of_its_will(bool meanReference)
    {
        SimulatedSwarm swarm = Swarms.Settled(1, 24, meanReference ? Swarms.MeanReference : null);
        foreach (SimulatedBoard board in swarm.Boards.Skip(1))
        {
            board.PowerOff();
            swarm.Settle(1000);
        }
    }

    [Fact]
    public void With_no_will_it_is_taken_over_within_the_peer_timeout_and_its_retained_record_stays_dead()
    {
        SimulatedSwarm swarm = Swarms.Settled(2, 12);
        swarm.Boards[0].PowerOff(willAfterMillis: null);
        swarm.Settle(PeerTimeoutMillis + 200);

        foreach (SimulatedBoard board in swarm.Boards)
        {
            board.Disconnect(willAfterMillis: null);
            board.Connect();
        }

        swarm.Settle(1000);
    }

    [Fact]
    public void A_newcomer_does_not_wait_for_the_retained_records_of_nodes_whose_wills_are_there()
    {
        SimulatedSwarm swarm = Swarms.Settled(3, 100, Swarms.MeanReference);
        swarm.Boards.ForEach(board => board.PowerOff());

        swarm.Add("survivor", 1, 2);
        swarm.Add("another", -3, 0);

        swarm.Settle(8000);
    }

    [Fact]
    public void A_will_from_an_earlier_boot_changes_no_cell_and_is_corrected()
    {
        SimulatedSwarm swarm = Swarms.Settled(4, 6);
        swarm.Boards[0].PowerOff(willAfterMillis: 8000);
        swarm.Boards[0].PowerOn();
        swarm.Run(7000);
        int solves = Solves(swarm);

        swarm.Run(3000);

        Assert.Equal(solves, Solves(swarm));
        Assert.Null(new Referee(swarm).FindFault());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_retained_will_is_replaced_before_any_record_sends_a_peer_to_fetch_it(bool reconnects)
    {
        SimulatedSwarm swarm = Swarms.Settled(4, 6, Swarms.MeanReference);
        SimulatedBoard board = swarm.Boards[0];
        swarm.Run(1000);
        if (reconnects)
        {
            board.Disconnect();
            swarm.Run(100);
            board.Connect();
        }
        else
        {
            swarm.Broker.Publish(board.Node!.StatusTopic, Encoding.UTF8.GetBytes(board.Node.Will), true);
        }

        // A pending solve holds back the node's ordinary status.
        List<string> topics = [];
        swarm.Broker.Published += (topic, _, _) => topics.Add(topic);
        swarm.After(5, () => board.MoveTo(0, 0));
        swarm.Run(200);

        string own = SimulatedSwarm.TopicOf(board.Id, "");
        Assert.Equal(own + "status", topics.First(topic => topic.StartsWith(own, StringComparison.Ordinal)));
        swarm.Settle(1000);
    }

    [Fact]
    public void Late_repeated_and_stale_records_change_nothing()
    {
        SimulatedSwarm swarm = Swarms.Settled(5, 6);
        var records = new List<(string Topic, byte[] Payload)>();
        swarm.Broker.Subscribe(
            SimulatedSwarm.TopicOf("n1", Topics.AnyTile), (topic, payload) => records.Add((topic, payload)));
        for (int i = 0; i < 4; i++)
        {
            swarm.Boards[0].MoveTo(0.1f * i, 0);
            swarm.Settle();
            if (i == 1)
            {
                swarm.Boards[0].PowerOff(willAfterMillis: null);
                swarm.Boards[0].PowerOn();
            }
        }

        swarm.Run(5000);
        int solves = Solves(swarm);
        foreach ((string topic, byte[] payload) in records.Skip(1).ToList())
        {
            swarm.Broker.Publish(topic, payload, false);
            swarm.Run(100);
        }

        Assert.Equal(solves, Solves(swarm));
    }

    [Fact]
    public void A_counter_reset_under_the_same_boot_id_is_accepted_in_the_end()
    {
        SimulatedSwarm swarm = Swarms.Settled(6, 4);
        swarm.Run(600_000);

        swarm.Boards[0].PowerOff(willAfterMillis: null);
        swarm.Boards[0].MoveTo(0.5f, 0.5f);
        swarm.Boards[0].PowerOn(sameBootId: true);

        swarm.Settle(PeerTimeoutMillis + 8500);
    }

    [Fact]
    public void A_node_leaves_one_retained_record_however_it_moves()
    {
        SimulatedSwarm swarm = Swarms.Settled(7, 3);
        SimulatedBoard board = swarm.Boards[0];
        board.MoveTo(1, 1);
        swarm.Settle();
        board.Disconnect();
        board.MoveTo(-1, 1);
        board.Connect();
        swarm.Settle();
        board.PowerOff();
        board.MoveTo(-1, -1);
        board.PowerOn();
        swarm.Settle(1000);

        Assert.Single(swarm.Broker.Retained(SimulatedSwarm.TopicOf(board.Id, Topics.AnyTile)));
    }

    [Fact]
    public void A_node_that_hears_nothing_says_so_and_keeps_its_cell()
    {
        SimulatedSwarm swarm = Swarms.Settled(8, 6);
        SimulatedBoard board = swarm.Boards[0];
        float area = board.Node!.Cell.Area;
        int heardAt = board.Node.LastHeard;

        board.IsCutOff = true;
        swarm.Run(9100);
        Assert.Equal(NodeState.Silent, board.Node.State);
        swarm.Run(60_000);
        Assert.Equal((area, heardAt), (board.Node.Cell.Area, board.Node.LastHeard));

        board.IsCutOff = false;
        swarm.Settle(5000);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_swarm_is_back_within_a_second_of_a_broker_restart(bool keepsRetained)
    {
        SimulatedSwarm swarm = Swarms.Settled(13, 24, Swarms.MeanReference);
        swarm.Boards.ForEach(board => board.Disconnect(willAfterMillis: null));
        if (!keepsRetained)
        {
            swarm.Broker.ForgetRetained();
        }

        swarm.Boards[0].MoveTo(0, 0);
        swarm.Run(60_000);
        swarm.Boards.ForEach(board => board.Connect());

        swarm.Settle(1000);
    }

    [Fact]
    public void Lost_subscriptions_are_sent_again_and_the_node_is_unsure_meanwhile()
    {
        SimulatedSwarm swarm = Swarms.Settled(14, 6);
        swarm.Weather = new Weather(Loss: 1);
        Node node = swarm.Add("new", 0.3f, 0.2f).Node!;
        swarm.Run(500);
        swarm.Weather = new Weather();
        Assert.Equal(NodeState.Widening, node.State);

        swarm.RunUntil(() => node.IsCertified ? null : "not certified", 2000);
    }

    [Fact]
    public void A_node_that_died_under_earlier_settings_leaves_no_newcomer_unsure()
    {
        var swarm = new SimulatedSwarm(15, Swarms.Square(4));
        swarm.Add("dead", 0, 0, new Metric(1, 0, 1, 500));
        swarm.Settle();
        swarm.Boards[0].PowerOff();
        swarm.PublishSettings(swarm.Settings with { StepSize = 1 });

        swarm.Add("new", 1, 1);

        swarm.Settle(1000);
    }

    [Fact]
    public void Health_follows_a_reconnect_at_once()
    {
        SimulatedSwarm swarm = Swarms.Settled(16, 1);

        swarm.Boards[0].Disconnect();
        swarm.Boards[0].Connect();
        swarm.Run(100);

        Assert.Contains("\"reconnects\":1", new Referee(swarm).TextOf("n1", Topics.Health));
    }

    [Fact]
    public void Nothing_is_queued_while_offline()
    {
        SimulatedSwarm swarm = Swarms.Settled(9, 3);
        SimulatedBoard board = swarm.Boards[0];
        board.Disconnect();
        swarm.Run(1000);
        long SizeAfterWandering()
        {
            for (int i = 0; i < 1000; i++)
            {
                board.MoveTo(swarm.Random.Between(-1, 1), swarm.Random.Between(-1, 1));
                board.Node!.Publish("claim", [1]);
                swarm.Run(100);
            }

            return SizeOf(board.Node!);
        }

        // The first round lets the solver's buffers grow to the largest of these cells.
        long size = SizeAfterWandering();
        Assert.InRange(SizeAfterWandering(), 0, size + 100);
        List<string> sent = swarm.Listen("node/n1/#");
        sent.Clear();
        board.Connect();
        swarm.Settle(1000);
        Assert.InRange(sent.Count, 1, 25);
    }

    [Fact]
    public void Two_boards_with_one_id_both_say_so_until_one_goes()
    {
        SimulatedSwarm swarm = Swarms.Settled(10, 4);
        SimulatedBoard duplicate = swarm.Add("n1", 0.7f, -0.9f);
        swarm.Run(8100);

        long before = swarm.Broker.Publications;
        for (int second = 0; second < 60; second++)
        {
            Assert.Equal(
                (NodeState.DuplicateId, NodeState.DuplicateId), (swarm.Boards[0].Node!.State, duplicate.Node!.State));
            Assert.Contains("duplicate-id", new Referee(swarm).TextOf("n1", Topics.Status));
            swarm.Run(1000);
        }

        Assert.InRange((swarm.Broker.Publications - before) / 60, 1, 30);
        duplicate.PowerOff();
        swarm.Settle(PeerTimeoutMillis + 1000);
    }

    [Fact]
    public void Memory_stays_flat_for_a_week_in_which_the_clock_and_the_counters_wrap()
    {
        SettingsMessage settings = Swarms.Square(2) with { Reference = Swarms.MeanReference, HeartbeatMillis = 30_000 };
        var swarm = new SimulatedSwarm(11, settings) { TickMillis = 5000 };
        swarm.Add("a", 1, 1);
        swarm.Add("b", -1, 0);
        SimulatedBoard restless = swarm.Add("c", 0, -1);
        Node watched = swarm.Boards[0].Node!;
        var session = (Session)Fields(typeof(Node)).Single(f => f.Name == "_session").GetValue(watched)!;
        session.SkipTo(int.MaxValue - 1000);

        var sizes = new List<long>();
        for (int hour = 0; hour < 7 * 24; hour++)
        {
            restless.PowerOff(hour % 2 == 0 ? 0 : null);
            restless.MoveTo(swarm.Random.Between(-2, 2), swarm.Random.Between(-2, 2));
            restless.PowerOn();
            swarm.Boards[0].Disconnect();
            swarm.Boards[0].Connect();
            swarm.Run(3_600_000);
            Assert.Null(new Referee(swarm).FindFault());
            sizes.Add(SizeOf(watched));
        }

        Assert.True(session.NextSequence() < 0 && swarm.Milliseconds < 0);
        Assert.InRange(sizes.Skip(24).Max(), 0, sizes.Take(24).Max() * 1.02);
    }

    [Fact]
    public void A_retired_node_is_forgotten_once_its_own_topics_are_cleared()
    {
        SimulatedSwarm swarm = Swarms.Settled(12, 3, Swarms.MeanReference);
        swarm.Boards[0].PowerOff(willAfterMillis: null);
        swarm.Broker.Publish(
            SimulatedSwarm.TopicOf("n1", Topics.Status), Encoding.ASCII.GetBytes("{\"state\":\"offline\"}"), true);
        swarm.Broker.Retained(SimulatedSwarm.TopicOf("n1", "#")).Keys.ToList()
            .ForEach(topic => swarm.Broker.Publish(topic, [], true));

        swarm.Settle(1500);

        Assert.DoesNotContain(swarm.Broker.Retained(SimulatedSwarm.Root + "#").Keys, topic => topic.Contains("/n1/"));
        Assert.All(swarm.Nodes, node => Assert.Equal(0, node.Dropped));
    }

    private static int Solves(SimulatedSwarm swarm) => swarm.Nodes.Sum(node => node.Solves);

    /// <summary>Characters, array elements and fields that the node holds, without its transport and clock.</summary>
    private static long SizeOf(Node node)
    {
        var seen = new HashSet<object>(ReferenceEqualityComparer.Instance);
        long Size(object? value) => value switch
        {
            null or ValueType or ITransport or IClock => 1,
            _ when !seen.Add(value) => 1,
            string text => text.Length,
            IEnumerable items => items.Cast<object>().Sum(Size),
            _ => Fields(value.GetType()).Sum(field => Size(field.GetValue(value))),
        };
        return Size(node);
    }

    private static IEnumerable<FieldInfo> Fields(Type? type) => type is null
        ? []
        : type.GetFields(
            BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly)
            .Concat(Fields(type.BaseType));
}
