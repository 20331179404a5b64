using System.Xml.Linq;
using Hqvp.Cli.Scenarios;
using static Hqvp.Cli.Output.Svg.Markup;

namespace Hqvp.Cli.Output.Svg;

/// <summary>Puts each id beside its agent, where it hides no other id and no agent. If there is no room, it is left out.</summary>
internal sealed class Labels(Plot plot, IEnumerable<Point> dots)
{
    private const double DotClearance = 4;

    private static readonly Point[] Sides =
        [new(1, 0), new(0, -1), new(0, 1), new(-1, 0), new(1, -1), new(-1, -1), new(1, 1), new(-1, 1)];

    private readonly List<(Point Middle, Point Half)> _taken =
        [.. dots.Select(dot => (dot, new Point(DotClearance, DotClearance)))];

    /// <param name="reach">Half the width and height of the agent's mark.</param>
    /// <param name="isOwn">Whether a point of the page lies in the agent's cell, where its label reads best.</param>
    public XElement? Place(string id, Point at, Point reach, Func<Point, bool> isOwn)
    {
        Point half = new(TextWidth(id) / 2 + 1, FontSize * 0.45);
        Point offset = half + new Point(Math.Max(reach.X, DotClearance), Math.Max(reach.Y, DotClearance));
        List<Point> free = [.. Sides
            .Select(side => at + new Point(side.X * (offset.X + 1), side.Y * (offset.Y + 1)) * Pull(side))
            .Where(middle => IsFree(middle, half))];
        if (free.Count == 0)
        {
            return null;
        }

        Point best = free.MaxBy(middle => Polygon.Rectangle(middle - half, middle + half).Count(isOwn));
        _taken.Add((best, half));
        return Text(id, best + new Point(0, FontSize / 3), "middle");
    }

    // The mark is round, so a label at its corner can come closer.
    private static double Pull(Point side) => side.Length > 1 ? 0.85 : 1;

    private bool IsFree(Point middle, Point half) =>
        middle.X - half.X >= plot.Min.X && middle.X + half.X <= plot.Max.X
        && middle.Y - half.Y >= plot.Min.Y && middle.Y + half.Y <= plot.Max.Y
        && _taken.TrueForAll(box => Math.Abs(box.Middle.X - middle.X) >= box.Half.X + half.X
            || Math.Abs(box.Middle.Y - middle.Y) >= box.Half.Y + half.Y);
}
