using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>A closed shape in a drawing's own units.</summary>
/// <param name="Name">Null where it has none but the one that an editor makes up.</param>
/// <param name="Groups">The names of the groups and layers around it, the innermost last.</param>
internal sealed record SvgShape(XElement Element, string? Name, string[] Groups, List<Region> Regions)
{
    public (Point Min, Point Max) Bounds { get; } = Polygon.Bounds([.. Regions.SelectMany(region => region.Outline)]);
}

/// <summary>Collects the closed shapes and the texts that an SVG drawing shows.</summary>
internal sealed partial class SvgShapes
{
    private readonly Dictionary<string, XElement> _byId = [];
    private int _work;

    public SvgShapes(XElement root, SvgFrame frame)
    {
        foreach (XElement element in root.Descendants())
        {
            _byId.TryAdd(element.Value("id") ?? "", element);
        }

        VisitAll(root.Elements(), frame.Transformed(root.Value("transform")), [], depth: 0);
    }

    public List<SvgShape> Shapes { get; } = [];

    public List<(string Text, Point At)> Labels { get; } = [];

    private static string? NameOf(XElement element) =>
        element.Value("label") ?? element.Value("data-name") ?? element.TextOf("title")
        ?? (element.Value("id") is { } id && !MadeUpId().IsMatch(id)
            ? Escape().Replace(id, code => $"{(char)Convert.ToInt32(code.Groups[1].Value, 16)}")
            : null);

    private static bool Has(XElement element, string property, string value) => element.Value(property) == value
        || element.Value("style")?.Replace(" ", "").Contains($"{property}:{value}", StringComparison.Ordinal) == true;

    private static List<IReadOnlyList<Point>> RingsOf(XElement element, SvgFrame frame)
    {
        Point corner = frame.Pair(element, "x", "y"), size = frame.Pair(element, "width", "height");
        Point radii = element.Tag() == "circle" ? frame.Pair(element, "r", "r") : frame.Pair(element, "rx", "ry");
        return element.Tag() switch
        {
            "path" => SvgPath.Rings(element.Value("d") ?? ""),
            "polygon" when element.Value("points") is { } points => SvgPath.Rings($"M{points}Z"),
            "polyline" when element.Value("points") is { } points => SvgPath.Rings($"M{points}"),
            "rect" when size is { X: > 0, Y: > 0 } => [Polygon.Rectangle(corner, corner + size)],
            "circle" or "ellipse" when radii is { X: > 0, Y: > 0 } =>
                [SvgPath.Ellipse(frame.Pair(element, "cx", "cy"), radii)],
            _ => [],
        };
    }

    // Inkscape's rect815 and path12-3, Illustrator's XMLID_7_, SVG-Edit's svg_4, and layers that were never named.
    [GeneratedRegex(@"^(rect|path|polygon|polyline|circle|ellipse|g|use|svg|layer|XMLID|SVGID)([ _-]?[0-9]+_?)+$", RegexOptions.IgnoreCase)]
    private static partial Regex MadeUpId();

    // Illustrator writes a blank in an id as _x20_.
    [GeneratedRegex("_x([0-9A-F]{2,4})_")]
    private static partial Regex Escape();

    private void VisitAll(IEnumerable<XElement> elements, SvgFrame frame, string[] groups, int depth)
    {
        foreach (XElement element in elements)
        {
            // By <use>, a small file can refer to itself, or unfold without end.
            if (depth > Limits.XmlDepth || ++_work > Limits.Values)
            {
                throw new BadInputException(
                    $"the drawing unfolds to more than the limits of {Limits.Values} elements and corners, and " +
                    $"{Limits.XmlDepth} levels");
            }

            if (!Has(element, "display", "none") && !Has(element, "visibility", "hidden"))
            {
                Visit(element, frame.Transformed(element.Value("transform")), groups, depth + 1);
            }
        }
    }

    private void Visit(XElement element, SvgFrame frame, string[] groups, int depth)
    {
        string[] Inner() => NameOf(element) is { } name ? [.. groups, name] : groups;
        switch (element.Tag())
        {
            case "g" or "a" or "switch":
                VisitAll(element.Elements(), frame, Inner(), depth);
                break;
            case "svg":
                VisitAll(element.Elements(), frame.Moved(frame.Pair(element, "x", "y")).Fitted(element, element), Inner(), depth);
                break;
            case "use" when element.Value("href") is ['#', .. var id] && _byId.TryGetValue(id, out XElement? used):
                frame = frame.Moved(frame.Pair(element, "x", "y"));
                bool isSymbol = used.Tag() == "symbol";
                VisitAll(isSymbol ? used.Elements() : [used], isSymbol ? frame.Fitted(used, element) : frame, Inner(), depth);
                break;
            case "text":
                XElement placed = element.DescendantsAndSelf().FirstOrDefault(part => part.Value("x") is not null) ?? element;
                Labels.Add((
                    string.Join(' ', element.DescendantNodes().OfType<XText>().Select(line => line.Value.Trim())).Trim(),
                    frame.ToDrawing(frame.Pair(placed, "x", "y"))));
                break;
            default:
                AddShape(element, frame, groups);
                break;
        }
    }

    private void AddShape(XElement element, SvgFrame frame, string[] groups)
    {
        IReadOnlyList<Point>[] rings = [..
            ScenarioFile.At($"{element.Tag()} {Quote.Of(element.Value("id") ?? "")}", () => RingsOf(element, frame))
                .Select(ring => ring.Select(frame.ToDrawing).ToArray())];
        _work += rings.Sum(ring => ring.Count) + (element.Value("d") ?? element.Value("points") ?? "").Length / 64;
        if (!rings.All(ring => ring.All(corner => corner.Length <= Limits.Magnitude)))
        {
            throw new BadInputException($"a coordinate must be a number within {Limits.Magnitude:0e0} of zero");
        }

        // A subpath within another is a hole whichever way it runs, since a plan is drawn in outline as often as filled.
        if (Region.Nest(rings) is [_, ..] regions)
        {
            Shapes.Add(new(element, NameOf(element), groups, regions));
        }
    }
}
