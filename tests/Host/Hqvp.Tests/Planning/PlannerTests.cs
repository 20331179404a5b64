using Hqvp.Cli.Exact;
using Hqvp.Cli.Planning;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Hqvp.Cli.Tests.Solving;

namespace Hqvp.Cli.Tests.Planning;

/// <summary>Plans are saved, read back and then held to the independent judge.</summary>
public sealed class PlannerTests
{
    private const int ManySeeds = 25;

    private static readonly Point[] Square = Polygon.Rectangle(default, new(4, 4));

    [Theory]
    [MemberData(nameof(Layouts.Names), MemberType = typeof(Layouts))]
    public void Balance_gives_each_its_share(string family) => AssertBalances(Layouts.Draw(family, 0));

    [Theory]
    [MemberData(nameof(Layouts.Names), MemberType = typeof(Layouts))]
    public void Cover_puts_each_at_its_centre_of_mass(string family) => AssertCovers(Layouts.Draw(family, 0));

    [LongTheory]
    [MemberData(nameof(Layouts.Names), MemberType = typeof(Layouts))]
    public void Both_goals_are_reached_from_many_seeds(string family) =>
        Assert.All(Enumerable.Range(1, ManySeeds), seed =>
        {
            AssertBalances(Layouts.Draw(family, seed));
            AssertCovers(Layouts.Draw(family, seed));
        });

    [Fact]
    public void Hundreds_of_ellipses_are_balanced_in_a_few_sweeps()
    {
        Plan plan = BalancePlanner.Run(RandomScenario.Of(1, 400, anisotropy: 9));
        Assert.All(plan.Partition.Cells, cell => Assert.Equal(1, cell.Area, 1e-3));
        Assert.InRange(plan.Sweeps, 2, 18);
    }

    [Fact]
    public void The_coverage_hole_keeps_its_size_however_often_the_swarm_is_balanced()
    {
        Scenario scenario = Scenario.Paper();
        double hole = SwarmSolver.Solve(scenario).Uncovered;
        for (int run = 0; run < 3; run++)
        {
            scenario = Saved(BalancePlanner.Run(scenario));
            Assert.Equal(hole, SwarmSolver.Solve(scenario).Uncovered, 1e-3 * hole);
        }
    }

    [Fact]
    public void Twins_are_named_and_the_others_balanced()
    {
        Plan plan = BalancePlanner.Run(new(Square, null, [new("b", 1, 1), new("a", 1, 1, Mu: 3), new("c", 2, 1)]));
        Assert.Contains("b (as a)", plan.Obstacle);
        Assert.Equal([0, 8, 8], plan.Partition.Cells.Select(cell => Math.Round(cell.Area, 2)));
    }

    [Fact]
    public void Nothing_covered_cannot_be_shared() => Assert.Contains(
        "cover nothing", BalancePlanner.Run(new(Square, new(null, null, -1e6), [new("a", 1, 1)])).Obstacle);

