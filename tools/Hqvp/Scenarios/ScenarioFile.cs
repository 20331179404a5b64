using System.Text.RegularExpressions;

namespace Hqvp.Cli.Scenarios;

/// <summary>Reads a scenario or a table of positions, and checks the swarm as a whole.</summary>
internal static partial class ScenarioFile
{
    private const int WarningsOfOneKind = 10;

    /// <param name="workspace">Replaces the file's own workspace.</param>
    public static Scenario Read(string path, IReadOnlyList<Point>? workspace = null) =>
        At(path, () => Parse(TextFile.Read(path), workspace)) with { SourcePath = path };

    public static Scenario Parse(string text, IReadOnlyList<Point>? workspace = null)
    {
        Scenario scenario = JsonStart().IsMatch(text) ? JsonScenario.Parse(text) : TableScenario.Parse(text);
        CheckLambda(scenario);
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
        return scenario with { Warnings = [.. warnings, .. Few(Twins(scenario)), .. Few(Outsiders(scenario))] };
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

    /// <param name="place">Says where in the file the agent with an index stands.</param>
    public static void RequireDistinctIds(IReadOnlyList<Agent> agents, Func<int, string> place)
    {
        Dictionary<string, int> first = [];
        foreach ((int index, Agent agent) in agents.Index())
        {
            if (!first.TryAdd(agent.Id, index))
            {
                throw new BadInputException(
                    $"the id \"{agent.Id}\" is repeated ({place(first[agent.Id])} and {place(index)})");
            }
        }
    }

    /// <summary>The first of many warnings of one kind, and a count of the rest.</summary>
    public static List<string> Few(IEnumerable<string> warnings)
    {
        List<string> all = [.. warnings];
        return all.Count <= WarningsOfOneKind
            ? all
            : [.. all.Take(WarningsOfOneKind), $"the same goes for {all.Count - WarningsOfOneKind} more"];
    }

    // After any comments, an object or a list; but not a title such as [draft].
    [GeneratedRegex(@"\A(?>(\s+|//.*|/\*(?s:.*?)\*/)*)(\{|/\*|\[\s*[\[\]{])")]
    private static partial Regex JsonStart();

    // E_i is an ellipse only if P_i - lambda I is positive definite.
    private static void CheckLambda(Scenario scenario)
    {
        if (scenario.Reference?.Lambda is not { } lambda)
        {
            return;
        }

        if (lambda < Limits.Smallest)
        {
            throw new BadInputException($"reference: lambda must be positive, not {lambda}");
        }

        Agent flattest = scenario.Agents.MinBy(agent => agent.LeastEigenvalue)!;
        if ((float)lambda >= (float)flattest.LeastEigenvalue)
        {
            throw new BadInputException(
                $"reference: lambda {lambda} is too large: it must be less than the least eigenvalue in the swarm, " +
                $"which is {flattest.LeastEigenvalue:G7} (agent \"{flattest.Id}\")");
        }
    }

    private static IEnumerable<string> Twins(Scenario scenario) =>
        from twins in scenario.Twins()
        from twin in twins.Skip(1)
        select $"{twin.Id} has the same position, metric and gain as {twins[0].Id}, so its cell is empty";

    private static IEnumerable<string> Outsiders(Scenario scenario)
    {
        double tolerance = scenario.Size * Limits.Resolution;
        return scenario.Agents.Where(agent => Polygon.Beyond(scenario.Workspace, agent.Position) > tolerance)
            .Select(agent => $"{agent.Id} at {agent.Position} is outside the workspace");
    }
}
