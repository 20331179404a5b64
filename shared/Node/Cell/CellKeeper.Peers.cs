using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    // Which peers get a row, and which keep it.
    internal sealed partial class CellKeeper
    {
        /// <summary>Takes a peer's record, whose header has been read. False if it is unusable.</summary>
        [InCallersFrame]
        internal bool Receive(Envelope message, ListeningRange listening)
        {
            int row = Agents.Rows.IndexOf(message.Id);
            if (row < 0 && _hasPassedOver && message.Record.TryReadValues(message.Payload, RecordKind.Agent)
                && !Matters(message.Record.Values, message.Id))
            {
                // In a crowd most records are of this kind, so they are spared the other checks.
                return true;
            }

            Verdict verdict = Agents.Judge(message, row);
            if (verdict is Verdict.Repeated or Verdict.Old)
            {
                return true;
            }

            int tile = Tiles.Parse(message.Leaf);
            if (verdict == Verdict.Unusable || tile == Tiles.None)
            {
                return false;
            }

            if (row < 0 && message.IsRetained && !message.IsGuess && listening.Surveyed.Holds(tile))
            {
                return true;
            }

            float[] values = message.Record.Values;
            TileBox range = listening.Range;
            if (!range.Holds(tile) && (row < 0 || !Agents.Rows.Shaped[row]))
            {
                // Its heartbeats will not come here.
                Agents.OnWithdrawn(row);
            }
            else if (verdict == Verdict.Distrusted)
            {
                PassOverRetained(values, message.Id);
            }
            else if (row >= 0 || MakeRoomFor(values, message.Id))
            {
                if (row < 0 || !Agents.Holds(row, values))
                {
                    OutdateIfItMatters(row, values, message.Id);
                    _hasMoved |= row >= 0 && IsElsewhere(row, values);
                }

                row = Agents.Store(message, row);
                Agents.SetTag(row, tile);
                Follow(row, !range.Holds(tile));
            }

            return true;
        }

        /// <summary>
        /// A peer has cleared a tile. If no record from another came first, it has gone out of range.
        /// </summary>
        internal void OnCleared(Envelope message)
        {
            int row = Agents.Rows.IndexOf(message.Id);
            if (row > 0 && Agents.TagOf(row) == Tiles.Parse(message.Leaf))
            {
                Agents.OnWithdrawn(row);
            }
        }

        /// <summary>
        /// Looks for the peers that shape the cell wherever they are now, after a time of not hearing.
        /// </summary>
        internal void FindShapers()
        {
            for (int row = 1; row < Agents.Rows.Count; row++)
            {
                if (Agents.Rows.Shaped[row] && Agents.IsLeased(row))
                {
                    Follow(row, true);
                }
            }
        }

        /// <summary>
        /// Drops the peers that are out of range, except those that shape the cell, which the node follows by name:
        /// one of them may be all that keeps a far piece from appearing.
        /// </summary>
        internal void Confine(TileBox range)
        {
            if (range == _confinedTo && !_followsByName)
            {
                return;
            }

            _confinedTo = range;
            _followsByName = false;
            for (int row = Agents.Rows.Count - 1; row > 0; row--)
            {
                if (!Agents.IsLeased(row))
                {
                    continue;
                }

                bool isOutside = !range.Holds(Agents.TagOf(row));
                if (isOutside && !Agents.Rows.Shaped[row])
                {
                    Agents.Remove(row);
                }
                else
                {
                    Follow(row, isOutside);
                }
            }

            Agents.Trim();
        }

        private void Follow(int row, bool byName)
        {
            Agents.FollowMoves(row, byName);
            _followsByName |= byName;
        }

        private bool IsElsewhere(int row, float[] values)
        {
            float[] rows = Agents.Rows.Values;
            return rows[row * AgentTable.Stride] != values[0] || rows[(row * AgentTable.Stride) + 1] != values[1];
        }

        private bool Matters(float[] values, string id) => Cell.CouldLoseTo(values, 0, id) || IsNear(values, 0);

        private bool IsNear(float[] values, int offset)
        {
            float[] rows = Agents.Rows.Values;
            float dx = values[offset] - rows[0], dy = values[offset + 1] - rows[1];
            return (dx * dx) + (dy * dy) < KeepWithin * KeepWithin;
        }

        private void PassOverRetained(float[] values, string id)
        {
            NoteLosses();
            if (IsOutdated || Matters(values, id))
            {
                Agents.Doubt();
            }
            else
            {
                _strangersHeardBy = _schedule.Now + _session.RollCallMillis;
            }
        }

        [InCallersFrame]
        private bool MakeRoomFor(float[] values, string id)
        {
            bool isFull = PeerCount >= (_health.FreeHeap is > 0 and < LowHeapBytes ? _crowdedAt : MaxPeers);
            if (!isFull && !_hasPassedOver)
            {
                return true;
            }

            NoteLosses();
            if (isFull && IsOutdated)
            {
                Solve();
            }

            _hasPassedOver = true;
            if (!Matters(values, id))
            {
                return false;
            }

            for (int row = Agents.Rows.Count - 1; isFull && row > 0; row--)
            {
                if (!Agents.Rows.Shaped[row] && Agents.IsLeased(row)
                    && !IsNear(Agents.Rows.Values, row * AgentTable.Stride))
                {
                    Agents.Remove(row);
                }
            }

            // A cell that is shaped by many needs room beyond them, or every newcomer would cost a solve.
            int wanted = PeerCount + (PeersOnLowHeap / 3);
            if (isFull)
            {
                _crowdedAt = wanted < PeersOnLowHeap ? PeersOnLowHeap : wanted < MaxPeers ? wanted : MaxPeers;
            }

            if (PeerCount == MaxPeers)
            {
                Agents.TurnAway();
                return false;
            }

            return true;
        }
    }
}
