using Hqvp.Cli.Exact;
using Hqvp.Cli.Scenarios;
using Hqvp.Geometry;
using Hqvp.Tests.Metering;
using Hqvp.Topology;
using Xunit.Abstractions;

namespace Hqvp.Tests.Geometry;

/// <summary>The IL instructions and the heap that geometry takes on a board. Each test prints its counts.</summary>
public class CostTests(ITestOutputHelper output)
{
    private static readonly Layout Paper = Vectors.Read("paper-1.7").Layout;

    /// <summary>The paper's swarm on the floor and under the peaks for which the budgets are given.</summary>
    internal static Layout Site => Paper with { Rings = FloorOf64Corners(), Density = FourPeaks() };

    [Theory]
    [InlineData(false, false, 60_000, 48_000)]
    [InlineData(true, false, 93_000, 80_000)]
    [InlineData(false, true, 93_000, 81_000)]
    [InlineData(true, true, 131_000, 119_000)]
    public void A_cell_of_the_papers_swarm(bool hasFloor, bool hasPeaks, int firstLimit, int againLimit)
    {
        Layout layout = Paper with
        {
            Rings = hasFloor ? FloorOf64Corners() : null,
            Density = hasPeaks ? FourPeaks() : null,
        };
        (Workspace workspace, AgentTable table) = (layout.ToWorkspace(), layout.ToTable());
        (CellSolver solver, Cell cell, Profile profile) = (new(), new(Cell.BoardEdges), new());
        long Solve(int row, Profile into = null) =>
            Meter.Measure(() => solver.Solve(workspace, table, row, cell), into).Instructions;
        int[] rows = [.. Enumerable.Range(0, layout.Count)];
        Array.ForEach(rows, row => Solve(row));

        (long First, long Second, long Again)[] counts =
            [.. rows.Select(row => (Solve(row), Solve(row), Solve(row, profile)))];
        (double first, double again) = (counts.Average(c => c.First), counts.Average(c => c.Again));
        output.WriteLine($"first {first:N0}, again {again:N0}; n8 {counts[7].First:N0}, {counts[7].Again:N0}");
        output.WriteLine($"heap of n8: {HeapOf(layout, 7):N0}\n{profile.ToTable()}");
        Assert.InRange(first, 1, firstLimit);
        Assert.InRange(again, 1, againLimit);
    }

    [Fact]
    public void What_is_worked_out_from_each_cell()
    {
        (ListeningRegion region, EllipseBound bound) = (new(), new());
        Cell[] cells = [.. Enumerable.Range(0, Paper.Count).Select(row => Paper.Solve(row))];
        double Mean(Action<Cell, int> work) =>
            cells.Select((cell, row) => Meter.Measure(() => work(cell, row)).Instructions).Average();

        double listening = Mean((cell, _) => region.Compute(cell, 1.7f, 0));
        double ellipse = Mean((cell, row) => bound.Compute(cell.Agents, row, Paper.Count, cell.Workspace));
        double threat = Mean((cell, _) =>
        {
            for (int other = 0; other < Paper.Count; other++)
            {
                cell.CouldLoseTo(cell.Agents.Values, other * AgentTable.Stride);
            }
        }) / Paper.Count;
        output.WriteLine($"listening region {listening:N0}, ellipse {ellipse:N0}, one threat {threat:N0}");
        Assert.InRange(listening, 1, 1900);
        Assert.InRange(ellipse, 1, 3400);
        Assert.InRange(threat, 1, 500);
    }

    [Fact]
    public void A_gateway_with_ten_times_the_range_of_forty_others()
    {
        Random random = new(0);
        ExactAgent Agent(int index) => new($"n{index + 1}", 8 * random.NextDouble() - 4, 8 * random.NextDouble() - 4,
            index == 0 ? 0.01 : 1, 0, index == 0 ? 0.01 : 1, 0);
        Layout layout = Paper with { Agents = [.. Enumerable.Range(0, 41).Select(Agent)] };
        (Workspace workspace, AgentTable table) = (layout.ToWorkspace(), layout.ToTable());
        (CellSolver solver, Cell cell) = (new(), new(Cell.BoardEdges));
        long first = Meter.Measure(() => solver.Solve(workspace, table, 0, cell)).Instructions;
        long again = Meter.Measure(() => solver.Solve(workspace, table, 0, cell)).Instructions;
        output.WriteLine($"first {first:N0}, again {again:N0}; {cell.EdgeCount} edges, heap {HeapOf(layout, 0):N0}");
        Assert.InRange(again, 1, 1_650_000);
        Assert.InRange(HeapOf(layout, 0), 1, 17_000);
    }

    [Fact]
    public void The_solver_and_an_ordinary_cell_take_little_heap() => Assert.InRange(HeapOf(Paper, 7), 1, 5800);

    // The solver and the cell, without the table, its ids and the workspace.
    private static int HeapOf(Layout layout, int row)
    {
        (CellSolver solver, Cell cell) = (new(), new(Cell.BoardEdges));
        solver.Solve(layout.ToWorkspace(), layout.ToTable(), row, cell);
        return BoardSizes.OfGraph([solver, cell], _ => true)
            - BoardSizes.OfGraph([cell.Agents, cell.Workspace], _ => true);
    }

    // A square with 32 corners in a jagged wall, and eight pillars.
    private static Point[][] FloorOf64Corners() =>
    [
        [
            .. Enumerable.Range(0, 32).Select(k => (Turn: Math.SinCos(Math.Tau * k / 32), Half: k % 2 == 0 ? 4 : 3.6))
                .Select(c => new Point(c.Turn.Cos, c.Turn.Sin)
                    * (c.Half / Math.Max(Math.Abs(c.Turn.Cos), Math.Abs(c.Turn.Sin)))),
        ],
        .. Enumerable.Range(0, 9).Where(k => k != 4).Select(k => new Point(k % 3 - 1, k / 3 - 1) * 2.1)
            .Select(p => new[] { p, p + new Point(0, 0.4), p + new Point(0.4, 0.4), p + new Point(0.4, 0) }),
    ];

    private static DensityMap FourPeaks() => new(
        0.1, [new(2, 2, 5, 1, 0, 1), new(-2, 1, 2, 0.25, 0, 0.25), new(0, -2, 3, 2, 0.5, 1), new(1, 0, 1, 4, 0, 4)]);
}
