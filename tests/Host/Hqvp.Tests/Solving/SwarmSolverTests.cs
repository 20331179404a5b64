using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Hqvp.Geometry;

namespace Hqvp.Cli.Tests.Solving;

public sealed class SwarmSolverTests
{
    private static readonly Point[] Square = Polygon.Rectangle(default, new(4, 4));

    [Theory]
    [InlineData(3, 1, 0)]
    [InlineData(30, 1, 0)]
    [InlineData(3, 100, 0)]
    [InlineData(3, 1, 8)]
    public void Asking_only_nearby_agents_gives_the_cells_of_asking_all(double anisotropy, double spread, double gains)
    {
        Scenario scenario =
            RandomScenario.Of(1, 300, anisotropy, spread, gains) with { Reference = new(null, 0.05, null) };
        Partition partition = SwarmSolver.Solve(scenario);
        ThreadSolver solver = new();
        Agent[] everyone = [.. scenario.Agents, scenario.PlaceReference()];
        Assert.All(partition.Cells.Append(partition.Hole), cell =>
        {
            AgentFrame frame = new(cell.Agent, Ground.Of(scenario));
            Agent[] agents = [cell.Agent, .. everyone.Where(agent => agent != cell.Agent)];
            CellResult expected = frame.ToFile(solver.Solve(frame, agents));
            Assert.Equal(expected.Area, cell.Area, 1e-4 * Math.Max(expected.Area, 0.01));
            Assert.Equal(expected.Neighbors.Order(), cell.Neighbors.Order());
        });
        Assert.InRange(partition.Mismatch, 0, 1e-5);
    }

    [Fact]
    public void The_solver_can_number_the_curves_of_the_largest_scenario()
    {
        const int ReferenceAgentAndOuterEllipse = 2;
        Assert.InRange(Limits.Agents + Limits.Corners + ReferenceAgentAndOuterEllipse, 0, CellSolver.MaxCurves);
    }

    [Fact]
    public void The_areas_of_thousands_of_ellipses_add_up()
    {
        Scenario scenario = RandomScenario.Of(2, 2400, anisotropy: 10);
        Assert.Equal(scenario.Area, SwarmSolver.Solve(scenario).Cells.Sum(cell => cell.Area), 1e-6 * scenario.Area);
    }

    [Fact]
    public void A_cell_with_hundreds_of_holes_gets_the_buffers_it_needs()
    {
        // Against the identity, k times the identity at distance d wins a disc of radius d sqrt(k) / (k - 1).
        const double K = 1e5;
        Agent flat = new("flat", 2, 2);
        Agent[] steep = [.. Enumerable.Range(0, 400)
            .Select(i => new Agent($"n{i}", 0.1 + i / 20 * 0.2, 0.1 + i % 20 * 0.2, K, 0, K))];
        CellResult cell = SwarmSolver.Solve(new(Square, null, [flat, .. steep])).Cells[0];
        double discs = steep.Sum(agent => Math.PI * flat.Cost(agent.Position) * K / (K - 1) / (K - 1));
        Assert.Equal((1, 400, 400), (cell.Pieces, cell.Neighbors.Count, cell.Rings.Count(ring => ring.IsHole)));
        Assert.Equal(16 - discs, cell.Area, 16e-4);
    }

    [Theory]
    [InlineData(1e-3, false)]
    [InlineData(2e-4, true)]
    public void A_cell_that_is_solved_tile_by_tile_is_the_one_solved_whole(double flatness, bool hasRooms)
    {
        Scenario scenario = RandomScenario.Of(4, 400);
        scenario = scenario with { Agents = [new("gateway", 7, 9, flatness, 0, flatness), .. scenario.Agents] };
        if (hasRooms)
        {
            Point[][] obstacles = [[new(3, 3), new(12, 4), new(5, 8)], Polygon.Rectangle(new(15, -1), new(16, 21))];
            scenario = scenario.WithWalls(new([scenario.Workspace], obstacles));
            scenario = scenario with { Density = new(0.1, [DensityPeak.Round(new(9, 11), 5, 2)]) };
        }

        AgentFrame frame = new(scenario.Agents[0], Ground.Of(scenario));
        CellResult whole = frame.ToFile(new ThreadSolver().Solve(frame, scenario.Agents));
        IReadOnlyList<CellResult> cells = SwarmSolver.Solve(scenario).Cells;
        CellResult tiled = cells[0];

        Assert.Equal(whole.Area, tiled.Area, 1e-5 * whole.Area);
        Assert.Equal(whole.Mass, tiled.Mass, 1e-4 * whole.Mass);
        Assert.InRange((whole.MassCentroid - tiled.MassCentroid).Value.Length, 0, 1e-3);
        Assert.All(
            cells.Where(cell => cell.Area > 1e-4),
            cell => Assert.Equal(cell.Neighbors.Contains("gateway"), tiled.Neighbors.Contains(cell.Agent.Id)));
        Assert.Equal(whole.Pieces, tiled.Pieces);
        Assert.Equal(whole.Area, tiled.Rings.Sum(ring => Polygon.SignedArea(ring.Flatten(1e-5))), 1e-4 * whole.Area);
    }

