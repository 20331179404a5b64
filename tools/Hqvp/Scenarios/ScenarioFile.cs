using System.Text.RegularExpressions;

namespace Hqvp.Cli.Scenarios;

/// <summary>Reads a scenario or a table of positions, and checks the swarm as a whole.</summary>
internal static partial class ScenarioFile
{
    /// <param name="workspace">Replaces the file's own workspace.</param>
    public static Scenario Read(string path, IReadOnlyList<Point>? workspace = null) =>
        At(path, () => Parse(TextFile.Read(path), workspace)) with { SourcePath = path };

    public static Scenario Parse(string text, IReadOnlyList<Point>? workspace = null)
    {
        Scenario scenario = JsonStart().IsMatch(text) ? JsonScenario.Parse(text) : TableScenario.Parse(text);
        List<string> warnings = [.. scenario.Warnings];
        workspace ??= scenario.Workspace.Count > 0 ? WorkspaceRules.Clean(scenario.Workspace) : null;
        if (workspace is null)
        {
            workspace = WorkspaceRules.Around(scenario.Agents);
            (Point min, Point max) = Polygon.Bounds(workspace);
            warnings.Add(
                "no workspace is given, so the agents' padded bounding box is used: " +
                $"--workspace {min.X},{min.Y},{max.X},{max.Y}");
        }

        scenario = scenario with { Workspace = workspace };
        SwarmRules.RequireSolvable(scenario);
        return scenario with { Warnings = [.. warnings, .. SwarmRules.Warnings(scenario)] };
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

    // After any comments, an object or a list; but not a title such as [draft].
    [GeneratedRegex(@"\A(?>(\s+|//.*|/\*(?s:.*?)\*/)*)(\{|/\*|\[\s*[\[\]{])")]
    private static partial Regex JsonStart();
}
