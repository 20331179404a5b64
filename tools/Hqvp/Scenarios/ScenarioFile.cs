using Hqvp.Cli.Scenarios.Documents;
using Hqvp.Cli.Scenarios.Tables;

namespace Hqvp.Cli.Scenarios;

/// <summary>Reads a scenario or a list of positions in any format, and checks the swarm as a whole.</summary>
internal static class ScenarioFile
{
    public static Scenario Read(string path, ReadOptions? options = null) =>
        At(path, () => Parse(TextFile.Read(path), options)) with { SourcePath = path };

    /// <param name="workspace">Replaces the file's own workspace.</param>
    public static Scenario Read(string path, IReadOnlyList<Point>? workspace) =>
        Read(path, new ReadOptions { Workspace = workspace is null ? null : new([workspace], []) });

    public static Scenario Parse(string text, ReadOptions? options = null)
    {
        options ??= new();
        Draft draft = Document.Parse(text) is { } root
            ? DocumentScenario.Read(root, options)
            : TextTable.Read(text, options);
        if (options.Workspace is { } given)
        {
            draft = draft with { Walls = given with { Obstacles = [.. draft.Walls.Obstacles, .. given.Obstacles] } };
        }

        draft = draft with { Rooms = options.Rooms ?? draft.Rooms };
        if (options.Range is { } range)
        {
            draft = draft with { Agents = [.. draft.Agents.Select(a => a.WithDefaultRange(SensingRange.Round(range)))] };
        }

        TangentPlane? plane = null;
        if (options.InDegrees ?? draft.InDegrees)
        {
            draft = SiteRules.Unwrapped(draft);
            SiteRules.RequireTogether(draft.Agents);
            (draft, plane) = SiteRules.Project(WithWorkspace(draft, inDegrees: true));
        }
        else
        {
            draft = options.InDegrees is null && draft.Agents.Count > 0
                ? draft.Warn(SiteRules.Suspicions(draft.Agents))
                : draft;
            draft = WithWorkspace(draft, inDegrees: false);
        }

        Scenario scenario = new Scenario([], draft.Reference, draft.Agents)
        {
            Density = draft.Density,
            Plane = plane,
            Warnings = draft.Warnings,
            Backdrop = draft.Backdrop,
        }.WithRooms(draft.Walls, draft.Rooms);
        if (options.Simplify)
        {
            scenario = scenario.Rooms.Count > 0
                ? scenario.WithSimplifiedRooms(Limits.SimplifiedCorners)
                : scenario.Simplified(Limits.SimplifiedCorners);
        }

        SwarmRules.RequireSolvable(scenario);
        return scenario with { Warnings = [.. scenario.Warnings, .. SwarmRules.Warnings(scenario)] };
    }

    /// <summary>Runs a step, and puts <paramref name="place"/> before the message of any bad input it finds.</summary>
    public static T At<T>(string place, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (BadInputException error)
        {
            throw new BadInputException($"{place}: {error.Message}");
        }
    }

    private static Draft WithWorkspace(Draft draft, bool inDegrees)
    {
        if (draft.Outlines.Any())
        {
            return draft;
        }

        (Point min, Point max) = WorkspaceRules.Around(draft.Agents);
        if (inDegrees)
        {
            (min, max) = (min with { Y = Math.Max(min.Y, -90) }, max with { Y = Math.Min(max.Y, 90) });
        }

        return (draft with { Walls = draft.Walls with { Outlines = [Polygon.Rectangle(min, max)] } }).Warn(
            "no workspace is given, so the agents' padded bounding box is used: " +
            $"--workspace {min.X},{min.Y},{max.X},{max.Y}");
    }
}
