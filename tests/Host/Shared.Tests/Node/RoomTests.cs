using Hqvp.Cli.Wire;
using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;
using Hqvp.Tests.Budgets;
using Hqvp.Tests.Simulation;
using Xunit.Abstractions;

namespace Hqvp.Tests.Nodes;

public class RoomTests(ITestOutputHelper output)
{
    /// <summary>An L round a store, a gap that is no room, and a rest: boxes that overlap, and nearest rooms.</summary>
    private static readonly RoomMessage[] Flat =
    [
        new("hall", "Hall", [-4, -4, 2, -4, 2, 2, -4, 2], new Floor([[-4, -4, 2, -4, 2, -2, -2, -2, -2, 2, -4, 2]])),
        Swarms.Room("store", -2, -2, 2, 2) with { Name = "Küche 1" },
        Swarms.Room("east", 3, -4, 4, 4),
        Swarms.Room(RoomCodec.Rest, -4, 3, 0, 4),
    ];

    [Theory]
    [InlineData(0)]
    [InlineData(100)]
    public void Each_room_is_shared_among_its_own_agents_who_hear_no_others(int retainedLagMillis)
    {
        SimulatedSwarm swarm = Swarms.LikeThePaper(1, 24);
        swarm.RetainedLagMillis = retainedLagMillis;
        swarm.PublishRooms(Flat);
        swarm.Run(500);
        swarm.Settle(10_000);
        var records = new List<(Node To, string Line)>();
        swarm.Boards.ForEach(board => board.Traced += line => records.Add((board.Node!, line)));
        swarm.Run(20_000);

        swarm.Settle();
        Assert.All(swarm.Nodes.GroupBy(node => node.Settings.Room), room =>
            Assert.Equal(room.First().Settings.Workspace.Area, room.Sum(node => node.Cell.Area), 1e-3));
        records.RemoveAll(record => !record.Line.Contains(" gets ") || !record.Line.EndsWith("(44 bytes)"));
        Assert.NotEmpty(records);
        Assert.All(records, record => Assert.Contains($"/room/{record.To.Settings.Room}/", record.Line));
        Assert.Empty(swarm.Broker.Retained(SimulatedSwarm.Root + "node/+/at/#"));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_node_that_is_moved_anywhere_joins_the_nearest_room_and_leaves_nothing_behind(int seed)
    {
        SimulatedSwarm swarm = Swarms.LikeThePaper(seed, 6);
        RoomMessage[] scattered = [.. Swarms.GridOfRooms(4, 9, 7).Where(_ => swarm.Random.Next(3) == 0)];
        swarm.PublishRooms(seed == 1 ? Flat : scattered);
        swarm.Run(500);
        SimulatedBoard board = swarm.Boards[0];
        for (int move = 0; move < 60; move++)
        {
            float reach = move % 3 == 0 ? 11 : 4;
            board.MoveTo(swarm.Random.Between(-reach, reach), swarm.Random.Between(-reach, reach));
            swarm.Settle(2000);

            string room = board.Node!.Settings.Room!;
            Assert.Contains($"\"room\":\"{room}\"", new Referee(swarm).TextOf(board.Id, Topics.Cell));
            Assert.All(
                swarm.Broker.Retained(SimulatedSwarm.TopicOf(board.Id, "room/#")).Keys,
                topic => Assert.Contains($"/room/{room}/", topic));
        }

        Assert.All(swarm.Nodes, node => Assert.Equal(0, node.Dropped));
    }

    [Fact]
    public void On_a_wall_a_node_is_in_the_first_room_or_in_the_one_that_it_is_told_until_it_moves()
    {
        var swarm = new SimulatedSwarm(1, Swarms.Square(4));
        swarm.PublishRooms(Flat);
        SimulatedBoard board = swarm.Add("a", -2, 0);
        List<string> answers = swarm.Listen("node/a/answer");
        string? RoomAfter(string command)
        {
            swarm.Send("node/a/set", command);
            swarm.Run(1000);
            board.PowerOff();
            board.PowerOn();
            swarm.Run(1000);
            Assert.True(board.Node!.IsCertified);
            return board.Node.Settings.Room;
        }

        swarm.Run(1000);
        Assert.Equal("hall", RoomAfter("{}"));
        Assert.Equal("store", RoomAfter("""{"room":"store"}"""));
        Assert.EndsWith("\"room\":\"store\"}", answers[^1]);
        Assert.Equal("east", RoomAfter("""{"room":"east","y":1}"""));
        Assert.Equal("east", RoomAfter("""{"mu":1}"""));
        Assert.Equal("hall", RoomAfter("""{"room":""}"""));
        Assert.Equal("east", RoomAfter("""{"room":"east"}"""));
        Assert.Equal("store", RoomAfter("""{"x":0}"""));
        Assert.Equal("store", RoomAfter("""{"room":"no such id"}"""));
        Assert.Contains("room takes a room's id", answers[^1]);
    }

    [Fact]
    public void A_node_whose_room_the_broker_lacks_says_so_and_is_not_certified_until_it_comes()
    {
        var swarm = new SimulatedSwarm(1, Swarms.Square(4)) { OnBoot = board => board.Node!.SetRoom("attic") };
        swarm.PublishRooms(Flat);
        SimulatedBoard board = swarm.Add("a", 0, 0);
        swarm.Run(30_000);

        Assert.Matches("widening.*the broker has no room attic", new Referee(swarm).TextOf("a", Topics.Status));
        swarm.PublishRooms([.. Flat, Swarms.Room("attic", 1, 3, 2, 4)]);
        swarm.Run(1000);
        Assert.Equal((true, 1), (board.Node!.IsCertified, MathF.Round(board.Node.Cell.Area, 3)));
    }

    [Fact]
    public void A_board_keeps_its_room_across_a_power_cut_in_which_the_broker_has_lost_the_plan()
    {
        SimulatedSwarm swarm = Settled(2, 12);
        swarm.Boards.ForEach(board => board.PowerOff(null));
        swarm.Broker.ForgetRetained();
        SimulatedBoard[] inRooms =
            [.. swarm.Boards.Where(board => Boot(board).Settings.Workspace.Contains(board.Node!.X, board.Node.Y))];
        swarm.Run(2000);

        Assert.NotEmpty(inRooms);
        Assert.All(inRooms, board => Assert.True(board.Node!.IsCertified));

        static Node Boot(SimulatedBoard board)
        {
            board.PowerOn();
            return board.Node!;
        }
    }

    [Fact]
    public void A_new_goal_fetches_no_room_and_the_sums_are_each_rooms_own()
    {
        SimulatedSwarm swarm = Settled(3, 24);
        int fetched = 0;
        swarm.Boards.ForEach(board => board.Traced += line => fetched += line.Contains(" plan/") ? 1 : 0);

        swarm.PublishSettings(swarm.Settings with { Goal = Goal.Balance });
        swarm.Settle();

        Assert.Equal(0, fetched);
        Assert.All(swarm.Nodes, node => Assert.Equal(
            swarm.Nodes.Count(other => other.Settings.Room == node.Settings.Room), node.SwarmSize));
    }

    [Fact]
    public void The_swarm_follows_new_walls_and_an_open_floor_again_at_once()
    {
        SimulatedSwarm swarm = Settled(4, 24);
        swarm.PublishRooms(Swarms.GridOfRooms(4, 3, 2));
        swarm.Settle(2000);
        swarm.PublishRooms();
        swarm.Settle(2000);

        Assert.Empty(swarm.Broker.Retained(SimulatedSwarm.Root + "node/+/room/#"));
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(2, true)]
    [InlineData(1, false)]
    [InlineData(2, false)]
    public void A_released_node_among_rooms_or_ranges_spoils_no_certificate_in_silence(int release, bool rooms)
    {
        SimulatedSwarm swarm = Swarms.LikeThePaper(5, 12);
        SimulatedBoard old = swarm.Boards[0];
        old.IsReleased = true;
        old.MakeNode = release == 2 ? SecondReleaseNode.Make : old.MakeNode;
        swarm.Run(10_000);
        swarm.PublishSettings(swarm.Settings with { HasRanges = !rooms });
        swarm.PublishRooms(rooms ? Flat : []);
        swarm.Run(10_000);

        // The first release compares its settings only with its peers', and claims no least value that another has.
        SimulatedBoard[] unsure = release == 2 ? [.. swarm.Boards]
            : rooms ? [.. swarm.Boards.Skip(1)]
            : [old, .. swarm.Boards.Skip(1).Where(board => board.Node!.IndexOfAgent(old.Id) >= 0)];
        for (int second = 0; second < 40; second++)
        {
            swarm.Run(1000);
            Assert.All(unsure, board => Assert.Equal(NodeState.SettingsDiffer, board.Hosted!.State));
        }

        Assert.Equal(rooms, new Referee(swarm).TextOf("n2", Topics.Status).Contains("n1 does not follow the rooms"));
        old.PowerOff();
        swarm.Settle(15_000);
    }

    [Fact]
    public void Rooms_heal_after_faults() => Assert.All(Enumerable.Range(1, 20), seed =>
    {
        SimulatedSwarm swarm = Swarms.LikeThePaper(seed, 8);
        swarm.TickMillis = 50;
        swarm.PublishRooms(Swarms.GridOfRooms(Swarms.HalfSide(8), 2, 2));
        new FaultInjector(swarm, moves: true).Run(faults: 8, millis: 25_000);
        swarm.RunUntil(new Referee(swarm).FindFault, 30_000, stepMillis: 500);
    });

    [Fact]
    public void A_board_among_200_rooms_costs_what_its_room_alone_would() => AssertCostsNoMore(nodes: 12);

    [LongFact]
    public void So_it_does_among_600_nodes() => AssertCostsNoMore(nodes: 600);

    [Fact]
    public void Blocks_shrink_until_a_board_can_hear_them_where_rooms_crowd_in_a_corner_of_the_site()
    {
        RoomMessage[] rooms = [.. Swarms.GridOfRooms(50, 10, 9), Swarms.Room("barn", 1000, 0, 1010, 10)];

        PlanMessages plan = PlanMessages.Of([-50, -50, 1010, -50, 1010, 50, -50, 50], rooms, null);

        Assert.InRange(plan.Plan.BlocksPerSide, 10, 64);
        Assert.All(plan.Retained, message => Assert.InRange(message.Payload.Length, 1, 1700));
    }

    [Fact]
    public void A_rooms_message_is_read_as_written_and_no_damaged_one_harms_a_node()
    {
        SimulatedSwarm swarm = Settled(6, 4);
        PlanMessages plan = PlanMessages.Of(swarm.Settings.Corners, Flat, null);
        Assert.Equal("Küche 1", RoomMessage.Decode(plan.Rooms["store"])!.Name);

        for (int round = 0; round < 300; round++)
        {
            swarm.Boards[0].MoveTo(swarm.Random.Between(-4, 4), swarm.Random.Between(-4, 4));
            foreach ((string topic, byte[] payload) in plan.Retained)
            {
                byte[] damaged = payload[..(payload.Length - (round % 2 * swarm.Random.Next(payload.Length - 9)))];
                damaged[swarm.Random.Next(8, damaged.Length)] = (byte)swarm.Random.Next(256);
                swarm.Boards[0].Node!.Receive(SimulatedSwarm.Root + topic, damaged, false);
            }

            swarm.Run(20);
        }

        Assert.All(swarm.Nodes, node => Assert.Equal(0, node.Faults));
    }

    private void AssertCostsNoMore(int nodes)
    {
        (long AtRest, long PowerUp, int Heap) Measure(int rooms)
        {
            var swarm = new SimulatedSwarm(1, Swarms.Square(50)) { TickMillis = 200 };
            RoomMessage[] plan = Swarms.GridOfRooms(50, 20, 10)[..rooms];
            swarm.PublishRooms(plan);
            IEnumerable<RoomMessage> homes = plan.SelectMany(room => Enumerable.Repeat(room, 3)).Take(nodes);
            foreach ((int i, RoomMessage room) in homes.Index())
            {
                float x = room.Corners[0] + 1 + (i % 3), y = room.Corners[1] + 2 + (3 * (i % 3));
                swarm.Boards.Add(new(swarm, $"n{i + 8}", x, y, Swarms.Range(6)) { Fallback = swarm.SettingsInForce });
            }

            var bench = new WatchedBoard(swarm);
            long powerUp = bench.PowerUp().Total.Instructions;
            return (bench.Rest(out int seconds).Total.Instructions / seconds, powerUp, bench.Board.NodeHeapBytes);
        }

        var (alone, among) = (Measure(1), Measure(200));

        output.WriteLine($"IL a second, IL from power-up and bytes: {alone} alone, {among} in the building");
        Assert.InRange(among.AtRest, 1, alone.AtRest * 1.02);
        Assert.InRange(among.PowerUp, 1, alone.PowerUp * 1.1);
        Assert.InRange(among.Heap, 1, alone.Heap + 100);
    }

    private static SimulatedSwarm Settled(int seed, int count)
    {
        SimulatedSwarm swarm = Swarms.LikeThePaper(seed, count);
        swarm.PublishRooms(Flat);
        swarm.Run(500);
        swarm.Settle();
        return swarm;
    }
}
