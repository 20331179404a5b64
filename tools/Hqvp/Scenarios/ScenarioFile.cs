namespace Hqvp.Cli.Scenarios;

/// <summary>Reads a scenario or a table of positions, and checks the swarm as a whole.</summary>
internal static class ScenarioFile
{
    private const int WarningsOfOneKind = 10;

    /// <param name="workspace">Replaces the file's own workspace.</param>
    public static Scenario Read(string path, IReadOnlyList<Point>? workspace = null) =>
        At(path, () => Parse(TextFile.Read(path), workspace)) with { SourcePath = path };

    public static Scenario Parse(string text, IReadOnlyList<Point>? workspace = null)
    {
        Scenario scenario = JsonScenario.Parse(text);
        if (scenario.Agents.CountBy(agent => agent.Id).FirstOrDefault(id => id.Value > 1).Key is { } repeated)
        {
            throw new BadInputException($"the id \"{repeated}\" is repeated; every agent needs its own");
        }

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
        from agent in scenario.Agents
        group agent.Id by agent with { Id = "", Share = 1 } into twins
        let ids = twins.Order(StringComparer.Ordinal).ToList()
        from id in ids.Skip(1)
        select $"{id} has the same position, metric and gain as {ids[0]}, so its cell is empty";

    private static IEnumerable<string> Outsiders(Scenario scenario)
    {
        double tolerance = scenario.Size * Limits.Resolution;
        return scenario.Agents.Where(agent => Polygon.Beyond(scenario.Workspace, agent.Position) > tolerance)
            .Select(agent => $"{agent.Id} at {agent.Position} is outside the workspace");
    }

    private static List<string> Few(IEnumerable<string> warnings)
    {
        List<string> all = [.. warnings];
        return all.Count <= WarningsOfOneKind
            ? all
            : [.. all.Take(WarningsOfOneKind), $"the same goes for {all.Count - WarningsOfOneKind} more"];
    }
}
