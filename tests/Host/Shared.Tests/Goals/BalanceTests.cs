using Hqvp.Cli.Exact;
using Hqvp.Cli.Wire;
using Hqvp.Geometry;
using Hqvp.Goals;
using Hqvp.Goals.Balancing;
using Hqvp.Nodes;
using Hqvp.Protocol;
using Hqvp.Tests.Simulation;
using static Hqvp.Tests.Goals.GoalRun;

namespace Hqvp.Tests.Goals;

public class BalanceTests
{
    public static TheoryData<string> Families => [.. StartingLayouts.Families];

    [Fact]
    public void The_slope_is_what_a_small_rise_of_the_gain_costs_in_area()
    {
        const double Rise = 1e-3;
        GoalRun run = LikeThePaper(Goal.None, 1, 10);
        run.Swarm.Run(500);
        run.Swarm.Settle();
        double half = Swarms.HalfSide(10);
        (double, double)[] square = [(-half, -half), (half, -half), (half, half), (-half, half)];
        foreach ((int i, Node node) in run.Swarm.Nodes.Index())
        {
            double AreaAt(double mu) => ExactCell.Of(
                i,
                [.. run.Values().Select((a, j) =>
                    new ExactAgent($"n{j}", a.X, a.Y, a.Xx, a.Xy, a.Yy, j == i ? mu : 0))],
                square).Area;

            double exact = (AreaAt(-Rise) - AreaAt(Rise)) / (2 * Rise);
            Assert.InRange(Slopes.Of(node.Cell, null).Sum() / exact, 0.95, 1.05);
        }
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    [InlineData(4, true)]
    [InlineData(8, true)]
    public void Areas_follow_unequal_shares_and_a_change_of_share(int seed, bool withReference)
    {
        GoalRun run = LikeThePaper(Goal.Balance, seed, 8, withReference ? Swarms.MeanReference : null);
        (run.Shares["n1"], run.Shares["n2"], run.Shares["n3"]) = (10, 0.05f, 3);
        run.AssertReaches();

        run.Swarm.Send("node/n4/set", """{"share":5}""");
        run.AssertReaches();

        ExactCell[] cells = run.ExactCells();
        Assert.InRange(cells[3].Area / cells[1].Area, 98, 102);
    }

    [Theory]
    [InlineData(1e6f)]
    [InlineData(-1000)]
    public void A_gain_that_leaves_a_node_nothing_or_everything_is_brought_into_line(float mu) =>
        Of(Goal.Balance, [At(-2, 1, mu), At(2, 2), At(1, -3), At(0, 0)]).AssertReaches();

    [Theory]
    [MemberData(nameof(Families))]
    public void It_is_reached_from_every_family_of_starting_layouts(string family) =>
        Assert.All(Enumerable.Range(1, LongTests.AreWanted ? 200 : 4), seed =>
        {
            GoalRun run = StartingLayouts.Draw(family, seed, Goal.Balance);
            run.AssertReaches();
            Assert.InRange(run.Rounds, 0, family is "peaks" or "floors" ? 100 : 40);
        });

    [Fact]
    public void The_built_in_swarm_shares_out_what_it_covered_and_the_hole_never_creeps()
    {
        GoalRun run = StartingLayouts.BuiltIn(Goal.None);
        run.Swarm.Settle();
        double covered = run.Covered;
        Assert.InRange(covered, 0.85, 1);
        void AssertCoversTheSame()
        {
            run.AssertReaches();
            Assert.InRange(run.Covered / covered, 0.996, 1.004);
        }

        run.Switch(Goal.Balance);
        AssertCoversTheSame();
        Assert.InRange(run.Rounds, 1, 15);
        for (int repeat = 0; repeat < 2; repeat++)
        {
            SimulatedBoard leader = run.Swarm.Boards.Single(board => board.Id == run.Leader);
            leader.PowerOff();
            AssertCoversTheSame();
            run.Switch(Goal.None);
            run.Swarm.Run(1000);
            run.Switch(Goal.Balance);
            AssertCoversTheSame();
            leader.PowerOn();
            AssertCoversTheSame();
        }
    }

    [Fact]
    public void What_is_covered_does_not_depend_on_the_order_in_which_boards_power_up()
    {
        GoalRun together = LikeThePaper(Goal.Balance, 3, 6, Swarms.MeanReference);
        GoalRun oneByOne = LikeThePaper(Goal.Balance, 3, 6, Swarms.MeanReference);
        oneByOne.Swarm.Run(500);
        oneByOne.Swarm.Boards.ForEach(board => board.PowerOff());
        foreach (SimulatedBoard board in oneByOne.Swarm.Boards)
        {
            board.PowerOn();
            oneByOne.Swarm.Run(4000);
        }

        together.AssertReaches();
        oneByOne.AssertReaches();

        Assert.InRange(oneByOne.Covered / together.Covered, 0.992, 1.008);
    }

    [Fact]
    public void A_node_that_reboots_while_gains_are_frozen_agrees_on_the_reference_agent()
    {
        GoalRun run = LikeThePaper(Goal.Balance, 4, 8, Swarms.MeanReference);
        run.AssertReaches();
        run.Switch(Goal.None);
        run.Swarm.Run(1000);

        run.Swarm.Boards[2].PowerOff();
        run.Swarm.Boards[2].PowerOn();

        run.Swarm.Settle(20_000);
        Assert.InRange(run.Values().Min(agent => agent.Mu), float.MinValue, -0.1f);
    }

    [Fact]
    public void Under_a_density_it_shares_out_mass()
    {
        GoalRun run = LikeThePaper(Goal.Balance, 2, 10);
        var density = new Density(0.05f, [1, 1, 5, 0.3f, 0.1f, 0.2f, -2, -1, 40, 0.01f, 0, 0.01f]);
        run.Swarm.PublishSettings(run.Swarm.Settings with { Density = density });

        run.AssertReaches();

        float[] areas = [.. run.Swarm.Nodes.Select(node => node.Cell.Area)];
        Assert.InRange(areas.Max() / areas.Min(), 20, float.MaxValue);
        Assert.InRange(run.Rounds, 1, 40);
    }

    [Theory]
    [MemberData(nameof(Floors.Names), MemberType = typeof(Floors))]
    public void It_is_reached_on_a_floor_from_a_huddle_with_one_node_off_the_floor(string name)
    {
        GoalRun run = Floors.Huddle(name, Goal.Balance, 7);
        run.Swarm.Add("stray", 5, 5.1f);

        run.AssertReaches();

        Assert.InRange(run.Rounds, 1, 40);
    }

    [Fact]
    public void It_is_reached_by_boards_whose_cells_have_more_edges_than_they_keep()
    {
        IEnumerable<float> saw = Enumerable.Range(0, 80).SelectMany(i => (float[])[0.2f * (i % 2), 10 - (i / 7.9f)]);
        var settings = new SettingsMessage([0, 0, 10, 0, 10, 10, 0, 10]) { Floor = new([[10, 0, 10, 10, .. saw]]) };
        var run = new GoalRun(new SimulatedSwarm(1, settings) { Speed = Processor.Esp32S3 }, Goal.Balance);
        run.Swarm.Add("a", 1, 5);
        run.Swarm.Add("b", 2, 5);
        run.Swarm.Add("c", 9, 5);

        run.Swarm.RunUntil(() => run.Notes.All(note => note == Notes.Reached) ? null : "not reached", 120_000);

        Assert.True(run.Swarm.Boards[0].Node.Cell.Overflowed);
        Assert.InRange(run.Rounds, 1, 4);
    }

    [Fact]
    public void It_is_refused_where_agents_have_ranges_and_the_gains_go_back()
    {
        GoalRun run = Of(Goal.Balance, [At(-1, 0), At(0, 0), At(3, 3)]);
        run.AssertReaches();

        run.Swarm.PublishSettings(run.Swarm.Settings with { HasRanges = true });
        run.Swarm.Run(3000);

        Assert.All(run.Swarm.Nodes, node => Assert.Equal((Notes.Ranges, 0), (node.Note, node.Metric.Gain)));
    }

    [Fact]
    public void Identical_agents_say_so_at_once_and_start_again_when_they_are_parted()
    {
        GoalRun run = Of(Goal.Balance, [At(1, 1), At(1, 1), At(-2, 0), At(0, -3)]);
        run.RunToEnd(8000);
        Assert.Equal([Notes.Identical, Notes.Identical, Notes.Reached, Notes.Reached], run.Notes);
        run.AssertStaysStill(30_000);

        run.Swarm.Boards[0].MoveTo(3, 2);

        run.AssertReaches();
    }

    [Fact]
    public void Nodes_too_close_for_a_float_to_part_give_up_soon_with_bounded_gains()
    {
        GoalRun run = Of(Goal.Balance, [At(3, 3, 1000), At(3.000001f, 3, 1000), At(-2, 0, 1000), At(0, -3, 1000)]);

        run.RunToEnd(30_000);

        Assert.Contains(Notes.NoProgress, run.Notes);
        Assert.All(run.Values(), agent => Assert.InRange(agent.Mu, 800, 1200));
        run.AssertStaysStill(30_000);
    }

    [Fact]
    public void A_node_under_the_reference_agent_gets_its_share()
    {
        AgentValues[] grid = [.. Enumerable.Range(0, 9).Select(i => At(2 * ((i % 3) - 1), 2 * ((i / 3) - 1)))];
        Of(Goal.Balance, grid, Swarms.MeanReference).AssertReaches();
    }

    [Fact]
    public void A_lone_node_with_a_mean_reference_agent_has_nothing_to_share()
    {
        GoalRun run = Of(Goal.Balance, [At(1, 1)], Swarms.MeanReference);

        run.RunToEnd(8000);

        Assert.Equal((Notes.NothingCovered, 0), (run.NoteOf("n1"), run.Values()[0].Mu));
    }
}
