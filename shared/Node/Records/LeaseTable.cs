using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>
    /// The newest records of one kind from other nodes, each on a lease. A row is <i>proven</i> once a record has
    /// come straight from its sender; until then its lease is short. The table's owner marks in
    /// <see cref="AgentTable.Shaped"/> the rows that matter to it.
    /// </summary>
    internal sealed partial class LeaseTable
    {
        // The words of _facts for each row.
        private const int Sender = 0;
        private const int Boot = 1;
        private const int Sequence = 2;
        private const int Digest = 3;
        private const int Tag = 4;
        private const int Flags = 5;
        private const int TopicHash = 6;
        private const int Stride = 7;

        // The flags. A row that is not leased was put there by the table's owner.
        private const int Leased = 1;
        private const int Proven = 2;
        private const int Asked = 4;
        private const int FollowsStatus = 8;
        private const int FollowsMoves = 16;

        private const int RefutationMillis = 700;
        private const int FewGraves = 8;

        internal readonly AgentTable Rows;

        private readonly RecordKind _kind;
        private readonly int _limit;
        private readonly Session _session;
        private readonly Subscriptions _subscriptions;
        private readonly Schedule _schedule;
        private readonly Graves _graves;
        private int[] _facts;
        private long[] _expiries;
        private long _sweepAt = Schedule.Never;
        private long _askAgainAt = Schedule.Never;
        private long _doubtUntil;
        private long _fullUntil;
        private bool _changed;
        private bool _lostShaper;

        /// <summary>Makes a table that grows from <paramref name="capacity"/> rows to the limit.</summary>
        internal LeaseTable(
            RecordKind kind, int capacity, int limit, Session session, Subscriptions subscriptions, Schedule schedule)
        {
            _kind = kind;
            _limit = limit;
            _session = session;
            _subscriptions = subscriptions;
            _schedule = schedule;
            _graves = new Graves(kind == RecordKind.Agent ? limit : FewGraves, session, schedule);
            Rows = new AgentTable(capacity);
            _facts = new int[capacity * Stride];
            _expiries = new long[capacity];
        }

        internal bool HasLostShaper => _lostShaper;

        /// <summary>Whether so many have died that retained records of strangers are ignored for now.</summary>
        internal bool DistrustsRetained => _graves.DistrustsRetained;

        /// <summary>Whether the broker may hold records of dead nodes that no will gives away.</summary>
        internal bool MayMeetTheDead => _graves.HasEverDistrusted;

        internal bool HasRoom => Rows.Count < _limit;

        /// <summary>Whether somebody was turned away whose next heartbeat has not had its chance yet.</summary>
        internal bool IsFull() => !_schedule.IsDue(_fullUntil);

        /// <summary>Whether a retained record was passed over, and its sender may yet prove to be alive.</summary>
        internal bool IsInDoubt() => !_schedule.IsDue(_doubtUntil);

        internal bool IsLeased(int row) => Has(row, Leased);

        internal bool IsProven(int row) => Has(row, Proven);

        internal int SenderOf(int row) => _facts[(row * Stride) + Sender];

        internal bool HasOtherSettings(int row) => _facts[(row * Stride) + Digest] != _session.Digest;

        internal bool IsNewest(int row, NodeRecord record) =>
            _facts[(row * Stride) + Boot] == record.Boot && _facts[(row * Stride) + Sequence] == record.Sequence;

        /// <summary>Of two senders that claim one role a proven one has it, and then the first id.</summary>
        internal bool Outranks(int row, int rival) => IsProven(row) != IsProven(rival)
            ? IsProven(row)
            : Ids.SortsBefore(Rows.Ids[row], Rows.Ids[rival]);

        /// <summary>A word that the table's owner keeps with the row.</summary>
        internal int TagOf(int row) => _facts[(row * Stride) + Tag];

        internal void SetTag(int row, int tag)
        {
            if (TagOf(row) != tag)
            {
                _facts[(row * Stride) + Tag] = tag;
                NoteChange();
            }
        }

        /// <summary>Whether rows have come, gone or changed since the last call.</summary>
        internal bool TakeChanged()
        {
            bool changed = _changed;
            _changed = false;
            return changed;
        }

        /// <summary>Whether a row that mattered has gone since the last call.</summary>
        internal bool TakeLostShaper()
        {
            bool lost = _lostShaper;
            _lostShaper = false;
            return lost;
        }

        /// <summary>Leaves the table in doubt until every living sender has been heard.</summary>
        internal void Doubt() => DoubtUntil(_schedule.Now + _session.RollCallMillis);

        internal void DoubtUntil(long time)
        {
            _doubtUntil = time > _doubtUntil ? time : _doubtUntil;
            NoteChange();
        }

        /// <summary>Notes that a sender who matters could not be given a row.</summary>
        internal void TurnAway()
        {
            _fullUntil = _schedule.Now + _session.Timeouts.Full;
            NoteChange();
        }

        /// <summary>Drops a sender that has withdrawn its record.</summary>
        internal void OnWithdrawn(int row)
        {
            if (row >= 0 && Has(row, Leased))
            {
                Bury(row, hasDied: false);
                Remove(row);
            }
        }

        internal void OnWill(string id, byte[] will)
        {
            int row = Rows.IndexOf(id);
            if (row < 0 || !Has(row, Leased))
            {
                return;
            }

            if (Bytes.Same(will, Bytes.Of(StatusCodec.Will(_facts[(row * Stride) + Boot]))))
            {
                Bury(row, hasDied: true);
                Remove(row);
            }
            else
            {
                // The will of another boot. A sender that lives hears it too, and answers with a new record.
                Shorten(row, _schedule.Now + RefutationMillis + (2 * _session.RoundTripMillis));
            }
        }

        /// <summary>Asks for fresh proof of every row, after a time in which the node could not hear.</summary>
        internal void Restart()
        {
            for (int row = 0; row < Rows.Count; row++)
            {
                _facts[(row * Stride) + Flags] &= ~(Proven | Asked);
                _expiries[row] = Schedule.Never;
                Shorten(row, _schedule.Now + _session.RollCallMillis);
                FetchIfFollowed(row, FollowsStatus);
                FetchIfFollowed(row, FollowsMoves);
            }

            NoteChange();
        }

        /// <summary>Follows new settings, under which no lease may be longer than a whole one.</summary>
        internal void OnNewSettings()
        {
            for (int row = 0; row < Rows.Count; row++)
            {
                Shorten(row, _schedule.Now + _session.Timeouts.Lease);
            }

            NoteChange();
        }

        /// <summary>Drops the rows whose leases have run out, unless it is the node that cannot hear.</summary>
        internal void Sweep()
        {
            if (_schedule.IsDue(_askAgainAt))
            {
                AskAgain();
            }

            if (!_schedule.IsDue(_sweepAt) || !_session.Hears)
            {
                return;
            }

            _sweepAt = Schedule.Never;
            for (int row = Rows.Count - 1; row >= 0; row--)
            {
                long expiry = _expiries[row];
                if (expiry <= _schedule.Now)
                {
                    if (_kind == RecordKind.Agent)
                    {
                        _session.NoteDeath(Rows.Ids[row]);
                    }

                    _graves.Distrust();
                    Bury(row, hasDied: true);
                    Remove(row);
                }
                else if (expiry < _sweepAt)
                {
                    _sweepAt = expiry;
                }
            }

            _schedule.IsDue(_sweepAt);
        }

        private void Shorten(int row, long expiry)
        {
            if (Has(row, Leased) && expiry <= _expiries[row])
            {
                _expiries[row] = expiry;
                _sweepAt = expiry < _sweepAt ? expiry : _sweepAt;
                _schedule.IsDue(expiry);
            }
        }

        private void Bury(int row, bool hasDied)
        {
            int at = row * Stride;
            _graves.Bury(_facts[at + Sender], _facts[at + Boot], _facts[at + Sequence], hasDied);
        }

        private bool Has(int row, int flag) => (_facts[(row * Stride) + Flags] & flag) != 0;

        private void NoteChange()
        {
            _changed = true;
            _schedule.Wake();
        }
    }
}
