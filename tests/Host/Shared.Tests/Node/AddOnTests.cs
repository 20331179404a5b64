using System.Text;
using Hqvp.Nodes;
using Hqvp.Protocol;
using Hqvp.Tests.Simulation;

namespace Hqvp.Tests.Nodes;

public class AddOnTests
{
    private readonly SimulatedSwarm _swarm = new(1, Swarms.Square(4));
    private readonly Node _node, _peer;
    private readonly Recorder _addOn;

    public AddOnTests()
    {
        _node = _swarm.Add("a", -1, 0).Node!;
        _peer = _swarm.Add("b", 1, 0).Node!;
        _addOn = new Recorder(_node);
        _swarm.Settle();
    }

    [Theory]
    [InlineData("node/+/news", "node/b/news", true)]
    [InlineData("node/+/news", "node/b/news/more", false)]
    [InlineData("node/+/news", "node/b/olds", false)]
    [InlineData("node/+/news", "mode/b/news", false)]
    [InlineData("node/+/+", "node/b/news", true)]
    [InlineData("node/b/news/#", "node/b/news", true)]
    [InlineData("node/b/news/#", "node/b/news/a/b", true)]
    [InlineData("node/b/news/#", "node/b", false)]
    [InlineData("+", "event", true)]
    [InlineData("#", "node/b/status", true)]
    [InlineData("event", "events", false)]
    public void Filters_match_as_in_MQTT(string filter, string topic, bool matches) =>
        Assert.Equal(matches, new TopicFilter(filter).Matches(topic));

    [Theory]
    [InlineData("")]
    [InlineData("a/#/b")]
    [InlineData("node/n+/x")]
    public void A_filter_that_a_broker_would_hang_up_on_is_refused(string filter)
    {
        Assert.StartsWith("bad filter", Assert.Throws<ArgumentException>(() => _node.Attach(_addOn, filter)).Message);
        _swarm.Run(100);
        Assert.Equal(0, _addOn.Ticks);
    }

    [Fact]
    public void A_wildcard_delivers_and_tells_a_retained_message_from_a_live_one()
    {
        _peer.Publish("news", "old"u8.ToArray(), retain: true);
        _swarm.Run(100);

        _node.Attach(_addOn, "node/+/news");
        Assert.Equal((false, true), (_node.IsSubscribed, _node.IsCertified));
        _swarm.Run(100);
        _peer.Publish("news", "new"u8.ToArray());
        _swarm.Run(100);

        Assert.Equal(["node/b/news old retained", "node/b/news new"], _addOn.Messages);
        Assert.Equal((true, 0), (_node.IsSubscribed, _node.Dropped));
    }

    [Theory]
    [InlineData("")]
    [InlineData("room/lab/")]
    public void An_add_on_may_listen_to_the_records_that_the_node_uses_too(string scope)
    {
        if (scope != "")
        {
            _swarm.PublishRooms(Swarms.Room("lab", -4, -4, 4, 4));
        }

        _node.Attach(_addOn, $"node/b/{scope}at/#");
        _swarm.Run(scope == "" ? 100 : 1000);
        _addOn.Messages.Clear();

        _swarm.Run(20_000);

        Assert.InRange(_addOn.Messages.Count, 5, 10);
        Assert.True(_node.IsCertified);
    }

    [Fact]
    public void An_add_on_that_throws_on_the_settings_keeps_them_from_nobody()
    {
        _node.Attach(new Recorder(_node) { OnMessage = () => throw new ArgumentException() }, Topics.Settings);
        _node.Attach(_addOn, Topics.Settings);
        _swarm.Run(100);
        _addOn.Messages.Clear();

        _swarm.PublishSettings(_swarm.Settings with { StepSize = 2 });
        _swarm.Run(500);

        Assert.Equal((2, true), (_node.Settings.StepSize, _node.Faults > 0));
        Assert.Single(_addOn.Messages);
    }

    [Theory]
    [InlineData("status")]
    [InlineData("cell")]
    [InlineData("outline")]
    [InlineData("health")]
    [InlineData("at")]
    [InlineData("least")]
    [InlineData("total")]
    [InlineData("total/all")]
    [InlineData("part/3")]
    [InlineData("sync/1")]
    public void The_nodes_own_topics_are_refused(string leaf) => Assert.Equal(
        "the node uses that topic itself", Assert.Throws<ArgumentException>(() => _node.Publish(leaf, [1])).Message);

    [Fact]
    public void A_detached_add_on_gets_nothing_more_and_its_filter_goes_with_its_last_user()
    {
        var other = new Recorder(_node);
        _node.Attach(_addOn, "event");
        _node.Attach(_addOn, "alarm");
        _node.Attach(other, "event");
        other.OnMessage = () => _node.Detach(other);
        _swarm.Run(100);

        _node.Detach(_addOn, "event");
        _swarm.Send("event", "1");
        _swarm.Send("alarm", "2");
        _swarm.Run(100);
        _swarm.Send("alarm", "on its way");
        _node.Detach(_addOn);
        _swarm.Run(100);
        (int, int) ticks = (_addOn.Ticks, other.Ticks);
        _swarm.Send("event", "3");
        _swarm.Send("alarm", "4");
        _swarm.Run(100);

        Assert.Equal(["alarm 2", "event 1"], [.. _addOn.Messages, .. other.Messages]);
        Assert.Equal((ticks, 0), ((_addOn.Ticks, other.Ticks), _node.Dropped));
    }

    [Fact]
    public void A_sleeping_add_on_is_woken_by_its_time_a_message_or_a_new_cell()
    {
        _node.Attach(_addOn, "event");
        _swarm.Run(100);
        int TicksAfter(Action cause, int sleepMillis = int.MaxValue)
        {
            int before = _addOn.Ticks;
            _node.Sleep(_addOn, sleepMillis);
            cause();
            _swarm.Run(1000);
            return _addOn.Ticks - before;
        }

        Assert.Equal(0, TicksAfter(() => { }));
        Assert.InRange(_node.MillisUntilDue, 51, 2000);
        Assert.InRange(TicksAfter(() => { }, sleepMillis: 900), 5, 6);
        Assert.InRange(_node.MillisUntilDue, 0, 50);
        Assert.InRange(TicksAfter(() => _swarm.Send("event", "")), 49, 50);
        Assert.InRange(TicksAfter(() => _peer.SetPosition(2, 0)), 45, 50);
    }

    [Fact]
    public void A_node_hears_everyone_within_the_distance_that_an_add_on_asks_for()
    {
        SimulatedSwarm swarm = Swarms.Settled(2, 100);
        Node node = swarm.Boards[0].Node!;
        Node[] near = [.. swarm.Nodes.Where(other => float.Hypot(other.X - node.X, other.Y - node.Y) < 6)];
        swarm.Run(5000);
        Assert.Contains(near, other => node.IndexOfAgent(other.Id) < 0);

        node.ListenWithin(6);
        Assert.False(node.IsCertified);
        swarm.Settle(1000);

        Assert.All(near, other => Assert.InRange(node.IndexOfAgent(other.Id), 0, node.AgentCount - 1));
    }

    private sealed class Recorder(Node node) : IAddOn
    {
        public List<string> Messages { get; } = [];

        public int Ticks { get; private set; }

        public Action? OnMessage { get; set; }

        public void Tick(int now) => Ticks++;

        public void Receive(string topic, byte[] payload)
        {
            Messages.Add($"{topic} {Encoding.ASCII.GetString(payload)}{(node.IsRetained ? " retained" : "")}");
            OnMessage?.Invoke();
        }
    }
}
