using Hqvp.Goals;
using Hqvp.Goals.Rounds;
using Hqvp.Protocol;
using Hqvp.Tests.Simulation;
using Xunit.Abstractions;
using static Hqvp.Tests.Goals.GoalRun;

namespace Hqvp.Tests.Goals;

/// <summary>The rounds that both goals go by: their pace, their leader, and nodes that take no part.</summary>
public class RoundTests(ITestOutputHelper output)
{
    public static TheoryData<Goal> Goals => [Goal.Cover, Goal.Balance];

    [Theory]
    [InlineData(Goal.Cover, false)]
    [InlineData(Goal.Balance, false)]
    [InlineData(Goal.Cover, true)]
    [InlineData(Goal.Balance, true)]
    public void Slow_boards_keep_up_and_no_note_flaps(Goal goal, bool allAreSlow)
    {
        GoalRun run = StartingLayouts.BuiltIn(
            Goal.None, id => allAreSlow || id == "n8" ? Processor.Esp32C3 : Processor.Desktop);
        run.Swarm.Settle(60_000);
        List<string> statuses = run.Swarm.Listen("node/n8/status");
        long start = run.Swarm.Now;

        run.Switch(goal);
        run.AssertReaches(600_000);

        output.WriteLine($"{run.Rounds} rounds in {(run.LastStep.Millis - start) / 1000.0:F0} s");
        Assert.InRange(run.Rounds, 1, goal == Goal.Balance ? 15 : 80);
        Assert.All(run.Swarm.Boards, board => Assert.Equal((0, 0), (board.Node.Dropped, board.Loop?.Skipped ?? 0)));
        Assert.DoesNotContain(statuses, status => status.Contains("silent") || status.Contains("unreachable"));
        Assert.True(allAreSlow || run.Leader != "n8");
    }

    [Theory]
    [MemberData(nameof(Goals))]
    public void Nobody_steps_again_until_a_node_that_is_held_up_has_caught_up(Goal goal)
    {
        GoalRun run = StartingLayouts.Draw("cluster", 4, goal);
        run.Swarm.RunUntil(() => run.Rounds >= 2 ? null : "no rounds", 5000, stepMillis: 5);
        SimulatedBoard board = run.Swarm.Boards.First(board => board.Id != run.Leader);

        board.IsDeaf = true;
        run.Swarm.Run(3000);

        Assert.InRange(run.Rounds, 2, 3);
        board.IsDeaf = false;
        run.AssertReaches();
    }

    [Theory]
    [InlineData(Goal.Cover, 0, 10_000)]
    [InlineData(Goal.Balance, 0, 10_000)]
    [InlineData(Goal.Cover, null, 90_000)]
    [InlineData(Goal.Balance, null, 90_000)]
    public void The_leaders_role_passes_on_when_it_dies_midway(Goal goal, int? willAfterMillis, int withinMillis)
    {
        GoalRun run = StartingLayouts.Draw("cluster", 4, goal);
        run.Swarm.RunUntil(() => run.Rounds >= 2 ? null : "no rounds", 5000, stepMillis: 5);
        string first = run.Leader;

        run.Swarm.Boards.Single(board => board.Id == first).PowerOff(willAfterMillis);

        run.AssertReaches(withinMillis);
        Assert.NotEqual(first, run.Leader);
    }

    [Fact]
    public void A_node_with_memory_to_spare_takes_over_from_a_board_that_has_too_little()
    {
        var swarm = new SimulatedSwarm(1, Swarms.Square(4)) { Speed = Processor.Esp32S3 };
        var run = new GoalRun(swarm, Goal.Balance) { FreeHeap = 2000 };
        swarm.Add("a", -3, -3);
        swarm.Add("b", -2, -3);
        run.RunToEnd();
        Assert.All(run.Notes, note => Assert.StartsWith(Notes.NoMemory, note));

        swarm.Speed = Processor.Desktop;
        swarm.Add("laptop", 1, 1);
        swarm.Run(5000);

        run.AssertReaches();
        Assert.Equal("laptop", run.Leader);
    }

    [Theory]
    [InlineData(Goal.Cover, 1, false)]
    [InlineData(Goal.Cover, 5, true)]
    [InlineData(Goal.Balance, 1, false)]
    [InlineData(Goal.Balance, 3, false)]
    [InlineData(Goal.Balance, 7, false)]
    [InlineData(Goal.Balance, 2, true)]
    [InlineData(Goal.Balance, 6, true)]
    public void The_goal_is_reached_beside_released_nodes(Goal goal, int released, bool withStation)
    {
        GoalRun run = LikeThePaper(goal, 2, 8, withStation ? new(false, 1, -1, true, 1.7f, true, 2) : null);
        run.Swarm.Boards.Take(released).ToList().ForEach(board => board.IsReleased = true);

        run.Swarm.RunUntil(() => run.Notes.Count(note => note == Notes.Reached) == 8 ? null : "not yet", 180_000);
        run.Swarm.Run(5000);

        run.AssertReaches();
        Assert.All(run.Notes, note => Assert.Equal(Notes.Reached, note));
    }

    [Fact]
    public void Balance_with_a_reference_agent_of_open_gain_says_that_it_cannot_once_a_released_node_joins()
    {
        GoalRun run = LikeThePaper(Goal.Balance, 2, 6, Swarms.MeanReference);
        run.AssertReaches();

        run.Swarm.Add("old", 1, 1, withinMillis: 1).IsReleased = true;
        run.Swarm.Run(30_000);

        Assert.All(run.Swarm.Nodes, node => Assert.Equal((Notes.Outsiders, 0), (node.Note, node.Metric.Gain)));
    }

    [Theory]
    [MemberData(nameof(Goals))]
    public void A_settled_swarm_hears_one_call_a_heartbeat_and_with_no_goal_none(Goal goal)
    {
        GoalRun run = LikeThePaper(goal, 1, 6);
        run.AssertReaches();
        List<string> calls = run.Swarm.Listen("node/+/round"), replies = run.Swarm.Listen("node/+/reply");

        run.Swarm.Run(20_000);
        Assert.InRange(calls.Count, 4, 5);

        run.Switch(Goal.None);
        run.Swarm.Run(100);
        calls.Clear();
        run.Swarm.Run(20_000);
        Assert.Equal((0, 0), (calls.Count, replies.Count));
    }

    [Theory]
    [InlineData(Goal.Cover, 2)]
    [InlineData(Goal.Balance, 2)]
    [InlineData(Goal.Balance, 3)]
    [InlineData(Goal.Balance, 5)]
    public void Damaged_calls_and_replies_harm_no_node_and_the_goal_is_reached_afterwards(Goal goal, int seed)
    {
        GoalRun run = StartingLayouts.Draw("cluster", seed, goal);
        var sent = new List<(string Topic, byte[] Payload)>();
        run.Swarm.Broker.Published += (topic, payload, _) =>
        {
            if (topic.Split('/')[^1] is Call.Leaf or Reply.Leaf)
            {
                sent.Add((topic, payload));
            }
        };
        run.AssertReaches();
        Random random = run.Swarm.Random;

        foreach ((string topic, byte[] good) in random.GetItems([.. sent], 500))
        {
            byte[] payload = random.Next(4) == 0 ? good[..random.Next(1, good.Length)] : [.. good];
            payload[random.Next(payload.Length)] = (byte)random.Next(256);
            run.Swarm.Broker.Publish(topic, payload, false);
            run.Swarm.Run(20);
        }

        run.Swarm.Run(20_000);
        run.AssertReaches();
    }
}
