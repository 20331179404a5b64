using System.Text;
using System.Text.Json;
using Hqvp.Geometry;
using Hqvp.Goals;
using Hqvp.Nodes;
using Hqvp.Tests.Simulation;

namespace Hqvp.Tests.Goals;

public class EventOwnerTests
{
    private readonly List<(string Node, string Id, float X, float Y)> _calls = [];
    private SimulatedSwarm _swarm;
    private List<string> _claims;

    [Fact]
    public void The_owner_says_so_and_tells_its_firmware()
    {
        StartGrid(2);

        Send("""{"y": -2, "kind": "smoke", "level": 3, "id": "e1", "x": 1.5}""");
        Send("""{"id":17,"x":-1e0,"y":3}""");

        Assert.Equal([("n1", "e1", 1.5f, -2), ("n2", "17", -1, 3)], _calls);
        Assert.Equal(
            ["""{"id":"e1","x":1.5,"y":-2,"certified":true}""", """{"id":"17","x":-1,"y":3,"certified":true}"""],
            _claims);
    }

    [Theory]
    [InlineData("Küche", "Küche")]
    [InlineData("K\\u00fcche \\\"2\\\"", "Küche \"2\"")]
    [InlineData("厨房🔥", "厨房🔥")]
    public void An_id_comes_back_whole(string written, string id)
    {
        StartGrid(2);

        Send($$"""{"id":"{{written}}","x":1,"y":1}""");

        Assert.Equal(id, Assert.Single(_calls).Id);
        Assert.Equal(id, JsonElement.Parse(Assert.Single(_claims)).GetProperty("id").GetString());
    }

    [Fact]
    public void An_event_may_be_given_in_the_users_coordinates()
    {
        StartGrid(2);
        _swarm.PublishSettings(_swarm.Settings with { OriginX = 500_000, OriginY = 5_400_000 });
        _swarm.Settle();

        Send("""{"id":"e","userX":500001.25,"userY":5399998.5}""");

        Assert.Equal([("n1", "e", 1.25f, -1.5f)], _calls);
    }

    [Fact]
    public void A_retained_event_is_not_claimed_at_a_reconnect()
    {
        StartGrid(2);
        _swarm.Boards[3].Disconnect();
        _swarm.Broker.Publish(SimulatedSwarm.Root + "event", """{"id":"e","x":1,"y":1}"""u8.ToArray(), true);
        _swarm.Run(20);
        _calls.Clear();

        _swarm.Boards[3].Connect();
        _swarm.Settle();

        Assert.Empty(_calls);
    }

    [Fact]
    public void Edges_corners_and_walls_have_one_owner_and_the_outside_has_none()
    {
        StartGrid(8);
        for (float x = -4.5f; x <= 4.5f; x += 0.5f)
        {
            for (float y = -4.5f; y <= 4.5f; y += 0.5f)
            {
                Assert.Equal((x, y, Math.Max(Math.Abs(x), Math.Abs(y)) <= 4 ? 1 : 0), (x, y, OwnersOf(x, y).Length));
            }
        }
    }

    [Fact]
    public void Points_on_curved_boundaries_have_one_owner()
    {
        Start(Swarms.LikeThePaper(3, 24));
        float[] point = new float[2];
        foreach (Cell cell in _swarm.Nodes.Select(node => node.Cell))
        {
            foreach (int edge in Enumerable.Range(0, cell.EdgeCount))
            {
                foreach (float s in (float[])[0, 0.3f])
                {
                    cell.GetEdgePoint(edge, s, point);
                    Assert.Single(OwnersOf(Math.Clamp(point[0], -4, 4), Math.Clamp(point[1], -4, 4)));
                }
            }
        }
    }

    [Fact]
    public void The_cheapest_agent_claims_and_nobody_does_in_the_hole()
    {
        Start(Swarms.LikeThePaper(4, 24, Swarms.MeanReference));
        Node[] nodes = [.. _swarm.Nodes];
        (double meanX, double meanY) = (nodes.Average(node => node.X), nodes.Average(node => node.Y));
        int inHole = 0;
        for (int i = 0; i < 300; i++)
        {
            (float x, float y) = (_swarm.Random.Between(-4, 4), _swarm.Random.Between(-4, 4));
            double Cost(Node n) => (n.Metric.Xx * (x - n.X) * (x - n.X)) + (2 * n.Metric.Xy * (x - n.X) * (y - n.Y))
                + (n.Metric.Yy * (y - n.Y) * (y - n.Y));
            Node cheapest = nodes.MinBy(Cost);
            bool covered = Cost(cheapest) < 1.5 * (Math.Pow(x - meanX, 2) + Math.Pow(y - meanY, 2));
            inHole += covered ? 0 : 1;
            Assert.Equal(covered ? [cheapest.Id] : [], OwnersOf(x, y));
        }

        Assert.InRange(inHole, 10, 200);
    }

