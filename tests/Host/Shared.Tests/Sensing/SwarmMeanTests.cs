using System.Text.Json;
using Hqvp.Sensing;
using Hqvp.Tests.Simulation;
using Xunit.Abstractions;

namespace Hqvp.Tests.Sensing;

public class SwarmMeanTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(24)]
    [InlineData(120)]
    public void The_mean_is_weighted_by_area_and_any_node_can_read_it(int count)
    {
        var sensing = SensingSwarm.LikeThePaper(count, count);
        output.WriteLine($"agreed after {sensing.Agree(7000)} ms");

        Readings last = sensing[sensing.Swarm.Boards[^1].Id];
        Assert.Null(last.OfSwarm("rain"));
        sensing.Swarm.Run(4200);

        Summary summary = last.OfSwarm("rain")!;
        float published = JsonDocument.Parse(sensing.Means[^1]).RootElement.GetProperty("mean").GetSingle();
        Assert.Equal((published, count, true), (summary.Mean, summary.Nodes, summary.IsComplete));
        Assert.All(sensing.Swarm.Nodes, node => Assert.Equal(0, node.Faults));
    }

    // Hearing all 120 would cost a board over 30,000 in M2Mqtt alone.
    [Theory]
    [InlineData(24)]
    [InlineData(120)]
    public void At_rest_readings_cost_a_board_little_and_the_busiest_not_much_more(int count)
    {
        long[] extra = [.. Rest(true).Zip(Rest(false), (with, without) => with - without).Order()];

        output.WriteLine($"median {extra[count / 2]}, most {extra[^1]} IL a second");
        Assert.InRange(extra[count / 2], 1, 6000);
        Assert.InRange(extra[^1], 1, 25_000);

        long[] Rest(bool withReadings)
        {
            SimulatedSwarm swarm = Swarms.LikeThePaper(5, count);
            swarm.Boards.ForEach(board => board.Processor.Speed = Processor.Esp32S3);
            SensingSwarm? sensing = withReadings ? new(swarm, SensingSwarm.Slope) : null;
            swarm.Run(25_000);
            Assert.Null(sensing?.FindFault());
            return MeasureRates(swarm, () => swarm.Run(1000));
        }
    }

    [Fact]
    public void The_area_of_a_node_with_no_reading_is_left_out_and_a_dead_nodes_goes_to_its_neighbours()
    {
        var swarm = new SimulatedSwarm(1, Swarms.Square(3));
        var sensing = new SensingSwarm(swarm, node => node.Id switch { "a" => 10, "b" => float.NaN, _ => 40 });
        swarm.Add("a", -2.5f, 0);
        SimulatedBoard blind = swarm.Add("b", -1.5f, 0);
        swarm.Add("c", 1.5f, 0);

        sensing.Agree(7000);
        AssertPublished(mean: 32.5, weight: 24);

        blind.PowerOff();
        sensing.Agree(3000);
        AssertPublished(mean: 27.5, weight: 36);

        void AssertPublished(double mean, double weight)
        {
            JsonElement json = JsonDocument.Parse(sensing.Means[^1]).RootElement;
            Assert.Equal(mean, json.GetProperty("mean").GetDouble(), 1e-4);
            Assert.Equal(weight, json.GetProperty("weight").GetDouble(), 1e-4);
        }
    }

    [Fact]
    public void Each_publisher_that_dies_is_replaced_and_no_mean_leaves_the_living_out()
    {
        var sensing = SensingSwarm.LikeThePaper(3, 30);
        sensing.Agree(7000);
        for (int alive = 29; alive > 24; alive--)
        {
            sensing.Publisher.PowerOff();
            sensing.Means.Clear();

            output.WriteLine($"agreed after {sensing.Agree(20_000)} ms");

            Assert.All(sensing.Means, mean =>
                Assert.InRange(JsonDocument.Parse(mean).RootElement.GetProperty("nodes").GetInt32(), alive, alive + 1));
        }
    }

    [Fact]
    public void A_publisher_that_is_cut_off_publishes_no_mean_of_its_own_group_alone()
    {
        var sensing = SensingSwarm.LikeThePaper(4, 24);
        sensing.Agree(7000);
        SimulatedBoard publisher = sensing.Publisher;
        sensing.Means.Clear();

        publisher.IsDeaf = true;
        sensing.Swarm.Run(25_000);
        publisher.IsDeaf = false;
        sensing.Agree(30_000);

        Assert.All(sensing.Means, mean =>
            Assert.InRange(JsonDocument.Parse(mean).RootElement.GetProperty("nodes").GetInt32(), 23, 24));
    }

    [Fact]
    public void When_the_last_reading_ages_out_the_mean_is_withdrawn_and_the_traffic_ends()
    {
        var sensing = SensingSwarm.LikeThePaper(2, 5);
        sensing.Agree(7000);
        Readings reader = sensing[sensing.Swarm.Boards[0].Id];
        reader.OfSwarm("rain");

        sensing.Swarm.Boards.ForEach(board => sensing[board.Id].LifetimeMillis = 15_000);
        sensing.Swarm.Run(20_000);
        List<string> gathered = sensing.Swarm.Listen("node/+/gather/#");
        sensing.Swarm.Run(10_000);

        Assert.StartsWith("""{"mean":null,"min":null,"max":null,"nodes":0,""", sensing.Means[^1]);
        Assert.Null(reader.OfSwarm("rain"));
        Assert.Empty(gathered);

        reader.Report(new Reading("rain", 2));
        sensing.Agree(7000);
    }

    [Fact]
    public void A_mean_of_more_names_than_can_be_gathered_says_so()
    {
        var sensing = SensingSwarm.LikeThePaper(2, 3);
        sensing.Agree(7000);
        List<string> means = sensing.Swarm.Listen("node/+/mean/+");

        sensing.Swarm.Boards.ForEach(board =>
            sensing[board.Id].Report([.. Enumerable.Range(0, 7).Select(i => new Reading($"{board.Id}-{i}", i))]));
        sensing.Swarm.Run(3000);

        Assert.All(means[^16..], mean => Assert.EndsWith("\"overLimit\":true,\"complete\":false}", mean));
    }

    [Fact]
    public void Values_in_another_unit_are_left_out_of_the_mean_and_those_with_none_are_not()
    {
        var swarm = new SimulatedSwarm(1, Swarms.Square(4));
        var sensing = new SensingSwarm(swarm, _ => float.NaN);
        Reading[] heats = [new("heat", 20, "°C"), new("heat", 70, "°F"), new("heat", 22, "°C"), new("heat", 21, "°C")];
        List<string> means = swarm.Listen("node/+/mean/heat");
        for (int i = 0; i < heats.Length; i++)
        {
            sensing[swarm.Add($"n{i}", (2 * i) - 3, 0).Id].Report(heats[i]);
        }

        swarm.Run(5000);
        Assert.Equal(
            """{"mean":21,"min":20,"max":22,"nodes":3,"weight":48,"covered":0.75,"mixedUnits":true,"complete":true}""",
            means[^1]);

        sensing["n1"].Report(new Reading("heat", 25));
        swarm.Run(2000);
        Assert.Equal("""{"mean":22,"min":20,"max":25,"nodes":4,"weight":64,"covered":1,"complete":true}""", means[^1]);
    }

    [Fact]
    public void The_mean_is_right_again_after_faults() => Array.ForEach([1, 2, 3, 4, 5, 6, 303], SurviveFaults);

    [LongFact]
    public void The_same_holds_for_many_seeds() => Parallel.For(7, 307, SurviveFaults);

    [LongFact]
    public void A_swarm_of_700_is_gathered_whole() => SensingSwarm.LikeThePaper(1, 700).Agree(15_000);

    [Fact]
    public void Slow_boards_whose_sensors_never_rest_keep_up()
    {
        SimulatedSwarm swarm = Swarms.BuiltIn(1);
        var sensing = new SensingSwarm(swarm, SensingSwarm.Slope);
        swarm.Boards.ForEach(board => board.Processor.Speed = Processor.Esp32C3);
        swarm.Boards.ForEach(board => board.PowerOn());
        output.WriteLine($"agreed after {sensing.Agree(45_000)} ms");

        long[] rates = MeasureRates(swarm, () =>
        {
            swarm.Boards.ForEach(board => sensing[board.Id].Report(new Reading("rain", swarm.Random.Between(5, 6))));
            swarm.Run(1000);
        });

        output.WriteLine($"median {rates.Order().ElementAt(12)}, most {rates.Max()} IL a second");
        Assert.InRange(rates.Max(), 1, Processor.Esp32C3 * 0.7);
        sensing.Agree(15_000);
        Assert.All(swarm.Boards, board => Assert.Equal(1, board.Node!.Connections));
    }

    /// <summary>Each board's IL a second over four heartbeats.</summary>
    private static long[] MeasureRates(SimulatedSwarm swarm, Action runOneSecond)
    {
        const int Seconds = 16;
        long[] before = [.. swarm.Boards.Select(board => board.Processor.Spent.Instructions)];
        for (int second = 0; second < Seconds; second++)
        {
            runOneSecond();
        }

        return [.. swarm.Boards.Zip(before, (board, spent) => (board.Processor.Spent.Instructions - spent) / Seconds)];
    }

    private static void SurviveFaults(int seed)
    {
        var sensing = SensingSwarm.LikeThePaper(seed, 3 + seed * 7 % 30);
        sensing.Agree(7000);
        var faults = new FaultInjector(sensing.Swarm);
        faults.Run(6, 20_000);

        sensing.Swarm.Run(45_000);

        string? fault = sensing.FindFault();
        Assert.True(fault is null, $"seed {seed}: {fault}\n{string.Join('\n', faults.Log)}");
        sensing.Means.Clear();
        sensing.Swarm.Run(8000);
        Assert.InRange(sensing.Means.Count, 1, 2);
        Assert.All(sensing.Swarm.Nodes, node => Assert.Equal(0, node.Faults));
    }
}
