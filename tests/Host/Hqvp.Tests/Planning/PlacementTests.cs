using Hqvp.Cli.Exact;
using Hqvp.Cli.Planning;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Hqvp.Cli.Tests.Solving;

namespace Hqvp.Cli.Tests.Planning;

/// <summary>How many sensors, and where. Plans are saved and read back before they are judged.</summary>
public sealed class PlacementTests
{
    private static readonly Scenario UnitSquare = new(Polygon.Rectangle(default, new(1, 1)), null, []);

    private static Scenario EmptyOffice => PlaceTests.Office() with { Agents = [] };

    [Fact]
    public void Five_in_a_square_stand_as_on_a_die()
    {
        Scenario placed = Place(UnitSquare, new(5, null, null));
        double[] distances = [.. placed.Agents.Select(agent => (agent.Position - new Point(0.5, 0.5)).Length).Order()];
        Assert.InRange(distances[0], 0, 0.01);
        Assert.InRange(distances[4] - distances[1], 0, 0.01);
    }

    /// <summary>The radii are the least with which so many discs cover the square, by Nurmela and Östergård.</summary>
    [Theory]
    [InlineData(5, 0.32616)]
    [InlineData(7, 0.27429)]
    public void The_square_takes_no_more_than_the_best_known_cover(int count, double radius) =>
        AssertCoversTheSquare(count, radius, 0.999);

    [LongTheory]
    [InlineData(6, 0.29873, 0.999)]
    [InlineData(10, 0.21824, 0.999)]
    [InlineData(5, 0.32616, 1)]
    [InlineData(6, 0.29873, 1)]
    [InlineData(7, 0.27429, 1)]
    [InlineData(10, 0.21824, 1)]
    public void More_covers_of_the_square_are_as_good(int count, double radius, double part) =>
        AssertCoversTheSquare(count, radius, part);

    [Fact]
    public void Every_room_gets_one_before_any_gets_two()
    {
        int[] Counts(int count) => RoomShares.Of(
            count, [.. EmptyOffice.ByRoom().Select(room => (new FloorSamples(room.Scenario, 1), 0))]);
        Assert.Equal([0, 0, 0, 0, 0, 0, 0, 1, 0], Counts(1));
        Assert.All(Counts(9), count => Assert.Equal(1, count));

        // The corridor is no larger than the open office, but its ends are far from its middle.
        Assert.Equal([1, 1, 1, 1, 1, 1, 1, 1, 2], Counts(10));
    }

    [Fact]
    public void Sensors_stay_where_they_are_and_a_new_one_goes_to_the_room_without()
    {
        Scenario placed = Place(PlaceTests.Office(), new(1, null, null));
        Assert.Equivalent(PlaceTests.Office().Agents, placed.Agents.SkipLast(1), strict: true);
        Assert.Equal(("store-1", new Point(7, 11)), (placed.Agents[^1].Id, placed.Agents[^1].Position));
    }

    [Fact]
    public void Each_room_is_covered_and_a_second_plan_adds_nothing()
    {
        Scenario placed = Place(PlaceTests.Office(), new(null, 0.9, 5));
        Assert.Equal(
            PlaceTests.Office().Agents.Select(a => a.Position), placed.Agents.Take(12).Select(a => a.Position));
        Assert.All(Overview.Of(SwarmSolver.Solve(placed)).Rooms, room => Assert.InRange(room.Covered, 0.9, 1));
        Assert.StartsWith("No sensor needs", Placement.Run(placed, new(null, 0.9, null)).Summary);
    }

    [Fact]
    public void Under_a_density_the_mass_is_covered_and_not_the_area()
    {
        Scenario site = UnitSquare with
        {
            Density = new(1e-5, [DensityPeak.Round(new(0.2, 0.3), 1, 0.01), DensityPeak.Round(new(0.8, 0.9), 1, 0.01)]),
        };
        Scenario placed = Place(site, new(null, 0.95, 0.03));
        Assert.Equal(2, placed.Agents.Count);
        double covered = placed.Agents.Sum(agent => ExactCell.Of(placed, agent.Id).Mass);
        Assert.InRange(covered / SwarmSolver.MassOf(site), 0.95, 1);
    }

    [Fact]
    public void A_full_cover_reaches_a_speck_of_floor_far_away()
    {
        Scenario site = UnitSquare.WithWalls(
            new([UnitSquare.Workspace, Polygon.Rectangle(new(5, 0), new(5.005, 0.005))], []));
        Scenario placed = Place(site, new(null, 1, 0.8));
        Assert.Equal((2, 0), (placed.Agents.Count, SwarmSolver.Solve(placed).Uncovered));
    }

    [LongFact]
    public void A_detailed_boundary_is_covered_to_its_last_corner()
    {
        Scenario placed = Place(UnitSquare.InCatchment(5000), new(null, 1, 0.2));
        Assert.All(placed.Rings[0], corner => Assert.InRange(placed.Agents.Min(agent => agent.Cost(corner)), 0, 1.01));
    }

    [Fact]
    public void A_count_with_a_range_covers_as_much_as_it_can()
    {
        Scenario placed = Place(UnitSquare, new(4, null, 0.249));
        Assert.Equal(1 - 4 * Math.PI * 0.249 * 0.249, SwarmSolver.Solve(placed).Uncovered, 1e-4);
    }

    [Theory]
    [InlineData(0, null, null, "--count takes 1 to")]
    [InlineData(3, 0.9, 1.0, "either --count")]
    [InlineData(null, 0.9, null, "give --range")]
    [InlineData(null, 1.01, 1.0, "up to 100, not 101")]
    [InlineData(null, 0.9, 0.001, "takes about 2.9E+05 sensors")]
    [InlineData(3, null, -1.0, "range must be positive")]
    public void An_impossible_request_is_refused_with_its_cause(
        int? count, double? part, double? range, string cause) =>
        Assert.Contains(
            cause, Assert.Throws<BadInputException>(() => Place(UnitSquare, new(count, part, range))).Message);

    [Fact]
    public void A_search_shows_its_progress_and_can_be_cancelled()
    {
        using CancellationTokenSource cancellation = new();
        string shown = null;
        Assert.ThrowsAny<OperationCanceledException>(() => Placement.Run(
            UnitSquare,
            new(200, null, null),
            text =>
            {
                shown = text;
                cancellation.Cancel();
            },
            cancellation.Token));
        Assert.Equal("200 sensors, start 1", shown);
    }

    [Fact]
    public async Task The_command_places_sensors_in_zones_that_have_none()
    {
        using TempFolder folder = new();
        string zones = Path.ChangeExtension(Cli.Vector("places/zones"), "geojson"), saved = folder.PathOf("plan.json");
        CliResult planned = await Cli.RunAsync(
            "solve", zones, "--rooms", zones, "--goal", "cover", "--range", "100", "--covered", "99", "--save", saved);

        Assert.Contains("Placed 6 sensors", planned.Error);
        Assert.Equal([2, 2, 2], ScenarioFile.Read(saved).ByRoom().Select(room => room.Scenario.Agents.Count));
    }

    private static Scenario Place(Scenario site, PlacementRequest request) =>
        ScenarioFile.Parse(ScenarioWriter.Render(Placement.Run(site, request).Partition.Outcome));

    private static void AssertCoversTheSquare(int count, double radius, double part)
    {
        Scenario placed = Place(UnitSquare, new(null, part, 1.01 * radius));
        Assert.InRange(placed.Agents.Count, 1, count);
        Assert.InRange(placed.Agents.Sum(agent => ExactCell.Of(placed, agent.Id).Area), part - 1e-5, 1.0001);
    }
}
