using Hqvp.Cli.Map;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Tests.Map;

public sealed class PlotTests
{
    private static readonly Point[] Square = Polygon.Rectangle(new(-1, -1), new(1, 1));

    [Theory]
    [InlineData("paper-1.7")]
    [InlineData("paper-no-reference")]
    [InlineData("holes")]
    [InlineData("gains")]
    [InlineData("map-coordinates")]
    public void Total_cost_is_the_integral_of_the_least_cost(string vector)
    {
        const int Steps = 150;
        Scenario scenario = ScenarioFile.Read(Cli.Vector(vector));
        Agent[] agents = [.. scenario.Agents.Append(scenario.PlaceReference()).OfType<Agent>()];
        (Point min, Point step) = (scenario.Min, (scenario.Max - scenario.Min) * (1.0 / Steps));
        double expected = step.X * step.Y * Enumerable.Range(0, Steps * Steps)
            .Select(i => min + new Point((i % Steps + 0.5) * step.X, (i / Steps + 0.5) * step.Y))
            .Where(point => Polygon.Beyond(scenario.Workspace, point) < 0)
            .Sum(point => agents.Min(agent => agent.Cost(point)));

        Assert.Equal(1, Measure(scenario).Cost / expected, 0.002);
    }

    [Fact]
    public void A_far_station_with_no_hole_adds_no_cost()
    {
        Scenario alone = Scenario.Paper() with { Reference = null };
        Scenario far = alone with { Reference = new(new(1e5, 0), null, null) };

        Assert.Equal(Measure(alone).Cost, Measure(far).Cost, 0.01);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(3, 1)]
    public void Spread_is_the_worst_cells_gap_from_its_share(double share, double expected)
    {
        Scenario halves = new(Square, null, [new("a", -0.5, 0), new("b", 0.5, 0, Share: share)]);

        Assert.Equal(expected, Measure(halves).Spread, 1e-5);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(6)]
    public void Cells_that_do_not_add_up_to_the_workspace_are_not_measured(double area)
    {
        ScriptedSwarm swarm = ScriptedSwarm.Of(new(Square, null, [new("a", 0, 0)]));
        swarm.Change("a", node => node with { Cell = node.Cell with { Area = area } });

        Assert.Null(SwarmMeasures.Of(swarm.Snapshot));
    }

    [Fact]
    public void History_holds_changes_only_and_forgets_all_but_the_last_from_before_its_window()
    {
        ManualTime time = new();
        History history = new(time);
        void Record(long seconds, double mu)
        {
            time.Seconds = seconds;
            history.Record(ScriptedSwarm.Of(new(Square, null, [new("a", 0, 0, Mu: mu)])).Snapshot);
        }

        Record(1, mu: 0);
        Record(2, mu: 0);
        Record(3, mu: 1);
        Assert.Equal([1, 3], history.Plots.Samples.Select(sample => sample.Seconds));

        Record(1000, mu: 2);
        Assert.True(history.Plots.IsCurrent);
        Assert.Equal([3, 1000], history.Plots.Samples.Select(sample => sample.Seconds));
        Assert.Equal(8.0 / 3 + 2 * 4, history.Plots.Samples[^1].Cost, 1e-5);
    }

    private static SwarmMeasures Measure(Scenario scenario) =>
        SwarmMeasures.Of(ScriptedSwarm.Of(scenario).Snapshot).Value;

    private sealed class ManualTime : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }
}
