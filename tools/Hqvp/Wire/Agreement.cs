using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Cli.Wire;

/// <summary>Tells from the outlines alone whether the nodes have caught up with each other.</summary>
internal static class Agreement
{
    /// <summary>Of the workspace's width: what summing in single precision can cost the mean.</summary>
    private const double MeanTolerance = 1e-5;

    /// <summary>
    /// Null if every node solved with the swarm's settings, its neighbours' current values, and the least values and
    /// the mean of exactly these nodes. Otherwise the first thing found that is out of step.
    /// </summary>
    /// <param name="leastPeers">Nodes with no outline. The mean and the least values may leave them out.</param>
    public static string? FindDisagreement(
        IReadOnlyDictionary<string, OutlineMessage> liveNodes,
        SwarmSettings settings,
        IReadOnlyDictionary<string, AgentValues>? leastPeers = null)
    {
        Dictionary<string, AgentValues> solving = liveNodes.ToDictionary(node => node.Key, node => node.Value.Agent);
        Dictionary<string, AgentValues> all = new(leastPeers is null ? solving : solving.Concat(leastPeers));
        return (FindOtherSwarmValues(liveNodes, settings, all.Values) is null
                ? null
                : FindOtherSwarmValues(liveNodes, settings, solving.Values))
            ?? FindOtherNeighbor(liveNodes, all);
    }

    private static string? FindOtherSwarmValues(
        IReadOnlyDictionary<string, OutlineMessage> liveNodes, SwarmSettings settings, ICollection<AgentValues> agents)
    {
        if (liveNodes.Count == 0)
        {
            return null;
        }

        float leastEigenvalue = agents.Min(a => new Metric(a.Xx, a.Xy, a.Yy, 0).LeastEigenvalue);
        float leastGain = agents.Min(agent => agent.Mu);
        double meanX = agents.Average(agent => (double)agent.X);
        double meanY = agents.Average(agent => (double)agent.Y);
        double slack = MeanTolerance * Math.Max(
            settings.Workspace.Size, agents.Max(agent => Math.Max(Math.Abs(agent.X), Math.Abs(agent.Y))));
        AgentValues? reference = liveNodes.Values.First().Reference;

        foreach ((string id, OutlineMessage outline) in liveNodes)
        {
            if (outline.SettingsDigest != settings.Digest)
            {
                return $"{id} solved with other swarm settings";
            }

            // A board's square root may differ from this machine's in the last bits.
            if (Math.Abs(outline.LeastEigenvalue - leastEigenvalue) > 1e-4 * leastEigenvalue
                || outline.LeastGain != leastGain)
            {
                return $"{id} does not have the swarm's least eigenvalue and gain";
            }

            if (outline.Reference != reference
                || (settings.Reference is { AtMean: true }
                    && (reference is null || double.Hypot(reference.X - meanX, reference.Y - meanY) > slack)))
            {
                return $"{id} does not have the swarm's reference agent";
            }
        }

        return null;
    }

    private static string? FindOtherNeighbor(
        IReadOnlyDictionary<string, OutlineMessage> liveNodes, Dictionary<string, AgentValues> all)
    {
        foreach ((string id, OutlineMessage outline) in liveNodes)
        {
            foreach (OutlineNeighbor neighbor in outline.Neighbors.Where(neighbor => neighbor.Id != Ids.Reference))
            {
                if (!all.TryGetValue(neighbor.Id, out AgentValues? other))
                {
                    return $"{id} still borders on {neighbor.Id}, which is not there";
                }

                if (other.Digest != neighbor.Digest)
                {
                    return $"{id} solved with other values than {neighbor.Id} has";
                }
            }
        }

        return null;
    }
}
