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

        /// <summary>Costs 1 everywhere, as a sensor does at its range, and so takes what no sensor reaches.</summary>
        internal static ReferenceAgent BeyondRanges() => new(false, 0, 0, true, 0, true, 1);

        /// <summary>
        /// The agent's values, with what the setting leaves open taken from the swarm. They are the old array itself if
        /// nothing has changed.
        /// </summary>
        internal float[] Place(float[]? old, float meanX, float meanY, float leastEigenvalue, float leastGain)
        {
            const int XAt = 0, YAt = 1, LambdaAt = 2;
            float x = AtMean ? meanX : X, y = AtMean ? meanY : Y;
            float lambda = HasLambda ? Lambda : leastEigenvalue / 2, gain = HasGain ? Gain : leastGain;
            bool isSame = old != null && old[XAt] == x && old[YAt] == y && old[LambdaAt] == lambda
                && old[AgentTable.GainAt] == gain;
            return isSame ? old! : new[] { x, y, lambda, 0, lambda, gain };
        }
    }
}
