using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>The coordinates within an element of an SVG drawing.</summary>
/// <param name="Origin">Where their origin lies in the drawing.</param>
/// <param name="X">What one unit along their x axis is in the drawing.</param>
/// <param name="Page">The size that a percentage is of.</param>
internal sealed partial record SvgFrame(Point Origin, Point X, Point Y, Point Page)
{
    public const double UnitsPerMetre = 96 / 0.0254;

    public static (Point Corner, Point Size)? ViewBox(XElement drawing) =>
        SvgPath.Numbers(drawing.Value("viewBox") ?? "") is [var x, var y, > 0 and var width, > 0 and var height]
            ? (new(x, y), new(width, height))
            : null;

    public Point ToDrawing(Point point) => Origin + X * point.X + Y * point.Y;

    /// <summary>An attribute as a length, in any of CSS's absolute units; null if it is absent or none.</summary>
    public double? Length(XElement element, string name) =>
        Measure().Match(element.Value(name) ?? "") is { Success: true } match
        && SvgPath.Numbers(match.Groups["number"].Value) is [double number, ..]
            ? number * match.Groups["unit"].Value switch
            {
                "mm" => UnitsPerMetre / 1000,
                "cm" => UnitsPerMetre / 100,
                "in" => 96,
                "pt" => 96.0 / 72,
                "pc" => 16,
                "%" => (name is "y" or "cy" or "ry" or "height" ? Page.Y : Page.X) / 100,
                _ => 1,
            }
            : null;

    public Point Pair(XElement element, string x, string y) => new(Length(element, x) ?? 0, Length(element, y) ?? 0);

    public SvgFrame Moved(Point by) => this with { Origin = ToDrawing(by) };

    /// <summary>After a transform attribute.</summary>
    public SvgFrame Transformed(string? list) => Step().Matches(list ?? "").Aggregate(this, (frame, step) =>
        (step.Groups["name"].Value, SvgPath.Numbers(step.Groups["values"].Value)) switch
        {
            ("matrix", [var a, var b, var c, var d, var e, var f]) => frame.Moved(new(e, f)).Mapped(a, b, c, d),
            ("translate", [var x, .. var y]) => frame.Moved(new(x, y.FirstOrDefault())),
            ("scale", [var x, .. var y]) => frame.Mapped(x, 0, 0, y.FirstOrDefault(x)),
            ("rotate", [var degrees]) => frame.Turned(degrees),
            ("rotate", [var degrees, var x, var y]) => frame.Moved(new(x, y)).Turned(degrees).Moved(new(-x, -y)),
            ("skewX", [var degrees]) => frame.Mapped(1, 0, double.TanPi(degrees / 180), 1),
            ("skewY", [var degrees]) => frame.Mapped(1, double.TanPi(degrees / 180), 0, 1),
            _ => throw new BadInputException($"{Quote.Of(step.Value)} is no transform"),
        });

    /// <summary>
    /// Within a nested drawing or a symbol, whose view box is fitted into the middle of a given size.
    /// </summary>
    public SvgFrame Fitted(XElement drawing, XElement sized)
    {
        if (ViewBox(drawing) is not ((var x, var y), (var width, var height)))
        {
            return this;
        }

        Point size = new(Length(sized, "width") ?? Page.X, Length(sized, "height") ?? Page.Y);
        Point scale = new(size.X / width, size.Y / height);
        if (drawing.Value("preserveAspectRatio") != "none")
        {
            scale = new Point(1, 1) * Math.Min(scale.X, scale.Y);
        }

        Point margin = (size - new Point(width * scale.X, height * scale.Y)) * 0.5;
        return Moved(margin).Mapped(scale.X, 0, 0, scale.Y).Moved(new(-x, -y)) with { Page = new(width, height) };
    }

    [GeneratedRegex(@"(?<name>[A-Za-z]+)\s*\((?<values>[^()]*)\)")]
    private static partial Regex Step();

    [GeneratedRegex(@"\A(?<number>[0-9.eE+-]*[0-9.])\s*(?<unit>[a-z%]*)")]
    private static partial Regex Measure();

    private SvgFrame Mapped(double a, double b, double c, double d) =>
        this with { X = X * a + Y * b, Y = X * c + Y * d };

    private SvgFrame Turned(double degrees)
    {
        (double sin, double cos) = double.SinCosPi(degrees / 180);
        return Mapped(cos, sin, -sin, cos);
    }
}
