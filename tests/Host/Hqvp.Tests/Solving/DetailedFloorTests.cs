using Hqvp.Cli.Exact;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using NetTopologySuite.Operation.OverlayNG;

namespace Hqvp.Cli.Tests.Solving;

/// <summary>Floors with more corners than a board takes, on which a cell is cut by the walls near it alone.</summary>
public sealed class DetailedFloorTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_tile_holds_the_floor_that_an_overlay_finds_in_it(int seed)
    {
        Scenario open = RandomScenario.Of(seed, 100);
        Scenario site = seed == 1 ? open.AmongPillars(8) : open.InCatchment(400);
        Random random = new(seed);
        for (int trial = 0; trial < 150; trial++)
        {
            // Every other tile has its sides on walls and through corners.
            double Draw(double most) =>
                trial % 2 == 0 ? most * random.NextDouble() : random.Next((int)most * 16) / 16.0;
            Point min = new(Draw(11) - 1, Draw(11) - 1);
            Tile tile = new(min, min + new Point(0.125 + Draw(1 + trial % 11), 0.125 + Draw(1 + trial % 11)));
            Ground part = Ground.Of(site).Cut(tile);
            AssertArea(tile, part);
            Assert.All(part is null ? [] : tile.Halves(), half => AssertArea(half, part.Cut(half)));
        }

        void AssertArea(Tile tile, Ground part) => Assert.Equal(
            OverlayNGRobust.Overlay(site.Floor.Shape, tile.Corners.ToPolygon(), OverlayNG.INTERSECTION).Area,
            part is null ? 0 : (part.Floor ?? [part.Workspace]).Sum(Polygon.SignedArea),
            1e-3);
    }

    [Theory]
    [InlineData(3, false)]
    [InlineData(60, false)]
    [InlineData(60, true)]
    public void Cells_among_pillars_are_those_on_the_whole_floor(int count, bool hasRanges)
    {
        Scenario scenario = RandomScenario.Of(5, count, anisotropy: 6).AmongPillars(14);
        scenario = scenario with
        {
            Agents = [.. scenario.Agents.Select(agent => agent with { HasRange = hasRanges })],
            Density = new(0.3, [DensityPeak.Round(scenario.Max * 0.4, 3, 1)]),
        };
        ThreadSolver solver = new();
        Assert.All(SwarmSolver.Solve(scenario).Cells, cell =>
        {
            AgentFrame frame = new(cell.Agent, Ground.Of(scenario));
            Agent[] rivals = [.. scenario.Agents.Where(agent => agent != cell.Agent)];
            CellResult whole = frame.ToFile(
                solver.Solve(frame, hasRanges ? [cell.Agent, .. rivals, Agent.OutOfRange] : [cell.Agent, .. rivals]));
            Assert.Equal(whole.Area, cell.Area, 1e-4);
            Assert.Equal(whole.Mass, cell.Mass, 3e-4);
            Assert.Equal(whole.Pieces, cell.Pieces);
            Assert.Equal(whole.Neighbors.Order(), cell.Neighbors.Order());
            Assert.Equal(cell.Area, cell.Rings.Sum(ring => Polygon.SignedArea(ring.Flatten(1e-5))), 2e-4);
        });
    }

    [Fact]
    public void A_long_boundary_is_shared_out_as_the_judge_says()
    {
        Scenario scenario = RandomScenario.Of(2, 4).InCatchment(3000);
        Partition partition = SwarmSolver.Solve(scenario);
        CellResult largest = partition.Cells.MaxBy(cell => cell.Area);

        Assert.InRange(partition.Mismatch, 0, 1e-5);
        Assert.Equal(ExactCell.Of(scenario, largest.Agent.Id).Area, largest.Area, 1e-4 * largest.Area);
        Assert.All(partition.Cells, cell =>
            Assert.Equal(cell.Area, cell.Rings.Sum(ring => Polygon.SignedArea(ring.Flatten(1e-5))), 1e-4));
    }
}
