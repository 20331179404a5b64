using CsCheck;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Scenarios.Systems;

namespace Hqvp.Cli.Tests.Scenarios;

/// <summary>The projected places are from PROJ 9.1.</summary>
public sealed class CoordinateSystemTests : IDisposable
{
    private const string UtmGauges = "id,x,y\na,476141.16,4441113.75\nb,488072.4,4442195.55\nc,479591.5,4456642.9\n";

    private const string Grs80 = "GEOGCS['G',DATUM['D_Modern',SPHEROID['GRS_1980',6378137.0,298.257222101]]," +
        "PRIMEM['Greenwich',0.0],UNIT['Degree',0.0174533]]";

    private const string Utm30 = "PROJECTION['Transverse_Mercator'],PARAMETER['False_Easting',500000]," +
        "PARAMETER['Central_Meridian',-3],PARAMETER['Scale_Factor',0.9996],UNIT['Meter',1]";

    private readonly Files _files = new();

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData(27700, 434039.5, 289239.3, -1.5, 52.5)]
    [InlineData(28992, 189505.2, 545998.8, 5.9, 52.9)]
    [InlineData(2056, 2735200.3, 1151371.4, 9.2, 46.5)]
    [InlineData(2154, 900130.3, 6336612.4, 5.5, 44.1)]
    [InlineData(27572, 853478.7, 1904951.2, 5.5, 44.1)]
    [InlineData(31370, 201987.7, 121267.4, 5.1, 50.4)]
    [InlineData(31468, 4462938.9, 5340344.0, 11.5, 48.2)]
    [InlineData(5514, -605927.1, -1159360.8, 16.5, 49.2)]
    [InlineData(3035, 5108146.6, 2484861.2, 20, 45)]
    [InlineData(5070, -338390.6, 1894100.1, -100, 40)]
    [InlineData(2263, 1011978.1, 194321.2, -73.9, 40.7)]
    [InlineData(2193, 1518491.4, 5238700.1, 172, -43)]
    [InlineData(28355, 323210.5, 5847779.9, 145, -37.5)]
    [InlineData(31983, 396775.4, 7566835.6, -46, -22)]
    [InlineData(32737, 389140.1, 9447251.4, 38, -5)]
    [InlineData(3375, 411518.9, 343073.7, 101.7, 3.1)]
    [InlineData(3395, 2226389.8, 6413524.6, 20, 50)]
    [InlineData(23030, 476250.6, 4441321.4, -3.28, 40.12)]
    [InlineData(5880, 5749099.1, 8217742.4, -47, -16)]
    public void A_national_system_is_converted_both_ways(int code, double x, double y, double lon, double lat)
    {
        (CoordinateSystem system, Point place, Point degrees) = (Epsg.Find(code), new(x, y), new(lon, lat));
        Assert.InRange(new TangentPlane(degrees).DistanceTo(system.ToDegrees(place)(place)), 0, 1);
        Assert.InRange((system.FromDegrees(degrees)(degrees) - place).Length, 0, 1);
    }

    [Theory]
    [InlineData("PROJCS['Any'," + Grs80 + "," + Utm30 + "]", 25830)]
    [InlineData("PROJCS['Any'," + Grs80 + "," + Utm30 + "],VERTCS['H',PARAMETER['Shift',0],UNIT['Foot',0.3]]", 25830)]
    [InlineData(
        "COMPD_CS ['C',\n projcs ['Any', " + Grs80 + ",\r\n" + Utm30 + "], VERT_CS['H', UNIT['ft', 0.3]]]", 25830)]
    [InlineData("PROJCRS['New form',BASEGEOGCRS['G',ID['EPSG',4258]],ID['EPSG',25830]]", 25830)]
    [InlineData("EPSG:25830\n", 25830)]
    [InlineData("PROJCS['WGS_84_Pseudo_Mercator'," + Grs80 + ",PROJECTION['Mercator'],UNIT['Meter',1]]", 3857)]
    [InlineData(
        "PROJCS['Any',GEOGCS['G',DATUM['D_European_1950',SPHEROID['I',6378388,297]],UNIT['Degree',0.0174532925]]," +
        Utm30 + "]",
        23030)]
    [InlineData(
        "PROJCS['Paris',GEOGCS['G',DATUM['Nouvelle_Triangulation_Francaise_Paris',SPHEROID['C',6378249.2,293.466]]," +
        "PRIMEM['Paris',2.33722917],UNIT['Grad',0.01570796326794897]],PROJECTION['Lambert_Conformal_Conic']," +
        "PARAMETER['False_Easting',600000],PARAMETER['False_Northing',2200000],PARAMETER['Standard_Parallel_1',52]," +
        "PARAMETER['Scale_Factor',0.99987742],PARAMETER['Latitude_Of_Origin',52],UNIT['Meter',1]]",
        27572)]
    [InlineData(Grs80, 4326)]
    public void A_prj_is_read_in_any_dialect(string text, int code) =>
        Assert.True(Prj.Parse(text.Replace('\'', '"')).Matches(Epsg.Find(code)));

    [Fact]
    public void A_damaged_prj_is_converted_or_refused() => Damage.AssertHarmless(
        System.Text.Encoding.UTF8.GetBytes($"PROJCS['Any',{Grs80},{Utm30}]".Replace('\'', '"')),
        bytes => Prj.Parse(TextFile.Decode(bytes)).ToDegrees(new(4e5, 4e6))(new(4e5, 4e6)));

    [Theory]
    [InlineData("utm.csv --workspace basin.geojson --crs EPSG:25830")]
    [InlineData("utm.csv --workspace basin.shp --crs 25830")]
    [InlineData("utm.csv --workspace basin.wkt --crs utm.prj")]
    [InlineData("utm.csv --workspace basin-utm.geojson --degrees")]
    [InlineData("xy.csv --workspace basin-utm.geojson")]
    [InlineData("xy.csv --workspace basin.geojson")]
    [InlineData("xy.csv --workspace site.kml")]
    [InlineData("gauges.csv --workspace unknown.geojson --crs utm.prj")]
    [InlineData("gauges.csv --workspace bare.wkt --crs EPSG:25830")]
    [InlineData("gauges.csv --workspace coded.wkt")]
    [InlineData("gauges.csv --rooms basin-utm.geojson")]
    public void Files_in_different_systems_are_brought_together(string line)
    {
        WriteAll();
        Files.AssertAreas(_files.Read(line), Files.Basin);
    }

    [Theory]
    [InlineData(
        "utm.csv --workspace basin.geojson", "utm.csv is in no stated system", "basin.geojson in degrees", "--crs")]
    [InlineData("utm.csv --workspace basin.shp", "utm.csv is in no stated system", "basin.shp in")]
    [InlineData("gauges.csv --workspace bare.wkt", "bare.wkt is in no stated system", "gauges.csv in degrees")]
    [InlineData("gauges.csv --workspace unknown.geojson", "unknown.geojson is in EPSG:99999", "gauges.csv in degrees")]
    [InlineData("gauges-ed50.geojson --workspace unknown.geojson", "EPSG:99999", "EPSG:23030", "ogr2ogr")]
    [InlineData("gauges.csv --workspace plan.svg", "plan.svg is in lengths on a plan", "gauges.csv in degrees")]
    [InlineData("utm.csv --crs EPSG:99999", "is no system that hqvp can convert")]
    public void An_unknown_system_is_refused_with_both_files(string line, params string[] words)
    {
        WriteAll();
        _files.AssertRefused(line, words);
    }

    [Theory]
    [InlineData("basin-utm.geojson")]
    [InlineData("unknown.geojson")]
    public void Plain_positions_are_in_the_system_of_their_workspace(string workspace)
    {
        WriteAll();
        Scenario scenario = _files.Read($"utm.csv --workspace {workspace}");
        Assert.Equal(new(476141.16, 4441113.75), scenario.Agents[0].Position);
        Files.AssertAreas(scenario, 74_319_870, 103_563_500, 105_547_800);
    }

    [Fact]
    public void A_gauge_anywhere_on_Earth_keeps_its_place_and_its_distance() =>
        Gen.Select(Gen.Int[-89, 89], Gen.Int[-17_900, 17_900], Gen.Int[-8_900, 8_900]).Sample(
            (origin, lon, lat) =>
            {
                (TangentPlane plane, Point place) = (new(new Point(10, origin)), new(lon / 100.0, lat / 100.0));
                Point metres = plane.ToMetres(place);
                return metres.Length >= 0.69 * plane.DistanceTo(place)
                    && new TangentPlane(place).DistanceTo(plane.ToDegrees(metres)) < 1;
            },
            seed: "0002ti8Ajm01",
            iter: 500,
            threads: 1);

    [Fact]
    public void A_gauge_on_the_far_side_of_the_Earth_has_an_empty_cell()
    {
        _files.Write("all.csv", "id,lon,lat\nfar,176.8,-40.1\na,-3.28,40.12\nb,-3.14,40.13\nc,-3.24,40.26\n");
        Files.AssertAreas(_files.Read("all.csv --workspace basin.geojson"), [0, .. Files.Basin]);
    }

    private void WriteAll()
    {
        const string Ring = "POLYGON ((474429.5 4438899.5, 491476.5 4438861.1, 491489 4449960.4, 482978 4449974.8, " +
            "483003 4461074.3, 474504.5 4461098.3))";
        _files.Write("utm.csv", UtmGauges);
        _files.Write("xy.csv", "id,X,Y\na,-3.28,40.12\nb,-3.14,40.13\nc,-3.24,40.26\n");
        _files.Write("utm.prj", $"PROJCS['Any',{Grs80},{Utm30}]".Replace('\'', '"'));
        _files.Write("bare.wkt", Ring);
        _files.Write("coded.wkt", $"SRID=25830;{Ring}");
        _files.Write("unknown.geojson", TextFile.Decode(Files.Fixture("basin-utm.geojson")).Replace("25830", "99999"));
    }
}
