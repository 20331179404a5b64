namespace Hqvp.Goals.Balancing
{
    /// <summary>Why the leader has called a rest.</summary>
    internal enum Verdict
    {
        /// <summary>Every node has its share, except identical agents.</summary>
        Reached,

        /// <summary>It has done what it can, and each node can tell whether it has its share.</summary>
        GaveUp,

        /// <summary>The reference agent has the whole floor.</summary>
        NothingCovered,

        /// <summary>There is a reference agent, and nodes that do not answer would not agree on its gain.</summary>
        Outsiders,

        /// <summary>The leader is of release 0.2.0, and its heap is too small for a swarm of this size.</summary>
        NoMemory,
    }
}
