namespace Hqvp.Goals.Balancing
{
    /// <summary>
    /// What the swarm covered at its configured gains. Every node remembers it, so that it outlives the leader that
    /// measured it and is never measured again on balanced cells, which would let it creep.
    /// </summary>
    internal sealed class Coverage
    {
        internal float Mass { get; private set; }

        /// <summary>How many nodes it was measured with; 0 if it is not known.</summary>
        internal int NodeCount { get; private set; }

        internal void Set(float mass, int nodeCount)
        {
            Mass = mass;
            NodeCount = nodeCount;
        }
    }
}
