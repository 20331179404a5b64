using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>
    /// The least eigenvalue and the least gain in the swarm. Only a node that holds one of them says so, and it
    /// withdraws when it hears of a lower. A claim is a record with the eigenvalue as xx and yy.
    /// </summary>
    internal sealed class Extremes : Roster
    {
        private const int Capacity = 8;
        private const int Lots = 1024;
        private const int SlotMillis = 20;
        private const int GapMillis = 100;

        internal float Eigenvalue;
        internal float Gain;

        /// <summary>The values that the node has are those that the swarm has been told.</summary>
        internal bool Agreed;

        private readonly Peers _peers;
        private readonly float[] _claim = new float[AgentTable.Stride];
        private long _heldAt;

        internal Extremes(Link link, Peers peers)
            : base(link, Capacity)
        {
            _peers = peers;
            link.Listen(Topics.AnyNode + Topics.Least);
        }

        internal void Update(Metric own)
        {
            Link link = Link;
            _claim[2] = _claim[4] = own.LeastEigenvalue;
            _claim[5] = own.Gain;
            bool holds = Rank();
            Sweep();

            // The wait starts once the claims that the broker retains have arrived.
            _heldAt = !holds || !link.Up ? 0 : _heldAt == 0 && link.Confirmed ? link.Now : _heldAt;

            // At the start, and when the holder dies, everybody is a candidate. Each round trip of waiting lets twice
            // as many speak as the one before, so that a few claims silence the rest, whatever the size of the swarm.
            long claimAt = _heldAt;
            int luck = (link.Header.Sender ^ link.Header.Boot) & (Lots - 1);
            for (int rank = luck * _peers.Region.Estimate() / Lots; rank > 0; rank /= 2)
            {
                claimAt += link.RoundTrip + SlotMillis;
            }

            bool claims = holds && (Leaf != null || (_heldAt != 0 && link.IsDue(claimAt)));
            Offer(claims ? Topics.Least : null, _claim, GapMillis);
            Agreed = !holds || Leaf != null;
        }

        protected override int Admit(string id, int row, NodeRecord record)
        {
            if (Table.Count == Capacity && row < 0)
            {
                Rank();
                Purge(null);
            }

            return base.Admit(id, row, record);
        }

        /// <summary>Finds the least values and marks their rows. True if the node holds one of them itself.</summary>
        private bool Rank()
        {
            System.Array.Clear(Table.Shaped, 0, Capacity);
            return Find(2, ref Eigenvalue) | Find(5, ref Gain);
        }

        private bool Find(int column, ref float known)
        {
            // A tie goes to a claim that has been made, and between two such to the first id.
            float least = _claim[column];
            string? holder = Leaf == null ? null : Link.Id;
            int best = -1;
            for (int row = 0; row < Table.Count; row++)
            {
                float value = Table.Values[(row * AgentTable.Stride) + column];
                string id = Table.Ids[row];
                if (value < least || (value == least && (holder == null || Ids.SortsBefore(id, holder))))
                {
                    least = value;
                    holder = id;
                    best = row;
                }
            }

            if (best >= 0)
            {
                Table.Shaped[best] = true;
            }

            if (least != known)
            {
                _peers.Region.Outdated = _peers.Changed = true;
            }

            known = least;
            return best < 0;
        }
    }
}
