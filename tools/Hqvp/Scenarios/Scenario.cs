using Hqvp.Geometry;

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

    /// <summary>The agents, grouped by position, matrix and gain. The first of each group keeps the cell.</summary>
    public IEnumerable<Agent[]> Twins() => Agents.GroupBy(agent => agent with { Id = "", Share = 1 })
        .Select(twins => twins.OrderBy(agent => agent.Id, StringComparer.Ordinal).ToArray());

    /// <summary>
    /// The agents that may have a cell, agent 0 among them. This leaves out later twins and whoever is dearer
    /// everywhere than another is anywhere, such as an agent whose position is in the wrong unit.
    /// </summary>
    public List<Agent> Contenders()
    {
        List<Agent> agents = [.. Twins().Select(twins => twins[0]).Append(PlaceReference()).OfType<Agent>()];
        double ceiling = agents.Min(agent => Workspace.Max(agent.Cost));
        return agents.FindAll(agent =>
            agent.Mu + agent.LeastEigenvalue * Math.Pow(Math.Max(0, Polygon.Beyond(Workspace, agent.Position)), 2)
            <= ceiling);
    }

    /// <summary>Agent 0 with its defaults filled in, or null if the swarm has none.</summary>
    public Agent? PlaceReference()
    {
        if (Reference is null || Agents.Count == 0)
        {
            return null;
        }

        Point at = Reference.At ?? MeanPosition();
        double lambda = Reference.Lambda ?? Agents.Min(agent => agent.LeastEigenvalue) / 2;
        return new(Ids.Reference, at.X, at.Y, lambda, 0, lambda, Reference.Mu ?? Agents.Min(agent => agent.Mu));
    }

    // The mean of a grid is its middle agent exactly; rounding must not give that agent a speck of a cell.
    private Point MeanPosition()
    {
        Point first = Agents[0].Position;
        Point mean = first + new Point(Agents.Average(a => a.X - first.X), Agents.Average(a => a.Y - first.Y));
        Point nearest = Agents.Select(agent => agent.Position).MinBy(position => (position - mean).Length);
        return (nearest - mean).Length <= 1e-14 * Agents.Max(agent => agent.Position.Length) ? nearest : mean;
    }
}
