using Hqvp.Geometry;
using Hqvp.Nodes;

namespace Hqvp.Goals.Rounds
{
    /// <summary>
    /// Whom a node takes for the helper, and when it stands itself. Whoever hears no helper for a while calls a
    /// round. Of two that call, the higher rank stays, and then the lower key.
    /// </summary>
    internal sealed class Election
    {
        /// <summary>Added to the rank of a helper that has led a round, so that a newcomer does not oust it.</summary>
        internal const int ProvenRank = 1;

        // The more memory, the higher the rank.
        private const int FitRank = 2;
        private const int RoomyRank = 4;
        private const int RoomyBytes = 256 * 1024;

        // What the role takes at most, and with it a board's own messages.
        private const int BytesPerNode = 46;
        private const int SpareBytes = 3 * 1024;

        // Candidates draw lots over this time for each node of the swarm, so that only a few ever stand at once.
        private const int RoomyLotMillis = 20;
        private const int BoardLotMillis = 300;

        // Each rank lets the higher ones go first.
        private const int BoardDelayMillis = 1000;
        private const int UnfitDelayMillis = 3000;

        private readonly Node _node;
        private int _rank;
        private int _heardAt;

        internal Election(Node node, int now)
        {
            _node = node;
            _heardAt = now;
        }

        /// <summary>The helper's id, which may be the node's own; null while there is none.</summary>
        internal string? Helper { get; private set; }

        /// <summary>Whether the node has far more memory than a board. The desktop reports none.</summary>
        internal static bool IsRoomy(Node node) => node.FreeHeap == 0 || node.FreeHeap >= RoomyBytes;

        /// <summary>Whether the node has the memory to solve for the gains of the whole swarm.</summary>
        internal static bool IsFit(Node node) =>
            IsRoomy(node) || node.FreeHeap >= SpareBytes + (BytesPerNode * node.SwarmSize);

        internal static int RankOf(Node node) => IsRoomy(node) ? RoomyRank : IsFit(node) ? FitRank : 0;

        /// <summary>The longest that a helper goes without a call.</summary>
        internal static int BeatMillis(Node node) =>
            node.Settings.HeartbeatMillis < 2000 ? 2000 : node.Settings.HeartbeatMillis;

        /// <summary>
        /// How long the rounds wait for a member that is alive. A board may need many solves to recover.
        /// </summary>
        internal static int OverdueMillis(Node node) => 30000 + (30 * node.PaceMillis);

        /// <summary>Notes a call, and returns whether its sender is now the helper.</summary>
        internal bool Accept(string sender, int rank, int now)
        {
            if (Helper != null && sender != Helper && now - _heardAt < 2 * BeatMillis(_node)
                && (rank < _rank || (rank == _rank && Ids.Hash(sender) > Ids.Hash(Helper))))
            {
                return false;
            }

            // A node that outranks its helper stands when its lot comes up, however often it is called till then.
            if (sender != Helper || !Outranks(rank))
            {
                _heardAt = now;
            }

            Helper = sender;
            _rank = rank;
            return true;
        }

        /// <summary>Forgets the helper, which is known to have gone.</summary>
        internal void Vacate(int now)
        {
            Helper = null;
            _heardAt = now;
        }

        /// <summary>The time until the node should stand; zero or less once it should.</summary>
        internal int MillisUntilStanding(int now)
        {
            int silence = Helper == null || Outranks(_rank) ? 0 : BeatMillis(_node) * 5 / 2;
            int lots = _node.SwarmSize + 1;
            int wait = IsRoomy(_node)
                ? Lot.Draw(_node, lots * RoomyLotMillis)
                : (IsFit(_node) ? BoardDelayMillis : UnfitDelayMillis) + Lot.Draw(_node, lots * BoardLotMillis);
            return silence + wait - (now - _heardAt);
        }

        private bool Outranks(int rank) => RankOf(_node) > rank;
    }
}
