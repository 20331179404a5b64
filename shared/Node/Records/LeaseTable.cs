using System;
using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>
    /// Which records a table believes, and for how long. A sender is proven once a record has come straight from it;
    /// until then its lease is short.
    /// </summary>
    internal sealed class LeaseTable : RecordTable
    {
        private const int RefutationMillis = 700;
        private const int FewDeaths = 8;

        internal readonly DroppedSenders Dropped;
        internal readonly ProofOfLife Proof;

        private long _doubtUntil;
        private long _fullUntil;

        internal LeaseTable(RecordKind kind, int limit, Subscriptions subscriptions)
            : base(kind, limit, subscriptions)
        {
            Dropped = new DroppedSenders(kind == RecordKind.Agent ? limit : FewDeaths, Session);
            Proof = new ProofOfLife(this);
        }

        /// <summary>Whether somebody was turned away whose next heartbeat has not had its chance yet.</summary>
        internal bool IsFull => Session.Now < _fullUntil;

        /// <summary>Whether a retained record was passed over, and its sender may yet prove to be alive.</summary>
        internal bool IsInDoubt => Session.Now < _doubtUntil;

        /// <summary>
        /// Renews a lease if a message is a proven sender's heartbeat, as most are. The row is found by the hash of the
        /// topic, which is a native call where taking the topic apart is hundreds of instructions.
        /// </summary>
        internal bool TryRenew(string topic, byte[] payload, NodeRecord record)
        {
            int[] facts = Facts;
            int at = Array.IndexOf(facts, topic.GetHashCode(), 0, Rows.Count * Stride), row = at / Stride;
            if (at != row * Stride || !record.TryReadHeader(payload, NodeRecord.Length)
                || record.Sender != Lives.KeyOf(row) || record.Boot != facts[at + Boot]
                || record.Digest != facts[at + Digest] || DroppedSenders.IsLate(record.Sequence, facts[at + Sequence])
                || !NodeRecord.Holds(payload, Rows.Values, row * AgentTable.Stride)
                || !Lives.TryRenew(row, Session.Timeouts.Lease))
            {
                return false;
            }

            facts[at + Sequence] = record.Sequence;
            return true;
        }

        /// <summary>Judges a record whose header has been read. The row is its sender's, or -1.</summary>
        internal Verdict Judge(Envelope message, int row)
        {
            NodeRecord record = message.Record;
            int at = row * Stride;
            if (row < 0 || Facts[at + Boot] != record.Boot || Lives.KeyOf(row) != record.Sender)
            {
                return JudgeNewLife(message, row);
            }

            // The newest record itself proves its sender alive if it comes again, and this time not from the store.
            int newest = Facts[at + Sequence];
            if (DroppedSenders.IsLate(record.Sequence, newest) && (record.Sequence != newest || Lives.IsProven(row)))
            {
                return Verdict.Old;
            }

            if (message.IsGuess && record.Sequence != newest)
            {
                message.TakeAsLive();
            }

            if (Facts[at + Digest] != record.Digest
                || !NodeRecord.Holds(message.Payload, Rows.Values, row * AgentTable.Stride))
            {
                return record.TryReadValues(message.Payload, Kind) ? Verdict.News : Verdict.Unusable;
            }

            if (record.Sequence != newest || !message.IsRetained)
            {
                Renew(row, message);
            }

            return Verdict.Repeated;
        }

        /// <summary>Stores news in its sender's row, or in a new one if that is -1, and returns the row.</summary>
        internal int Store(Envelope message, int row)
        {
            NodeRecord record = message.Record;
            row = row < 0 ? Add(message.Id, record.Sender) : row;
            int at = row * Stride;
            if (Has(row, Leased) && Facts[at + Boot] != record.Boot)
            {
                // Of two lives that are both unproven, either may be the present one.
                if (!message.IsRetained)
                {
                    Refuse(row, hasDied: false);
                }

                Lives.Doubt(row);
                Mark(row, Asked, false);
            }

            Facts[at + Boot] = record.Boot;
            Facts[at + Digest] = record.Digest;
            Facts[at + TopicHash] = message.TopicHash;
            Facts[at + Marks] |= Leased;
            Renew(row, message);
            Put(row, record.Values);
            return row;
        }

        /// <summary>Judges a record and stores it if it is news and there is room. False if it is unusable.</summary>
        internal bool Receive(Envelope message)
        {
            int row = Rows.IndexOf(message.Id);
            Verdict verdict = Judge(message, row);
            if (verdict == Verdict.Distrusted)
            {
                Doubt();
            }
            else if (verdict == Verdict.News && (row >= 0 || HasRoom || MakeRoomFor(message)))
            {
                Store(message, row);
            }

            return verdict != Verdict.Unusable;
        }

        /// <summary>Leaves the table in doubt until every living sender has been heard.</summary>
        internal void Doubt() => DoubtUntil(Session.Now + Session.RollCallMillis);

        internal void DoubtUntil(long time)
        {
            _doubtUntil = time > _doubtUntil ? time : _doubtUntil;
            NoteChange();
        }

        /// <summary>Notes that a sender who matters could not be given a row.</summary>
        internal void TurnAway()
        {
            _fullUntil = Session.Now + Session.Timeouts.Full;
            NoteChange();
        }

        /// <summary>Drops a sender that has died, or withdrawn its record. The row may be -1.</summary>
        internal void Drop(int row, bool hasDied)
        {
            if (row >= 0 && Has(row, Leased))
            {
                Refuse(row, hasDied);
                Remove(row);
            }
        }

        internal void OnWill(string id, byte[] will)
        {
            int row = Rows.IndexOf(id);
            if (row >= 0 && Bytes.Same(will, Bytes.Of(StatusCodec.Will(Facts[(row * Stride) + Boot]))))
            {
                Drop(row, hasDied: true);
            }
            else if (row >= 0)
            {
                // The will of another boot. A sender that lives hears it too, and answers with a new record.
                Shorten(row, RefutationMillis + (2 * Session.RoundTripMillis));
            }
        }

        /// <summary>Asks for fresh proof of every row, after a time in which the node could not hear.</summary>
        internal void Restart()
        {
            for (int row = 0; row < Rows.Count; row++)
            {
                Lives.Doubt(row);
                Lives.Lease(row, Has(row, Leased) ? Session.RollCallMillis : int.MaxValue);
                Mark(row, Asked, false);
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
                Shorten(row, Session.Timeouts.Lease);
            }

            NoteChange();
        }

        /// <summary>Drops the rows whose leases have run out, unless it is the node that cannot hear.</summary>
        internal void Sweep()
        {
            Schedule schedule = Session.Schedule;
            while (schedule.IsDueElseWake(Lives.SweepAt) && Session.Hears && Lives.FindLapsed() is >= 0 and int row)
            {
                if (Kind == RecordKind.Agent)
                {
                    Session.NoteDeath(Rows.Ids[row]);
                }

                Dropped.Distrust();
                Drop(row, hasDied: true);
            }

            schedule.WakeBy(Lives.SweepAt);
            schedule.WakeBy(_doubtUntil);
            schedule.WakeBy(_fullUntil);
        }

        private Verdict JudgeNewLife(Envelope message, int row)
        {
            NodeRecord record = message.Record;
            if (!Ids.IsValid(message.Id) || record.Sender != Ids.Hash(message.Id)
                || !record.TryReadValues(message.Payload, Kind))
            {
                return Verdict.Unusable;
            }

            bool isLeftOver = message.IsRetained && row >= 0 && Lives.IsProven(row);
            return isLeftOver || Dropped.Refuses(record, mayBeOld: row >= 0 || message.IsRetained) ? Verdict.Old
                : message.IsRetained && row < 0 && Dropped.DistrustsRetained ? Verdict.Distrusted
                : Verdict.News;
        }

        private void Renew(int row, Envelope message)
        {
            Facts[(row * Stride) + Sequence] = message.Record.Sequence;
            if (!message.IsRetained && !Lives.TryRenew(row, Session.Timeouts.Lease))
            {
                Lives.Prove(row, Session.Timeouts.Lease);
                NoteChange();
            }
            else if (message.IsRetained && (!Lives.IsProven(row) || Lives.MillisLeft(row) < Session.RollCallMillis))
            {
                Lives.Lease(row, Session.RollCallMillis);
            }
        }

        // The living come before those who may be dead.
        private bool MakeRoomFor(Envelope message)
        {
            int row = Rows.Count - 1;
            while (row >= 0 && Lives.IsProven(row))
            {
                row--;
            }

            if (row < 0 && !message.IsRetained)
            {
                TurnAway();
                return false;
            }

            Doubt();
            if (!message.IsRetained)
            {
                Remove(row);
            }

            return HasRoom;
        }

        private void Shorten(int row, int millis)
        {
            if (Has(row, Leased) && millis < Lives.MillisLeft(row))
            {
                Lives.Lease(row, millis);
                Session.Schedule.WakeBy(Lives.SweepAt);
            }
        }

        private void Refuse(int row, bool hasDied) =>
            Dropped.Add(Lives.KeyOf(row), Facts[(row * Stride) + Boot], Facts[(row * Stride) + Sequence], hasDied);
    }
}
