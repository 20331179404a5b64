using System.Text.Json;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Tests.Scenarios;

/// <summary>A small file of each kind that people have. The areas are from shapely, or from scan lines.</summary>
public sealed class SampleFileTests : IDisposable
{
    private readonly Files _files = new();

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData("gauges.csv --workspace basin.geojson", "")]
    [InlineData("gauges.csv --workspace basin-utm.geojson", "converted from EPSG:25830 to degrees")]
    [InlineData("gauges.csv --workspace basin.shp", "")]
    [InlineData("gauges.csv --workspace basin.wkt", "")]
    [InlineData("gauges.csv --workspace site.kmz", "")]
    [InlineData("gauges.csv --workspace flat-islet.geojson", "repaired a flat polygon near (longitude -3.05")]
    [InlineData("gauges.xlsx --workspace basin.geojson", "")]
    [InlineData("gauges.gpx --workspace basin.geojson", "")]
    [InlineData("spanish.csv --workspace basin.geojson", "")]
    [InlineData("packed-dms.csv --workspace basin.geojson", "")]
    [InlineData("far-gauge.csv --workspace basin.geojson", "far at (longitude -15.5, latitude 28.1) is outside")]
    [InlineData("starred-row.csv --workspace basin.geojson", "no position: \"lost\" (line 4)")]
    [InlineData("site.kml", "")]
    [InlineData("site-web-mercator.geojson", "converted from EPSG:3857 to degrees")]
    public void The_basin_is_the_same_in_every_format(string line, string warning)
    {
        Scenario scenario = _files.Read(line);
        Files.AssertAreas(
            scenario, line.StartsWith("far", StringComparison.Ordinal) ? [.. Files.Basin, 0] : Files.Basin);
        Assert.Equal(["a", "b", "c"], scenario.Agents.Take(3).Select(agent => agent.Id));
        Assert.Equal(warning == "" ? 0 : 1, scenario.Warnings.Count);
        Files.AssertWarns(scenario, warning);
    }

    [Theory]
    [InlineData("pair.csv --workspace enclave.geojson", "merged", 45.0, 55.0)]
    [InlineData("pair.csv --workspace island-in-lake.geojson", "", 45.0, 35.0)]
    [InlineData("pair.csv --workspace map.yaml", "", 43.0, 33.0)]
    [InlineData("pair.csv --workspace plan.svg", "no --scale", 43.0, 33.0)]
    [InlineData("pair.csv --workspace spike.geojson", "changed the area by 0, to 100", 45.0, 55.0)]
    [InlineData("pair.csv --workspace slivers.geojson", "repaired a sliver", 45.0, 55.0)]
    [InlineData("pair.csv --workspace slivers.geojson --simplify", "changed the area by 0.0", 45.0, 55.0)]
    [InlineData("pair.csv --workspace corner-touch.geojson", "near (8, 8)", 36.0, 32.0)]
    [InlineData("pair.csv --workspace rooms.yaml", "\"ground\" is read", 43.0, 33.0)]
    [InlineData("pair.csv --rooms rooms.yaml --floor ground", "\"Back\" has no agent", 27.0, 33.0)]
    [InlineData("rooms.yaml --floor ground", "\"Back\" has no agent", 27.0, 33.0)]
    [InlineData("rooms.yaml --floor ground --workspace rooms.yaml", "", 43.0, 33.0)]
    [InlineData("rooms.yaml --floor loft", "", 20.0)]
    [InlineData("tight-colon.yaml --workspace 0,0,10,10", "", 45.0, 55.0)]
    [InlineData("site-sirgas.geojson", "", 90_233_390.0, 123_921_900.0, 128_630_100.0)]
    [InlineData(
        "gauges-ed50.geojson --workspace basin-utm.geojson", "EPSG:25830 to EPSG:23030",
        74_319_870.0, 103_563_500.0, 105_547_800.0)]
    public void The_cells_have_their_areas(string line, string warning, params double[] areas)
    {
        Scenario scenario = _files.Read(line);
        Files.AssertAreas(scenario, areas);
        Files.AssertWarns(scenario, warning);
    }

    [Theory]
    [InlineData("map-with-footprint.yaml", "a ROS map, which holds no agents")]
    [InlineData("plan.dxf", "a DXF drawing", "ogr2ogr")]
    [InlineData("pair.csv --workspace plan.dxf", "a DXF drawing", "ogr2ogr")]
    [InlineData("start.ns_movements", "an ns-2 movement trace", "id, x and y")]
    [InlineData("pair.csv --workspace map.pgm", "give the .yaml")]
    [InlineData("pair.csv --workspace basin.dbf", "give the .shp")]
    [InlineData("pair.csv --workspace basin.shx", "give the .shp")]
    [InlineData("pair.csv --workspace basin.prj", "give the .shp")]
    [InlineData("pair.csv --workspace basin.wkt --scale 2", "apply to an SVG drawing")]
    [InlineData("basin.shp", "give it as --workspace")]
    [InlineData("pair.csv --workspace gauges.gpx", "no polygon")]
    [InlineData("rooms.yaml --floor attic", "\"ground\", \"loft\"")]
    public void What_cannot_serve_is_named(string line, params string[] words) => _files.AssertRefused(line, words);

    [Fact]
    public void A_detailed_boundary_is_solved_whole()
    {
        IEnumerable<double[]> ring =
            from k in Enumerable.Range(0, 12_001)
            let turn = Math.Tau * (k % 12_000) / 12_000
            let radius = 0.1 + 0.01 * Math.Sin(7 * turn) + 0.001 * Math.Sin(400 * turn)
            select new[]
                { Math.Round(-3.2 + radius * Math.Cos(turn), 7), Math.Round(40.2 + radius * Math.Sin(turn), 7) };
        _files.Write(
            "detailed.geojson", JsonSerializer.Serialize(new { type = "Polygon", coordinates = new[] { ring } }));
        Files.AssertAreas(_files.Read("gauges.csv --workspace detailed.geojson"), 52_571_060, 98_046_270, 147_897_200);
    }

    [Fact]
    public void Simplifying_loses_no_more_than_the_limit_needs()
    {
        (Scenario full, Scenario simple) =
            (_files.Read("hundred-corners.json"), _files.Read("hundred-corners.json --simplify"));
        Assert.Equal((100, 96), (full.Floor.CornerCount, simple.Floor.CornerCount));
        Assert.Equal(full.Area, simple.Area, 0.35);
        Assert.All(simple.Agents, agent => Assert.True(simple.Floor.Contains(agent.Position)));
    }

    [Fact]
    public void Crossing_walls_are_solved() =>
        Files.AssertAreas(_files.Read("crossing-walls.json"), 23362.12, 14837.44);

    [Fact]
    public void A_floor_may_be_20000_times_as_long_as_wide()
    {
        Assert.Equal(15_000, _files.Read("elongation-15000.json").Area);
        Assert.Equal(19_990, _files.Read("elongation-15000.json --workspace 0,0,19990,1").Area);
        _files.AssertRefused("elongation-15000.json --workspace 0,0,20010,1", "20000 times");
    }

    [Fact]
    public void Zones_and_readings_come_from_a_plan_and_a_column()
    {
        Scenario scenario = _files.Read("probes.csv --rooms zones.geojson --columns readings.moisture=5");
        Assert.Equal(["west", "middle", "east"], scenario.Rooms.Select(room => room.Name));
        Assert.All(scenario.Rooms, room => Assert.Equal(34_995, room.Area, 1.0));
        Assert.Equal(
            ("P4", "middle", "%"),
            (scenario.Agents[3].Id, scenario.Agents[3].Room, scenario.Agents[3].Units["moisture"]));
        double mean = SwarmSolver.Solve(scenario).Cells.Zip(scenario.Agents)
            .Sum(pair => pair.First.Area * pair.Second.Readings["moisture"]) / scenario.Area;
        Assert.Equal(25.010, mean, 1e-3);
        Assert.Empty(scenario.Warnings);
    }
}
