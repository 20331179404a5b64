using System.Text.Json;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Tests.Scenarios;

public sealed class FileLimitTests : IDisposable
{
    private readonly Files _files = new();

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData("doc.kml", "larger than the limit of 64 MB")]
    [InlineData("xl/workbook.xml", "unpacks to more than the limit of 64 MB")]
    public void An_archive_that_unpacks_past_the_limit_is_not_unpacked(string entry, string cause)
    {
        _files.Write("large.zip", Files.Zip([(entry, new byte[65 << 20])]));
        AssertRefusedWithin(megabytes: 5, "large.zip", cause);
    }

    [Fact]
    public void An_archive_within_an_archive_is_not_unpacked()
    {
        _files.Write("outer.zip", Files.Zip([("doc.kml", Files.Fixture("site.kmz"))]));
        _files.AssertRefused("outer.zip", "an archive within an archive");
    }

    [Theory]
    [InlineData("pgm", "the limit is 40 million")]
    [InlineData("png", "the limit is 40 million")]
    [InlineData("padded png", "more data than pixels")]
    public void An_image_past_the_limit_is_not_decoded(string form, string cause)
    {
        _files.Write("lab.yaml", "image: lab.img\nresolution: 0.05\n");
        _files.Write("lab.img", form switch
        {
            "pgm" => "P5 60000 60000 255\n"u8.ToArray(),
            "png" => Files.Png(10_000, 10_000, [0]),
            _ => Files.Png(10, 10, new byte[20 << 20]),
        });
        AssertRefusedWithin(megabytes: 5, "pair.csv --workspace lab.yaml", cause);
    }

    [Fact]
    public void A_long_yaml_list_is_refused_before_it_is_built()
    {
        _files.Write("long.yaml", string.Concat(Enumerable.Repeat("- {x: 1, y: 2}\n", 650_000)));
        AssertRefusedWithin(megabytes: 250, "long.yaml", "line 30001", "30000 entries");
    }

    [Fact]
    public void Xml_loads_nothing_from_outside_its_file()
    {
        _files.Write("name.txt", "outside");
        string kml = TextFile.Decode(Files.Fixture("site.kml")).Replace("<name>a<", "<name>a&name;<")
            .Replace("<kml ", $"<!DOCTYPE kml [<!ENTITY name SYSTEM '{new Uri(_files.Locate("name.txt"))}'>]><kml ");
        Assert.Equal("a", ScenarioFile.Parse(kml).Agents[0].Id);
    }

    [Fact]
    public void Xml_and_wkt_that_nest_or_unfold_without_end_are_refused()
    {
        static string Many(string text, int count) => string.Concat(Enumerable.Repeat(text, count));
        string entities =
            string.Concat(Enumerable.Range(1, 9).Select(i => $"<!ENTITY e{i} '{Many($"&e{i - 1};", 10)}'>"));
        _files.Write("entities.kml", $"<!DOCTYPE kml [<!ENTITY e0 'text'>{entities}]><kml>&e9;</kml>");
        _files.Write("deep.kml", $"<kml>{Many("<Folder>", 50_000)}");
        _files.Write("deep.wkt", Many("GEOMETRYCOLLECTION(", 50_000));
        _files.AssertRefused("entities.kml", "not valid XML");
        _files.AssertRefused("deep.kml", "100 levels");
        _files.AssertRefused("deep.wkt", "16 levels");
    }

    [Fact]
    public void Walls_that_cross_too_often_are_refused_before_they_are_merged()
    {
        static double[][] Wall(int i) => [.. Polygon.Rectangle(new(i / 2 + 0.5, 0.1), new(i / 2 + 0.6, 399.9))
            .Select(corner => i % 2 == 0 ? new[] { corner.X, corner.Y } : [corner.Y, corner.X])];
        string obstacles = JsonSerializer.Serialize(Enumerable.Range(0, 800).Select(Wall));
        _files.Write("grid.json", $$"""{"obstacles": {{obstacles}}, "agents": [{"id": "a", "x": 1, "y": 1}]}""");
        _files.AssertRefused("grid.json --workspace 0,0,400,400", "over 200000 corners");
    }

    [LongFact]
    public void A_boundary_of_200000_corners_is_solved_and_simplified()
    {
        void WriteCoast(int corners) => _files.Write("coast.geojson", JsonSerializer.Serialize(new
        {
            type = "Polygon",
            coordinates = new[]
            {
                from k in Enumerable.Range(0, corners + 1)
                let turn = Math.Tau * (k % corners) / corners
                let radius = 5 + 0.001 * (k % 2) + 0.05 * Math.Sin(90 * turn)
                select new[] { 4.5 + radius * Math.Cos(turn), 5 + radius * Math.Sin(turn) },
            },
        }));
        WriteCoast(Limits.FloorCorners);
        Scenario full = _files.Read("pair.csv --workspace coast.geojson");
        Assert.Equal(Limits.FloorCorners, full.Floor.CornerCount);
        Files.AssertAreas(full, 39.280, 39.280);
        Assert.Equal(full.Area, _files.Read("pair.csv --workspace coast.geojson --simplify").Area, 0.02 * full.Area);
        WriteCoast(Limits.FloorCorners + 2);
        _files.AssertRefused("pair.csv --workspace coast.geojson", "200000 corners");
    }

    private void AssertRefusedWithin(int megabytes, string line, params string[] words)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        _files.AssertRefused(line, words);
        Assert.InRange((GC.GetAllocatedBytesForCurrentThread() - before) >> 20, 0, megabytes);
    }
}
