using System.Globalization;
using System.Text.Json;
using Hqvp.Cli.Output;
using Hqvp.Cli.Output.Svg;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Hqvp.Cli.Tests.Solving;
using NetTopologySuite.Algorithm;
using NetTopologySuite.Features;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.IO.Converters;

namespace Hqvp.Cli.Tests.Output;

public sealed class ExportTests
{
    private static readonly JsonSerializerOptions GeoJson = new() { Converters = { new GeoJsonConverterFactory() } };

    [Theory]
    [MemberData(nameof(VectorTests.Names), MemberType = typeof(VectorTests))]
    public void GeoJson_tiles_the_workspace_with_valid_polygons(string name) =>
        AssertTiles(SwarmSolver.Solve(ScenarioFile.Read(Cli.Vector(name))));

    [Fact]
    public void GeoJson_keeps_the_islands_in_the_coverage_hole() => AssertTiles(
        SwarmSolver.Solve(RandomScenario.Of(3, 100, anisotropy: 30) with { Reference = new(null, 0.02, null) }));

    [Fact]
    public void GeoJson_has_the_hole_though_no_node_publishes_it() =>
        AssertTiles(SwarmSolver.Solve(Scenario.Paper()) with { Hole = null });

    [Theory]
    [InlineData(null)]
    [InlineData(3.0)]
    public void GeoJson_has_what_is_uncovered_in_each_room(double? range) =>
        AssertTiles(SwarmSolver.Solve(PlaceTests.Office(range)));