    /// <summary>Counts the rows that the solver is given, as a measure of work that no clock disturbs.</summary>
    [Theory]
    [InlineData("gateway")]
    [InlineData("low gain")]
    [InlineData("diagonal")]
    [InlineData("ring")]
    public void No_layout_gives_the_solver_four_times_the_work_of_an_even_one(string layout)
    {
        const int Count = 1000;
        Scenario even = RandomScenario.Of(1, Count, anisotropy: 1);
        double side = even.Max.X;
        Scenario odd = even with
        {
            Agents = [.. even.Agents.Select((agent, i) => layout switch
            {
                "gateway" => i == 0 ? agent.WithMatrix(3e-4, 0, 3e-4) : agent,
                "low gain" => i == 0 ? agent with { Mu = -Count / 10 } : agent,
                "diagonal" => agent.MovedTo(new Point(0.6, 0.8) * (side * i / Count)),
                _ => agent.MovedTo(
                    new Point(1 + double.CosPi(2.0 * i / Count), 1 + double.SinPi(2.0 * i / Count)) * 15),
            })],
        };
        Assert.InRange(RowsSolved(odd), 0, 4 * RowsSolved(even));

        static long RowsSolved(Scenario scenario)
        {
            CellSweep sweep = new(scenario, default);
            Assert.Equal(scenario.Area, sweep.Solve(scenario.Agents).Sum(cell => cell.Area), 1e-4 * scenario.Area);
            return sweep.RowsSolved;
        }
    }

    [Fact]
    public void Near_twins_split_their_cell_though_floats_cannot_tell_them_apart() =>
        AssertAreas([4, 12], new("a", 1, 2), new("b", 1 + 1e-9, 2));

    [Fact]
    public void Only_differences_of_gains_matter() =>
        AssertAreas([10, 6], new("a", 1, 2, Mu: 1e12), new("b", 3, 2, Mu: 1e12 + 2));

    [Fact]
    public void An_agent_that_is_hopelessly_far_or_dear_has_an_empty_cell() =>
        AssertAreas([16, 0, 0], new("a", 1, 2), new("b", 1e15, -1e15), new("c", 3, 2, Mu: 1e15));

    [Fact]
    public void Agents_well_outside_share_the_workspace_by_the_definition() =>
        AssertAreas([4, 12], new("a", -99, 2), new("b", 101, 2));

    [Fact]
    public void A_cheap_reference_agent_leaves_everything_uncovered()
    {
        Partition partition = SwarmSolver.Solve(new(Square, new(null, null, -1e15), [new("a", 1, 2), new("b", 3, 3)]));
        Assert.Equal([0, 0], partition.Cells.Select(cell => cell.Area));
        Assert.Equal(16, partition.Uncovered, 1e-4);
    }

    [Fact]
    public void A_missing_cell_shows_as_a_mismatch() =>
        Assert.Equal(0.25, new Partition(new(Square, null, []), [new(new("a", 1, 1), 12, null, 1, [], [])]).Mismatch);

    [Fact]
    public void A_cancelled_solve_stops() => Assert.Throws<OperationCanceledException>(
        () => SwarmSolver.Solve(Scenario.Paper(), cancellation: new(canceled: true)));

    [Fact]
    public void A_flattened_conic_stays_within_its_tolerance()
    {
        double weight = Math.Sqrt(0.5);
        Ring circle = new(
            [
                new(new(1, 0), new(1, 1), weight, null), new(new(0, 1), new(-1, 1), weight, null),
                new(new(-1, 0), new(-1, -1), weight, null), new(new(0, -1), new(1, -1), weight, null),
            ],
            IsHole: false);
        List<Point> corners = circle.Flatten(1e-3);
        Assert.All(corners, corner => Assert.Equal(1, corner.Length, 1e-12));
        Assert.All(
            corners.Zip(corners.Skip(1)), side => Assert.InRange((side.First + side.Second).Length / 2, 0.999, 1));
        Assert.InRange(corners.Count, 64, 128);
    }

    private static void AssertAreas(double[] expected, params Agent[] agents) => Assert.All(
        expected.Zip(SwarmSolver.Solve(new(Square, null, agents)).Cells),
        pair => Assert.Equal(pair.First, pair.Second.Area, 1e-3 * pair.First));
}
