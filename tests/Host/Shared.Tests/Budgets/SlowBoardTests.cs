using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;
using Hqvp.Tests.Geometry;
using Hqvp.Tests.Sensing;
using Hqvp.Tests.Simulation;
using Xunit.Abstractions;

namespace Hqvp.Tests.Budgets;

/// <summary>A swarm goes at the pace of its slowest board, within a bounded heap.</summary>
public class SlowBoardTests(ITestOutputHelper output)
{
    // What the interpreter has needed beyond the bytes that are live between two turns: deep stacks, packets and gaps.
    private const int HeadroomBytes = 7000;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Boards_at_100k_get_through_start_up_and_both_goals(bool allSlow) =>
        RunBothGoals(Swarms.BuiltIn(1), allSlow, heapBytes: 64 * 1024);

    [LongFact]
    public void So_does_one_among_100()
    {
        SimulatedSwarm swarm = Swarms.LikeThePaper(1, 100, Swarms.MeanReference);
        swarm.OnBoot = Swarms.AttachGoals;
        RunBothGoals(swarm, allSlow: false, heapBytes: 64 * 1024);
    }

    [Fact]
    public void So_does_one_with_readings_that_publishes_their_mean() => RunBothGoals(
        new SensingSwarm(Swarms.BuiltIn(1), SensingSwarm.Slope).Swarm,
        allSlow: false,
        heapBytes: 72 * 1024,
        id: "n15");

    [Fact]
    public void So_does_one_on_a_floor_of_64_corners_with_4_peaks()
    {
        Workspace site = CostTests.Site.ToWorkspace();
        RunBothGoals(Swarms.BuiltIn(1, site.Floor, site.Density), allSlow: false, heapBytes: 72 * 1024);
    }

    private void RunBothGoals(SimulatedSwarm swarm, bool allSlow, int heapBytes, string id = "n8")
    {
        SimulatedBoard watched = swarm.Boards.Single(board => board.Id == id);
        SimulatedBoard[] slow = allSlow ? [.. swarm.Boards] : [watched];
        Array.ForEach(slow, board => board.Processor.Speed = Processor.Esp32C3);
        swarm.Boards.ForEach(board => board.PowerOn());
        List<string> statuses = swarm.Listen("node/+/status");
        int peakBytes = 0;
        watched.Loop!.Turned += () =>
        {
            int nodeBytes = watched.NodeHeapBytes;
            peakBytes = Math.Max(peakBytes, nodeBytes);
            watched.Node!.SetHealth(heapBytes - watched.Firmware.HeapBytes - nodeBytes, 0);
        };

        output.WriteLine($"settled in {swarm.Settle(30_000)} ms; {peakBytes} bytes in the node at most");
        foreach (Goal goal in (Goal[])[Goal.Balance, Goal.Cover])
        {
            output.WriteLine($"{goal} reached in {Reach(swarm, goal)} ms; {peakBytes} bytes in the node at most");
            int told = statuses.Count;
            swarm.Run(20_000);
            Assert.All(statuses.Skip(told), status => Assert.Contains("\"certified\":true", status));
        }

        output.WriteLine($"a message waited {slow.Max(board => board.Loop!.LongestWaitMillis)} ms at most");
        Assert.Equal((0, 0), (slow.Sum(board => board.Loop!.Skipped), slow.Sum(board => board.Hosted!.Faults)));
        Assert.DoesNotContain(statuses, status => status.Contains("silent", StringComparison.Ordinal));
        output.WriteLine($"{watched.Firmware.HeapBytes + peakBytes} bytes were live at most");
        Assert.InRange(watched.Firmware.HeapBytes + peakBytes, 1, heapBytes - HeadroomBytes);
    }

    private static long Reach(SimulatedSwarm swarm, Goal goal)
    {
        swarm.PublishSettings(swarm.Settings with { Goal = goal });
        var referee = new Referee(swarm);
        return swarm.RunUntil(
            () => swarm.Nodes.FirstOrDefault(n => n.Settings.Goal != goal || n.Note != "reached") is Node behind
                ? $"{behind.Id} is {behind.State} with the note '{behind.Note}'"
                : referee.FindFault(),
            limitMillis: 1_800_000,
            stepMillis: 1000);
    }
}
