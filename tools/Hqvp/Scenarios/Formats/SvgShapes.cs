using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>A closed shape in a drawing's own units.</summary>
/// <param name="Name">Null where it has none but the one that an editor makes up.</param>
/// <param name="Groups">The names of the groups and layers around it, the innermost last.</param>
internal sealed record SvgShape(XElement Element, string? Name, string[] Groups, List<Region> Regions)
{
    public (Point Min, Point Max) Bounds { get; } = Polygon.Bounds([.. Regions.SelectMany(region => region.Outline)]);

    public Point Size => Bounds.Max - Bounds.Min;

    public bool BoxHolds(Point at) =>
        at.X >= Bounds.Min.X && at.X <= Bounds.Max.X && at.Y >= Bounds.Min.Y && at.Y <= Bounds.Max.Y;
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

    /// <summary>A property from an element's own style or attributes. Style sheets are not read.</summary>
    public static string? Style(XElement element, string property) => element.Value("style")?.Split(';')
        .Select(rule => rule.Split(':', 2, StringSplitOptions.TrimEntries))
        .LastOrDefault(rule => rule is [var name, _] && name == property)?[1] ?? element.Value(property);

    private static string? NameOf(XElement element) =>
        ((string?[])[element.Value("label"), element.Value("data-name"), element.TextOf("title"), element.Value("id")])
            .OfType<string>().Select(name => name.TrimStart('#')).Where(name => !MadeUpId().IsMatch(name))
            .Select(name => Escape().Replace(name, code => $"{(char)Convert.ToInt32(code.Groups[1].Value, 16)}"))
            .FirstOrDefault();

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
    [GeneratedRegex(
        "^(rect(angle)?|path|polygon|polyline|circle|ellipse|g|group|vector|use|svg|layer|XMLID|SVGID)" +
        "[ _-]?[0-9][0-9 _-]*$",
        RegexOptions.IgnoreCase)]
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

            if (Style(element, "display") != "none" && Style(element, "visibility") != "hidden")
            {
                Visit(element, frame.Transformed(element.Value("transform")), groups, depth + 1);
            }
        }
    }

    private void Visit(XElement element, SvgFrame frame, string[] groups, int depth)
    {
        string[] Inner() => NameOf(element) is { } name ? [.. groups, name] : groups;
        SvgFrame Placed() => frame.Moved(frame.Pair(element, "x", "y"));
        switch (element.Tag())
        {
            case "g" or "a" or "switch":
                VisitAll(element.Elements(), frame, Inner(), depth);
                break;
            case "svg":
                VisitAll(element.Elements(), Placed().Fitted(element, element), Inner(), depth);
                break;
            case "use" when element.Value("href") is ['#', .. var id] && _byId.TryGetValue(id, out XElement? used):
                (bool isSymbol, int before) = (used.Tag() == "symbol", Shapes.Count);
                frame = isSymbol ? Placed().Fitted(used, element) : Placed();
                VisitAll(isSymbol ? used.Elements() : [used], frame, Inner(), depth);
                if (Shapes.Count == before + 1)
                {
                    Shapes[^1] = Shapes[^1] with { Name = NameOf(element) ?? Shapes[^1].Name };
                }

                break;
            case "text":
                XElement start =
                    element.DescendantsAndSelf().FirstOrDefault(part => part.Value("x") is not null) ?? element;
                IEnumerable<string> lines = element.DescendantNodes().OfType<XText>().Select(line => line.Value.Trim());
                Labels.Add((string.Join(' ', lines).Trim(), frame.ToDrawing(frame.Pair(start, "x", "y"))));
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

        // An open path is work too, though it yields nothing.
        const int CharactersPerCorner = 32;
        int characters = (element.Value("d") ?? element.Value("points") ?? "").Length;
        _work += Math.Max(rings.Sum(ring => ring.Count), characters / CharactersPerCorner);
        if (!rings.All(ring => ring.All(corner => corner.Length <= Limits.Magnitude)))
        {
            throw new BadInputException($"a coordinate must be a number within {Limits.Magnitude:0e0} of zero");
        }

        // A subpath within another is a hole whichever way it runs, since a plan is drawn in outline as often as
        // filled.
        if (Region.Nest(rings) is [_, ..] regions)
        {
            Shapes.Add(new(element, NameOf(element), groups, regions));
        }
    }
}
