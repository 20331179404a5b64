using System.Xml.Linq;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using static Hqvp.Cli.Output.Svg.Markup;

namespace Hqvp.Cli.Output.Svg;

/// <summary>Draws the place itself: its walls, rooms and obstacles, and the peaks of its density.</summary>
internal sealed class SiteMarks(Scenario site, Plot plot, Legend legend)
{
    private const int ContourPoints = 96;
    private const string PeakColor = "#661155";

    private static readonly (string, object)[] ObstacleStyle = [("fill", "#777"), ("stroke", "none")];

    private static readonly (string, object)[] ContourStyle =
        [("fill", PeakColor), ("fill-opacity", 0.11), ("stroke", PeakColor), ("stroke-dasharray", "4 3")];

    /// <summary>The floor's rings, as path data.</summary>
    public string Floor { get; } = string.Concat(site.Rings.Select(plot.Outline));

    /// <summary>The obstacles, as far as they lie in the workspace. They go beneath the cells.</summary>
    public XElement? Obstacles()
    {
        if (site.Walls.Obstacles.Count == 0)
        {
            return null;
        }

        legend.Add(Path(Legend.Patch, ObstacleStyle), "obstacle");
        return Element("g", ("id", "obstacles")).With(site.Walls.Outlines.Select(outline =>
            Path(plot.Outline(outline), ("fill", "#777"), ("stroke", Ink), ("stroke-width", 1.5)).Titled("obstacle")));
    }

    /// <summary>The walls round each room, heavier than the edges between cells.</summary>
    public XElement? Rooms()
    {
        if (site.Rooms.Count == 0)
        {
            return null;
        }

        double typicalSide = plot.Scale * Math.Sqrt(site.Area / site.Rooms.Count);
        (string, object)[] style =
            [("fill", "none"), ("stroke", Ink), ("stroke-width", Math.Clamp(typicalSide / 30, 1, 3))];
        legend.Add(Path(Legend.Line, style), "wall of a room");
        return Element("g", [("id", "rooms"), .. style]).With(
            site.Rooms.Select(room => Path(string.Concat(room.Rings.Select(plot.Outline))).Titled(room.Name)));
    }

    /// <summary>Each peak as its contours at one and two standard deviations, cut to the floor.</summary>
    public XElement? Peaks()
    {
        if (site.Density is not { Peaks: [_, ..] peaks })
        {
            return null;
        }

        legend.Add(Path(Legend.Patch, ContourStyle), "peak of the density, at 1 and 2 σ");
        return Element("g", ("id", "density"), ("clip-path", "url(#floor)"), ("pointer-events", "none")).With(
            Element("clipPath", ("id", "floor")).With(Path(Floor)),
            from peak in peaks
            from deviations in Enumerable.Range(1, 2)
            select Path(plot.Outline(Contour(peak, deviations)), ContourStyle));
    }

    private static IEnumerable<Point> Contour(DensityPeak peak, int deviations) =>
        Enumerable.Range(0, ContourPoints).Select(step => Math.SinCos(Math.Tau * step / ContourPoints))
            .Select(turn => peak.PlaceAt(new Point(turn.Cos, turn.Sin) * deviations));
}
