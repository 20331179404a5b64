using Hqvp.Goals;
using Hqvp.Nodes;
using Hqvp.Protocol;
using Hqvp.Tests.Simulation;

namespace Hqvp.Tests.Goals;

/// <summary>The goals among rooms, and on cells that end at a range.</summary>
public class RoomGoalTests
{
    [Theory]
    [InlineData(Goal.Balance)]
    [InlineData(Goal.Cover)]
    public void Each_room_reaches_the_goal_by_itself_and_again_with_a_node_that_is_carried_in(Goal goal)
    {
        var run = GoalRun.LikeThePaper(goal, 3, 12);
        SimulatedSwarm swarm = run.Swarm;
        swarm.PublishRooms(Swarms.GridOfRooms(Swarms.HalfSide(12), 3, 1));
        List<string> unscoped = swarm.Listen("node/+/round");
        run.Drive = (board, x, y) =>
        {
            Assert.Equal(board.Node.Settings.Room, swarm.SettingsAt(x, y).Room);
            board.MoveTo(x, y);
        };
        AssertEachRoomReaches(run);

        swarm.Boards.First(board => board.Node.Settings.Room == "r0").MoveTo(2, 2);

        AssertEachRoomReaches(run);
        Assert.Empty(unscoped);
    }

    [Theory]
    [InlineData(5, 1)]
    [InlineData(9, 2.5f)]
    public void Robots_with_a_range_spread_until_their_cells_cover_what_they_can(int count, float range)
    {
        var run = new GoalRun(new SimulatedSwarm(1, Swarms.Square(4) with { HasRanges = true }), Goal.Cover);
        for (int i = 0; i < count; i++)
        {
            run.Swarm.Add($"n{i}", -3.5f + (0.4f * (i % 3)), -3.5f + (0.5f * (i / 3)), Swarms.Range(range));
        }

        AssertEachRoomReaches(run);

        Assert.InRange(run.Covered / Math.Min(1, count * Math.PI * range * range / 64), 0.97, 1.001);
    }

    private static void AssertEachRoomReaches(GoalRun run)
    {
        run.RunToEnd();
        Assert.All(run.Notes, note => Assert.Equal(Notes.Reached, note));
        foreach (IGrouping<string, Node> room in run.Swarm.Nodes.GroupBy(node => node.Settings.Room))
        {
            double meanArea = room.Average(node => node.Cell.Area);
            Assert.All(room, node => Assert.InRange(
                run.Swarm.Settings.Goal == Goal.Balance
                    ? Math.Abs((node.Cell.Area / meanArea) - 1)
                    : float.Hypot(node.Cell.CentroidX - node.X, node.Cell.CentroidY - node.Y) / Math.Sqrt(meanArea),
                0,
                0.01));
        }
    }
}
