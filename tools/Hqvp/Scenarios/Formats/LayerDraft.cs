using Hqvp.Cli.Scenarios.Documents;
using Hqvp.Cli.Scenarios.Tables;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>The one way from a layer to agents, a workspace or rooms.</summary>
internal static class LayerDraft
{
    // A line is a boundary if its ends are nearer than this part of its extent, as those of a walk round a field are.
    private const double GreatestGap = 0.1;

    public static Draft ToDraft(this Layer layer, FileUse use, ReadOptions options)
    {
        layer.RequireInRange();
        Draft draft = use == FileUse.Agents && layer.Features.Any(feature => feature.Points.Count > 0)
            ? ReadAgents(layer, options)
            : new([]);
        if (use == FileUse.Agents && draft.Agents.Count == 0 && !options.AllowNoAgents)
        {
            throw new BadInputException("it has no points to be agents; give it as --workspace, with a file of agents");
        }

        draft = (draft with { System = layer.System }).Warn(layer.Warnings);
        List<Feature> areas = [.. layer.Features.Where(feature => feature.Regions.Count > 0)];
        if (areas.Count == 0 && draft.Agents.Count == 0)
        {
            areas = Loops(layer);
        }

        draft = draft with { HasFloors = areas.Exists(area => FloorsOf(area).Any()) };
        areas = FeatureNames.Picked(OnFloor(areas, options.Floor), options.Features);
        IReadOnlyList<IReadOnlyList<Point>> obstacles = [.. layer.Obstacles.Select(region => region.Outline)];
        if (use == FileUse.Rooms)
        {
            (string[] names, List<string> warnings) = areas.Count <= Limits.Rooms
                ? FeatureNames.ForRooms(areas, options.RoomNames)
                : throw new BadInputException($"there are {areas.Count} rooms; the limit is {Limits.Rooms}");
            return draft.Warn(warnings) with
            {
                Walls = new([], obstacles),
                Rooms = [.. names.Zip(areas, (name, area) => new DrawnRoom(name, Walls.Of(area.Regions)))],
            };
        }

        draft = draft with { Walls = Walls.Of(areas.SelectMany(area => area.Regions)) with { Obstacles = obstacles } };
        return use == FileUse.Workspace && areas.Count > 1 && options.Features.Count == 0
            && areas[0].ValueOf(FeatureNames.NameKey(areas)) is [_, ..] first
            ? draft.Warn($"the {areas.Count} polygons are merged into one workspace; to pick some, name them, as " +
                $"with --feature {Quote.ForShell(first)}")
            : draft;
    }

    private static void RequireInRange(this Layer layer)
    {
        foreach (Feature feature in layer.Features)
        {
            if (!feature.Regions.SelectMany(region => region.Rings).Concat(feature.Lines).Append(feature.Points)
                .All(points => points.All(point => point.Length <= Limits.Magnitude)))
            {
                throw new BadInputException(
                    $"{feature.Place}: a coordinate must be a number within {Limits.Magnitude:0e0} of zero");
            }
        }
    }

    private static Draft ReadAgents(Layer layer, ReadOptions options)
    {
        // The geometry overrules properties that repeat it, and ArcGIS gives every new point the Id 0.
        Feature[] points = [.. layer.Features.Where(feature => feature.Points.Count > 0)];
        bool IsBlankId(string title) =>
            title == "Id" && points.Length > 1 && points.All(at => at.ValueOf(title) == "0");
        HashSet<string> unused = [.. layer.Features.Titles().Where(title => IsBlankId(title)
            || ((Field[])[Field.X, Field.Y, Field.Lat, Field.Lon]).Any(new TableColumns([title]).Has))];

        // With an exponent, no number can be taken for one with a thousands separator.
        List<Record> records = [..
            from feature in layer.Features
            from at in feature is { Points: [], Regions: [], Lines: [] }
                ? [null]
                : feature.Points.Select(point => (Point?)point)
            select new Record(feature.Place, [
                .. feature.Properties.Where(entry => !unused.Contains(entry.Title)),
                new("x", $"{at?.X:E16}"),
                new("y", $"{at?.Y:E16}")])];
        options = options with { InDegrees = null };
        Draft draft = TableScenario.Read(RecordTable.Of(records, options) with { NamesMayRepeat = true }, options);
        string[] lines = [.. layer.Features.Where(feature => feature.Lines.Count > 0)
            .Select(feature => $"{feature.Place} (\"LineString\")")];
        return lines.Length == 0 ? draft : draft.Warn($"skipped as no point or polygon: {Quote.List(lines)}");
    }

    private static List<Feature> Loops(Layer layer)
    {
        static bool IsLoop(IReadOnlyList<Point> line) => line.Count > 3 && Polygon.Bounds(line) is var (min, max)
            && (line[0] - line[^1]).Length <= GreatestGap * (max - min).Length;
        List<Feature> loops = [.. layer.Features.Where(feature => feature.Lines.Any(IsLoop)).Select(feature =>
            feature with { Regions = [.. feature.Lines.Where(IsLoop).Select(line => new Region(line, []))] })];
        return loops.Count > 0 ? loops : throw new BadInputException(
            "there is no polygon in it" + (layer.Features.Any(feature => feature.Lines.Count > 0)
                ? ", and no line that ends where it starts"
                : ""));
    }

    private static IEnumerable<string> FloorsOf(Feature area) => area.Properties
        .Where(entry => TableColumns.Squeeze(entry.Title) is "floor" or "storey" or "level")
        .SelectMany(entry => entry.Text.Split(TableScenario.ListSeparator));

    private static List<Feature> OnFloor(List<Feature> areas, string? wanted)
    {
        List<Feature> kept = areas.FindAll(area => wanted is null || !FloorsOf(area).Any()
            || FloorsOf(area).Any(floor => TableScenario.IsFloor(floor, wanted)));
        return kept.Count > 0 || areas.Count == 0 ? kept : throw new BadInputException(
            $"--floor: no polygon is on {Quote.Of(wanted!)}; the floors are " +
            Quote.List(areas.SelectMany(FloorsOf).Distinct().Select(Quote.Of)));
    }
}
