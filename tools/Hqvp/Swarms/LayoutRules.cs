using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Swarms;

/// <summary>Holds the edits of a running swarm to what a scenario file may say. Nodes alone would take more.</summary>
internal static class LayoutRules
{
    /// <summary>Another agent with the same metric or range, gain and share.</summary>
    public static Agent Sibling(this Agent agent, string id, Point at) =>
        new(id, at.X, at.Y, agent.Xx, agent.Xy, agent.Yy, agent.Mu, agent.Share) { HasRange = agent.HasRange };

    /// <summary>The agent as its node would be after a change. A move takes it out of the room that it names.</summary>
    public static Agent With(this Agent agent, NodeChange change)
    {
        agent = agent with { Mu = Number(change.Mu, "the gain") ?? agent.Mu };
        agent = (Number(change.X, "x"), Number(change.Y, "y")) is (double x, double y)
            ? agent with { X = x, Y = y, Room = null }
            : agent;
        agent = change.Room is { } room ? agent with { Room = room == "" ? null : room } : agent;
        agent = Number(change.Share, "the share") is { } share ? agent.WithShare(share) : agent;
        return change.P is var (xx, xy, yy) ? agent.WithMatrix(xx, xy, yy) : agent;

        static double? Number(double? value, string name) =>
            value is null ? null : Limits.RequireNumber(value, name, $"{value}");
    }

    /// <summary>Refuses a change after which the layout could not be opened as a scenario.</summary>
    public static void RequireOpens(SwarmSnapshot swarm, string id, NodeChange change)
    {
        if (swarm.Find(id)?.Cell?.Agent is { } agent)
        {
            // Rounded as the node will hold and publish it.
            Matrix? held = change.P is var (xx, xy, yy) ? new(AsHeld(xx), AsHeld(xy), AsHeld(yy)) : null;
            RequireOpens(swarm, ScenarioFile.At("Nothing has changed", () => agent.With(change with { P = held })));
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
            throw new BadInputException($"Nothing has changed, since no scenario could hold that: {fault}.");
        }
    }

    private static double AsHeld(double value) => ScenarioSettings.AsWritten((float)value);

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
