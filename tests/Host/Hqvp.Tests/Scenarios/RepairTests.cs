using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Scenarios.Formats;

namespace Hqvp.Cli.Tests.Scenarios;

public sealed class RepairTests
{
    [Theory]
    [InlineData("POLYGON ((0 0,10 0,10 10,0 10),(0 0,2 0,2 2,0 2))", 96, "walls that touch or cross")]
    [InlineData("POLYGON ((0 0,10 0,10 10,4 10,4 11,5 10,0 10))", 100.5, "walls that touch or cross")]
    [InlineData("MULTIPOLYGON (((0 0,10 0,10 10,0 10)),((20 0,21 1,22 2)))", 100, "a flat polygon near (20, 0)")]
    [InlineData("POLYGON ((0 0,9 0,9 9,0 9),(1 1,8 1,8 1.001,1 1.001)) POLYGON ((9 0,10 0,10 9,9 9))", 89.993, null)]
    [InlineData(
        "POLYGON ((0 0,9 0,9 9,0 9),(1 1,8 2,7 8,1 8)) POLYGON ((2 3,3 3,3 4,2 4)) " +
        "POLYGON ((4 3,6 3,6 7,4 7),(5 4,5.5 5,5 6))",
        47,
        null)]
    public void A_fault_is_repaired_and_the_floor_can_be_saved(string wkt, double area, string warning)
    {
        Scenario scenario = Floor(wkt);
        Assert.Equal(area, scenario.Area, 1e-9);
        Assert.Equal(warning is null ? [] : [true], scenario.Warnings.Select(text => text.Contains(warning)));
        Assert.Equal(area, Floor(ScenarioWriter.Render(scenario)).Area, 1e-9);
    }

    [Fact]
    public void A_sound_floor_has_its_corners_in_the_order_of_the_same_scenario() => Assert.Equal(
        Floor("""{"workspace": [[[0,0],[4,0],[4,9],[0,9],[0,0]], [[4,0],[9,0],[9,7],[4,7],[4,0]]]}""").Rings,
        ScenarioFile.Parse(
            """
            {"type": "MultiPolygon", "coordinates":
              [[[[0,0],[4,0],[4,9],[0,9],[0,0]]], [[[4,0],[9,0],[9,7],[4,7],[4,0]]]]}
            """,
            new() { AllowNoAgents = true, InDegrees = false }).Rings);

    [Fact]
    public void Corners_in_the_wrong_order_are_not_guessed_at() => Assert.Contains(
        "cross or touch at (2, 2)", Assert.Throws<BadInputException>(
            () => Floor("POLYGON ((0 0,4 4,4 0,0 4))")).Message);

    [Fact]
    public void A_fine_curve_keeps_its_area_when_it_is_straightened()
    {
        Point[] circle = [.. Enumerable.Range(0, 20_000).Select(i => Math.SinCos(Math.Tau * i / 20_000))
            .Select(turn => new Point(turn.Cos, turn.Sin))];
        Assert.Equal(Math.PI, Polygon.SignedArea(Polygon.Straighten(circle, 1e-6)), 1e-5);
    }

    [Fact]
    public void Loose_pillars_and_merged_walls_make_one_floor()
    {
        IEnumerable<Point[]> pillars = Enumerable.Range(0, 49).Select(i => new Point(i % 7 + 1, i / 7 + 1))
            .Select(at => Polygon.Rectangle(at, at + new Point(0.5, 0.5)));
        Point[][] others = [Polygon.Rectangle(new(1, 1), new(2, 1.25)), Polygon.Rectangle(new(20, 1), new(21, 2))];
        Scenario site = new Scenario([], null, [])
            .WithWalls(new([Polygon.Rectangle(default, new(10, 10))], [.. pillars, .. others]));
        Assert.Equal((100 - 49 * 0.25 - 0.125, 49), (site.Area, site.Rings.Count));
    }

    [Fact]
    public void Any_tangle_of_pixels_is_simplified_without_crossing_walls_or_losing_an_agent()
    {
        const int Side = 24;
        for (int seed = 0; seed < 12; seed += 3)
        {
            Random random = new(seed);
            bool[] isFree = [.. Enumerable.Range(0, Side * Side).Select(_ => random.Next(100) < 55 + 3 * seed)];
            Point[][] rings = [.. new PixelOutlines(Side, Side, (x, y) => isFree[y * Side + x]).Rings()];
            Point[] agents = [.. Enumerable.Range(0, isFree.Length).Where(i => isFree[i] && i % 97 == 0)
                .Select(i => new Point(i % Side + 0.5, i / Side + 0.5))];
            CornerCutter cutter = new(rings, agents);
            Assert.True(cutter.CutTo(96));

            FloorPlan floor = new([.. cutter.Rings]);
            Assert.InRange(floor.CornerCount, 93, 96);
            Assert.Equal(floor.Area, floor.Shape.Area, 1e-9);
            Assert.All(agents, agent => Assert.True(floor.Contains(agent), $"Seed {seed}"));
        }
    }

    private static Scenario Floor(string text) => ScenarioFile.Parse(text, new() { AllowNoAgents = true });
}
