using Hqvp.Geometry;

namespace Hqvp.Topology
{
    /// <summary>The swarm's setting for the paper's agent 0, whose cell is the coverage hole.</summary>
    internal sealed class ReferenceAgent
    {
        internal readonly bool AtMean;
        internal readonly float X;
        internal readonly float Y;
        internal readonly bool HasLambda;
        internal readonly float Lambda;
        internal readonly bool HasGain;
        internal readonly float Gain;

        internal ReferenceAgent(bool atMean, float x, float y, bool hasLambda, float lambda, bool hasGain, float gain)
        {
            AtMean = atMean;
            X = x;
            Y = y;
            HasLambda = hasLambda;
            Lambda = lambda;
            HasGain = hasGain;
            Gain = gain;
        }

        /// <summary>Writes the agent into a row, taking what the setting leaves open from the swarm.</summary>
        internal void Place(AgentTable table, int row, float meanX, float meanY, float leastEigenvalue, float leastGain)
        {
            float lambda = HasLambda ? Lambda : leastEigenvalue / 2;
            table.Set(row, AtMean ? meanX : X, AtMean ? meanY : Y, lambda, 0, lambda, HasGain ? Gain : leastGain);
        }
    }
}
