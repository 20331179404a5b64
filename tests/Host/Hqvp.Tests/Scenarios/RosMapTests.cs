using System.Text;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Scenarios.Formats;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Tests.Scenarios;

public sealed class RosMapTests : IDisposable
{
    private const int Side = 12;

    private static readonly byte[] Pixels = Files.Fixture("map.pgm")[^(Side * Side)..];

    private readonly Files _files = new();

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData("png", "")]
    [InlineData("text", "")]
    [InlineData("wide", "")]
    [InlineData("binary", "free_thresh: 0.25\nmode: trinary")]
    [InlineData("negative", "negate: true")]
    public void The_image_may_have_any_usual_form(string form, string keys)
    {
        _files.Write("lab.img", form switch
        {
            "png" => Files.Png(Side, Side, [.. Pixels.Chunk(Side).SelectMany(row => row.Prepend((byte)0))]),
            "text" => Encoding.ASCII.GetBytes($"P2\r\n# GIMP\r\n12 12\r\n255\r\n{string.Join("\r\n", Pixels)}"),
            "wide" => [.. "P5 12 12 65535\n"u8, .. Pixels.SelectMany(grey => new[] { grey, grey })],
            "negative" => Pgm(Side, [.. Pixels.Select(grey => (byte)(255 - grey))]),
            _ => Pgm(Side, Pixels),
        });
        _files.Write("lab.yaml", $"image: /home/robot/lab.img\nresolution: 1\norigin: [-1, -1, -nan]\n{keys}\n");
        Scenario scenario = _files.Read("pair.csv --workspace lab.yaml");
        Files.AssertAreas(scenario, 43, 33);
        Assert.True(scenario.Floor.Contains(new(1, 9)));
    }

    [Fact]
    public void The_origin_turns_the_map()
    {
        _files.Write("lab.pgm", Pgm(Side, Pixels));
        _files.Write("lab.yaml", $"image: lab.pgm\nresolution: 0.5\norigin: [20, 0, {Math.PI / 2}]\n");
        Scenario scenario = _files.Read("lab.yaml", allowNoAgents: true);
        Assert.Equal(19, scenario.Area, 1e-9);
        Assert.Equal((true, false), (scenario.Floor.Contains(new(15, 1)), scenario.Floor.Contains(new(15, 5))));
    }

    [Fact]
    public void A_noisy_scan_becomes_a_floor_that_a_board_takes()
    {
        const int Width = 220;
        Random random = new(1);
        byte Grey(int x, int y)
        {
            double inside = Math.Min(Math.Min(x - 10, 210 - x), Math.Min(y - 10, 210 - y)) + random.Next(-1, 2);
            bool isWall = Math.Abs(x - 90) < 3 && y < 150;
            return (byte)(inside < 0 ? random.Next(50) == 0 ? 254 : 205 : isWall || random.Next(60) == 0 ? 0 : 254);
        }

        _files.Write(
            "lab.pgm", Pgm(Width, [.. Enumerable.Range(0, Width * Width).Select(i => Grey(i % Width, i / Width))]));
        _files.Write("lab.yaml", "image: lab.pgm\nresolution: 0.05\norigin: [-0.5, -0.5, 0]\n");
        Scenario scenario = _files.Read("pair.csv --workspace lab.yaml --simplify");
        Assert.NotNull(ScenarioSettings.For(scenario).Floor);
        Assert.Equal(99, scenario.Area, 1.5);
        Assert.False(scenario.Floor.Contains(new(4.025, 6)));
        Assert.All(scenario.Agents, agent => Assert.True(scenario.Floor.Contains(agent.Position)));
    }

    [Fact]
    public void Outlines_are_simple_and_hold_exactly_the_chosen_pixels()
    {
        for (int seed = 0; seed < 100; seed += 4)
        {
            Random random = new(seed);
            bool[] chosen = [.. Enumerable.Range(0, Side * Side).Select(_ => random.Next(100) < 30 + seed / 2)];
            Point[][] rings = [.. new PixelOutlines(Side, Side, (x, y) => chosen[y * Side + x]).Rings()];
            List<Region> pieces = Region.Nest(rings);
            Assert.All(rings, ring => Assert.True(ring.ToPolygon().IsValid, $"Seed {seed}"));
            Assert.Equal(chosen.Count(pixel => pixel), rings.Sum(Polygon.SignedArea));
            Assert.Equal(chosen, chosen.Select((_, i) => new Point(i % Side + 0.5, i / Side + 0.5) is var middle
                && pieces.Exists(piece => piece.Outline.Surrounds(middle)
                    && !piece.Holes.Any(hole => hole.Surrounds(middle)))));
        }
    }

    [Fact]
    public void A_damaged_image_is_read_or_refused()
    {
        Damage.AssertHarmless("P5\n#\n2 2\n255\nabcd"u8.ToArray(), bytes => GreyImage.Read(bytes, 0));
        Damage.AssertHarmless("P2 2 2 9 1 2 3 4"u8.ToArray(), bytes => GreyImage.Read(bytes, 0));
        Damage.AssertHarmless(Files.Png(2, 2, [0, 1, 2, 0, 3, 4]), bytes => GreyImage.Read(bytes, 0));
    }

    private static byte[] Pgm(int side, byte[] pixels) =>
        [.. Encoding.ASCII.GetBytes($"P5\n# CREATOR: map_saver.cpp 0.050 m/pix\n{side} {side}\n255\n"), .. pixels];
}
