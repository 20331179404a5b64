using Hqvp.Cli.Wire;
using Hqvp.Geometry;
using Hqvp.Protocol;
using Hqvp.Tests.Simulation;
using Hqvp.Topology;
using static Hqvp.Tests.Goals.GoalRun;

namespace Hqvp.Tests.Goals;

/// <summary>What cover and balance both promise.</summary>
public class BothGoalsTests
{
    private static readonly Goal[] Both = [Goal.Cover, Goal.Balance];

    private static readonly Dictionary<string, AgentValues[]> Layouts = new()
    {
        ["one"] = [At(3, 1)],
        ["in a line"] = [At(-3, 0), At(-2.9f, 0), At(-2.5f, 0), At(1, 0)],
        ["huddled"] = [At(-3.9f, -3.9f), At(-3.8f, -3.9f), At(-3.9f, -3.7f), At(-3.7f, -3.75f), At(-3.6f, -3.9f)],
        ["nearly identical"] = [At(1, 1), At(1.001f, 1), At(-2, 0)],
        ["outside"] = [At(-20, 3), At(4, 4), At(0, -4), At(1, 1), At(5, -5)],
        ["empty at first"] = [At(0, 0, mu: 9), At(1, 0), At(-1, 0.5f), At(0, -1)],
        ["needles"] = [new(0, 0, 30, 0, 1, 0), new(0, 0, 1, 0, 30, 0), new(2, 1, 15.5f, 14.5f, 15.5f, 0), At(-3, 2)],
        ["a hundredfold apart"] =
            [At(0, 0), new(1, 2, 100, 0, 100, 0), new(-2, 1, 100, 0, 100, 0), new(3, -3, 100, 0, 100, 0)],
    };

    public static TheoryData<Goal> Goals => [.. Both];

    public static TheoryData<Goal, string> GoalsAndLayouts => With([.. Layouts.Keys]);

    public static TheoryData<Goal, float> GoalsAndScales => With(1.25e-4f, 1e6f);

    public static TheoryData<Goal, string> GoalsAndReferences => With("none", "mean", "station", "station with mu");

    public static TheoryData<Goal, int> GoalsAndLargeCounts => LongTests.AreWanted ? With(24, 60, 240) : With(24, 60);

    [Theory]
    [MemberData(nameof(GoalsAndLayouts))]
    public void It_is_reached_from_an_awkward_layout(Goal goal, string layout) =>
        Of(goal, Layouts[layout]).AssertReaches();

    [Theory]
    [MemberData(nameof(GoalsAndScales))]
    public void Units_do_not_matter(Goal goal, float scale)
    {
        GoalRun plain = Of(goal, Layouts["empty at first"]), scaled = Of(goal, Layouts["empty at first"], null, scale);

        plain.AssertReaches();
        scaled.AssertReaches();

        Assert.InRange(scaled.Steps.Values.Sum() / (double)plain.Steps.Values.Sum(), 0.7, 1.4);
    }

    [Theory]
    [MemberData(nameof(GoalsAndReferences))]
    public void It_is_reached_with_any_reference_agent_and_then_nothing_drifts(Goal goal, string kind)
    {
        ReferenceAgent reference = kind switch
        {
            "none" => null,
            "mean" => Swarms.MeanReference,
            _ => new(false, 3, -1, true, 1.7f, kind == "station with mu", 2),
        };
        foreach ((int seed, int count) in ((int, int)[])[(1, 3), (2, 3), (4, 3), (5, 8), (6, 12)])
        {
            GoalRun run = LikeThePaper(goal, seed, count, reference);
            run.AssertReaches();
            run.AssertStaysStill(30_000);
        }
    }

    [Theory]
    [MemberData(nameof(Goals))]
    public void It_is_reached_again_when_a_node_dies_and_when_it_comes_back(Goal goal)
    {
        GoalRun run = LikeThePaper(goal, 3, 12);
        run.AssertReaches();

        run.Swarm.Boards[4].PowerOff();
        run.AssertReaches();

        run.Swarm.Boards[4].PowerOn();
        run.AssertReaches();
    }

    [Theory]
    [MemberData(nameof(Goals))]
    public void It_is_reached_after_every_schedule_of_faults(Goal goal)
    {
        int schedules = LongTests.AreWanted ? 300 : 30;
        Assert.All(Enumerable.Range(1, schedules), seed => AssertSurvivesFaults(goal, seed, 3 + (seed % 8)));
    }