    [Fact]
    public void Every_report_carries_rooms_weights_and_readings()
    {
        Partition office = SwarmSolver.Solve(PlaceTests.Office(range: 50));
        string[] csv = CsvReport.Render(office).Split("\r\n");
        string table = TableReport.Render(office, 200, styled: false);
        string svg = SvgReport.Render(office, "lab", "co2");

        Assert.EndsWith(",weight,room,range,readings.co2,readings.co2.unit", csv[0]);
        Assert.Matches(@",0\.11538\d+,lab,50,480,ppm$", csv[8]);
        Assert.Matches(@"""weight"":0\.11538\d+,""room"":""lab"",.*""readings.co2"":480", GeoJsonReport.Render(office));
        Assert.Matches(@"meeting +2 +48\.00 +0\.00 +1750", table);
        Assert.Contains("co2: mean 769.9 ppm, from 450 to 1800, over 92.9% of the floor.", table);
        Assert.All(["uncovered (7.1%)", ">store<", "range of lab", "co2: 450"], text => Assert.Contains(text, svg));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(5)]
    public void Csv_reads_back_with_its_ranges_and_readings(double along)
    {
        Scenario office = PlaceTests.Office();
        office = office with { Agents = [.. office.Agents.Select(agent => agent.WithRange(new(along, 3, 30)))] };
        Scenario read = ScenarioFile.Parse(CsvReport.Render(SwarmSolver.Solve(office)));
        Assert.Equivalent(office.Agents, read.Agents, strict: true);
    }

    [Fact]
    public void Csv_keeps_ids_as_text_and_reads_back_as_the_same_agents()
    {
        string[] ids = ["n1", "007", "1e5", "-A1", "MAR1", "true", "12-10"];
        Scenario random = RandomScenario.Of(1, ids.Length, gains: 0.1);
        Scenario scenario = random with { Agents = [.. random.Agents.Zip(ids, (agent, id) => agent with { Id = id })] };
        string csv = CsvReport.Render(SwarmSolver.Solve(scenario));

        string[][] rows = [.. csv.TrimEnd().Split("\r\n").Skip(1).Select(line => line.Split(','))];
        Assert.Equal(["n1", "'007", "'1e5", "'-A1", "'MAR1", "'true", "'12-10"], rows.Select(row => row[0]));
        Assert.All(rows, row => Assert.Matches("^(n1|')", row[12]));
        Assert.Equal(scenario.Agents, ScenarioFile.Parse(csv).Agents);
    }

    [Fact]
    public void What_nodes_add_appears_in_every_report()
    {
        Partition solved = SwarmSolver.Solve(Scenario.Paper());
        Partition live =
            new(solved.Scenario, [.. solved.Cells.Select(c => c with { PeersHeard = 11, Certified = false })]);
        Assert.Equal(solved.Uncovered, live.Uncovered, 1e-4);
        Assert.Contains("\"peersHeard\":11,\"certified\":false}", JsonReport.Render(live));
        Assert.Contains(",11,false,", CsvReport.Render(live));
        Assert.Contains(" 11  NO ", TableReport.Render(live, 200, styled: false));
    }

    [Theory]
    [InlineData(40)]
    [InlineData(60)]
    [InlineData(80)]
    public void A_narrow_table_fits_and_breaks_no_id(int width)
    {
        Partition partition = SwarmSolver.Solve(Scenario.Paper());
        string[] parts = TableReport.Render(partition, width, styled: false).ReplaceLineEndings("\n").Split("\n\n");
        Assert.All(parts[0].Split('\n'), line => Assert.InRange(line.Length, 1, width));
        Assert.Equal(
            partition.Cells.SelectMany(cell => cell.Neighbors.Prepend(cell.Agent.Id)),
            parts[0].Split('\n').Skip(1).SelectMany(line => line.Split(' ')).Where(word => word is ['n' or '$', ..]));
        Assert.Contains("Too narrow for", parts[1]);
    }

    [SkippableFact]
    public void No_link_or_spelling_lets_an_output_replace_the_input()
    {
        Skip.If(OperatingSystem.IsWindows(), "Making links needs a privilege on Windows.");
        using TempFolder folder = new();
        string input = folder.Write("in.csv", "id,x,y");
        File.CreateSymbolicLink(folder.PathOf("link.csv"), "in.csv");
        Directory.CreateSymbolicLink(folder.PathOf("here"), folder.Path);
        Assert.All(["./in.csv", "link.csv", "here/in.csv"], name => Assert.Contains(
            "it is the input file",
            Assert.Throws<BadInputException>(() => OutputFile.Check([folder.PathOf(name)], input)).Message));
        Assert.Contains(
            "two outputs", Assert.Throws<BadInputException>(() => OutputFile.Check([input, input], null)).Message);
    }

    [Fact]
    public void Progress_shows_only_on_a_long_run_and_sparingly_in_a_log()
    {
        SteppedClock clock = new();
        using StringWriter log = new() { NewLine = "\n" };
        using SolveProgress progress = new(8, log, inPlace: false, clock);
        for (clock.Seconds = 0; clock.Seconds < 8; clock.Seconds++)
        {
            progress.Report(clock.Seconds + 1);
        }

        Assert.Equal("solved 2 of 8 cells\nsolved 7 of 8 cells\n", log.ToString());
    }

    private static void AssertTiles(Partition partition)
    {
        FeatureCollection features =
            JsonSerializer.Deserialize<FeatureCollection>(GeoJsonReport.Render(partition), GeoJson);
        IEnumerable<string> hole = partition.ByRoom()
            .Where(room => partition.Scenario.Reference is not null || room.Part.Uncovered > 0)
            .Select(_ => "$reference");
        Assert.Equal(partition.Cells.Select(c => c.Agent.Id).Concat(hole), features.Select(f => f.Attributes["id"]));
        Assert.All(features, feature =>
        {
            double area = Convert.ToDouble(feature.Attributes["area"], CultureInfo.InvariantCulture);
            Assert.Equal(area, feature.Geometry?.Area ?? 0, 1e-3 * area);
        });

        var shapes = features.Select(feature => feature.Geometry).Where(shape => shape is not null).ToList();
        Assert.All(shapes, shape => Assert.True(shape.IsValid));
        Assert.All(
            shapes.SelectMany(PolygonExtracter.GetPolygons).Cast<NetTopologySuite.Geometries.Polygon>(),
            piece => Assert.True(Orientation.IsCCW(piece.Shell.Coordinates) && piece.Holes.All(ring => !ring.IsCCW)));
        double total = partition.Scenario.Area;
        Assert.Equal(total, NetTopologySuite.Operation.OverlayNG.OverlayNGRobust.Union(shapes).Area, 1e-3 * total);
    }

    private sealed class SteppedClock : TimeProvider
    {
        public int Seconds { get; set; }

        public override long GetTimestamp() => Seconds * TimestampFrequency;
    }
}
