using Hqvp.Cli.Scenarios.Formats;
using Hqvp.Cli.Scenarios.Systems;

namespace Hqvp.Cli.Scenarios;

/// <summary>
/// The one path from files of any format to a scenario: read, align, project, repair, merge and check.
/// </summary>
internal static class ScenarioFile
{
    public static Scenario Read(string path, ReadOptions? options = null)
    {
        Draft ReadOwn(ReadOptions given) => FileFormats.Read(InputFile.Open(path), FileUse.Agents, given);
        return At(path, () => Build(path, options ?? new(), ReadOwn)) with { SourcePath = InputFile.OnDisk(path) };
    }

    /// <param name="workspace">Replaces the file's own workspace.</param>
    public static Scenario Read(string path, IReadOnlyList<Point>? workspace) =>
        Read(path, new ReadOptions { Workspace = workspace is null ? null : new([workspace], []) });

    /// <summary>Reads a text of any format. It opens no file that the text names.</summary>
    public static Scenario Parse(string text, ReadOptions? options = null) =>
        Build("the scenario", options ?? new(), given => FileFormats.Read(text, _ => null, FileUse.Agents, given));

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

    /// <summary>The agents' file and the plans as one draft, in one coordinate system.</summary>
    private static Draft ReadAll(string name, ReadOptions options, Func<ReadOptions, Draft> read)
    {
        Draft? workspace = options.WorkspacePlan
            ?? (options.Workspace is { } walls ? new([]) { Walls = walls, Name = "the workspace" } : null);
        Draft[] plans = [.. ((Draft?[])[workspace, options.RoomsPlan]).OfType<Draft>()];
        Draft own = read(options with
        {
            Features = plans.Length == 0 ? options.Features : [],
            PlanHasFloors = plans.Any(plan => plan.HasFloors),
        });
        if ((options.Scale is not null || options.Flip) && !plans.Append(own).Any(draft => draft.IsDrawing))
        {
            throw new BadInputException("--scale and --flip apply to an SVG drawing, and none is given");
        }

        // What another file replaces must have no say in the choice of a system.
        own = own with
        {
            Name = name,
            Walls = workspace is null ? own.Walls : new([], own.Walls.Obstacles),
            Rooms = options.RoomsPlan is null ? own.Rooms : [],
        };
        return SystemRules.Align([own, .. plans], options).Aggregate(Joined).WithKnownRooms();
    }

    private static Scenario Build(string name, ReadOptions options, Func<ReadOptions, Draft> read)
    {
        Draft draft = ReadAll(name, options, read);
        if (options.Range is { } range)
        {
            SensingRange round = SensingRange.Round(range);
            draft = draft with { Agents = [.. draft.Agents.Select(agent => agent.WithDefaultRange(round))] };
        }

        TangentPlane? plane = null;
        if (draft.InDegrees)
        {
            draft = SiteRules.Unwrapped(draft);
            (draft, plane) = SiteRules.Project(WithWorkspace(draft));
        }
        else
        {
            bool isOpen = options is { InDegrees: null, Crs: null } && draft.System.Kind == SystemKind.Unstated;
            draft = WithWorkspace(isOpen ? draft.Warn(SiteRules.Suspicions(draft.Agents)) : draft);
        }

        Scenario scenario = WithFloor(
            new([], draft.Reference, draft.Agents)
            {
                Density = draft.Density,
                Plane = plane,
                Warnings = draft.Warnings,
                Backdrop = draft.Backdrop,
            },
            draft);
        if (options.Simplify)
        {
            scenario = scenario.Rooms.Count > 0
                ? scenario.WithSimplifiedRooms(Limits.SimplifiedCorners)
                : scenario.Simplified(Limits.SimplifiedCorners);
        }

        SwarmRules.RequireSolvable(scenario);
        return scenario with { Warnings = [.. scenario.Warnings, .. SwarmRules.Warnings(scenario)] };
    }

    /// <summary>A plan brings its outlines or its rooms, and its obstacles are added.</summary>
    private static Draft Joined(Draft draft, Draft plan) => draft.Warn(plan.Warnings) with
    {
        Walls = (plan.Walls.Outlines.Count > 0 ? plan.Walls : draft.Walls) with
        {
            Obstacles = [.. draft.Walls.Obstacles, .. plan.Walls.Obstacles],
        },
        Rooms = plan.Rooms.Count > 0 ? plan.Rooms : draft.Rooms,
    };

    private static Scenario WithFloor(Scenario scenario, Draft draft)
    {
        FloorRepair.RequireMergeable([.. draft.Walls.Rings, .. draft.Rooms.SelectMany(room => room.Walls.Rings)]);
        (Walls walls, string[] repairs) = At("the workspace", () => draft.Walls.Repaired(scenario));
        List<string> roomRepairs = [];
        DrawnRoom[] rooms = [.. draft.Rooms.Select(room =>
        {
            string place = $"room {Quote.Of(room.Name)}";
            (Walls repaired, string[] warnings) = At(place, () => room.Walls.Repaired(scenario, mayVanish: true));
            roomRepairs.AddRange(warnings.Select(warning => $"{place}: {warning}"));
            return room with { Walls = repaired };
        }).Where(room => room.Walls.Outlines.Count > 0)];
        if (rooms.Length == 0 && walls.Outlines.Count == 0)
        {
            throw new BadInputException("no room encloses any area");
        }

        return (scenario with { Warnings = [.. scenario.Warnings, .. repairs, .. SwarmRules.Few(roomRepairs)] })
            .WithRooms(walls, rooms);
    }

    private static Draft WithWorkspace(Draft draft)
    {
        if (draft.Outlines.Any())
        {
            return draft;
        }

        if (draft.Agents.Count == 0)
        {
            throw new BadInputException("there is no floor: give a \"workspace\", \"rooms\", --workspace or --rooms");
        }

        (Point min, Point max) = WorkspaceRules.Around(draft.Agents);
        if (draft.InDegrees)
        {
            SiteRules.RequireTogether(draft.Agents);
            (min, max) = (min with { Y = Math.Max(min.Y, -90) }, max with { Y = Math.Min(max.Y, 90) });
        }

        return (draft with { Walls = draft.Walls with { Outlines = [Polygon.Rectangle(min, max)] } }).Warn(
            "no workspace is given, so the agents' padded bounding box is used: " +
            $"--workspace {min.X},{min.Y},{max.X},{max.Y}");
    }
}