    [Theory]
    [MemberData(nameof(GoalsAndLargeCounts))]
    public void It_is_reached_after_faults_in_a_large_swarm(Goal goal, int count) =>
        AssertSurvivesFaults(goal, 1, count);

    [Theory]
    [MemberData(nameof(Goals))]
    public void It_is_reached_while_messages_keep_being_lost_repeated_and_held_back(Goal goal)
    {
        GoalRun run = LikeThePaper(goal, 7, 10);
        run.Swarm.Weather = new Weather(Loss: 0.03, Repetition: 0.2, Lateness: 0.2, MaxDelayMillis: 500);

        // Every round waits for its unluckiest node.
        run.AssertReaches(480_000);
    }

    [Theory]
    [MemberData(nameof(Goals))]
    public void A_slow_network_slows_the_rounds_and_does_not_multiply_them(Goal goal)
    {
        int StepsAt(int latency)
        {
            var run = new GoalRun(new SimulatedSwarm(1, Swarms.Square(4)) { LatencyMillis = latency }, goal);
            Random random = run.Swarm.Random;
            for (int i = 0; i < 10; i++)
            {
                run.Swarm.Add($"n{i}", random.Between(-4, 4), random.Between(-4, 4), random.PaperMetric());
            }

            run.AssertReaches(300_000);
            return run.Steps.Values.Sum();
        }

        Assert.InRange(StepsAt(250), 1, 2 * StepsAt(5));
    }

    [Fact]
    public void None_freezes_the_swarm_and_cover_starts_from_the_configured_gains()
    {
        GoalRun run = LikeThePaper(Goal.None, 5, 12);
        run.Swarm.Run(500);
        run.AssertStaysStill(3000);
        AgentValues[] start = run.Values();

        run.Switch(Goal.Balance);
        run.AssertReaches();
        AgentValues[] balanced = run.Values();
        Assert.Equal(start, balanced.Select(agent => agent with { Mu = 0 }));

        run.Switch(Goal.None);
        run.Swarm.Run(3000);
        Assert.Equal(balanced, run.Values());

        run.Switch(Goal.Cover);
        run.Swarm.Run(1500);
        Assert.Contains(run.Swarm.Nodes, node => run.NoteOf(node.Id) == "working");
        run.Switch(Goal.None);
        run.Swarm.Run(100);
        run.AssertStaysStill(3000);
        Assert.All(run.Swarm.Nodes, node => Assert.Equal("", run.NoteOf(node.Id)));

        run.Switch(Goal.Cover);
        run.AssertReaches();
        Assert.All(run.Values(), agent => Assert.Equal(0, agent.Mu));
    }

    [Theory]
    [MemberData(nameof(Goals))]
    public void A_node_that_is_not_certified_takes_no_step(Goal goal)
    {
        GoalRun run = Of(goal, [At(-3, 0), At(-2, 1), At(0, 3)]);
        run.Swarm.Run(600);
        SimulatedBoard board = run.Swarm.Boards[0];
        board.Disconnect();
        board.SetMetric(new Metric(2, 0, 2, 5));
        AgentValues before = run.Values()[0];

        run.Swarm.Run(60_000);

        Assert.Equal(before, run.Values()[0]);
        board.Connect();
        run.AssertReaches();
    }

    private static void AssertSurvivesFaults(Goal goal, int seed, int count)
    {
        GoalRun run = LikeThePaper(goal, seed, count, seed % 3 == 0 ? Swarms.MeanReference : null);
        var faults = new FaultInjector(run.Swarm, moves: false);
        run.Swarm.Run(600);
        faults.Run(6, 8000);

        // A node that died with no will counts until its peers time it out.
        run.Swarm.Run(20_000);
        if (run.Swarm.Nodes.Count() > 1)
        {
            run.AssertReaches(count > 100 ? 600_000 : 60_000);
            run.AssertStaysStill(5000);
        }
    }

    private static TheoryData<Goal, T> With<T>(params T[] values)
    {
        var data = new TheoryData<Goal, T>();
        Array.ForEach(Both, goal => Array.ForEach(values, value => data.Add(goal, value)));
        return data;
    }
}
