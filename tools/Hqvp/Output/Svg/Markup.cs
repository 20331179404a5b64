using System.Xml.Linq;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Output.Svg;

/// <summary>SVG elements, styled by attributes, which every editor and PDF converter understands.</summary>
internal static class Markup
{
    public const double FontSize = 13;
    public const string Ink = "#222";

    private static readonly XNamespace Namespace = "http://www.w3.org/2000/svg";

    public static XElement Element(string name, params (string Name, object Value)[] attributes) => new(
        Namespace + name,
        attributes.Select(pair => new XAttribute(pair.Name, pair.Value is double value ? Round(value) : pair.Value)));

    public static XElement With(this XElement element, params object?[] content)
    {
        element.Add(content);
        return element;
    }

    /// <summary>Adds the text that a browser shows under the pointer.</summary>
    public static XElement Titled(this XElement element, string title) => element.With(Element("title").With(title));

    public static XElement Path(string data, params (string, object)[] style) =>
        Element("path", [.. style, ("d", data)]);

    public static XElement Text(object content, Point at, string anchor = "start") =>
        Element("text", ("x", at.X), ("y", at.Y), ("text-anchor", anchor)).With(content);

    public static string Pair(Point point) => $"{Round(point.X)} {Round(point.Y)}";

    public static string ClosedPath(IEnumerable<Point> points) => $"M{string.Join(' ', points.Select(Pair))}Z";

    /// <summary>An estimate, since the font is the viewer's.</summary>
    public static double TextWidth(string text) =>
        FontSize * text.Sum(c => "iljtfr ,.:-".Contains(c) ? 0.35 : char.IsUpper(c) || c is 'm' or 'w' ? 0.8 : 0.62);

    private static double Round(double pixels) => Math.Round(pixels, 2) + 0.0;
}
