using System.Text.Json.Nodes;
using System.Xml.Linq;
using Hqvp.Cli.Exact;
using Hqvp.Cli.Output;
using Hqvp.Cli.Output.Svg;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Tests.Solving;

/// <summary>Floors and densities against the reference vectors, in the solver's output and in the judge.</summary>
public sealed class FloorVectorTests
{
    public static TheoryData<string> Names => [..
        Directory.GetFiles(Path.GetDirectoryName(Cli.Vector("rooms/any")), "*.expected.json")
            .Select(path => $"rooms/{Path.GetFileName(path).Replace(".expected.json", "")}").Order()];

    [Theory]
    [MemberData(nameof(Names))]
    public void Solve_gives_the_reference_cells(string name)
    {
        Scenario scenario = ScenarioFile.Read(Cli.Vector(name));
        JsonNode output = JsonNode.Parse(JsonReport.Render(SwarmSolver.Solve(scenario)));
        AssertCells(name, scenario, 1e-3, output["cells"].AsArray());
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_judge_is_ten_times_as_near(string name)
    {
        Scenario scenario = ScenarioFile.Read(Cli.Vector(name));
        ExactAgent[] agents = ExactAgent.AllOf(scenario);
        AssertCells(name, scenario, 1e-4, scenario.Agents
            .Select((_, i) => ExactCell.Of(i, agents, ExactSite.Of(scenario)))
            .Select(cell => new JsonObject
            {
                ["area"] = cell.Area,
                ["centroid"] = new JsonArray(cell.CentroidX, cell.CentroidY),
                ["mass"] = cell.Mass,
                ["massCentroid"] = new JsonArray(cell.MassCentroidX, cell.MassCentroidY),
                ["neighbors"] = new JsonArray(
                    [.. cell.Shared.Where(edge => edge.Value > 1e-3).Select(edge => (JsonNode)edge.Key)]),
            }));
    }

    [Fact]
    public void The_exports_show_the_obstacles_and_the_mass()
    {
        Partition office = SwarmSolver.Solve(ScenarioFile.Read(Checkout.PathOf("examples/office.json")));
        IEnumerable<string> layers =
            XElement.Parse(SvgReport.Render(office, null)).Descendants().Attributes("id").Select(id => id.Value);
        string[][] csv = [.. CsvReport.Render(office).TrimEnd().Split("\r\n").Select(line => line.Split(','))];

        Assert.Superset(new HashSet<string> { "obstacles", "density" }, layers.ToHashSet());
        Assert.Equal(office.Cells[3].Mass, double.Parse(csv[4][Array.IndexOf(csv[0], "mass")]), 1e-4);
        Assert.Contains(" mass ", TableReport.Render(office, 200, styled: false));
    }

    private static void AssertCells(string name, Scenario scenario, double tolerance, IEnumerable<JsonNode> cells)
    {
        JsonArray expected = JsonNode.Parse(File.ReadAllText(Cli.Vector($"{name}.expected")))["cells"].AsArray();
        double spacing = Math.Sqrt(scenario.Area / expected.Count);
        Assert.All(expected.Zip(cells), pair =>
        {
            (JsonNode want, JsonNode got) = pair;
            AssertMeasure("area", "centroid");
            if (scenario.Density is not null)
            {
                AssertMeasure("mass", "massCentroid");
            }

            HashSet<string> found = [.. got["neighbors"].AsArray().Select(id => (string)id)];
            JsonObject shared = want["shared"].AsObject();
            Assert.Subset(shared.Select(edge => edge.Key).ToHashSet(), found);
            Assert.All(
                shared.Where(edge => (double)edge.Value > 0.04 * spacing), edge => Assert.Contains(edge.Key, found));

            void AssertMeasure(string size, string centre)
            {
                double least = expected.Average(cell => (double)cell[size]) / 100;
                Assert.Equal((double)want[size], (double)got[size], tolerance * Math.Max((double)want[size], least));
                if (want[centre] is { } at)
                {
                    Point miss = new((double)got[centre][0] - (double)at[0], (double)got[centre][1] - (double)at[1]);
                    Assert.InRange(miss.Length, 0, 4 * tolerance * spacing);
                }
            }
        });
    }
}
