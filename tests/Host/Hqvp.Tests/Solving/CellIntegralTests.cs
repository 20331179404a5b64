using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Tests.Solving;

public sealed class CellIntegralTests
{
    private static readonly List<Point> Square = [.. Polygon.Rectangle(new(0, 0), new(2, 2))];
    private static readonly Agent Agent = new("a", 0.5, 1.5, 3, 1, 2, 0.25);

    [Theory]
    [InlineData(1, 1, 0.09, 0, 0.09)]
    [InlineData(0, 0, 0.2, 0.15, 0.3)]
    [InlineData(1, 1.999, 0.04, 0, 0.5)]
    [InlineData(3, -0.5, 1, -0.5, 2)]
    [InlineData(1, 0.5, 1e6, 0, 1e6)]
    public void The_cost_under_a_peak_is_that_of_a_fine_grid(double x, double y, double xx, double xy, double yy)
    {
        const int Steps = 300;
        const double Side = 2.0 / Steps;
        DensityMap density = new(0.01, [new(x, y, 5, xx, xy, yy)]);
        double grid = Side * Side * Enumerable.Range(0, Steps * Steps)
            .Select(i => new Point(i % Steps + 0.5, i / Steps + 0.5) * Side).Sum(at => Agent.Cost(at) * density.At(at));

        Assert.Equal(grid, CellIntegrals.Of(Agent.Cost, Square, density), 1e-3 * grid);
        Assert.Equal(-grid, CellIntegrals.Of(Agent.Cost, [.. Enumerable.Reverse(Square)], density), 1e-3 * grid);
    }

    [Fact]
    public void A_peak_far_narrower_than_the_cell_counts_whole()
    {
        DensityMap needle = new(0, [DensityPeak.Round(new(0.3, 1.2), 1e8, 1e-4)]);

        Assert.Equal(Math.Tau, CellIntegrals.Of(_ => 1, Square, needle), 1e-6);
    }
}
