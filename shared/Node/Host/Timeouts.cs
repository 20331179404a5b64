namespace Hqvp.Nodes
{
    /// <summary>Every time that follows from the swarm's heartbeat, in milliseconds. Immutable.</summary>
    internal sealed class Timeouts
    {
        internal readonly int Heartbeat;

        /// <summary>How long a record stands if it is not repeated.</summary>
        internal readonly int Lease;

        /// <summary>A node that has heard nothing for this long is cut off.</summary>
        internal readonly int Silence;

        internal Timeouts(int heartbeatMillis)
        {
            Heartbeat = heartbeatMillis;
            Lease = heartbeatMillis * 7 / 2;
            Silence = heartbeatMillis * 9 / 4;
        }

        /// <summary>Within this time and a round trip, every living sender has been heard.</summary>
        internal int RollCall => Heartbeat * 5 / 4;

        /// <summary>A message that comes again within this time may be a copy.</summary>
        internal int Copy => Heartbeat / 2;

        /// <summary>How long a table counts as full after it has turned a sender away.</summary>
        internal int Full => Heartbeat * 3 / 2;

        /// <summary>How long retained records are distrusted after a death with no will.</summary>
        internal int Distrust => Heartbeat * 4;

        /// <summary>How often what the broker retains is published and fetched again.</summary>
        internal int Repair => Heartbeat * 4;

        /// <summary>How long a node that has run short of heap in a role leaves it to others.</summary>
        internal int Rest => Heartbeat * 15;

        /// <summary>How often readings and their sums are repeated.</summary>
        internal int Reading => Heartbeat < 1000 ? 1000 : Heartbeat;

        /// <summary>The leader of a sum of readings has gone after this much silence.</summary>
        internal int ReadingLeader => Reading * 9 / 4;

        /// <summary>How long a reading stays in a sum if it is not repeated.</summary>
        internal int ReadingLease => Reading * 7 / 2;

        /// <summary>How often a node's retained readings are repeated, to mend a loss.</summary>
        internal int ReadingRepair => Reading * 4;

        /// <summary>How long a mean stands: long enough for another node to take over from a dead leader.</summary>
        internal int Mean => Reading * 6;

        /// <summary>The longest that a goal leader goes without a call.</summary>
        internal int Call => Heartbeat < 2000 ? 2000 : Heartbeat;

        /// <summary>A goal leader has gone after this much silence.</summary>
        internal int GoalLeader => Call * 5 / 2;

        /// <summary>How long a round of cover waits for a node that has never answered. It can do without.</summary>
        internal int CoverRound => Call * 2;

        /// <summary>The same under balance, which waits until a dead node has left the swarm's count.</summary>
        internal int BalanceRound => Call * 9 / 2;
    }
}
