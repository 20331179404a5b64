using Hqvp.Nodes;
using Hqvp.Sensing;
using Hqvp.Tests.Simulation;

namespace Hqvp.Tests.Sensing;

public class ReadingTests
{
    [Fact]
    public void Readings_are_flat_json_and_age_out_one_by_one()
    {
        SensingSwarm sensing = Grid(_ => 4.2f);
        Readings readings = sensing["n4"];
        readings.Report(new Reading("rain", 4.2f, "mm"), new Reading("heat", -3, "°C"));
        readings.LifetimeMillis = 5000;
        sensing.Swarm.Run(3000);
        Assert.Equal("°C", sensing.ReadingsOf("n4").GetProperty("heat.unit").GetString());
        Assert.True(sensing["n1"].TryGetOf("n4", "heat", out float heat) && heat == -3);

        readings.Report(new Reading("rain", 4.2f, "mm"));
        sensing.Swarm.Run(2500);

        Assert.StartsWith("""{"rain":4.2,"rain.unit":"mm","heat":null,""", sensing.ReadingsOf("n4").ToString());
        Assert.False(readings.TryGet("heat", out _));
        Assert.False(sensing["n1"].TryGetOf("n4", "heat", out _));
    }

    [Fact]
    public void A_value_may_have_a_lifetime_of_its_own_or_none_and_may_be_withdrawn()
    {
        SensingSwarm sensing = Grid(_ => 1);
        Readings readings = sensing["n4"];
        readings.LifetimeMillis = 3000;
        readings.Report(6000, new Reading("slow", 1));
        readings.Report(int.MaxValue, new Reading("lasting", 2));
        readings.Report(new Reading("rain", 3));
        string After(int millis)
        {
            sensing.Swarm.Run(millis);
            return sensing.ReadingsOf("n4").ToString();
        }

        Assert.Equal("""{"rain":null,"slow":1,"lasting":2}""", After(5000));
        Assert.Equal("""{"rain":null,"slow":null,"lasting":2}""", After(70_000));
        readings.Withdraw("lasting");
        readings.Withdraw("unknown");
        Assert.Equal("""{"rain":null,"slow":null,"lasting":null}""", After(100));
        Assert.Throws<ArgumentException>(() => readings.Report(0, new Reading("rain", 3)));
    }

    [Fact]
    public void A_node_knows_the_values_of_exactly_its_neighbours_as_they_come_and_go()
    {
        var sensing = SensingSwarm.LikeThePaper(1, 24);
        for (int round = 0; round < 3; round++)
        {
            sensing.Agree(20_000);
            sensing.Swarm.Run(1000);
            foreach (Node node in sensing.Swarm.Nodes)
            {
                string[] neighbors = [.. Enumerable.Range(0, node.Cell.NeighborCount).Select(node.Cell.GetNeighbor)];
                Assert.All(sensing.Swarm.Boards, other =>
                {
                    sensing[other.Id].TryGet("rain", out float right);
                    sensing[node.Id].TryGetOf(other.Id, "rain", out float known);
                    Assert.Equal(neighbors.Contains(other.Id) ? right : float.NaN, known, 1e-5f);
                });
            }

            sensing.Swarm.Boards[round].PowerOff();
            sensing.Swarm.Boards[10 + round].MoveTo(round, -round);
        }
    }

    [Theory]
    [InlineData(35, 0, true)]
    [InlineData(10, 0, true)]
    [InlineData(22, 0, false)]
    [InlineData(35, 20, false)]
    public void Only_the_node_that_differs_from_its_neighbours_is_flagged(float value, float tolerance, bool flagged)
    {
        SensingSwarm sensing = Grid(node => 20 + node.X / 4);

        sensing["n4"].Report(new Reading("rain", value, "mm", tolerance));
        sensing.Swarm.Run(1500);

        IEnumerable<string> ids = sensing.Swarm.Boards.Select(board => board.Id);
        Assert.Equal(flagged ? ["n4"] : [], ids.Where(id => sensing[id].IsOutlier("rain")));
        Assert.Equal(flagged, sensing.ReadingsOf("n4").TryGetProperty("rain.outlier", out _));

        sensing["n4"].Report(new Reading("rain", 20));
        sensing.Swarm.Run(1500);
        Assert.Equal("""{"rain":20}""", sensing.ReadingsOf("n4").ToString());
    }

    [Fact]
    public void A_quick_sensor_is_published_once_a_heartbeat_and_its_last_value_arrives()
    {
        SensingSwarm sensing = Grid(_ => 1);
        List<string> published = sensing.Swarm.Listen("node/n4/readings");

        for (int i = 1; i <= 400; i++)
        {
            sensing["n4"].Report(new Reading("rain", 1 + i / 1e4f));
            sensing.Swarm.Run(100);
        }

        sensing.Swarm.Run(4000);
        Assert.InRange(published.Count, 10, 18);
        Assert.Equal("""{"rain":1.04}""", published[^1]);
    }

    [Fact]
    public void Damaged_messages_cause_no_fault_and_the_mean_recovers()
    {
        SensingSwarm sensing = Grid(SensingSwarm.Slope);
        List<(string Topic, byte[] Payload)> samples = [];
        foreach (string filter in (string[])["gather/#", "readings", "mean/+"])
        {
            sensing.Swarm.Broker.Subscribe(
                SimulatedSwarm.TopicOf("+", filter), (topic, payload) => samples.Add((topic, payload)));
        }

        sensing["n0"].OfSwarm("rain");
        sensing.Swarm.Run(4000);
        Random random = sensing.Swarm.Random;
        foreach ((string topic, byte[] sound) in random.GetItems(samples.ToArray(), 1500))
        {
            byte[] damaged = sound[..(random.Next(3) == 0 ? random.Next(sound.Length) + 1 : sound.Length)];
            damaged[random.Next(damaged.Length)] = (byte)random.Next(256);
            sensing.Swarm.Broker.Publish(topic, damaged, false);
            sensing.Swarm.Run(10);
            sensing["n0"].OfSwarm("rain");
        }

        sensing.Swarm.Run(30_000);
        Assert.Null(sensing.FindFault());
        Assert.All(sensing.Swarm.Nodes, node => Assert.Equal(0, node.Faults));
    }

    /// <summary>Three rows of three, with n4 in the middle.</summary>
    private static SensingSwarm Grid(Func<Node, float> rainOf)
    {
        var sensing = new SensingSwarm(new SimulatedSwarm(1, Swarms.Square(3)), rainOf);
        for (int i = 0; i < 9; i++)
        {
            sensing.Swarm.Add($"n{i}", i % 3 * 2 - 2, i / 3 * 2 - 2);
        }

        sensing.Agree(7000);
        return sensing;
    }
}
