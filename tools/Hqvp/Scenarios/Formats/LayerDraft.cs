using System.Text.RegularExpressions;
using Hqvp.Cli.Scenarios.Documents;
using Hqvp.Cli.Scenarios.Tables;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>The one way from a layer to agents, a workspace or rooms.</summary>
internal static class LayerDraft
{
    // A line is a boundary if its ends are nearer than this part of its extent, as those of a walk round a field are.
    private const double GreatestGap = 0.1;

    // The properties that may name a polygon, the likeliest first. The first two need not tell all apart.
    private static readonly Regex[] NameKeys = [.. ((string[])
    [
        "^name$", "^(room|zone)(name)?$", "name|^nom(bre|e)?$|^label$|^title$", "^(id|ref|code)$", "id$|code", "",
    ]).Select(pattern => new Regex(pattern))];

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
        areas = OnFloor(areas, options.Floor) is var onFloor && options.Features.Count > 0
            ? Picked(onFloor, options)
            : onFloor;
        IReadOnlyList<IReadOnlyList<Point>> obstacles = [.. layer.Obstacles.Select(region => region.Outline)];
        if (use == FileUse.Rooms)
        {
            return WithRooms(draft with { Walls = new([], obstacles) }, areas, options);
        }

        draft = draft with { Walls = Walls.Of(areas.SelectMany(area => area.Regions)) with { Obstacles = obstacles } };
        return use == FileUse.Workspace && areas.Count > 1 && options.Features.Count == 0
            && NameKey(areas, options) is { } key && ValueOf(areas[0], key) is [_, ..] first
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
        // The geometry overrules properties that repeat it.
        HashSet<string> positions = [.. Titles(layer.Features).Where(title => new TableColumns([title]) is var named
            && (named.Has(Field.X) || named.Has(Field.Y) || named.Has(Field.Lat) || named.Has(Field.Lon)))];

        // With an exponent, no number can be taken for one with a thousands separator.
        List<Record> records = [..
            from feature in layer.Features
            from at in feature is { Points: [], Regions: [], Lines: [] }
                ? [null]
                : feature.Points.Select(point => (Point?)point)
            select new Record(feature.Place, [
                .. feature.Properties.Where(entry => !positions.Contains(entry.Title)),
                new("x", $"{at?.X:E16}"),
                new("y", $"{at?.Y:E16}")])];
        options = options with { InDegrees = null };
        Draft draft = TableScenario.Read(RecordTable.Of(records, options), options);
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

    private static List<Feature> Picked(List<Feature> areas, ReadOptions options)
    {
        static bool Matches(Feature area, string wanted) => area.Properties
            .SelectMany(entry => (string[])[entry.Text, $"{entry.Title}={entry.Text}"]).Concat(area.Groups)
            .Contains(wanted, StringComparer.OrdinalIgnoreCase);
        if (options.Features.FirstOrDefault(wanted => !areas.Exists(area => Matches(area, wanted))) is { } missing)
        {
            string? key = NameKey(areas, options);
            string[] names = [.. areas.Select(area => key is null ? "" : ValueOf(area, key))
                .Concat(areas.SelectMany(area => area.Groups)).Where(name => name != "").Distinct()
                .OrderByDescending(name => name.Contains(missing, StringComparison.OrdinalIgnoreCase))];
            throw new BadInputException($"--feature: no polygon is called {Quote.Of(missing)}; " +
                (names.Length == 0 ? "none has a name" : $"there are {Quote.List(names.Select(Quote.Of))}"));
        }

        return areas.FindAll(area => options.Features.Any(wanted => Matches(area, wanted)));
    }

    private static Draft WithRooms(Draft draft, List<Feature> areas, ReadOptions options)
    {
        if (areas.Count > Limits.Rooms)
        {
            throw new BadInputException($"there are {areas.Count} rooms; the limit is {Limits.Rooms}");
        }

        string? key = NameKey(areas, options);
        string[] given = [.. areas.Select(area => key is null ? "" : ValueOf(area, key))];
        HashSet<string> taken = [];
        List<DrawnRoom> rooms = [];
        foreach ((int index, Feature area) in areas.Index())
        {
            // The rest of a name's length is left for the number that tells two of one name apart.
            string stem = string.Concat(Regex.Replace(given[index], @"[\s\p{Cc}]+", " ").TrimStart('$', '=', ' ')
                .Take(Limits.RoomNameLength - " 9999".Length)) is [_, ..] usable ? usable : $"room-{index + 1}";
            string name = stem;
            for (int copy = 2; (name != given[index] && given.Contains(name)) || !taken.Add(name); copy++)
            {
                name = $"{stem} {copy}";
            }

            rooms.Add(new(name, Walls.Of(area.Regions)));
        }

        string[] made = [.. rooms.Index().Where(room => room.Item.Name != given[room.Index])
            .Select(room => $"{areas[room.Index].Place} is {Quote.Of(room.Item.Name)}")];
        bool isGuess = key is not null && options.RoomNames is null
            && !NameKeys[..2].Any(name => name.IsMatch(TableColumns.Squeeze(key)));
        return (draft with { Rooms = rooms })
            .Warn(isGuess ? [$"the rooms are named by {Quote.Of(key!)}; --room-names picks another property"] : [])
            .Warn(made.Length == 0 ? [] : [$"each room needs a name of its own, so {Quote.List(made)}"]);
    }

    /// <summary>The property that names the polygons; null if none does.</summary>
    private static string? NameKey(List<Feature> areas, ReadOptions options)
    {
        string[] titles = [.. Titles(areas).Take(Limits.Columns)];
        if (options.RoomNames is { } chosen)
        {
            return Array.Find(titles, title => title.Equals(chosen, StringComparison.OrdinalIgnoreCase))
                ?? throw new BadInputException(
                    $"--room-names: no polygon has the property {Quote.Of(chosen)}" +
                    (titles.Length == 0 ? "" : $"; they have {Quote.List(titles.Select(Quote.Of))}"));
        }

        bool Serves(string title, int rank) => areas.Select(area => ValueOf(area, title)).ToList() is var names
            && (rank < 2 ? names.Exists(name => name != "") : !names.Contains("")
                && names.Distinct().Count() == names.Count
                && (rank < NameKeys.Length - 1 || !names.TrueForAll(TableNumbers.IsNumber)));
        return NameKeys
            .SelectMany((key, rank) => titles.Where(title => key.IsMatch(TableColumns.Squeeze(title)) && Serves(title, rank)))
            .FirstOrDefault();
    }

    private static IEnumerable<string> Titles(IEnumerable<Feature> features) =>
        features.SelectMany(feature => feature.Properties, (_, entry) => entry.Title).Distinct();

    private static string ValueOf(Feature feature, string title) =>
        feature.Properties.FirstOrDefault(entry => entry.Title == title)?.Text ?? "";
}