    [Fact]
    public void Cover_finds_work_for_twins_and_names_an_agent_that_is_too_dear()
    {
        Plan plan = CoverPlanner.Run(new(Square, null, [new("a", 1, 1), new("b", 1, 1), new("c", 2, 1, Mu: 99)]));
        Assert.Equal([8, 8, 0], plan.Partition.Cells.Select(cell => Math.Round(cell.Area, 1)));
        Assert.EndsWith("spare: c", Assert.Single(plan.Warnings));
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    public void Cover_keeps_each_agent_in_its_room_and_settles_on_the_cut_cells(int seed, bool hasRanges)
    {
        Scenario start = RandomPlace.WithRooms(seed, hasRanges), saved = Saved(CoverPlanner.Run(start));
        Assert.Equal(start.Agents.Select(a => start.RoomOf(a).Name), saved.Agents.Select(a => saved.RoomOf(a).Name));
        Assert.All(saved.Agents.Take(3), agent =>
        {
            ExactCell cell = ExactCell.Of(saved, agent.Id);
            Point centre = new(cell.MassCentroidX, cell.MassCentroidY);
            Assert.True(!saved.RoomOf(agent).Contains(centre) || (centre - agent.Position).Length < 5e-3);
        });
    }

    [Theory]
    [InlineData(null)]
    [InlineData(15.0)]
    public void Balance_evens_out_each_room(double? range)
    {
        Scenario office = PlaceTests.Office(range);
        Agent third = office.Agents[0].MovedTo(new(1, 1)) with { Id = "open-c" };
        Scenario saved = Saved(BalancePlanner.Run(office with { Agents = [.. office.Agents, third] }));
        Assert.All(SwarmSolver.Solve(saved).ByRoom(), room => Assert.All(
            room.Part.Cells, cell => Assert.Equal(1, cell.Area * room.Part.Cells.Count / room.Room.Area, 1e-3)));
    }

    [Fact]
    public void Balance_that_would_leave_a_range_is_refused_with_the_range_that_it_needs() => Assert.StartsWith(
        "room \"open\": balance would carry the cell of open-a beyond its range, and needs ranges 59% longer",
        Assert.Throws<BadInputException>(() => BalancePlanner.Run(PlaceTests.Office(range: 3))).Message
            .Replace("open-b", "open-a"));

    [Fact]
    public async Task The_command_prints_the_plan_and_saves_a_scenario_that_gives_the_same_cells()
    {
        using TempFolder folder = new();
        string table = Checkout.PathOf("examples/positions.csv"), saved = folder.PathOf("plan.json");
        string room =
            folder.Write("room.geojson", """{"type": "Polygon", "coordinates": [[[0,0],[12,0],[12,8],[0,8]]]}""");
        CliResult planned =
            await Cli.RunAsync("solve", table, "--workspace", room, "--goal", "balance", "--save", saved, "--json");

        Assert.All(
            planned.Json.GetProperty("cells").EnumerateArray(),
            cell => Assert.Equal(12, cell.GetProperty("area").GetDouble(), 12e-3));
        Assert.Contains("The goal is reached", planned.Error);
        Assert.Equal(planned.Output, (await Cli.RunAsync("solve", saved, "--json")).Output);
        (await Cli.RunAsync("solve", table, "--workspace", room, "--save", room)).AssertRefused("it is the input file");
    }

    private static Scenario Saved(Plan plan)
    {
        Assert.True(plan.Obstacle is null, plan.Obstacle);
        return ScenarioFile.Parse(ScenarioWriter.Render(plan.Partition.Outcome));
    }

    // The judge is slow, so it is shown a few of the cells.
    private static IEnumerable<(Agent Agent, ExactCell Cell)> Judged(Scenario scenario)
    {
        ExactAgent[] agents = ExactAgent.AllOf(scenario);
        return scenario.Agents.Take(3).Select((agent, i) => (agent, ExactCell.Of(i, agents, ExactSite.Of(scenario))));
    }

    private static void AssertBalances(Scenario start)
    {
        double perShare =
            SwarmSolver.Solve(start).Cells.Sum(cell => cell.Mass) / start.Agents.Sum(agent => agent.Share);
        Plan plan = BalancePlanner.Run(start);
        Scenario saved = Saved(plan);
        Assert.Equal(start.Agents.Select(agent => agent.Position), saved.Agents.Select(agent => agent.Position));
        Assert.All(plan.Partition.Cells, cell => Assert.Equal(1, cell.Mass / (perShare * cell.Agent.Share), 1e-3));
        Assert.All(Judged(saved), exact => Assert.Equal(1, exact.Cell.Mass / (perShare * exact.Agent.Share), 1e-3));
    }

    private static void AssertCovers(Scenario start)
    {
        Scenario saved = Saved(CoverPlanner.Run(start));
        double tolerance = 1e-3 * Math.Sqrt(start.Area / start.Agents.Count);
        Assert.Equal(start.Agents.Select(agent => agent.Mu), saved.Agents.Select(agent => agent.Mu));
        Assert.All(Judged(saved).Where(exact => exact.Cell.Area > 0), exact =>
        {
            Point centre = new(exact.Cell.MassCentroidX, exact.Cell.MassCentroidY);
            Assert.InRange(saved.DistanceOff(exact.Agent.Position), 0, tolerance);
            Assert.True(saved.DistanceOff(centre) > 0 || (centre - exact.Agent.Position).Length <= tolerance);
        });
    }
}
