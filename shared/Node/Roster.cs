using System;
using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>
    /// The newest records of one kind from other nodes, each on a lease, and the node's own record of that kind.
    /// The node follows by name the senders whose rows are marked as shaping, so that their wills reach it.
    /// </summary>
    internal partial class Roster
    {
        // The words of _facts per row.
        private const int Sender = 0;
        private const int Boot = 1;
        private const int Sequence = 2;
        private const int Digest = 3;
        private const int Expiry = 4;
        private const int Ties = 5;
        private const int Stride = 6;

        // The bits of Ties. A row with none is the node's own or the reference agent's.
        private const int Pinned = 0;
        private const int Leased = 1;
        private const int Followed = 2;

        // A record this little behind the newest is late. One further behind comes from a counter that was reset.
        private const int LateWindow = 1024;
        private const int RefutationMillis = 700;

        internal readonly AgentTable Table;

        /// <summary>The topic of the node's own record, or null if it has none.</summary>
        internal string? Leaf;

        /// <summary>
        /// The own record, until it has come back from the broker. The next waits for that, so a busy broker slows
        /// the swarm down instead of drowning in it.
        /// </summary>
        internal byte[]? Sent;
        internal long SentAt;

        /// <summary>A change of the own record is waiting to go out.</summary>
        internal bool Behind;

        /// <summary>Rows have come, gone or changed.</summary>
        internal bool Changed;

        protected readonly Link Link;

        private readonly int[] _facts;

        // The last records of senders given up, or else the broker would bring them back with each subscription.
        private readonly int[] _graves;
        private readonly float[] _offered = new float[AgentTable.Stride];
        private int _index;
        private long _waryUntil;
        private long _repeatAt;

        internal Roster(Link link, int capacity)
        {
            Link = link;
            Table = new AgentTable(capacity);
            _facts = new int[capacity * Stride];
            _graves = new int[capacity * 2];
        }

        internal int SenderOf(int row) => _facts[(row * Stride) + Sender];

        /// <summary>Publishes the node's own record when it has changed or is due, or withdraws it.</summary>
        internal void Offer(string? leaf, float[] values, int gapMillis)
        {
            Link link = Link;
            Behind = leaf != Leaf || (leaf != null && Differ(_offered, 0, values));
            if (!(Behind || (leaf != null && link.IsDue(_repeatAt))) || !link.Up
                || !link.IsDue(Sent != null ? _repeatAt : SentAt + gapMillis))
            {
                return;
            }

            Sent = null;
            if (leaf != null)
            {
                link.Publish(leaf, Sent = link.Header.Next(values));
            }

            if (Leaf != null && leaf != Leaf)
            {
                link.Publish(Leaf, null);
            }

            Leaf = leaf;
            Behind = false;
            Array.Copy(values, _offered, AgentTable.Stride);
            _repeatAt = link.Now + link.Heartbeat;
            SentAt = link.Now;
        }

        /// <summary>Takes in a record unless it is late or repeated. False if it is not from that sender.</summary>
        internal bool Accept(string id, NodeRecord record)
        {
            int[] facts = _facts;
            int row = Table.IndexOf(id);
            int at = row * Stride;
            if (row >= 0 && facts[at + Ties] != Pinned && facts[at + Boot] == record.Boot)
            {
                if (record.Sender != facts[at + Sender])
                {
                    return false;
                }

                if (IsLate(record, facts[at + Sequence]))
                {
                    return true;
                }
            }
            else
            {
                if (!Ids.IsValid(id) || record.Sender != NodeRecord.SenderOf(id))
                {
                    return false;
                }

                // Long after a burial, an earlier number is more likely to come from a counter that was reset.
                bool wary = row >= 0 || Link.Now < _waryUntil;
                for (int i = 0; i < _graves.Length; i += 2)
                {
                    if (_graves[i] == (record.Sender ^ record.Boot)
                        && (wary ? IsLate(record, _graves[i + 1]) : record.Sequence == _graves[i + 1]))
                    {
                        return true;
                    }
                }

                if (row >= 0)
                {
                    Bury(row);
                }
            }

            if ((row = Admit(id, row, record)) >= 0)
            {
                at = row * Stride;
                facts[at + Sender] = record.Sender;
                facts[at + Boot] = record.Boot;
                facts[at + Sequence] = record.Sequence;
                facts[at + Expiry] = (int)Link.Now + Link.Timeout;
                facts[at + Ties] |= Leased;
                if (facts[at + Digest] != record.Digest)
                {
                    facts[at + Digest] = record.Digest;
                    Link.WakeAt = 0;
                }

                Put(row, record.Values);
                if (record.Digest != Link.Header.Digest)
                {
                    // It keeps the node unsure, and may be left from a sender that died under earlier settings.
                    Follow(row, true);
                }
            }

            return true;
        }

        /// <summary>
        /// Drops a sender that has withdrawn its record or, if <paramref name="will"/> is its own, died.
        /// </summary>
        internal void OnLeft(string id, byte[]? will)
        {
            int row = Table.IndexOf(id);
            int at = row * Stride;
            if (row < 0 || _facts[at + Ties] == Pinned)
            {
                return;
            }

            if (will == null || Bytes.Same(will, Bytes.Of(Reporter.Will(_facts[at + Boot]))))
            {
                Bury(row);
                Remove(row);
            }
            else
            {
                // The will of another boot. A sender that lives hears it too, and answers with a new record.
                _facts[at + Expiry] = (int)Link.Now + RefutationMillis;
                Link.WakeAt = 0;
            }
        }

        /// <summary>Ends or renews leases, and follows new senders. False if one works with other settings.</summary>
        internal bool Sweep()
        {
            Link link = Link;
            int[] facts = _facts;
            _repeatAt = link.Repeating ? 0 : _repeatAt;
            bool renew = link.Repeating || !link.IsAlive();
            bool agree = true;
            int now = (int)link.Now;
            for (int row = Table.Count - 1; row >= 0; row--)
            {
                int at = row * Stride;
                if (facts[at + Ties] == Pinned)
                {
                    continue;
                }

                int left = facts[at + Expiry] - now;
                if (renew)
                {
                    facts[at + Expiry] = now + link.Timeout;
                }
                else if (left <= Node.IdleMillis && link.IsDue(link.Now + left))
                {
                    Bury(row);
                    Remove(row);
                    continue;
                }

                if (Table.Shaped[row])
                {
                    Follow(row, true);
                }

                // A sender that is not followed may have walked out of hearing before the settings changed.
                agree &= facts[at + Ties] == Leased || facts[at + Digest] == link.Header.Digest;
            }

            return agree;
        }

        /// <summary>
        /// The row in which to keep a new record, or -1. <paramref name="row"/> is -1 for a newcomer.
        /// </summary>
        protected virtual int Admit(string id, int row, NodeRecord record) =>
            row >= 0 || (row = Add(id)) >= 0 ? row : TurnAway();

        /// <summary>Leaves the node unsure until the sender's next heartbeat has had its chance.</summary>
        protected int TurnAway()
        {
            Link.FullUntil = Link.Now + (Link.Heartbeat * 3 / 2);
            Link.WakeAt = 0;
            return -1;
        }

        /// <summary>Refuses the row's record from now on, and those before it.</summary>
        protected void Bury(int row)
        {
            int at = row * Stride;
            _graves[_index] = _facts[at + Sender] ^ _facts[at + Boot];
            _graves[_index + 1] = _facts[at + Sequence];
            _index = (_index + 2) % _graves.Length;
            _waryUntil = Link.Now + Link.Heartbeat;
        }

        private static bool IsLate(NodeRecord record, int newest) => ((newest - record.Sequence) & -LateWindow) == 0;
    }
}
