using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Exact;

/// <summary>An agent in double precision. The reference agent is one too.</summary>
internal sealed record ExactAgent(string Id, double X, double Y, double Xx, double Xy, double Yy, double Mu)
{
    /// <summary>A scenario's agents, and last its reference agent or the rival for what is out of range.</summary>
    public static ExactAgent[] AllOf(Scenario scenario) =>
        [.. scenario.Everyone().Concat(scenario.HasRanges ? [Agent.OutOfRange] : []).Select(Of)];

    public static ExactAgent Of(Agent agent) => new(agent.Id, agent.X, agent.Y, agent.Xx, agent.Xy, agent.Yy, agent.Mu);

    public double Cost(double x, double y) =>
        Xx * (x - X) * (x - X) + 2 * Xy * (x - X) * (y - Y) + Yy * (y - Y) * (y - Y) + Mu;
}
