using System.Text;
using Hqvp.Cli.Scenarios;
using NetTopologySuite.Features;
using NetTopologySuite.IO;

namespace Hqvp.Cli.Tests.Scenarios;

/// <summary>What GIS programs write, beyond the plain samples. An apostrophe stands for a quote.</summary>
public sealed class MapFormatTests : IDisposable
{
    private const string Halves = "WKT,NAME_1,code\n'POLYGON ((0 0,4 0,4 10,0 10,0 0))',West Bank,7\n" +
        "'POLYGON Z ((4 0 1,10 0 1,10 10 1,4 10 1,4 0 1))',East,9\n";

    private const string Park = """
        <kml xmlns='http://earth.google.com/kml/2.1' xsi:schemaLocation='undeclared'><Document>
        <Folder><name>Gauges</name>
          <Placemark><name>Dam</name><Point><coordinates> 5.001, 45.001 </coordinates></Point>
            <ExtendedData><Data name='rain'><value>4.5</value></Data></ExtendedData></Placemark>
          <Placemark><name>Dam</name><Point><coordinates>5.009,45.009,12</coordinates></Point></Placemark></Folder>
        <Folder><name>Land</name><Folder><name>Fields</name>
          <Placemark><name>north</name><MultiGeometry><Point><coordinates>5,45</coordinates></Point><MultiGeometry>
            <Polygon><outerBoundaryIs><LinearRing><coordinates>5,45 5.01,45 5.01,45.01 5,45.01</coordinates>
            </LinearRing></outerBoundaryIs><innerBoundaryIs><LinearRing><coordinates>5.004,45.004 5.006,45.004
            5.006,45.006 5.004,45.006</coordinates></LinearRing></innerBoundaryIs></Polygon>
          </MultiGeometry></MultiGeometry></Placemark></Folder>
          <Placemark><name>wood</name><Polygon><outerBoundaryIs><LinearRing><coordinates>5.02,45 5.03,45 5.03,45.01
          </coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></Folder></Document></kml>
        """;

