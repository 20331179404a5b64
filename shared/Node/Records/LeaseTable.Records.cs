using System;
using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    // Judging and storing the records that arrive.
    internal sealed partial class LeaseTable
    {
        /// <summary>
        /// Renews a lease if a message is a proven sender's heartbeat, as most are. The row is found by the hash of the
        /// topic, which is a native call where taking the topic apart is hundreds of instructions.
        /// </summary>
        internal bool TryRenew(string topic, byte[] payload, NodeRecord record)
        {
            int[] facts = _facts;
            int at = Array.IndexOf(facts, topic.GetHashCode(), 0, Rows.Count * Stride) - TopicHash, row = at / Stride;
            if (at < 0 || at != row * Stride || (facts[at + Flags] & Proven) == 0
                || !record.TryReadHeader(payload, NodeRecord.Length) || record.Sender != facts[at + Sender]
                || record.Boot != facts[at + Boot] || record.Digest != facts[at + Digest]
                || Graves.IsLate(record.Sequence, facts[at + Sequence])
                || !NodeRecord.Holds(payload, Rows.Values, row * AgentTable.Stride))
            {
                return false;
            }

            facts[at + Sequence] = record.Sequence;
            _expiries[row] = _schedule.Now + _session.Timeouts.Lease;
            return true;
        }

        /// <summary>
        /// Judges a record whose header has been read. <paramref name="row"/> is its sender's, or -1.
        /// </summary>
        internal Verdict Judge(Envelope message, int row)
        {
            NodeRecord record = message.Record;
            int[] facts = _facts;
            int at = row * Stride;
            if (row < 0 || facts[at + Boot] != record.Boot || facts[at + Sender] != record.Sender)
            {
                return JudgeNewLife(message, row);
            }

            // The newest record itself proves its sender alive if it comes again, and this time not from the store.
            int newest = facts[at + Sequence];
            if (Graves.IsLate(record.Sequence, newest) && (record.Sequence != newest || Has(row, Proven)))
            {
                return Verdict.Old;
            }

            if (message.IsGuess && record.Sequence != newest)
            {
                message.TakeAsLive();
            }

            if (facts[at + Digest] == record.Digest
                && NodeRecord.Holds(message.Payload, Rows.Values, row * AgentTable.Stride))
            {
                if (record.Sequence != newest || !message.IsRetained)
                {
                    Renew(row, message);
                }

                return Verdict.Repeated;
            }

            return record.TryReadValues(message.Payload, _kind) ? Verdict.News : Verdict.Unusable;
        }

        /// <summary>Stores news in its sender's row, or in a new one if that is -1, and returns the row.</summary>
        internal int Store(Envelope message, int row)
        {
            NodeRecord record = message.Record;
            row = row < 0 ? Add(message.Id) : row;
            int at = row * Stride;
            if (Has(row, Leased) && _facts[at + Boot] != record.Boot)
            {
                // Of two lives that are both unproven, either may be the present one.
                if (!message.IsRetained)
                {
                    Bury(row, hasDied: false);
                }

                _facts[at + Flags] &= ~(Proven | Asked);
            }

            _facts[at + Sender] = record.Sender;
            _facts[at + Boot] = record.Boot;
            _facts[at + Digest] = record.Digest;
            _facts[at + TopicHash] = message.TopicHash;
            _facts[at + Flags] |= Leased;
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

        private Verdict JudgeNewLife(Envelope message, int row)
        {
            NodeRecord record = message.Record;
            if (!Ids.IsValid(message.Id) || record.Sender != Ids.Hash(message.Id)
                || !record.TryReadValues(message.Payload, _kind))
            {
                return Verdict.Unusable;
            }

            bool isLeftOver = message.IsRetained && row >= 0 && Has(row, Proven);
            return isLeftOver || _graves.Hold(record, mayBeOld: row >= 0 || message.IsRetained) ? Verdict.Old
                : message.IsRetained && row < 0 && _graves.DistrustsRetained ? Verdict.Distrusted
                : Verdict.News;
        }

        private void Renew(int row, Envelope message)
        {
            int at = row * Stride;
            _facts[at + Sequence] = message.Record.Sequence;
            if (!message.IsRetained)
            {
                _expiries[row] = _schedule.Now + _session.Timeouts.Lease;
                if ((_facts[at + Flags] & Proven) != 0)
                {
                    return;
                }

                _facts[at + Flags] |= Proven;
                NoteChange();
            }
            else if (!Has(row, Proven) || _expiries[row] < _schedule.Now + _session.RollCallMillis)
            {
                _expiries[row] = _schedule.Now + _session.RollCallMillis;
            }

            Shorten(row, _expiries[row]);
        }

        // The living come before those who may be dead.
        private bool MakeRoomFor(Envelope message)
        {
            int row = Rows.Count - 1;
            while (row >= 0 && Has(row, Proven))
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
    }
}