    [Fact]
    public void Of_identical_agents_the_first_claims()
    {
        var swarm = new SimulatedSwarm(1, Swarms.Square(4));
        swarm.Add("b", 1, 1, withinMillis: 1);
        swarm.Add("a", 1, 1, withinMillis: 400);
        Start(swarm);

        Assert.Equal(["a"], OwnersOf(2, 2));
    }

    [Theory]
    [InlineData("smoke")]
    [InlineData("""{"x":1,"y":1}""")]
    [InlineData("""{"id":null,"x":1,"y":1}""")]
    [InlineData("""{"id":"e","x":1}""")]
    [InlineData("""{"id":"e","x":"1","y":1}""")]
    [InlineData("""{"id":"e","x":NaN,"y":1}""")]
    [InlineData("""{"id":"e","x":1e999,"y":1}""")]
    [InlineData("""{"id":"e","x":1,"y":1""")]
    [InlineData("""{"id":"e","x":1,"y":1,"more":{}}""")]
    public void A_bad_event_is_dropped_and_counted(string payload)
    {
        StartGrid(2);

        Send(payload);

        Assert.Empty(_claims);
        Assert.All(_swarm.Nodes, node => Assert.Equal((1, 0), (node.Dropped, node.Faults)));
    }

    [Fact]
    public void No_damaged_event_harms_a_node_or_gets_two_claims()
    {
        StartGrid(2);
        byte[] good = Encoding.ASCII.GetBytes("""{"id":"e\"1","x":1.5e0,"y":-2}""");
        for (int i = 0; i < 1000; i++)
        {
            byte[] payload = [.. good];
            payload[_swarm.Random.Next(payload.Length)] = (byte)_swarm.Random.Next(256);
            _claims.Clear();
            _swarm.Broker.Publish(SimulatedSwarm.Root + "event", payload, false);
            _swarm.Run(20);
            Assert.InRange(_claims.Count, 0, 1);
            Assert.All(_claims, claim => JsonElement.Parse(claim).GetProperty("id").GetString());
        }

        _swarm.Settle();
    }

    [Fact]
    public void While_the_swarm_is_unsettled_an_event_may_go_unclaimed_or_be_claimed_with_doubt()
    {
        StartGrid(2);
        _swarm.Boards[0].PowerOff(willAfterMillis: null);
        Assert.Empty(OwnersOf(-3, -2));

        _swarm.Settle(20_000);
        _swarm.Boards[2].MoveTo(-2, 1);
        Assert.Equal(["n2"], OwnersOf(-3, -2, waitMillis: 10));
        Assert.Contains("\"certified\":false", _claims[^1], StringComparison.Ordinal);
    }

    [Fact]
    public void A_callback_that_throws_is_counted_and_the_claim_stands()
    {
        var swarm = new SimulatedSwarm(1, Swarms.Square(4))
        {
            OnBoot = board => _ = new EventOwner(board.Node, (_, _, _) => throw new InvalidOperationException()),
        };
        Node node = swarm.Add("a", 0, 0).Node;
        swarm.Settle();
        List<string> claims = swarm.Listen("node/+/claim");

        swarm.Send("event", """{"id":"e","x":1,"y":1}""");
        swarm.Run(20);

        Assert.Equal((1, 1), (claims.Count, node.Faults));
    }

    private void StartGrid(int side)
    {
        var swarm = new SimulatedSwarm(1, Swarms.Square(4));
        for (int i = 0; i < side * side; i++)
        {
            swarm.Add($"n{i}", (((i % side) + 0.5f) * 8 / side) - 4, (((i / side) + 0.5f) * 8 / side) - 4, null, 500);
        }

        Start(swarm);
    }

    private void Start(SimulatedSwarm swarm)
    {
        _swarm = swarm;
        swarm.OnBoot = board => _ = new EventOwner(board.Node, (id, x, y) => _calls.Add((board.Id, id, x, y)));
        _claims = swarm.Listen("node/+/claim");
        swarm.Run(500);
        swarm.Settle();
    }

    private void Send(string payload, int waitMillis = 20)
    {
        _swarm.Send("event", payload);
        _swarm.Run(waitMillis);
    }

    private string[] OwnersOf(float x, float y, int waitMillis = 20)
    {
        _calls.Clear();
        Send($$"""{"id":"e","x":{{x}},"y":{{y}}}""", waitMillis);
        return [.. _calls.Select(call => call.Node)];
    }
}