    private readonly Files _files = new();

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData("", 1.46)]
    [InlineData(" --feature Fields", 0.96)]
    [InlineData(" --feature name=WOOD", 0.5)]
    [InlineData(" --feature nor* --feature wood", 1.46)]
    public void Kml_has_folders_nested_shapes_and_repeated_names(string options, double squares)
    {
        _files.Write("park.kml", Park);
        Scenario scenario = _files.Read($"park.kml --columns readings.rain=rain{options}");
        Assert.Equal(["Dam", "Dam-2"], scenario.Agents.Select(agent => agent.Id));
        Assert.Equal(4.5, scenario.Agents[0].Readings["rain"]);

        // A hundredth of a degree square at this latitude, on the ellipsoid.
        Assert.Equal(squares, scenario.Area / (788.4 * 1111.3), 1e-3);
    }

    [Fact]
    public void A_walk_round_a_field_is_its_boundary()
    {
        string Track(string points) => "<gpx><trk><trkseg>" + string.Concat(points.Split(' ').Select(point =>
            $"<trkpt lon='{point.Split(',')[0]}' lat='{point.Split(',')[1]}'/>")) + "</trkseg></trk></gpx>";
        _files.Write("round.gpx", Track("-3.3,40.1 -3.1,40.1 -3.1,40.2 -3.2,40.2 -3.2,40.3 -3.3,40.3 -3.3,40.101"));
        _files.Write("open.gpx", Track("-3.3,40.1 -3.1,40.1 -3.1,40.2 -3.2,40.2"));
        Files.AssertAreas(_files.Read("gauges.csv --workspace round.gpx"), Files.Basin);
        _files.AssertRefused("gauges.csv --workspace open.gpx", "no line that ends where it starts");
    }

    [Theory]
    [InlineData(Halves, "", "West Bank|East")]
    [InlineData(Halves, " --room-names code", "7|9")]
    [InlineData("POLYGON((0 0,4 0,4 10,0 10));\nmultipolygon (((4 0,10 0,10 10,4 10)))", "", "room-1|room-2")]
    [InlineData("Survey\n\n" + Halves + "'POLYGON ((0 0,1 1,2 2))',flat,0\n", "", "West Bank|East")]
    [InlineData("room,x,y\nWC,0,0\nWC,4,0\nWC,4,10\nWC,0,10\nB,4,0\nB,10,0\nB,10,10\nB,4,10\n", "", "WC|B")]
    [InlineData("floors:\n- rooms:\n  - {name: WC, points: [[0, 0], [4, 0], [4, 10], [0, 10]]}\n" +
        "  - {name: WC, points: [[4, 0], [10, 0], [10, 10], [4, 10], [4, 0]]}\n", "", "WC|WC 2")]
    [InlineData("{'rooms': [{'name': 'p', 'corners': [[0, 0], [4, 0], [4, 10], [0, 10]]}, " +
        "{'name': 'q', 'corners': [[4, 0], [10, 0], [10, 10], [4, 10]]}]}", "", "p|q")]
    public void Any_plan_gives_rooms_or_one_workspace(string plan, string options, string names)
    {
        _files.Write("plan", plan.Replace('\'', '"'));
        Scenario scenario = _files.Read($"pair.csv --rooms plan{options}");
        Assert.Equal(names.Split('|'), scenario.Rooms.Select(room => room.Name));
        Files.AssertAreas(scenario, 40, 60);
        Files.AssertAreas(_files.Read("pair.csv --workspace plan"), 45, 55);
    }

    [Fact]
    public void A_feature_of_an_unknown_type_is_not_lost_in_silence()
    {
        Scenario scenario = ScenarioFile.Parse("""
            {"type": "FeatureCollection", "features": [
              {"type": "feature", "geometry": {"type": "MultiPoint", "coordinates": [[5, 45], [5.1, 45]]}},
              {"type": "Feature", "geometry": {"type": "Circle", "coordinates": [5, 45]}}]}
            """);
        Assert.Equal(2, scenario.Agents.Count);
        Files.AssertWarns(scenario, "feature 2 (\"Circle\")");
    }

    [Fact]
    public void A_name_that_is_not_there_is_answered_with_those_that_are()
    {
        _files.Write("plan", Halves.Replace('\'', '"'));
        _files.AssertRefused("pair.csv --workspace plan --feature West", "there are \"West Bank\", \"East\"");
        _files.AssertRefused("pair.csv --rooms plan --room-names title", "they have \"NAME_1\", \"code\"");
    }

    [Theory]
    [InlineData("")]
    [InlineData("Z")]
    [InlineData("M")]
    [InlineData("ZM")]
    public void A_zipped_shapefile_is_read_with_heights_and_measures(string extra)
    {
        string Shape(string type, string rest) => $"{type} {extra} " +
            System.Text.RegularExpressions.Regex.Replace(
                rest, @"\d+ \d+", xy => xy + string.Concat(extra.Select(_ => " 7")));
        (string Name, byte[] Bytes)[] parts =
        [
            .. Shapefile("gis/Land", ("Küste", Shape("MULTIPOLYGON",
                "(((0 0,0 10,10 10,10 0,0 0),(9 8,5 8,5 2,9 2,9 8)),((8 4,8 6,6 6,6 4,8 4)))"))),
            .. Shapefile("gis/gauges", ("a", Shape("POINT", "(2 5)")), ("b", Shape("POINT", "(7 5)"))),
        ];
        _files.Write("site.zip", Files.Zip([.. parts, ("__MACOSX/gis/._Land.shp", [1])]));
        Scenario scenario = _files.Read("site.zip --rooms site.zip");
        Assert.Equal(("Küste", "b"), (scenario.Rooms[0].Name, scenario.Agents[1].Id));
        Files.AssertAreas(scenario, 45, 35);

        _files.Write("two.zip", Files.Zip([.. parts, ("basin.shp", Files.Fixture("basin.shp"))]));
        _files.AssertRefused("pair.csv --workspace two.zip", "\"gis/Land.shp\", \"basin.shp\"; name one");
        Files.AssertAreas(_files.Read("pair.csv --workspace two.zip/gis/land.shp"), 45, 35);
    }

    [Fact]
    public void A_number_in_a_shapefile_names_its_polygon_without_the_zeros_that_pad_it()
    {
        const string West = "POLYGON ((0 0,0 10,4 10,4 0,0 0))", East = "POLYGON ((4 0,4 10,10 10,10 0,4 0))";
        (string Name, byte[] Bytes)[] parts =
            [.. Shapefile("basins", ("28800.000000000000000", West), ("7.250000000000000", East))];
        // The column of text becomes one of numbers with 15 decimals, as GDAL writes them.
        byte[] table = parts.Single(part => part.Name == "basins.dbf").Bytes;
        (table[43], table[49]) = ((byte)'N', 15);
        _files.Write("basins.zip", Files.Zip(parts));
        Assert.Equal(["28800", "7.25"], _files.Read("pair.csv --rooms basins.zip").Rooms.Select(room => room.Name));
        Files.AssertAreas(_files.Read("pair.csv --workspace basins.zip --feature 28800"), 40, 0);
    }

    [Theory]
    [InlineData("{'type':'Topology','arcs':[]}", "TopoJSON")]
    [InlineData("SQLite format 3\0", "GeoPackage")]
    [InlineData("%PDF-1.7\n1 0 obj\n", "a PDF")]
    [InlineData("AC1027\0\0more", "a DWG drawing")]
    [InlineData("  0\r\nSECTION\r\n  2\r\n", "a DXF drawing")]
    [InlineData("ISO-10303-21;\nHEADER;", "IFC")]
    [InlineData("<?xml version='1.0'?><osm version='0.6'/>", "OpenStreetMap")]
    [InlineData("<ogr:FeatureCollection xmlns:ogr='o'></ogr:FeatureCollection>", "GML")]
    [InlineData("<!DOCTYPE html><html><p>1 2<br></html>", "a web page")]
    [InlineData("<sensors>\n<s x='1' y='2'/></sensors>", "XML with the root \"sensors\"")]
    public void A_format_that_is_not_read_is_named(string text, string name)
    {
        _files.Write("file", text.Replace('\'', '"'));
        _files.AssertRefused("file", name, "which hqvp does not read; ");
    }

    [Theory]
    [InlineData("basin.shp")]
    [InlineData("basin.wkt")]
    [InlineData("site.kml")]
    [InlineData("site.kmz")]
    [InlineData("gauges.gpx")]
    [InlineData("gauges.xlsx")]
    [InlineData("gauges-ed50.geojson")]
    [InlineData("island-in-lake.geojson")]
    [InlineData("rooms.yaml")]
    [InlineData("spanish.csv")]
    public void A_damaged_file_is_read_or_refused(string name) => Damage.AssertHarmless(
        Files.Fixture(name),
        bytes =>
        {
            _files.Write("file", bytes);
            ScenarioFile.Read(_files.Locate("file"), new ReadOptions { AllowNoAgents = true });
        },
        rounds: 60);

    private static IEnumerable<(string, byte[])> Shapefile(string stem, params (string Name, string Wkt)[] shapes)
    {
        using TempFolder folder = new();
        WKTReader reader = new() { IsOldNtsCoordinateSyntaxAllowed = false };
        NetTopologySuite.IO.Esri.Shapefile.WriteAllFeatures(
            [.. shapes.Select(shape => new NetTopologySuite.Features.Feature(
                reader.Read(shape.Wkt), new AttributesTable { { "NAME", shape.Name } }))],
            folder.PathOf("layer.shp"),
            encoding: Encoding.Latin1);
        return [.. Directory.GetFiles(folder.Path)
            .Select(path => (stem + Path.GetExtension(path), File.ReadAllBytes(path)))];
    }
}
