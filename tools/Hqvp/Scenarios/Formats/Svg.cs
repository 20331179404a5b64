using System.Xml.Linq;
using Hqvp.Cli.Scenarios.Documents;
using Hqvp.Cli.Scenarios.Systems;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>Reads a floor plan in SVG: closed shapes are polygons, and small circles are points.</summary>
internal static class Svg
{
    // A circle narrower than this part of the drawing's diagonal marks a place.
    private const double Dot = 0.05;

    public static Layer Read(XElement root, FileUse use, ReadOptions options)
    {
        SvgFrame frame = new(default, new(1, 0), new(0, 1), default);
        Point paper = frame.Pair(root, "width", "height");
        (Point corner, Point page) = SvgFrame.ViewBox(root) ?? (default, paper);
        SvgShapes drawing = new(root, frame with { Page = page });
        (Point min, Point max) = drawing.Shapes.Count > 0 ? Bounds(drawing.Shapes) : throw new BadInputException(
            "the drawing has no closed shape: draw each room over it as a rectangle or a closed path");
        double scale = ReadScale(options.Scale, paper.X / SvgFrame.UnitsPerMetre / page.X);
        double bottom = page.Y > 0 ? corner.Y + page.Y : max.Y;
        Point ToPlan(Point at) => (options.Flip ? at with { Y = bottom - at.Y } : at) * scale;
        List<string> warnings = options.Scale is not null ? [] : [
            $"no --scale is given, so lengths are the drawing's own units: its shapes span {max.X - min.X:G4} by " +
            $"{max.Y - min.Y:G4}"];

        bool IsDot(SvgShape shape) => shape.Element.Tag() is "circle" or "ellipse"
            && shape.Size.X < Dot * Math.Max(page.Length, (max - min).Length);
        SvgShape[] shapes = [.. drawing.Shapes.Where(shape => !IsObstacle(shape))];
        List<SvgShape> areas =
            Named(WithoutBackground([.. shapes.Where(shape => !IsDot(shape))], page, warnings), drawing);
        if (use == FileUse.Rooms)
        {
            areas = ForRooms(areas, options.Features.Count == 0, warnings);
        }
        else if (options.Features.Count == 0 && areas.Count > 1)
        {
            warnings.Add(
                "every closed shape counts as floor; an obstacle must have \"obstacle\" in its name or its layer's");
        }

        Feature ToFeature(SvgShape shape, int index) =>
            new($"shape {index + 1}", shape.Name is null ? [] : [new("name", shape.Name)])
            {
                Groups = shape.Groups,
                Points = IsDot(shape) ? [ToPlan(shape.Bounds.Min + shape.Size * 0.5)] : [],
                Regions = IsDot(shape) ? [] : [.. shape.Regions.Select(region => region.Select(ToPlan))],
            };
        return new([.. areas.Concat(shapes.Where(IsDot)).Select(ToFeature)], CoordinateSystem.Local)
        {
            Obstacles = [..
                from shape in drawing.Shapes.Where(IsObstacle)
                from region in shape.Regions
                select region.Select(ToPlan)],
            Warnings = warnings,
        };
    }

    private static (Point Min, Point Max) Bounds(IEnumerable<SvgShape> shapes) =>
        Polygon.Bounds([.. shapes.SelectMany(shape => (Point[])[shape.Bounds.Min, shape.Bounds.Max])]);

    private static bool IsObstacle(SvgShape shape) => shape.Groups.Append(shape.Name)
        .Any(name => name?.Contains("obstacle", StringComparison.OrdinalIgnoreCase) == true);

    /// <summary>A background fills the page, has no line round it, and lies behind a plan that is not tiny.</summary>
    private static List<SvgShape> WithoutBackground(List<SvgShape> shapes, Point page, List<string> warnings)
    {
        List<SvgShape> plan = shapes.FindAll(shape => shape.Element.Tag() != "rect"
            || page.Length == 0 || shape.Size.X < 0.999 * page.X || shape.Size.Y < 0.999 * page.Y
            || !(shape.Name?.Contains("background", StringComparison.OrdinalIgnoreCase)
                ?? SvgShapes.Style(shape.Element, "stroke") is null or "none"));
        if (plan.Count == 0 || plan.Count == shapes.Count
            || (Bounds(plan) is var (min, max) && (max - min).Length < page.Length / 3))
        {
            return shapes;
        }

        warnings.Add("a rectangle that fills the page is left out as the background; name it to keep it");
        return plan;
    }

    /// <summary>Where rooms overlap the first has the place, so a shape around several others goes last.</summary>
    private static List<SvgShape> ForRooms(List<SvgShape> shapes, bool namedOnly, List<string> warnings)
    {
        if (namedOnly && shapes.Exists(shape => shape.Name is not null)
            && shapes.RemoveAll(shape => shape.Name is null) is > 0 and int unnamed)
        {
            warnings.Add($"shapes without a name are no rooms, and are left out: {unnamed}");
        }

        return shapes.Count > Limits.Rooms ? shapes : [.. shapes.OrderBy(outer =>
            shapes.Count(inner => outer.BoxHolds(inner.Bounds.Min) && outer.BoxHolds(inner.Bounds.Max)) > 2)];
    }

    /// <summary>
    /// Reads the length of one unit of the drawing, or a scale on paper such as 1:100, which gives metres.
    /// </summary>
    private static double ReadScale(string? text, double metresOnPaper) =>
        text?.Split(':').Select(JsonFields.ParseNumber).ToArray() switch
        {
            null => 1,
            [> 0 and < Limits.Magnitude and double length] => length,
            [> 0 and double drawn, > 0 and double real] => metresOnPaper is > 0 and < double.PositiveInfinity
                ? metresOnPaper * real / drawn
                : throw new BadInputException(
                    "--scale: the drawing does not state its width on paper; give the length of one of its units"),
            _ => throw new BadInputException(
                "--scale takes the length of one unit of the drawing, such as 0.02, or its scale on paper, such as " +
                $"1:100, not {Quote.Of(text)}"),
        };

    /// <summary>
    /// A shape without a name takes that of a group that holds it alone, or the first text within it.
    /// </summary>
    private static List<SvgShape> Named(List<SvgShape> shapes, SvgShapes drawing)
    {
        Dictionary<string, int> members = new(shapes.SelectMany(shape => shape.Groups).CountBy(group => group));
        Dictionary<SvgShape, string> labels = new(ReferenceEqualityComparer.Instance);
        SvgShape[] smallestFirst = [.. shapes.OrderBy(shape => shape.Size.Length)];
        foreach ((string text, Point at) in drawing.Labels.Take(Limits.Rooms))
        {
            if (text.Any(char.IsLetterOrDigit) && Array.Find(smallestFirst, shape =>
                shape.BoxHolds(at) && shape.Regions.Exists(region => region.Outline.Surrounds(at))) is { } around)
            {
                labels.TryAdd(around, text);
            }
        }

        return [.. shapes.Select(shape => shape with
        {
            Name = shape.Name
                ?? (shape.Groups is [.., var group] && members[group] == 1 ? group : labels.GetValueOrDefault(shape)),
        })];
    }
}
