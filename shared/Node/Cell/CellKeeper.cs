using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>Admits the peers that could shape the node's cell, and solves when one of them has changed.</summary>
    internal sealed partial class CellKeeper
    {
        internal const int MaxPeers = 64;

        private const int Capacity = 4;

        // With little heap, a node passes over the peers that cannot cut its cell long before its table is full.
        private const int LowHeapBytes = 20000;
        private const int PeersOnLowHeap = 24;

        // A board with no PSRAM gives up an intricate cell's outline, which takes 100 bytes an edge to publish.
        private const int SmallHeapBytes = 48000;
        private const int EdgesOnSmallHeap = 48;

        // A burst costs one solve: the node waits for a lull, but not for ever.
        private const int LullMillis = 25;
        private const int PatienceMillis = 250;

        // Under a goal the cell changes in every round. Fetching the peers that were passed over each time would be
        // most of the traffic, so that waits for a calm; their own steps and heartbeats still arrive meanwhile.
        private const int CalmMillis = 600;

        /// <summary>
        /// The node in row 0, then its peers and the reference agent in any order. A row's tag is its tile.
        /// </summary>
        internal readonly LeaseTable Agents;
        internal readonly Cell Cell = new(Cell.BoardEdges);

        private readonly CellSolver _solver;
        private readonly SolveTimer _timer;
        private readonly Session _session;
        private readonly Schedule _schedule;
        private readonly Health _health;
        private Workspace _workspace = null!;
        private bool _hasReference;
        private long _outdatedSince;
        private long _changedAt;
        private long _restUntil;

        // Those whose retained records were not trusted, and could not cut the cell, have a row by then if they live.
        private long _strangersHeardBy;

        // The table has been full, and holds only peers that could cut the cell as it was.
        private bool _hasPassedOver;
        private long _refilledAt;
        private int _crowdedAt = PeersOnLowHeap;
        private bool _mustAttend;
        private bool _allProven;
        private bool _hasMoved;
        private TileBox? _confinedTo;
        private bool _followsByName;

        internal CellKeeper(
            Session session, Subscriptions subscriptions, Schedule schedule, Health health, SolveTimer timer)
        {
            _timer = timer;
            _solver = new CellSolver(timer);
            _session = session;
            _schedule = schedule;
            _health = health;
            Agents = new LeaseTable(RecordKind.Agent, Capacity, MaxPeers + 2, session, subscriptions, schedule);
            Agents.Add(session.Id);
        }

        internal int PeerCount => Agents.Rows.Count - (_hasReference ? 2 : 1);

        /// <summary>Peers this near are kept even if they do not shape the cell.</summary>
        internal float KeepWithin { get; private set; }

        internal bool IsOutdated => _outdatedSince != 0;

        /// <summary>
        /// Something that shaped the cell has changed, so the peers that were passed over may matter now.
        /// </summary>
        internal bool MustRecall { get; private set; }

        /// <summary>
        /// Whether the cell is up to date, but shaped by a peer that has yet to show that it is alive.
        /// </summary>
        internal bool AwaitsProof => !IsOutdated && (_mustAttend || !_allProven);

        internal bool SettingsDiffer { get; private set; }

        private bool LacksPeers => _hasPassedOver || _schedule.Now < _refilledAt;

        internal void Use(Workspace workspace)
        {
            _workspace = workspace;
            Outdate(loosens: true);
        }

        internal void Keep(float distance)
        {
            MustRecall |= LacksPeers && distance > KeepWithin;
            KeepWithin = distance;
        }

        /// <summary>
        /// A smaller range may fit the table, so those passed over get rows: by a fetch, or with their heartbeats
        /// where a fetch would bring back the dead or add to a goal's traffic.
        /// </summary>
        internal void OnRangeShrunk(bool isBusy)
        {
            MustRecall |= _hasPassedOver && !isBusy && !Agents.MayMeetTheDead;
            if (_hasPassedOver && !MustRecall)
            {
                _hasPassedOver = false;
                _refilledAt = _schedule.Now + _session.RollCallMillis;
            }
        }

        internal void PlaceSelf(float[] values)
        {
            if (!Agents.Holds(0, values))
            {
                Agents.Put(0, values);
                Outdate(loosens: true);
            }
        }

        /// <summary>Places the reference agent, or removes it if the values are null.</summary>
        internal void PlaceReference(float[]? values)
        {
            int row = _hasReference ? Agents.Rows.IndexOf(Ids.Reference) : -1;
            _hasReference = values != null;
            if (values != null)
            {
                row = row < 0 ? Agents.Add(Ids.Reference) : row;
                OutdateIfItMatters(row, values, Ids.Reference);
                Agents.Put(row, values);
            }
            else if (row >= 0)
            {
                Agents.Remove(row);
            }
        }

        /// <summary>Whether a peer has been seen to move since the last call.</summary>
        internal bool TakeMoved()
        {
            bool hasMoved = _hasMoved;
            _hasMoved = false;
            return hasMoved;
        }

        /// <summary>Notes the peers that have gone.</summary>
        internal void Sweep()
        {
            Agents.Sweep();
            NoteLosses();
        }

        /// <summary>Solves if that is due.</summary>
        /// <param name="expectsMore">Other changes are on their way.</param>
        /// <param name="paceMillis">The swarm's pace, or 0.</param>
        [InCallersFrame]
        internal void SolveIfDue(bool expectsMore, int paceMillis)
        {
            // A slow board rests for as long as it has solved, to catch up with its messages.
            int patience = PatienceMillis + (paceMillis / 2) + _health.SolveMillis;
            bool isDue = IsOutdated
                && ((!expectsMore && _schedule.IsDue(_changedAt + LullMillis))
                    || (_schedule.IsDue(_outdatedSince + patience) && _schedule.IsDue(_restUntil)));
            if (isDue)
            {
                Solve();
            }
        }

        /// <summary>Whether the peers that were passed over are to be fetched now.</summary>
        internal bool TakeRecall(bool waitsForCalm, int paceMillis)
        {
            if (!MustRecall || IsOutdated || (waitsForCalm && !_schedule.IsDue(_changedAt + CalmMillis + paceMillis)))
            {
                return false;
            }

            MustRecall = _hasPassedOver = false;
            _refilledAt = 0;
            return true;
        }

        /// <summary>
        /// Checks up on the peers that shape the cell, once it is worth it: when no more are expected.
        /// </summary>
        internal void Attend(bool hearsAll)
        {
            if (Agents.TakeChanged())
            {
                SettingsDiffer = Agents.AnyHasOtherSettings();
                _mustAttend = true;
            }

            if (_mustAttend && hearsAll && !IsOutdated)
            {
                _mustAttend = false;
                _allProven = Agents.Attend(asks: true);
            }
        }

        internal Cell SolveCopy(int maxEdges)
        {
            var copy = new Cell(maxEdges);
            _timer.Start();
            _solver.Solve(_workspace, Agents.Rows, 0, copy);
            return copy;
        }

        private void NoteLosses()
        {
            if (Agents.TakeLostShaper())
            {
                Outdate(loosens: true);
            }
        }

        private void OutdateIfItMatters(int row, float[] values, string id)
        {
            bool shapes = row >= 0 && Agents.Rows.Shaped[row];
            if (shapes || IsOutdated || Cell.CouldLoseTo(values, 0, id))
            {
                Outdate(loosens: shapes);
            }
        }

        private void Outdate(bool loosens)
        {
            _changedAt = _schedule.Now;
            _outdatedSince = IsOutdated ? _outdatedSince : _changedAt;
            MustRecall |= loosens && LacksPeers;
            if (loosens && _schedule.Now < _strangersHeardBy)
            {
                Agents.DoubtUntil(_strangersHeardBy);
            }

            _schedule.Wake();
        }

        [InCallersFrame]
        private void Solve()
        {
            Cell.LimitEdges(_health.FreeHeap is > 0 and < SmallHeapBytes ? EdgesOnSmallHeap : Cell.BoardEdges);
            _session.PackHeap();
            _timer.Start();
            _solver.Solve(_workspace, Agents.Rows, 0, Cell);
            int millis = _timer.Stop();
            _health.CountSolve(millis);
            _restUntil = _schedule.Now + millis;
            _outdatedSince = 0;
            _mustAttend = true;
        }
    }
}
