using System.Text;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Scenarios.Formats;

namespace Hqvp.Cli.Tests.Scenarios;

public sealed class SvgPlanTests : IDisposable
{
    private const string Flat = """
        <?xml version="1.0"?>
        <!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd" [<!ENTITY ns "http://www.w3.org/2000/svg">]>
        <svg xmlns="&ns;" xmlns:inkscape="i" xmlns:xlink="x" width="120mm" height="80mm" viewBox="0 0 240 160">
          <defs><rect id="bay" width="60" height="100"/></defs>
          <rect width="100%" height="100%" fill="white"/>
          <g inkscape:label="Rooms" transform="translate(20,10)">
            <rect id="Living_x20_room" width="80" height="100"/>
            <use id="lab" xlink:href="#bay" x="80"/>
            <path id="path12" d="m140,0h60v100h-60z"/><text x="150" y="50"><tspan>Store</tspan></text>
          </g>
          <rect id="rect7" x="30" y="20" width="10" height="10"/>
          <g style="display:none"><rect id="draft" width="200" height="150"/></g>
          <g id="obstacles"><polygon points="110,20 130,20 130,40 110,40"/></g>
          <circle id="a" cx="40" cy="60" r="2"/><circle cx="120" cy="80" r="2"><title>b</title></circle>
        </svg>
        """;

    private readonly Files _files = new();

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData("--scale 0.05", 3)]
    [InlineData("--scale 1:100", 3)]
    [InlineData("--scale 1:100 --flip", 5)]
    public void A_drawing_gives_rooms_obstacles_and_agents(string options, double y)
    {
        _files.Write("flat.svg", Flat);
        Scenario scenario = _files.Read($"flat.svg --rooms flat.svg {options}");
        Assert.Equal(["Living room", "lab", "Store"], scenario.Rooms.Select(room => room.Name));
        Assert.Equal([20, 14, 15], scenario.Rooms.Select(room => Math.Round(room.Area, 9)));
        Assert.Equal(["a", "b"], scenario.Agents.Select(agent => agent.Id));
        Assert.Equal(0, (scenario.Agents[0].Position - new Point(2, y)).Length, 1e-9);
    }

    [Theory]
    [InlineData("<path d='M0 0H10V10H0ZM2 2h6v6h-6zm2 2h2v2h-2z'/>", 68)]
    [InlineData("<path d='M0,0 10,0 10,10 0,0'/><path d='M20 0h5v5'/>", 50)]
    [InlineData("<path d='M1e1-.5.5-.5.5 9.5z'/>", 47.5)]
    [InlineData("<path d='M0 0Q5 10 10 0z'/>", 100.0 / 3)]
    [InlineData("<path d='M0 0q5 10 10 0t10 0v-20H0z'/>", 400)]
    [InlineData("<path d='M0 0C0 10 10 10 10 0S0-10 0 0z'/>", 120)]
    [InlineData("<path d='M0 0a5 5 0 0110 0 5 5 0 01-10 0z'/>", 25 * Math.PI)]
    [InlineData("<path d='M0 0A1 2 0 0 0 10 0z'/>", 25 * Math.PI)]
    [InlineData("<ellipse rx='20' ry='5' transform='rotate(30 4 4) skewX(20)'/>", 100 * Math.PI)]
    [InlineData("<g transform='matrix(0 2 -3 0 9 9)'><rect width='1in' height='6pt' transform='scale(.5)'/></g>", 1152)]
    [InlineData("<svg width='20' height='40' viewBox='5 5 2 2'><rect x='5' y='5' width='2' height='1'/></svg>", 200)]
    [InlineData(
        "<symbol id='s' viewBox='0 0 1 1'><path d='M0 0H1V1z'/></symbol><use href='#s' width='4' height='4'/>", 8)]
    public void Shapes_have_their_areas(string shapes, double area)
    {
        Scenario floor = ScenarioFile.Parse($"<svg viewBox='0 0 99 99'>{shapes}</svg>", new() { AllowNoAgents = true });
        Assert.Equal(area, floor.Area, 1e-3 * area);
    }

    [Fact]
    public void An_arc_follows_its_ellipse_whatever_its_flags()
    {
        Random random = new(1);
        for (int round = 0; round < 200; round++)
        {
            (double a, double b, double tilt) = (random.Next(1, 50), random.Next(1, 50), random.Next(-180, 180));
            (double from, double sweep) = (random.NextDouble() * Math.Tau, (random.NextDouble() - 0.5) * 2 * 6.2);
            (double sin, double cos) = double.SinCosPi(tilt / 180);
            Point At(double turn) =>
                new Point(cos, sin) * (a * Math.Cos(turn)) + new Point(-sin, cos) * (b * Math.Sin(turn));
            (Point start, Point step) = (At(from), At(from + sweep) - At(from));
            string flags = $"{(Math.Abs(sweep) > Math.PI ? 1 : 0)}{(sweep > 0 ? 1 : 0)}";
            IReadOnlyList<Point> sector =
                SvgPath.Rings($"M0,0 {start.X} {start.Y}a{a},{b} {tilt} {flags}{step.X} {step.Y}z").Single();
            Assert.Equal(a * b * sweep / 2, Polygon.SignedArea(sector), 5e-4 * a * b * Math.Abs(sweep));
        }
    }

    [Fact]
    public void Every_spelling_of_a_polygon_has_its_corners()
    {
        Random random = new(2);
        for (int round = 0; round < 200; round++)
        {
            Point[] corners =
                [.. Enumerable.Range(0, 8).Select(_ => new Point(random.Next(-3, 3), random.Next(-3, 3)) * 0.25)];
            string Number(double value) => random.Next(3) switch
            {
                0 => value < 0 ? $"{value}".Replace("0.", ".") : $",{value}",
                1 => $" {value * 100}e-2",
                _ => $"\n{value:+0.00;-0.00}",
            };
            string data = $"m{corners[0].X} {corners[0].Y}" + string.Concat(corners.Zip(corners.Skip(1), (from, to) =>
            {
                (bool isRelative, Point step) = (random.Next(2) == 0, to - from);
                Point at = isRelative ? step : to;
                string command = step.Y == 0 ? $"H{Number(at.X)}"
                    : step.X == 0 ? $"V{Number(at.Y)}"
                    : $"L{Number(at.X)}{Number(at.Y)}";
                return isRelative ? command.ToLowerInvariant() : command;
            }));
            Assert.Equal(corners, SvgPath.Rings($"{data}Z").Single());
        }
    }

    [Fact]
    public void A_damaged_drawing_is_read_or_refused()
    {
        Damage.AssertHarmless(Encoding.UTF8.GetBytes(Flat), bytes => ScenarioFile.Parse(TextFile.Decode(bytes)));
        Damage.AssertHarmless(
            "M0 0C0 10 10 10 10 0S0-10 0 0zm20 0a5 5 0 0110 0q5 10 10 0t10 0v-20H20z"u8.ToArray(),
            bytes => ScenarioFile.Parse(
                $"<svg id='s'><path d='{TextFile.Decode(bytes)}'/></svg>", new() { AllowNoAgents = true }));
    }

    [Theory]
    [InlineData("<line x2='5'/>", "no closed shape")]
    [InlineData("<path id='p' d='M0 0L5'/>", "path \"p\": the path's data needs a number at character 7")]
    [InlineData("<g id='g'><use href='#g'/></g>", "unfolds to more than")]
    public void A_bad_drawing_is_explained(string shapes, string cause) => Assert.Contains(
        cause, Assert.Throws<BadInputException>(() => ScenarioFile.Parse($"<svg id='s'>{shapes}</svg>")).Message);
}
