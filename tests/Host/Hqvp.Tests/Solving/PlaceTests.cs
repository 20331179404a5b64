using System.Text.Json.Nodes;
using Hqvp.Cli.Exact;
using Hqvp.Cli.Output;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Tests.Solving;

/// <summary>Rooms, ranges, weights and means. The office's figures were worked out with shapely.</summary>
public sealed class PlaceTests
{
    private static readonly Point[] Square = Polygon.Rectangle(default, new(4, 4));

    internal static Scenario Office(double? range = null) =>
        ScenarioFile.Read(Cli.Vector("places/office-rooms"), new ReadOptions { Range = range });

    [Fact]
    public void A_room_is_shared_among_its_own_agents()
    {
        JsonNode output = Solve(Office());
        JsonNode Room(string name) => output["rooms"].AsArray().Single(room => (string)room["name"] == name);

        AssertAreas(output, id => id switch { "kitchen" => 30, "lab" => 36, "board-a" or "board-b" => 27, _ => 24 });
        Assert.Contains("\"store\" has no agent", Assert.Single(Office().Warnings));
        Assert.Equal((24, 24), ((double)output["uncovered"], (double)Room("store")["uncovered"]));
        Assert.Equal(1750, (double)Room("meeting")["readings"]["co2"]["mean"], 0.01);
        Assert.Equal(769.90, (double)output["readings"]["co2"]["mean"], 0.01);
        Assert.Equal(312.0 / 336, (double)output["readings"]["co2"]["covered"], 1e-4);
        Assert.Equal(1, output["cells"].AsArray().Sum(cell => (double)cell["weight"]), 1e-8);
        Assert.Equal("corridor", (string)output["cells"][11]["room"]);
    }

    [Fact]
    public void A_cell_ends_at_its_range()
    {
        JsonNode output = Solve(Office(range: 3));
        AssertAreas(output, id => id switch { "s1" => 12.722, "corr-w" or "corr-e" => 11.421, _ => 15.934 });
        Assert.Equal(157.03, (double)output["uncovered"], 0.01);
        Assert.Equal(806.52, (double)output["readings"]["co2"]["mean"], 0.01);
    }

