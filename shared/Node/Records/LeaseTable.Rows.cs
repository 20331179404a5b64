using System;
using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    // Adding and removing rows, and the subscriptions and requests that go with them.
    internal sealed partial class LeaseTable
    {
        // So that a leader of hundreds does not fill the queue of its own connection.
        private const int AsksAtOnce = 8;

        // A request or its answer is lost if the other side has only just connected.
        private const int AskAgainMillis = 1500;

        private const int SpareRows = 3;

        // Beyond this many rows, a sender's death is noticed by its lease and not by its will.
        private const int FollowedRows = 66;

        /// <summary>Adds a row that holds zeros and no lease. There must be room.</summary>
        internal int Add(string id)
        {
            if (Rows.Count == _expiries.Length)
            {
                int count = Rows.Count, capacity = count + (count < SpareRows ? count : SpareRows + (count / 8));
                Resize(capacity < _limit ? capacity : _limit);
            }

            int row = Rows.Add(id);
            Rows.Set(row, 0, 0, 0, 0, 0, 0);
            Array.Clear(_facts, row * Stride, Stride);
            _expiries[row] = Schedule.Never;
            return row;
        }

        internal void Put(int row, float[] values)
        {
            Array.Copy(values, 0, Rows.Values, row * AgentTable.Stride, AgentTable.Stride);
            NoteChange();
        }

        internal bool Holds(int row, float[] values)
        {
            float[] rows = Rows.Values;
            for (int i = 0, at = row * AgentTable.Stride; i < AgentTable.Stride; i++)
            {
                if (rows[at + i] != values[i])
                {
                    return false;
                }
            }

            return true;
        }

        /// <summary>The last row takes the place of the one removed.</summary>
        internal void Remove(int row)
        {
            Follow(row, FollowsStatus, false);
            Follow(row, FollowsMoves, false);
            _lostShaper |= Rows.Shaped[row];
            Rows.RemoveAt(row);
            Array.Copy(_facts, Rows.Count * Stride, _facts, row * Stride, Stride);
            _expiries[row] = _expiries[Rows.Count];
            NoteChange();
        }

        /// <summary>Removes the senders that do not matter.</summary>
        internal void Purge()
        {
            for (int row = Rows.Count - 1; row >= 0; row--)
            {
                if (!Rows.Shaped[row] && Has(row, Leased))
                {
                    Remove(row);
                }
            }
        }

        internal void Clear()
        {
            while (Rows.Count > 0)
            {
                Remove(Rows.Count - 1);
            }
        }

        /// <summary>Starts or stops listening to a sender's records on whatever tile they come.</summary>
        internal void FollowMoves(int row, bool wanted) => Follow(row, FollowsMoves, wanted);

        /// <summary>
        /// Listens for the wills of the senders that matter and, if told to, asks the unproven ones for proof of life.
        /// True if all of them are proven.
        /// </summary>
        internal bool Attend(bool asks)
        {
            bool[] shaped = Rows.Shaped;
            int[] facts = _facts;
            int digest = _session.Digest, asked = 0;
            bool allProven = true;
            for (int row = 0, at = 0; row < Rows.Count; row++, at += Stride)
            {
                // One with other settings keeps the node unsure, and may have died under earlier ones.
                int flags = facts[at + Flags];
                if ((flags & Leased) == 0 || (!shaped[row] && facts[at + Digest] == digest))
                {
                    continue;
                }

                if ((flags & FollowsStatus) == 0 && row < FollowedRows)
                {
                    Follow(row, FollowsStatus, true);
                }

                allProven &= (flags & Proven) != 0;
                if (asks && (flags & (Proven | Asked)) == 0 && _session.IsUp)
                {
                    // Until its filter is in force the answer would be lost. The echo wakes the node.
                    if (!_subscriptions.IsConfirmed)
                    {
                        _changed = true;
                        continue;
                    }

                    if (++asked > AsksAtOnce)
                    {
                        NoteChange();
                        continue;
                    }

                    facts[at + Flags] |= Asked;
                    _askAgainAt = _schedule.Now + AskAgainMillis + (2 * _session.RoundTripMillis);
                    _schedule.IsDue(_askAgainAt);
                    _session.Publish(Topics.Ask + Rows.Ids[row], new[] { (byte)_kind }, retain: false);
                }
            }

            return allProven;
        }

        /// <summary>Whether any sender works with other settings than the node.</summary>
        internal bool AnyHasOtherSettings()
        {
            int[] facts = _facts;
            int digest = _session.Digest;
            for (int at = (Rows.Count - 1) * Stride; at >= 0; at -= Stride)
            {
                if (facts[at + Digest] != digest && (facts[at + Flags] & Leased) != 0)
                {
                    return true;
                }
            }

            return false;
        }

        /// <summary>Gives back the memory of rows that are no longer needed.</summary>
        internal void Trim()
        {
            if (_expiries.Length > Rows.Count + SpareRows + (Rows.Count / 8))
            {
                Resize(Rows.Count + 1);
            }
        }

        private void AskAgain()
        {
            _askAgainAt = Schedule.Never;
            for (int at = Flags; at < Rows.Count * Stride; at += Stride)
            {
                _changed |= (_facts[at] & (Asked | Proven)) == Asked;
                _facts[at] &= ~Asked;
            }
        }

        private void Resize(int capacity)
        {
            _session.PackHeap();
            Rows.Resize(capacity);
            var facts = new int[capacity * Stride];
            var expiries = new long[capacity];
            Array.Copy(_facts, facts, Rows.Count * Stride);
            Array.Copy(_expiries, expiries, Rows.Count);
            _facts = facts;
            _expiries = expiries;
        }

        private string FilterOf(int row, int flag) =>
            Topics.Nodes + Rows.Ids[row] + (flag == FollowsMoves ? "/" + Topics.AnyTile : "/" + Topics.Status);

        private void FetchIfFollowed(int row, int flag)
        {
            if (Has(row, flag))
            {
                _subscriptions.Fetch(FilterOf(row, flag), essential: flag == FollowsMoves);
            }
        }

        private void Follow(int row, int flag, bool wanted)
        {
            if (Has(row, flag) == wanted)
            {
                return;
            }

            _facts[(row * Stride) + Flags] ^= flag;
            string filter = FilterOf(row, flag);
            if (wanted)
            {
                _subscriptions.AddUnkept(filter, essential: false);
            }
            else
            {
                _subscriptions.RemoveUnkept(filter);
            }
        }
    }
}
