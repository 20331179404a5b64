using System.Text.Json;
using Hqvp.Sensing;
using Hqvp.Tests.Simulation;
using Xunit.Abstractions;

namespace Hqvp.Tests.Sensing;

/// <summary>What the mean says while a dead node's area changes hands, and when its leaders lack heap.</summary>
public class HandoverTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(true, false, 1500, 5000)]
    [InlineData(true, true, 5000, 5000)]
    [InlineData(false, false, 10_000, 20_000)]
    [InlineData(false, true, 13_000, 20_000)]
    public void After_a_death_a_complete_mean_is_the_old_one_for_a_while_and_then_the_new_one(
        bool hasWill, bool isLeader, int oldForMillis, int newWithinMillis)
    {
        (long Old, long New)[] times = [.. Enumerable.Range(1, LongTests.AreWanted ? 100 : 4).Select(Kill)];

        output.WriteLine($"old for {times.Max(time => time.Old)} ms, new within {times.Max(time => time.New)} ms");
        Assert.All(times, time => Assert.InRange(time.Old, 0, oldForMillis));
        Assert.All(times, time => Assert.InRange(time.New, 0, newWithinMillis));

        (long, long) Kill(int seed)
        {
            var sensing = SensingSwarm.LikeThePaper(seed, 3 + (seed * 7 % 22));
            SimulatedSwarm swarm = sensing.Swarm;
            sensing.Agree(7000);
            swarm.Run(24_000);
            SimulatedBoard leader = sensing.Publisher;
            swarm.Run(swarm.Random.Next(4000));
            (double before, long diedAt) = (MeanOf(sensing.Means[^1]), swarm.Now);
            sensing.Means.Clear();

            (isLeader ? leader : swarm.Boards.First(board => board != leader)).PowerOff(hasWill ? 0 : null);

            swarm.RunUntil(() => sensing.Means.TrueForAll(IsOld) ? "the old mean stands" : null, 20_000);
            long oldFor = swarm.Now - diedAt;
            sensing.Agree(20_000);
            Assert.All(
                sensing.Means.SkipWhile(IsOld).Where(IsComplete),
                mean => Assert.Equal(MeanOf(sensing.Means[^1]), MeanOf(mean), 2e-4 * before));
            return (oldFor, swarm.Now - diedAt);

            bool IsOld(string mean) => IsComplete(mean) && Math.Abs(MeanOf(mean) - before) < 1e-6 * before;
        }
    }

    [Fact]
    public void A_node_that_was_taken_for_dead_is_counted_again_at_once()
    {
        var sensing = SensingSwarm.LikeThePaper(1, 8);
        sensing.Agree(7000);
        sensing.Swarm.Run(24_000);
        (string topic, string will) = sensing.Swarm.Boards[3].Hosted!.Will;

        sensing.Swarm.Broker.Publish(topic, System.Text.Encoding.ASCII.GetBytes(will), true);
        sensing.Swarm.Run(2500);

        Assert.Null(sensing.FindFault());
    }

    [Fact]
    public void A_leader_that_runs_short_of_heap_hands_on_and_if_all_are_short_they_say_so_and_keep_their_cells()
    {
        var sensing = SensingSwarm.LikeThePaper(1, 5);
        sensing.Agree(7000);
        SimulatedBoard first = sensing.Publisher;

        first.Node!.SetHealth(freeHeap: 5000, 0);
        sensing.Swarm.Run(20_000);
        Assert.NotSame(first, sensing.Publisher);

        sensing.Swarm.Boards.ForEach(board => board.Node!.SetHealth(freeHeap: 5000, 0));
        sensing.Swarm.Run(20_000);
        Assert.All(
            sensing.Swarm.Nodes, node => Assert.Equal((SwarmMeans.NoMemory, true), (node.Note, node.IsCertified)));

        sensing.Swarm.Boards.ForEach(board => board.Node!.SetHealth(freeHeap: 14_000, 0));
        sensing.Swarm.Run(60_000);
        Assert.Null(sensing.FindFault());
        Assert.All(sensing.Swarm.Nodes, node => Assert.Empty(node.Note));
    }

    private static double MeanOf(string json) => JsonElement.Parse(json).GetProperty("mean").GetDouble();

    private static bool IsComplete(string json) => JsonElement.Parse(json).GetProperty("complete").GetBoolean();
}
