using System.Xml.Linq;
using Hqvp.Cli.Scenarios;
using static Hqvp.Cli.Output.Svg.Markup;

namespace Hqvp.Cli.Output.Svg;

/// <summary>Places ids on the page where they hide no other id and no agent. One with no room is left out.</summary>
/// <param name="marks">The middle of each agent's mark, and half its width and height.</param>
internal sealed class Labels(Plot plot, IEnumerable<(Point Middle, Point Half)> marks)
{
    private const double Clearance = 2;

    private static readonly Point[] Sides =
        [new(1, 0), new(0, -1), new(0, 1), new(-1, 0), new(1, -1), new(-1, -1), new(1, 1), new(-1, 1)];

    // Marks are round, so a label may cut the corners of their boxes.
    private readonly List<(Point Middle, Point Half)> _taken = [.. marks.Select(m => (m.Middle, m.Half * 0.7))];

    /// <summary>Labels a mark, on the side where most of the label lies in the agent's own cell.</summary>
    public XElement? Beside(string id, Point at, Point reach, Func<Point, bool> isOwn)
    {
        Point half = HalfSize(id);
        Point[] free = [..
            from side in Sides
            where side.Y != 0 || !plot.IsStrip
            let gap = reach * (1 / side.Length) + half + new Point(Clearance, plot.IsStrip ? FontSize / 2 : Clearance)
            let middle = at + new Point(side.X * gap.X, side.Y * gap.Y)
            where IsFree(middle, half)
            select middle];
        return free is [] ? null : Take(id, free.MaxBy(middle => Corners(middle, half).Count(isOwn)));
    }

    /// <summary>Labels a piece of a cell that lies apart from its agent, if the label fits in it.</summary>
    public XElement? Inside(string id, Point middle, Func<Point, bool> isOwn) =>
        IsFree(middle, HalfSize(id)) && Corners(middle, HalfSize(id) * 0.8).All(isOwn)
            ? Take(id, middle).With(new XAttribute("font-style", "italic"))
            : null;

    /// <summary>Labels a room as near to its upper left corner as the label fits.</summary>
    public XElement? InCorner(string name, Room room, Func<Point, bool> isOwn)
    {
        const int Steps = 12;
        const double Boldness = 1.15;
        (Point min, Point max) = Polygon.Bounds([plot.ToPage(room.Bounds.Min), plot.ToPage(room.Bounds.Max)]);
        Point half = HalfSize(name) * Boldness, inset = half + new Point(3 * Clearance, 3 * Clearance);
        Point leeway = max - min - inset * 2;
        IEnumerable<Point> places =
            from row in Enumerable.Range(0, Steps + 1)
            from column in Enumerable.Range(0, Steps + 1)
            let middle = min + inset + new Point(leeway.X * column / Steps, leeway.Y * row / Steps)
            where IsFree(middle, half) && Corners(middle, half + new Point(Clearance, Clearance)).All(isOwn)
            select middle;
        return places.Select(middle => Take(name, middle)).FirstOrDefault()
            ?.With(new XAttribute("font-weight", "bold"));
    }

    private static Point HalfSize(string id) => new(TextWidth(id) / 2, FontSize * 0.45);

    private static Point[] Corners(Point middle, Point half) => Polygon.Rectangle(middle - half, middle + half);

    private XElement Take(string id, Point middle)
    {
        _taken.Add((middle, HalfSize(id) + new Point(Clearance, 0)));
        return Text(id, middle + new Point(0, FontSize / 3), "middle");
    }

    private bool IsFree(Point middle, Point half) =>
        Corners(middle, half).Select(plot.ToFile).All(plot.Shows)
        && _taken.TrueForAll(box => Math.Abs(box.Middle.X - middle.X) >= box.Half.X + half.X
            || Math.Abs(box.Middle.Y - middle.Y) >= box.Half.Y + half.Y);
}