    [Fact]
    public async Task Zones_in_degrees_have_means_of_their_own()
    {
        string folder = Path.GetDirectoryName(Cli.Vector("places/any"));
        JsonNode output = JsonNode.Parse((await Cli.RunAsync(
            "solve", Path.Join(folder, "probes.csv"), "--rooms", Path.Join(folder, "zones.geojson"),
            "--columns", "readings.moisture=5", "--json")).Json.GetRawText());
        double Mean(JsonNode place) => Math.Round((double)place["readings"]["moisture"]["mean"], 3);

        Assert.All(output["rooms"].AsArray(), room => Assert.Equal(34_995, (double)room["area"], 1.0));
        Assert.Equal([18.505, 31.684, 24.840, 25.010], output["rooms"].AsArray().Append(output).Select(Mean));
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    [InlineData(3, true)]
    public void The_solver_agrees_with_the_judge(int seed, bool hasRanges) => AssertJudged(seed, hasRanges);

    [LongFact]
    public void The_solver_agrees_with_the_judge_on_many_floors() =>
        Assert.All(Enumerable.Range(10, 150), seed => AssertJudged(seed, hasRanges: seed % 3 > 0));

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1.5)]
    public void A_lone_range_is_its_ellipse_however_small(double along)
    {
        Scenario scenario = new(Square, null, [new Agent("a", 2, 2).WithRange(new(along, along / 3, 30))]);
        double area = Math.PI * along * along / 3;
        Assert.Equal(area, SwarmSolver.Solve(scenario).Cells[0].Area, 1e-4 * area);
        Assert.Equal(area, ExactCell.Of(scenario, "a").Area, 1e-4 * area);
    }

    [Fact]
    public void Ranges_that_reach_everywhere_leave_exactly_nothing_uncovered() =>
        Assert.Equal(24, SwarmSolver.Solve(Office(range: 50)).Uncovered);

    [Fact]
    public void A_mean_is_weighted_by_mass_and_leaves_out_other_units()
    {
        Agent At(string id, double x, double value, string unit) => new(id, x, 2)
        {
            Readings = new Dictionary<string, double> { ["t"] = value },
            Units = unit is null ? [] : new Dictionary<string, string> { ["t"] = unit },
        };
        Agent[] agents =
            [At("a", 0.5, 10, "C"), At("b", 1.5, 20, null), At("c", 2.5, 30, "C"), At("d", 3.5, 99, "F")];
        DensityPeak massOfFour = DensityPeak.Round(new(0.5, 2), 4 / (Math.Tau * 0.01), 0.1);
        Partition partition = SwarmSolver.Solve(new(Square, null, agents) { Density = new(1, [massOfFour]) });
        Overview floor = Overview.Of(partition);

        Assert.Equal((8 * 10 + 4 * 20 + 4 * 30) / 16.0, floor.Readings.Single().Mean, 1e-3);
        Assert.Equal(16 / 20.0, floor.CoveredBy(floor.Readings.Single()), 1e-4);
        Assert.EndsWith("leaves out d (F)", Assert.Single(Means.Warnings(agents)));
    }

    [Fact]
    public void A_rooms_mean_is_in_the_unit_of_its_own_agents()
    {
        Overview floor = Overview.Of(SwarmSolver.Solve(ScenarioFile.Parse("""
            {"rooms": [{"name": "lab", "corners": [[0, 0], [4, 0], [4, 4], [0, 4]]},
                       {"name": "store", "corners": [[4, 0], [8, 0], [8, 4], [4, 4]]}],
             "agents": [{"id": "a", "x": 1, "y": 2, "readings": {"t": 20, "t.unit": "C"}},
                        {"id": "b", "x": 3, "y": 2, "readings": {"t": 20, "t.unit": "C"}},
                        {"id": "c", "x": 6, "y": 2, "readings": {"t": 70, "t.unit": "F"}}]}
            """)));

        Assert.Equal(
            ["20 C", "20 C", "70 F"],
            floor.Rooms.Prepend(floor).Select(place => $"{place.Readings.Single().Mean:G5} {place.Readings[0].Unit}"));
    }

    [Fact]
    public void Live_cells_report_what_the_nodes_agreed_and_the_rooms_of_the_dead()
    {
        Partition solved = SwarmSolver.Solve(Office());
        Partition live = new(solved.Scenario, [.. solved.Cells.Where(cell => cell.Agent.Id != "lab")])
        {
            Agreed = [new("co2", 1, 0, 2, Weight: 84), new("co2", 3, 3, 3, Weight: 15) { Room = "kitchen" }],
        };
        JsonNode output = JsonNode.Parse(JsonReport.Render(live));

        Assert.Equal(24 + 36, (double)output["uncovered"]);
        Assert.Equal(1, (double)output["readings"]["co2"]["mean"]);
        Assert.Equal(0.25, (double)output["readings"]["co2"]["covered"]);
        Assert.Equal(0.5, (double)output["rooms"][4]["readings"]["co2"]["covered"]);
    }

    private static JsonNode Solve(Scenario scenario) => JsonNode.Parse(JsonReport.Render(SwarmSolver.Solve(scenario)));

    private static void AssertAreas(JsonNode output, Func<string, double> expected) => Assert.All(
        output["cells"].AsArray(), cell => Assert.Equal(expected((string)cell["id"]), (double)cell["area"], 1e-3));

    private static void AssertJudged(int seed, bool hasRanges)
    {
        Scenario scenario = RandomPlace.WithRooms(seed, hasRanges);
        Partition partition = SwarmSolver.Solve(scenario);
        Assert.Equal(scenario.Area, scenario.Rooms.Sum(room => room.Area), 1e-4 * scenario.Area);
        Assert.InRange(partition.Mismatch, 0, 1e-4);
        Assert.All(partition.Cells, cell =>
        {
            ExactCell exact = ExactCell.Of(scenario, cell.Agent.Id);
            Assert.Equal(exact.Area, cell.Area, 1e-3 * Math.Max(exact.Area, 0.1));
            Assert.Equal(exact.Mass, cell.Mass, 1e-3 * Math.Max(exact.Mass, 0.1));
            Assert.Subset(
                cell.Neighbors.ToHashSet(),
                exact.Shared.Where(side => side.Value > 0.05).Select(side => side.Key).ToHashSet());
        });
    }
}
