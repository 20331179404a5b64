using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Swarms;

/// <summary>Holds the edits of a running swarm to what a scenario file may say. Nodes alone would take more.</summary>
internal static class LayoutRules
{
    /// <summary>Another agent with the same metric or range, gain and share.</summary>
    public static Agent Sibling(this Agent agent, string id, Point at) =>
        new(id, at.X, at.Y, agent.Xx, agent.Xy, agent.Yy, agent.Mu, agent.Share) { HasRange = agent.HasRange };

    /// <summary>Refuses a change after which the layout could not be opened as a scenario.</summary>
    public static void RequireOpens(SwarmSnapshot swarm, string id, NodeChange change)
    {
        if (swarm.Find(id)?.Cell?.Agent is { } agent)
        {
            RequireOpens(swarm, Changed(agent, change));
        }
    }

    /// <param name="agent">Is added to the swarm, or replaces the node with its id.</param>
    public static void RequireOpens(SwarmSnapshot swarm, Agent agent)
    {
        if (swarm.Settings is not { Site: var site })
        {
            return;
        }

        Agent[] now = [.. swarm.Nodes.Select(node => node.Cell?.Agent).OfType<Agent>()];

        // Where a command from elsewhere has spoilt the layout, each step of mending it must be let through.
        if (FindFault(site with { Agents = [.. now.Where(other => other.Id != agent.Id), agent] }) is { } fault
            && (now.Length == 0 || FindFault(site with { Agents = now }) is null))
        {
            throw new BadInputException($"No scenario could hold that, so nothing has changed: {fault}.");
        }
    }

    private static Agent Changed(Agent agent, NodeChange change)
    {
        try
        {
            agent = agent with { X = change.X ?? agent.X, Y = change.Y ?? agent.Y, Mu = change.Mu ?? agent.Mu };
            agent = change.Share is { } share ? agent.WithShare(share) : agent;

            // Rounded as the node will hold and publish it.
            return change.P is var (xx, xy, yy) ? agent.WithMatrix(AsHeld(xx), AsHeld(xy), AsHeld(yy)) : agent;
        }
        catch (BadInputException error)
        {
            throw new BadInputException($"{agent.Id} is not changed: {error.Message}.");
        }

        static double AsHeld(double value) => ScenarioSettings.AsWritten((float)value);
    }

    private static string? FindFault(Scenario layout)
    {
        try
        {
            SwarmRules.RequireSolvable(layout);
            return null;
        }
        catch (BadInputException error)
        {
            return error.Message;
        }
    }
}
