using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>Which peers get a row, which keep it, and when to fetch those that were passed over.</summary>
    internal sealed class Peers
    {
        // With little heap, a node passes over the peers that cannot cut its cell long before its table is full.
        private const int LowHeapBytes = 20000;
        private const int PeersOnLowHeap = 24;

        // A leader does so sooner still: a goal widens every range, and the heap that a role needs would go to rows.
        private const int PeersOfLeader = 12;

        // Under a goal the cell changes in every round. Fetching the peers that were passed over each time would be
        // most of the traffic, so that waits for a calm; their own steps and heartbeats still arrive meanwhile.
        private const int CalmMillis = 600;

        private readonly CellKeeper _keeper;
        private readonly LeaseTable _agents;
        private readonly ListeningRange _listening;

        // Those whose retained records were not trusted, and could not cut the cell, have a row by then if they live.
        private long _strangersHeardBy;

        // The table has been full, and holds only peers that could cut the cell as it was.
        private bool _hasPassedOver;
        private long _refilledAt;
        private int _crowdedAt;

        // Null while a peer is followed by name.
        private TileBox? _confinedTo;

        internal Peers(CellKeeper keeper, ListeningRange listening)
        {
            _keeper = keeper;
            _agents = keeper.Agents;
            _listening = listening;
        }

        /// <summary>Peers this near are kept even if they do not shape the cell.</summary>
        internal float KeepWithin { get; private set; }

        /// <summary>The cell may have grown, so the peers that were passed over may matter now.</summary>
        internal bool MustRecall { get; private set; }

        /// <summary>Whether a peer has been seen to move. Its reader resets it.</summary>
        internal bool HasMoved { get; set; }

        private Session Session => _agents.Session;

        private bool LacksPeers => _hasPassedOver || Session.Now < _refilledAt;

        /// <summary>Takes a peer's record, whose header has been read. False if it is unusable.</summary>
        [InCallersFrame]
        internal bool Receive(Envelope message)
        {
            int row = _agents.Rows.IndexOf(message.Id);
            float[] values = message.Record.Values;
            if (row < 0 && _hasPassedOver && message.Record.TryReadValues(message.Payload, RecordKind.Agent)
                && !IsWanted(values, message.Id))
            {
                // In a crowd most records are of this kind, so they are spared the other checks.
                return true;
            }

            Verdict verdict = _agents.Judge(message, row);
            if (verdict is Verdict.Repeated or Verdict.Old)
            {
                return true;
            }

            int tile = Tiles.Parse(message.Leaf);
            if (verdict == Verdict.Unusable || tile == Tiles.None)
            {
                return false;
            }

            if (row < 0 && message.IsRetained && !message.IsGuess && _listening.Surveyed.Holds(tile))
            {
                return true;
            }

            bool isOutside = !_listening.Range.Holds(tile);
            if (isOutside && (row < 0 || !_agents.Rows.Shaped[row]))
            {
                // Its heartbeats will not come here.
                _agents.Drop(row, hasDied: false);
            }
            else if (verdict == Verdict.Distrusted)
            {
                PassOverRetained(values, message.Id);
            }
            else if (row >= 0 || MakeRoomFor(values, message.Id))
            {
                if (row < 0 || !_agents.Holds(row, values))
                {
                    _keeper.OutdateIfItMatters(row, values, message.Id);
                    HasMoved |= row >= 0 && SquareDistance(row, values, 0) > 0;
                }

                row = _agents.Store(message, row);
                _agents.SetTag(row, tile);
                FollowByName(row, isOutside);
            }

            return true;
        }

        /// <summary>A peer has cleared a tile. Unless a record from another came first, it is out of range.</summary>
        internal void OnCleared(Envelope message)
        {
            int row = _agents.Rows.IndexOf(message.Id);
            if (row > 0 && _agents.TagOf(row) == Tiles.Parse(message.Leaf))
            {
                _agents.Drop(row, hasDied: false);
            }
        }

        /// <summary>Looks for the peers that shape the cell wherever they are, after a time of not hearing.</summary>
        internal void FindShapers()
        {
            for (int row = 1; row < _agents.Rows.Count; row++)
            {
                if (_agents.Rows.Shaped[row] && _agents.Has(row, RecordTable.Leased))
                {
                    FollowByName(row, true);
                }
            }
        }

        /// <summary>
        /// Drops the peers that are out of range, except those that shape the cell, which the node follows by name:
        /// one of them may be all that keeps a far piece from appearing.
        /// </summary>
        internal void Confine()
        {
            TileBox range = _listening.Range;
            if (range == _confinedTo)
            {
                return;
            }

            _confinedTo = range;
            for (int row = _agents.Rows.Count - 1; row > 0; row--)
            {
                bool isOutside = _agents.Has(row, RecordTable.Leased) && !range.Holds(_agents.TagOf(row));
                if (isOutside && !_agents.Rows.Shaped[row])
                {
                    _agents.Remove(row);
                }
                else
                {
                    FollowByName(row, isOutside);
                }
            }

            _agents.Trim();
        }

        internal void Keep(float distance)
        {
            MustRecall |= LacksPeers && distance > KeepWithin;
            KeepWithin = distance;
        }

        /// <summary>Notes the peers that have gone, and whether the cell may grow towards some that it lacks.</summary>
        internal void NoteLosses()
        {
            if (_keeper.TakeLoosened())
            {
                MustRecall |= LacksPeers;
                if (Session.Now < _strangersHeardBy)
                {
                    _agents.DoubtUntil(_strangersHeardBy);
                }
            }
        }

        /// <summary>
        /// A smaller range may fit the table, so those passed over get rows: by a fetch, or with their heartbeats
        /// where a fetch would bring back the dead or add to a goal's traffic.
        /// </summary>
        internal void OnRangeShrunk(bool hasGoal)
        {
            MustRecall |= _hasPassedOver && !hasGoal && !_agents.Dropped.HasEverDistrusted;
            if (_hasPassedOver && !MustRecall)
            {
                _hasPassedOver = false;
                _refilledAt = Session.Now + Session.RollCallMillis;
            }
        }

        /// <summary>Fetches the peers that were passed over, if that is due.</summary>
        internal void Recall(bool hasGoal, int paceMillis)
        {
            if (MustRecall && (!hasGoal || Session.Schedule.IsDueElseWake(_keeper.ChangedAt + CalmMillis + paceMillis)))
            {
                MustRecall = _hasPassedOver = false;
                _refilledAt = 0;
                _listening.Fetch();
            }
        }

        private void FollowByName(int row, bool isWanted)
        {
            _agents.Follow(row, RecordTable.FollowsMoves, isWanted);
            _confinedTo = isWanted ? null : _confinedTo;
        }

        private float SquareDistance(int row, float[] values, int offset)
        {
            float[] rows = _agents.Rows.Values;
            int at = row * AgentTable.Stride;
            float dx = values[offset] - rows[at], dy = values[offset + 1] - rows[at + 1];
            return (dx * dx) + (dy * dy);
        }

        private bool IsNear(float[] values, int offset) => SquareDistance(0, values, offset) < KeepWithin * KeepWithin;

        private bool IsWanted(float[] values, string id) =>
            _keeper.Cell.CouldLoseTo(values, 0, id) || IsNear(values, 0);

        private void PassOverRetained(float[] values, string id)
        {
            NoteLosses();
            if (_keeper.IsOutdated || IsWanted(values, id))
            {
                _agents.Doubt();
            }
            else
            {
                _strangersHeardBy = Session.Now + Session.RollCallMillis;
            }
        }

        [InCallersFrame]
        private bool MakeRoomFor(float[] values, string id)
        {
            const int MaxPeers = CellKeeper.MaxPeers;
            int crowd = Session.Host.IsBurdened ? PeersOfLeader : PeersOnLowHeap;
            int limit = Session.Host.FreeHeap >= LowHeapBytes ? MaxPeers : crowd > _crowdedAt ? crowd : _crowdedAt;
            bool isFull = _keeper.PeerCount >= limit;
            if (!isFull && !_hasPassedOver)
            {
                return true;
            }

            NoteLosses();
            if (isFull && _keeper.IsOutdated)
            {
                _keeper.Solve();
            }

            _hasPassedOver = true;
            if (!IsWanted(values, id))
            {
                return false;
            }

            AgentTable rows = _agents.Rows;
            for (int row = rows.Count - 1; isFull && row > 0; row--)
            {
                if (!rows.Shaped[row] && _agents.Has(row, RecordTable.Leased)
                    && !IsNear(rows.Values, row * AgentTable.Stride))
                {
                    _agents.Remove(row);
                }
            }

            if (isFull)
            {
                // A cell that is shaped by many needs room beyond them, or every newcomer would cost a solve.
                int wanted = _keeper.PeerCount + (crowd / 3);
                _crowdedAt = wanted < MaxPeers ? wanted : MaxPeers;
            }

            if (_keeper.PeerCount == MaxPeers)
            {
                _agents.TurnAway();
            }

            return _keeper.PeerCount < MaxPeers;
        }
    }
}
