using Hqvp.Nodes;
using Hqvp.Sensing;
using Hqvp.Tests.Simulation;
using Xunit.Abstractions;

namespace Hqvp.Tests.Sensing;

public class RoomMeanTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(12, 3, 2)]
    [InlineData(24, 7, 5)]
    public void The_nodes_agree_on_each_rooms_mean_on_the_floors_and_on_the_rooms_that_have_none(
        int count, int columns, int rows) => AssertAgrees(count, columns, rows);

    [LongFact]
    public void So_do_600_in_300_rooms() => AssertAgrees(600, 20, 15);

    [Fact]
    public void A_room_whose_last_node_dies_is_uncovered_until_another_is_carried_in()
    {
        var swarm = new SimulatedSwarm(1, Swarms.Square(4));
        swarm.PublishRooms(Swarms.Room("lab", -4, -4, 2, 4), Swarms.Room("store", 2, -4, 4, 4));
        var sensing = new SensingSwarm(swarm, node => node.Id switch { "a" => 10, "b" => 40, _ => 100 });
        List<string> uncovered = swarm.Listen("node/+/uncovered"), lab = swarm.Listen("node/+/room/lab/mean/rain");
        swarm.Add("a", -3, 0);
        SimulatedBoard carried = swarm.Add("b", -1, 0), last = swarm.Add("c", 3, 0);
        sensing.Agree(10_000);
        Assert.Equal("""{"mean":30,"min":10,"max":40,"nodes":2,"weight":48,"covered":1,"complete":true}""", lab[^1]);
        Assert.Equal("""{"count":0,"rooms":[]}""", uncovered[^1]);
        Assert.Null(sensing["b"].OfRoom("rain") ?? sensing["b"].OfSwarm("rain"));
        swarm.Run(4100);
        Assert.Equal((30, 47.5f), (sensing["b"].OfRoom("rain")!.Mean, sensing["b"].OfSwarm("rain")!.Mean));

        List<string> store = swarm.Listen("node/+/room/store/mean/rain");
        last.PowerOff(willAfterMillis: null);
        output.WriteLine($"uncovered after {sensing.Agree(20_000)} ms");
        Assert.Equal("""{"count":1,"rooms":["store"]}""", uncovered[^1]);
        Assert.StartsWith("""{"mean":null,"min":null,"max":null,"nodes":0,"weight":0,"covered":0,""", store[^1]);
        Assert.Equal(0.75f, sensing["b"].OfSwarm("rain")!.Covered);

        carried.MoveTo(3, 3);
        output.WriteLine($"covered after {sensing.Agree(10_000)} ms");
        Assert.Equal((40, 1), (sensing["b"].OfRoom("rain")!.Mean, sensing["b"].OfSwarm("rain")!.Covered));
    }

    [Fact]
    public void A_board_that_has_just_powered_up_calls_no_room_uncovered_that_is_only_slower()
    {
        var swarm = new SimulatedSwarm(1, Swarms.Square(4)) { Speed = Processor.Esp32C3 };
        swarm.PublishRooms(Swarms.GridOfRooms(4, 2, 1));
        var sensing = new SensingSwarm(swarm, node => node.X + 5);
        List<string> uncovered = swarm.Listen("node/+/uncovered");
        swarm.Add("a", -2, 0);
        swarm.Run(12_000);
        Assert.NotEmpty(sensing.Means);

        swarm.Add("b", 2, 0);
        sensing.Agree(10_000);

        Assert.Equal(["""{"count":0,"rooms":[]}"""], uncovered.Distinct());
    }

    [Fact]
    public void A_rooms_mean_is_withdrawn_each_time_that_its_last_node_dies()
    {
        var swarm = new SimulatedSwarm(1, Swarms.Square(4));
        swarm.PublishRooms(Swarms.Room("lab", -4, -4, 2, 4), Swarms.Room("store", 2, -4, 4, 4));
        var sensing = new SensingSwarm(swarm, node => node.X + 5);
        List<string> store = swarm.Listen("node/+/room/store/mean/rain");
        swarm.Add("a", -3, 0);
        swarm.Run(10_000);
        SimulatedBoard last = swarm.Add("b", 3, 0);

        for (int death = 0; death < 3; death++)
        {
            sensing.Agree(10_000);
            last.PowerOff();
            swarm.Run(5000);
            Assert.StartsWith("""{"mean":null,""", store[^1]);
            last.PowerOn();
        }
    }

    [Theory]
    [InlineData(2, true, false, 1500)]
    [InlineData(2, true, true, 5000)]
    [InlineData(2, false, false, 10_000)]
    [InlineData(2, false, true, 13_000)]
    [InlineData(9, true, false, 5000)]
    [InlineData(9, true, true, 5000)]
    [InlineData(9, false, false, 10_000)]
    [InlineData(9, false, true, 13_000)]
    public void The_floors_mean_soon_stops_counting_a_rooms_only_node_while_all_values_keep_changing(
        int columns, bool hasWill, bool isLeader, int withinMillis)
    {
        long[] times = [.. Enumerable.Range(1, LongTests.AreWanted ? 50 : 3).Select(Kill)];

        output.WriteLine($"counted for {times.Max()} ms");
        Assert.All(times, time => Assert.InRange(time, 0, withinMillis));

        long Kill(int seed)
        {
            var swarm = new SimulatedSwarm(seed, Swarms.Square(4));
            swarm.PublishRooms(Swarms.GridOfRooms(4, columns, 2));
            var sensing = new SensingSwarm(swarm, _ => 1);
            int count = 2 * columns;
            for (int i = 0; i < count; i++)
            {
                swarm.Add($"n{seed}-{i}", (8 * ((i / 2) + 0.5f) / columns) - 4, i % 2 == 0 ? -2 : 2);
            }

            sensing.Agree(15_000);
            SimulatedBoard leader = sensing.Publisher;
            void ChangeValues()
            {
                swarm.Nodes.ToList().ForEach(node => sensing[node.Id].Report(new Reading("rain", swarm.Now, "mm")));
                swarm.After(1000, ChangeValues);
            }

            ChangeValues();
            swarm.Run(24_000 + swarm.Random.Next(4000));
            SimulatedBoard[] others = [.. swarm.Boards.Where(board => board != leader)];
            (isLeader ? leader : others[seed % others.Length]).PowerOff(hasWill ? 0 : null);

            bool CountsAll(string mean) => mean.Contains($"\"nodes\":{count},") && mean.EndsWith("true}");
            return swarm.RunUntil(() => CountsAll(sensing.Means[^1]) ? "the old mean stands" : null, 30_000);
        }
    }

    [Fact]
    public void Virtual_nodes_act_at_once_on_the_will_of_a_rooms_only_node_even_if_it_led()
    {
        var swarm = new SimulatedSwarm(1, Swarms.Square(4));
        swarm.PublishRooms(Swarms.GridOfRooms(4, 4, 1));
        var sensing = new SensingSwarm(swarm, node => node.X + 5);
        Array.ForEach([-3, -1, 1, 3], x => swarm.Add($"n{x}", x, 0));
        sensing.Agree(7000);
        swarm.Run(20_000);
        SimulatedBoard leader = sensing.Publisher;

        swarm.Boards.First(board => board != leader).PowerOff();
        sensing.Agree(500 + MeanPublisher.SettleMillis);
        leader.PowerOff();
        sensing.Agree(4000);
    }

    [Fact]
    public void A_room_whose_boards_cannot_afford_its_mean_is_not_uncovered_and_the_floors_mean_says_that_it_lacks_it()
    {
        var swarm = new SimulatedSwarm(1, Swarms.Square(4));
        swarm.PublishRooms(Swarms.GridOfRooms(4, 2, 1));
        var sensing = new SensingSwarm(swarm, node => node.X + 5);
        List<string> uncovered = swarm.Listen("node/+/uncovered");
        swarm.Add("a", -2, 0);
        swarm.Add("b", 2, 0).Node!.SetHealth(freeHeap: 5000, 0);

        swarm.Run(15_000);

        Assert.Matches("""nodes":1,.*"covered":0.5\d*,"overLimit":true,"complete":false}""", sensing.Means[^1]);
        Assert.Equal("""{"count":0,"rooms":[]}""", uncovered[^1]);
        Assert.Equal(SwarmMeans.NoMemory, swarm.Boards[1].Node!.Note);
    }

    [Theory]
    [InlineData(5000)]
    [InlineData(8500)]
    public void The_same_holds_for_a_tree_of_rooms_in_which_no_board_can_afford_the_top(int freeHeap)
    {
        var swarm = new SimulatedSwarm(1, Swarms.Square(4));
        swarm.PublishRooms(Swarms.GridOfRooms(4, 17, 1));
        var sensing = new SensingSwarm(swarm, node => node.X + 5);
        List<string> uncovered = swarm.Listen("node/+/uncovered");
        swarm.Add("a", 3.9f, 0);
        Node poor = swarm.Add("b", -3.9f, 0).Node!;
        poor.SetHealth(freeHeap, 0);

        swarm.Run(20_000);

        Assert.Matches("""nodes":1,.*"overLimit":true,"complete":false}""", sensing.Means[^1]);
        Assert.Equal("""{"count":0,"rooms":[]}""", uncovered[^1]);

        poor.SetHealth(20_000, 0);
        sensing.Agree(20_000);
    }

    [Fact]
    public void With_ranges_the_mean_speaks_for_what_is_within_them()
    {
        var swarm = new SimulatedSwarm(1, Swarms.Square(4) with { HasRanges = true });
        var sensing = new SensingSwarm(swarm, node => node.X + 5);
        swarm.Add("a", -2, 0, Swarms.Range(1));
        swarm.Add("b", 2, 0, Swarms.Range(2));
        sensing["a"].OfSwarm("rain");

        sensing.Agree(7000);
        swarm.Run(100);

        Summary rain = sensing["a"].OfSwarm("rain")!;
        Assert.Equal(6.2, rain.Mean, 1e-3);
        Assert.Equal(5 * Math.PI / 64, rain.Covered, 1e-4);
    }

    private void AssertAgrees(int count, int columns, int rows)
    {
        var sensing = SensingSwarm.LikeThePaper(count, count);
        sensing.Swarm.PublishRooms(Swarms.GridOfRooms(Swarms.HalfSide(count), columns, rows));
        sensing.Swarm.Run(500);
        output.WriteLine($"agreed after {sensing.Agree(15_000)} ms");

        for (int deaths = 0; deaths < 3 && deaths < count - 1; deaths++)
        {
            sensing.Publisher.PowerOff(deaths == 1 ? 0 : null);
            output.WriteLine($"and again after {sensing.Agree(25_000)} ms");
        }

        Assert.All(sensing.Swarm.Nodes, node => Assert.Equal((0, 0), (node.Faults, node.Dropped)));
    }
}
