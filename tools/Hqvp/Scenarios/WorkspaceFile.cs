using Hqvp.Cli.Scenarios.Formats;
using Hqvp.Cli.Scenarios.Systems;

namespace Hqvp.Cli.Scenarios;

/// <summary>Reads what --workspace and --rooms give.</summary>
internal static class WorkspaceFile
{
    /// <summary>Whether the option's text names a file. A rectangle starts with a number and has commas.</summary>
    public static bool IsPath(string text) => File.Exists(text) || !text.Contains(',') || char.IsLetter(text[0]);

    /// <summary>The walls of a rectangle or a file, in its own coordinates and unchecked.</summary>
    public static Draft ReadWorkspace(string text, ReadOptions options) =>
        !IsPath(text) ? new([]) { Walls = new([WorkspaceRules.ParseRectangle(text)], []), Name = "the --workspace" }
        : Path.Exists(InputFile.OnDisk(text)) ? Read(text, FileUse.Workspace, options)
        : throw new BadInputException($"--workspace takes X0,Y0,X1,Y1 or a file; {text}: no such file");

    public static Draft ReadRooms(string path, ReadOptions options) => Read(path, FileUse.Rooms, options);

    /// <summary>The repaired walls for a running swarm, in its user's coordinates. It prints the warnings.</summary>
    /// <param name="options">InDegrees is true for a swarm in degrees. Null if there is no swarm yet.</param>
    public static Walls Read(string text, ReadOptions? options = null)
    {
        bool isInLengths = options is { InDegrees: not true };
        Draft given = ReadWorkspace(text, options ??= new());
        CoordinateSystem system =
            given.System.Kind == SystemKind.LikelyDegrees ? CoordinateSystem.Unstated : given.System;
        Draft draft = SystemRules.Align([given with { System = system }], options)[0];
        if (draft.InDegrees && isInLengths)
        {
            throw new BadInputException(
                $"{text} is in {system.Name}, and the swarm in lengths; give it with a scenario, or give --planar");
        }

        Walls walls = (draft.InDegrees ? SiteRules.Unwrapped(draft) : draft).Walls;
        FloorRepair.RequireMergeable(walls.Rings);
        (walls, string[] repairs) = ScenarioFile.At(text, () => walls.Repaired(new([], null, [])));
        foreach (string warning in draft.Warnings.Concat(repairs))
        {
            Console.Error.WriteLine($"warning: {warning}");
        }

        return walls;
    }

    private static Draft Read(string path, FileUse use, ReadOptions options)
    {
        Draft draft = ScenarioFile.At(
            path, () => FileFormats.Read(InputFile.Open(path), use, options with { Columns = null, List = null }));
        return draft with { Name = path, Warnings = [.. draft.Warnings.Select(warning => $"{path}: {warning}")] };
    }
}
