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
        (Point corner, Point page) =
            SvgPath.Numbers(root.Value("viewBox") ?? "") is [var x, var y, > 0 and var width, > 0 and var height]
                ? (new Point(x, y), new Point(width, height))
                : (default, paper);
        SvgShapes drawing = new(root, frame with { Page = page });
        if (drawing.Shapes.Count == 0)
        {
            throw new BadInputException(
                "the drawing has no closed shape: draw each room over it as a rectangle or a closed path");
        }

        (Point min, Point max) = Polygon.Bounds([.. drawing.Shapes.SelectMany(shape => (Point[])[shape.Bounds.Min, shape.Bounds.Max])]);
        double scale = ReadScale(options.Scale, paper.X / SvgFrame.UnitsPerMetre / page.X);
        double bottom = page.Y > 0 ? corner.Y + page.Y : max.Y;
        Point ToPlan(Point at) => (options.Flip ? at with { Y = bottom - at.Y } : at) * scale;
        bool IsDot(SvgShape shape) => shape.Element.Tag() is "circle" or "ellipse"
            && shape.Bounds.Max.X - shape.Bounds.Min.X < Dot * Math.Max(page.Length, (max - min).Length);
        bool IsBackground(SvgShape shape) => shape.Element.Tag() == "rect"
            && (shape.Name?.Contains("background", StringComparison.OrdinalIgnoreCase) ?? true)
            && page.Length > 0 && (shape.Bounds.Max - shape.Bounds.Min) is var size
            && size.X >= 0.999 * page.X && size.Y >= 0.999 * page.Y;

        List<string> warnings = options.Scale is not null ? [] : [
            $"no --scale is given, so lengths are the drawing's own units: its shapes span {max.X - min.X:G4} by " +
            $"{max.Y - min.Y:G4}"];
        ILookup<bool, SvgShape> byIsObstacle = drawing.Shapes.ToLookup(shape => shape.Groups.Append(shape.Name)
            .Any(name => name?.Contains("obstacle", StringComparison.OrdinalIgnoreCase) == true));
        List<SvgShape> areas = [.. byIsObstacle[false].Where(shape => !IsDot(shape))];
        if (!areas.TrueForAll(IsBackground) && areas.RemoveAll(IsBackground) > 0)
        {
            warnings.Add("a rectangle that fills the page is left out as the background; name it to keep it");
        }

        areas = Named(areas, drawing);
        if (use == FileUse.Rooms && options.Features.Count == 0 && areas.Exists(shape => shape.Name is not null)
            && areas.RemoveAll(shape => shape.Name is null) is > 0 and int unnamed)
        {
            warnings.Add($"shapes without a name are no rooms, and are left out: {unnamed}");
        }

        Feature ToFeature(SvgShape shape, int index) =>
            new($"shape {index + 1}", shape.Name is null ? [] : [new("name", shape.Name)]) { Groups = shape.Groups };
        IEnumerable<Region> Regions(SvgShape shape) => shape.Regions.Select(region => region.Select(ToPlan));
        return new(
            [
                .. areas.Select((shape, i) => ToFeature(shape, i) with { Regions = [.. Regions(shape)] }),
                .. byIsObstacle[false].Where(IsDot).Select((dot, i) => ToFeature(dot, areas.Count + i) with
                {
                    Points = [ToPlan((dot.Bounds.Min + dot.Bounds.Max) * 0.5)],
                }),
            ],
            CoordinateSystem.Local)
        {
            Obstacles = [.. byIsObstacle[true].SelectMany(Regions)],
            Warnings = warnings,
        };
    }

    /// <summary>Reads the length of one unit of the drawing, or a scale on paper such as 1:100, which gives metres.</summary>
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

    /// <summary>A shape without a name takes that of a group that holds it alone, or the first text within it.</summary>
    private static List<SvgShape> Named(List<SvgShape> shapes, SvgShapes drawing)
    {
        Dictionary<string, int> members = new(shapes.SelectMany(shape => shape.Groups).CountBy(group => group));
        Dictionary<SvgShape, string> labels = new(ReferenceEqualityComparer.Instance);
        SvgShape[] smallestFirst = [.. shapes.OrderBy(shape => (shape.Bounds.Max - shape.Bounds.Min).Length)];
        foreach ((string text, Point at) in drawing.Labels.Where(label => label.Text.Any(char.IsLetterOrDigit)).Take(Limits.Rooms))
        {
            if (Array.Find(smallestFirst, shape => shape.Bounds is var (min, max)
                && at.X > min.X && at.X < max.X && at.Y > min.Y && at.Y < max.Y
                && shape.Regions.Exists(region => region.Outline.Surrounds(at))) is { } around)
            {
                labels.TryAdd(around, text);
            }
        }

        return [.. shapes.Select(shape => shape with
        {
            Name = shape.Name ?? (shape.Groups is [.., var group] && members[group] == 1 ? group : labels.GetValueOrDefault(shape)),
        })];
    }
}
