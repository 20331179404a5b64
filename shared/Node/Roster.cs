using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>
    /// The newest records of one kind from other nodes, each on a lease, and the node's own record of that kind.
    /// The node follows the status of the senders whose rows are marked as shaping, so that their wills reach it.
    /// </summary>
    internal class Roster
    {
        // The words of _facts per row.
        private const int Sender = 0;
        private const int Boot = 1;
        private const int Sequence = 2;
        private const int Digest = 3;
        private const int Expiry = 4;
        private const int Tie = 5;
        private const int Stride = 6;

        // The values of Tie. A row that no record has filled is the node's own or the reference agent's.
        private const int Pinned = 0;
        private const int Leased = 1;
        private const int Followed = 2;

        // A record this little behind the newest is late. One further behind comes from a counter that was reset.
        private const int LateWindow = 1024;
        private const int RefutationMillis = 700;

        internal readonly AgentTable Table;

        /// <summary>The topic of the node's own record, or null if it has none.</summary>
        internal string? Leaf;

        /// <summary>Rows have come, gone or changed.</summary>
        internal bool Changed;

        /// <summary>When the node's own record is repeated.</summary>
        internal long RepeatAt;

        protected readonly Link Link;

        private readonly int[] _facts;

        // The last records of senders given up, or else the broker would bring them back with each subscription.
        private readonly int[] _graves;
        private readonly float[] _offered = new float[AgentTable.Stride];
        private int _nextGrave;
        private long _quietUntil;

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
            bool news = leaf != Leaf || (leaf != null && (Link.IsDue(RepeatAt) || Differ(_offered, 0, values)));
            if (!news || !Link.Up || !Link.IsDue(_quietUntil))
            {
                return;
            }

            byte[] payload = leaf == null ? new byte[0] : Link.Header.WriteNext(values);
            if (Leaf != null && leaf != Leaf)
            {
                // Those who listen only to the old tile learn where the node went. The echo then clears the tile.
                Link.Publish(Leaf, payload);
            }

            if (leaf != null)
            {
                Link.Publish(leaf, payload);
            }

            Leaf = leaf;
            System.Array.Copy(values, _offered, AgentTable.Stride);
            RepeatAt = Link.Now + Link.Heartbeat;
            _quietUntil = Link.Now + gapMillis;
        }

        /// <summary>Takes in a record unless it is late or repeated. False if it is not from that sender.</summary>
        internal bool Accept(string id, Record record)
        {
            int row = Table.IndexOf(id);
            int at = row * Stride;
            if (row >= 0 && _facts[at + Tie] != Pinned && _facts[at + Boot] == record.Boot)
            {
                if (record.Sender != _facts[at + Sender])
                {
                    return false;
                }

                if (IsLate(record, _facts[at + Sequence]))
                {
                    return true;
                }
            }
            else
            {
                if (!Ids.IsValid(id) || record.Sender != Record.SenderOf(id))
                {
                    return false;
                }

                for (int i = 0; i < _graves.Length; i += 2)
                {
                    if (_graves[i] == (record.Sender ^ record.Boot) && IsLate(record, _graves[i + 1]))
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
                _facts[at + Sender] = record.Sender;
                _facts[at + Boot] = record.Boot;
                _facts[at + Sequence] = record.Sequence;
                _facts[at + Expiry] = (int)Link.Now + Link.Timeout();
                if (_facts[at + Tie] == Pinned || _facts[at + Digest] != record.Digest)
                {
                    _facts[at + Digest] = record.Digest;
                    _facts[at + Tie] = _facts[at + Tie] == Followed ? Followed : Leased;
                    Link.WakeAt = 0;
                }

                Put(row, record.Values);
            }

            return true;
        }

        /// <summary>Drops a sender that has withdrawn its record or, if <paramref name="will"/> is its own, died.</summary>
        internal void OnLeft(string id, byte[]? will)
        {
            int row = Table.IndexOf(id);
            int at = row * Stride;
            if (row < 0 || _facts[at + Tie] == Pinned)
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
        internal bool Sweep(bool renew = false)
        {
            renew |= !Link.IsAlive();
            bool agree = true;
            int now = (int)Link.Now;
            for (int row = Table.Count - 1; row >= 0; row--)
            {
                int at = row * Stride;
                int tie = _facts[at + Tie];
                if (tie == Pinned)
                {
                    continue;
                }

                int left = _facts[at + Expiry] - now;
                if (renew)
                {
                    _facts[at + Expiry] = now + Link.Timeout();
                }
                else if (left <= Node.IdleMillis && Link.IsDue(Link.Now + left))
                {
                    Bury(row);
                    Remove(row);
                    continue;
                }

                agree &= _facts[at + Digest] == Link.Header.Digest;
                if (tie == Leased && Table.Shaped[row])
                {
                    _facts[at + Tie] = Followed;
                    Link.Add(StatusOf(row));
                }
            }

            return agree;
        }

        /// <summary>Adds a row that holds zeros and no lease; -1 if the table is full.</summary>
        internal int Add(string id)
        {
            int row = Table.Add(id);
            if (row >= 0)
            {
                _facts[(row * Stride) + Tie] = Pinned;
                Table.Set(row, 0, 0, 0, 0, 0, 0);
            }

            return row;
        }

        /// <summary>The last row takes the place of the one removed.</summary>
        internal void Remove(int row)
        {
            if (_facts[(row * Stride) + Tie] == Followed)
            {
                Link.Remove(StatusOf(row));
            }

            OnChange(row, null);
            Table.RemoveAt(row);
            System.Array.Copy(_facts, Table.Count * Stride, _facts, row * Stride, Stride);
        }

        internal void Put(int row, float[] values)
        {
            if (Differ(Table.Values, row * AgentTable.Stride, values))
            {
                OnChange(row, values);
                Table.Set(row, values[0], values[1], values[2], values[3], values[4], values[5]);
            }
        }

        /// <summary>Removes the leased rows that are not marked as shaping.</summary>
        internal void Purge()
        {
            for (int row = Table.Count - 1; row >= 0; row--)
            {
                if (!Table.Shaped[row] && _facts[(row * Stride) + Tie] != Pinned)
                {
                    Remove(row);
                }
            }
        }

        /// <summary>The row in which to keep a new record, or -1. <paramref name="row"/> is -1 for a newcomer.</summary>
        protected virtual int Admit(string id, int row, Record record) =>
            row >= 0 || (row = Add(id)) >= 0 ? row : TurnAway();

        /// <summary>Leaves the node unsure until the sender's next heartbeat has had its chance.</summary>
        protected int TurnAway()
        {
            Link.FullUntil = Link.Now + (Link.Heartbeat * 3 / 2);
            Link.WakeAt = 0;
            return -1;
        }

        /// <summary>Called before a row takes new values, or with null before it goes.</summary>
        protected virtual void OnChange(int row, float[]? values)
        {
            Changed = true;
            Link.WakeAt = 0;
        }

        /// <summary>Refuses the row's record from now on, and those before it.</summary>
        protected void Bury(int row)
        {
            int at = row * Stride;
            _graves[_nextGrave] = _facts[at + Sender] ^ _facts[at + Boot];
            _graves[_nextGrave + 1] = _facts[at + Sequence];
            _nextGrave = (_nextGrave + 2) % _graves.Length;
        }

        private static bool IsLate(Record record, int newest) => ((newest - record.Sequence) & -LateWindow) == 0;

        private static bool Differ(float[] rows, int offset, float[] values)
        {
            int i = 0;
            while (i < AgentTable.Stride && rows[offset + i] == values[i])
            {
                i++;
            }

            return i < AgentTable.Stride;
        }

        private string StatusOf(int row) => Topics.Nodes + Table.Ids[row] + "/" + Topics.Status;
    }
}
