using Hqvp.Cli.Scenarios.Formats;
using Hqvp.Cli.Scenarios.Systems;

namespace Hqvp.Cli.Scenarios;

/// <summary>Reads what --workspace and --rooms give.</summary>
internal static class WorkspaceFile
{
    /// <summary>Whether the option's text names a file. A rectangle starts with a number and has commas.</summary>
    public static bool IsPath(string text) => File.Exists(text) || !text.Contains(',') || char.IsLetter(text[0]);

    /// <summary>The walls of a rectangle or a file, in its own coordinates and unchecked.</summary>
    public static Draft ReadWorkspace(string text, ReadOptions options) => IsPath(text)
        ? Read(File.Exists(InputFile.OnDisk(text)) ? text : $"--workspace takes X0,Y0,X1,Y1 or a file; {text}", text, FileUse.Workspace, options)
        : new([]) { Walls = new([WorkspaceRules.ParseRectangle(text)], []), Name = "the --workspace" };

    public static Draft ReadRooms(string path, ReadOptions options) => Read(path, path, FileUse.Rooms, options);

    /// <summary>The walls for a running swarm, in its user's coordinates: in degrees if the file can be, or as given.</summary>
    public static Walls Read(string text, ReadOptions? options = null)
    {
        Draft given = ReadWorkspace(text, options ??= new());
        if (given.System.Kind == SystemKind.LikelyDegrees)
        {
            given = given with { System = CoordinateSystem.Unstated };
        }

        Draft draft = SystemRules.Align([given], options)[0];
        Walls walls = draft.Walls.Select(corner => draft.InDegrees
            ? corner with { X = TangentPlane.Unwrap(corner.X, draft.Walls.Outlines[0][0].X) }
            : corner);
        ScenarioFile.RequireMergeable(walls.Rings);
        (walls, string[] repairs) = ScenarioFile.At(text, () => walls.Repaired(new([], null, [])));
        foreach (string warning in draft.Warnings.Concat(repairs))
        {
            Console.Error.WriteLine($"warning: {warning}");
        }

        return walls;
    }

    private static Draft Read(string place, string path, FileUse use, ReadOptions options)
    {
        Draft draft = ScenarioFile.At(
            place, () => FileFormats.Read(InputFile.Open(path), use, options with { Columns = null, List = null }));
        return draft with { Name = path, Warnings = [.. draft.Warnings.Select(warning => $"{path}: {warning}")] };
    }
}
