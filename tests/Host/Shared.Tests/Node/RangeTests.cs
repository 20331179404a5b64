using Hqvp.Geometry;
using Hqvp.Protocol;
using Hqvp.Tests.Budgets;
using Hqvp.Tests.Simulation;
using Xunit.Abstractions;

namespace Hqvp.Tests.Nodes;

public class RangeTests(ITestOutputHelper output)
{
    [Fact]
    public void A_cell_ends_at_its_range_at_a_wall_and_halfway_to_a_neighbour()
    {
        var swarm = new SimulatedSwarm(1, Swarms.Square(20) with { HasRanges = true });
        swarm.Add("alone", 10, 10, Swarms.Range(4));
        swarm.Add("corner", -20, -20, Swarms.Range(4));
        swarm.Add("slanted", -10, 10, Metric.FromAxes(1 / 64f, 1 / 9f, 30, 0));
        swarm.Add("left", 5, -10, Swarms.Range(2));
        swarm.Add("right", 7, -10, Swarms.Range(2));
        swarm.Settle();

        double cut = (4 * Math.PI) - ((4 * Math.Acos(0.5)) - Math.Sqrt(3));
        Assert.All(
            swarm.Nodes.Zip([16 * Math.PI, 4 * Math.PI, 24 * Math.PI, cut, cut]),
            cell => Assert.Equal(1, cell.First.Cell.Area / cell.Second, 1e-4));
        Assert.Equal((true, false), (swarm.Boards[0].Node!.Owns(13.9f, 10), swarm.Boards[0].Node!.Owns(14.1f, 10)));
    }

    [Theory]
    [InlineData(0.3f, 1f, false)]
    [InlineData(0.3f, 6f, false)]
    [InlineData(0.5f, 2f, true)]
    public void Unequal_ranges_give_the_cells_of_a_solve_that_knows_every_agent(float least, float most, bool rooms)
    {
        var swarm = new SimulatedSwarm(2, Swarms.Square(6) with { HasRanges = true });
        swarm.PublishRooms(rooms ? Swarms.GridOfRooms(6, 2, 3) : []);
        Random random = swarm.Random;
        for (int i = 0; i < 50; i++)
        {
            swarm.Add($"n{i}", random.Between(-6, 6), random.Between(-6, 6), Swarms.Range(random.Between(least, most)));
        }

        swarm.Settle();
        swarm.Boards[0].PowerOff();
        swarm.Boards[1].MoveTo(0.1f, 0.2f);
        swarm.Settle();

        Assert.InRange(swarm.Nodes.Sum(node => node.Cell.Area), 1, 144.01);
    }

    [Theory]
    [InlineData(true, """{"range":2}""", "\"xx\":0.25,\"xy\":0,\"yy\":0.25")]
    [InlineData(true, """{"range":0}""", "range must be positive")]
    [InlineData(true, """{"range":2,"xx":1}""", "give a range or a matrix")]
    [InlineData(true, """{"mu":-1}""", "would reach beyond the range")]
    [InlineData(false, """{"range":2}""", "the swarm has no ranges")]
    public void A_command_sets_the_range_or_is_refused_with_the_cause(bool hasRanges, string command, string answer)
    {
        var swarm = new SimulatedSwarm(1, Swarms.Square(4) with { HasRanges = hasRanges });
        swarm.Add("a", 0, 0);
        List<string> answers = swarm.Listen("node/a/" + Topics.Answer);
        swarm.Settle();
        swarm.Send("node/a/set", command);
        swarm.Run(100);

        Assert.Contains(answer, Assert.Single(answers));
    }

    /// <summary>The mean distance between neighbours is 1.6. Prints the figures of the manual.</summary>
    [LongFact]
    public void Ranges_spare_a_slow_board_among_100()
    {
        (long Peers, long AtRest, long PowerUp) Measure(float range, bool hasRanges)
        {
            var costs = Enumerable.Range(1, 8).Select(seed =>
            {
                float half = Swarms.HalfSide(100);
                var swarm = new SimulatedSwarm(seed, Swarms.Square(half) with { HasRanges = hasRanges });
                for (int i = 1; i <= 100; i++)
                {
                    float x = swarm.Random.Between(-half, half), y = swarm.Random.Between(-half, half);
                    swarm.Boards.Add(new(swarm, $"n{i}", x, y, Swarms.Range(range)));
                }

                var bench = new WatchedBoard(swarm, Processor.Esp32C3);
                long powerUp = bench.PowerUp().Total.Instructions;
                long atRest = bench.Rest(out int seconds).Total.Instructions / seconds;
                return (bench.Board.Node!.PeersHeard, atRest, powerUp);
            }).ToArray();
            var mean = (costs.Sum(c => c.PeersHeard) / 8, costs.Sum(c => c.atRest) / 8, costs.Sum(c => c.powerUp) / 8);
            output.WriteLine($"range {(hasRanges ? range : "none")}: peers, IL a second, IL from power-up {mean}");
            return mean;
        }

        long open = Measure(1, hasRanges: false).AtRest;

        Assert.All([0.5f, 1f], range => Assert.InRange(Measure(range, hasRanges: true).AtRest, 1, open));
        Assert.InRange(Measure(3, hasRanges: true).AtRest, 1, open * 1.1);
    }
}
