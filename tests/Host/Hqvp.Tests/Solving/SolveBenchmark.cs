using Hqvp.Cli.Output;
using Hqvp.Cli.Planning;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Xunit.Abstractions;

namespace Hqvp.Cli.Tests.Solving;

/// <summary>
/// Prints the processor time of large solves and of the planner, for docs/internals/solve.md. It asserts the answers
/// and not the times. Run it alone, since it counts all threads of the process.
/// </summary>
public sealed class SolveBenchmark(ITestOutputHelper output)
{
    [LongTheory]
    [InlineData(3_000)]
    [InlineData(30_000)]
    public void Agents_among_pillars(int count)
    {
        Scenario open = RandomScenario.Of(1, count, anisotropy: 1);
        double onOpenFloor = TimeSolving(open), amongPillars = TimeSolving(open.AmongPillars(49));
        output.WriteLine(
            $"{count} agents: {onOpenFloor:F2} s on an open floor, {amongPillars:F2} s among 2,401 pillars, " +
            $"{amongPillars / onOpenFloor:F1} times as long");
    }

    [LongTheory]
    [InlineData(3)]
    [InlineData(3_000)]
    public void Agents_in_a_long_boundary(int count) => output.WriteLine(
        $"{count} agents in 200,000 corners: {TimeSolving(RandomScenario.Of(1, count).InCatchment(200_000)):F2} s");

    [LongTheory]
    [InlineData("square", 30, null, null)]
    [InlineData("square", 300, null, null)]
    [InlineData("square", null, 0.99, 11.8)]
    [InlineData("square", null, 0.99, 3.5)]
    [InlineData("square", null, 1.0, 3.75)]
    [InlineData("hall", 30, null, 9.0)]
    [InlineData("hall", 300, null, null)]
    [InlineData("hall", null, 0.95, 9.5)]
    [InlineData("hall", null, 0.95, 2.9)]
    [InlineData("catchment", 30, null, null)]
    [InlineData("catchment", null, 0.99, 9.0)]
    [InlineData("rooms", null, 0.99, 0.7)]
    public void Sensors_placed(string floor, int? count, double? part, double? range)
    {
        Scenario site = new(Polygon.Rectangle(default, new(100, 100)), null, []);
        site = floor switch
        {
            "hall" => site.AmongPillars(4) with { Density = new(1, [DensityPeak.Round(new(30, 40), 6, 12)]) },
            "catchment" => site.InCatchment(200_000),
            "rooms" => PlaceTests.Office() with { Agents = [] },
            _ => site,
        };
        Plan plan = null;
        double seconds = Time(() => plan = Placement.Run(site, new(count, part, range)));

        Assert.InRange(Overview.Of(plan.Partition).Covered, part ?? 0, 1);
        Assert.Equal(count ?? plan.Partition.Cells.Count, plan.Partition.Cells.Count(cell => cell.Area > 0));
        output.WriteLine(
            $"{floor}, {count}{part:0%}, range {range}: {seconds:F1} s, {plan.Steps} starts. {plan.Summary}");
    }

    private static double Time(Action work)
    {
        TimeSpan before = Environment.CpuUsage.TotalTime;
        work();
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
    }

    /// <summary>From the file's text to the JSON, the quicker of two runs.</summary>
    private static double TimeSolving(Scenario scenario)
    {
        string text = ScenarioWriter.Render(scenario);
        return Enumerable.Range(0, 2).Min(_ => Time(() =>
        {
            Partition partition = SwarmSolver.Solve(ScenarioFile.Parse(text));
            Assert.NotEmpty(JsonReport.Render(partition));
            Assert.InRange(partition.Mismatch, 0, 1e-5);
        }));
    }
}
