using Hqvp.Cli.Wire;
using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;
using Hqvp.Tests.Simulation;

namespace Hqvp.Tests.Nodes;

/// <summary>The ways in which a node could be certified and wrong.</summary>
public class CertifiedTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Three_of_160_that_return_after_a_power_cut_are_unsure_until_they_are_right(bool meanReference)
    {
        SimulatedSwarm swarm = Swarms.Settled(1, 160, meanReference ? Swarms.MeanReference : null);
        swarm.Boards.ForEach(board => board.PowerOff(willAfterMillis: null));
        swarm.Run(60_000);

        swarm.Boards.Take(3).ToList().ForEach(board => board.PowerOn());

        AssertOnlyEverCertifiedAsItEnds(swarm, [.. swarm.Nodes], limitMillis: 20_000);
    }

    [Fact]
    public void A_retained_record_alone_certifies_nobody_and_a_living_peer_is_asked_at_once()
    {
        var swarm = new SimulatedSwarm(2, Swarms.Square(4));
        SimulatedBoard first = swarm.Add("first", -1, 0);
        swarm.Settle();
        SimulatedBoard second = swarm.Add("second", 1, 0);
        swarm.Settle(400);

        first.PowerOff(willAfterMillis: null);
        second.PowerOff(willAfterMillis: null);
        second.PowerOn();

        AssertOnlyEverCertifiedAsItEnds(swarm, [second.Node!], limitMillis: 6000);
    }

    [Fact]
    public void A_node_whose_publishes_are_dropped_gives_up_its_claim_before_its_peers_take_its_cell()
    {
        SimulatedSwarm swarm = Swarms.Settled(3, 6);
        SimulatedBoard muted = swarm.Boards[0];
        Node node = muted.Node!;

        muted.IsMuted = true;
        for (int step = 0; step < 600; step++)
        {
            swarm.Run(100);
            Assert.InRange(swarm.Nodes.Count(other => other.IsCertified && other.Owns(node.X, node.Y)), 0, 1);
        }

        Assert.Equal(NodeState.Silent, node.State);
        muted.IsMuted = false;
        swarm.Settle(5000);
    }

    [Fact]
    public void A_node_that_missed_a_change_of_workspace_leaves_nobody_certified_over_it()
    {
        SimulatedSwarm swarm = Swarms.Settled(4, 100);
        SimulatedBoard stale = swarm.Boards[0];
        stale.Disconnect();
        swarm.PublishSettings(new SettingsMessage([-60, -9, 9, -9, 9, 60, -60, 60]));
        swarm.Run(5000);
        swarm.Broker.Publish(SimulatedSwarm.Root + Topics.Settings, [], retain: true);

        stale.Connect();
        swarm.Run(1000);
        for (int second = 0; second < 20; second++)
        {
            Assert.All(swarm.Nodes, node => Assert.Equal(NodeState.SettingsDiffer, node.State));
            swarm.Run(1000);
        }

        swarm.PublishSettings(swarm.Settings);
        swarm.Settle();
    }

    [Theory]
    [InlineData(20)]
    [InlineData(2000)]
    public void A_newcomer_is_right_when_retained_messages_follow_the_echo(int lagMillis)
    {
        SimulatedSwarm swarm = Swarms.Settled(5, 60);
        swarm.RetainedLagMillis = lagMillis;

        Node node = swarm.Add("new", 0.3f, 0.2f, swarm.Random.PaperMetric()).Node!;

        AssertOnlyEverCertifiedAsItEnds(swarm, [node], limitMillis: 15_000);
    }

    [Fact]
    public void A_node_whose_host_has_skipped_messages_is_unsure_until_every_peer_has_repeated_itself()
    {
        SimulatedSwarm swarm = Swarms.Settled(6, 3);
        Node node = swarm.Boards[0].Node!;

        node.Missed(7);
        swarm.Run(4000);

        Assert.Equal((NodeState.Widening, 7), (node.State, node.Dropped));
        swarm.Settle(1500);
    }

    [Fact]
    public void Spares_on_one_spot_fill_no_table_and_the_next_takes_over_from_the_first()
    {
        var swarm = new SimulatedSwarm(7, Swarms.Square(4));
        swarm.Add("a", -2, 1);
        swarm.Add("b", 2, -1);
        for (int i = 0; i < 80; i++)
        {
            swarm.Add($"spare{i:00}", 0, 3, withinMillis: 300);
        }

        swarm.Run(300);
        swarm.Settle(3000);
        swarm.Run(5000);
        int solves = swarm.Nodes.Sum(node => node.Solves);
        swarm.Run(9000);
        Assert.Equal(solves, swarm.Nodes.Sum(node => node.Solves));

        swarm.Boards[2].PowerOff();
        swarm.Settle(2000);
        Assert.Equal(["a", "b", "spare01"], swarm.Nodes.Where(node => !node.Cell.IsEmpty).Select(node => node.Id));
    }

    [Fact]
    public void A_host_that_does_not_tell_retained_messages_apart_still_heals_after_a_power_cut()
    {
        SimulatedSwarm swarm = Swarms.Settled(8, 24);
        swarm.Boards.ForEach(board => board.PowerOff(willAfterMillis: null));
        var host = new FlaglessHost(swarm);
        Node node = host.Node = new Node(
            SimulatedSwarm.Name, "n1", 1, 1, new Metric(4, 0, 4, 0), swarm.FirstSettings, 1, host, swarm);

        node.Connected();
        swarm.RunUntil(host.TickUntilCertified, 20_000, stepMillis: 20);

        Assert.Equal(64, node.Cell.Area, 0.01f);
        Assert.Equal(0, node.Faults);
    }

    private static void AssertOnlyEverCertifiedAsItEnds(SimulatedSwarm swarm, Node[] nodes, int limitMillis)
    {
        var claims = new List<(Node Node, float Area)>();
        foreach (Node node in nodes)
        {
            node.Changed += _ => claims.AddRange(node.IsCertified ? [(node, node.Cell.Area)] : []);
        }

        swarm.Settle(limitMillis);
        swarm.Run(20_000);

        Assert.Null(new Referee(swarm).FindFault());
        Assert.NotEmpty(claims);
        Assert.All(claims, claim => Assert.Equal(claim.Node.Cell.Area, claim.Area, 1e-4f * claim.Area));
    }

    /// <summary>A host written before <see cref="Node.Receive(string, byte[], bool)"/> existed.</summary>
    private sealed class FlaglessHost(SimulatedSwarm swarm) : ITransport
    {
        public Node Node { get; set; } = null!;

        public string? TickUntilCertified()
        {
            Node.Tick();
            return Node.IsCertified ? null : Node.State.ToString();
        }

        public void Publish(string topic, byte[] payload, bool retain) =>
            swarm.After(5, () => swarm.Broker.Publish(topic, payload, retain));

        public void Subscribe(string[] filters) =>
            swarm.After(5, () => Array.ForEach(filters, filter => swarm.Broker.Subscribe(filter, Deliver)));

        public void Unsubscribe(string filter) => swarm.After(5, () => swarm.Broker.Unsubscribe(filter, Deliver));

        private void Deliver(string topic, byte[] payload, bool retained) =>
            swarm.After(5, () => Node.Receive(topic, payload));
    }
}
