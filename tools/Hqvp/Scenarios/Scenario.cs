namespace Hqvp.Cli.Scenarios;

/// <summary>The paper's agent 0 as the file gives it. A null stands for the default; for the place, the mean.</summary>
internal sealed record Reference(Point? At, double? Lambda, double? Mu);

/// <summary>A swarm in the file's own coordinates. The workspace is convex and runs anticlockwise.</summary>
internal sealed record Scenario(IReadOnlyList<Point> Workspace, Reference? Reference, IReadOnlyList<Agent> Agents)
{
    /// <summary>What the user should know about the file, though it can be solved.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The file that was read, or null for the built-in scenario.</summary>
    public string? SourcePath { get; init; }

    public double Area => Polygon.SignedArea(Workspace);

    public Point Min => Polygon.Bounds(Workspace).Min;

    public Point Max => Polygon.Bounds(Workspace).Max;

    /// <summary>The diagonal of the workspace's bounding box, from which tolerances are derived.</summary>
    public double Size => (Max - Min).Length;

    /// <summary>The 24 agents of the paper's simulation.</summary>
    public static Scenario Paper(IReadOnlyList<Point>? workspace = null)
    {
        using StreamReader reader = new(typeof(Scenario).Assembly.GetManifestResourceStream("paper.json")!);
        return ScenarioFile.Parse(reader.ReadToEnd(), workspace);
    }

    /// <summary>Agent 0 with its defaults filled in, or null if the swarm has none.</summary>
    public Agent? PlaceReference()
    {
        if (Reference is null || Agents.Count == 0)
        {
            return null;
        }

        Point at = Reference.At ?? new(Agents.Average(agent => agent.X), Agents.Average(agent => agent.Y));
        double lambda = Reference.Lambda ?? Agents.Min(agent => agent.LeastEigenvalue) / 2;
        return new("$reference", at.X, at.Y, lambda, 0, lambda, Reference.Mu ?? Agents.Min(agent => agent.Mu));
    }
}
