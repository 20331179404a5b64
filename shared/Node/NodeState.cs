namespace Hqvp.Nodes
{
    /// <summary>Whether a node is sure of its cell, or else the gravest reason why it is not.</summary>
    public enum NodeState
    {
        /// <summary>There is no connection to the broker. The cell rests on the peers last heard.</summary>
        Offline,

        /// <summary>Connected, but nothing has arrived for two heartbeats, not even the node's own.</summary>
        Silent,

        /// <summary>Another node uses the same id.</summary>
        DuplicateId,

        /// <summary>More peers matter than a table holds.</summary>
        TableFull,

        /// <summary>The cell outgrew one of the solver's buffers.</summary>
        Overflowed,

        /// <summary>A peer works with other swarm settings.</summary>
        SettingsDiffer,

        /// <summary>The node does not yet hear everyone who could change its cell.</summary>
        Widening,

        /// <summary>The swarm-wide values are not agreed yet.</summary>
        Agreeing,

        /// <summary>The cell is up to date, but peers that a full table passed over must be heard again.</summary>
        Recalling,

        /// <summary>Something has changed, and the cell or the node's own record is about to follow.</summary>
        Solving,

        /// <summary>No agent that the node does not hear can change the cell.</summary>
        Certified,
    }
}
