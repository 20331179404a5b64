using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>Keeps the cell up to date with the agents: whether a change matters, and when to solve.</summary>
    internal sealed class CellKeeper
    {
        internal const int MaxPeers = 64;

        // A board with no PSRAM gives up an intricate cell's outline, which takes 100 bytes an edge to publish.
        private const int SmallHeapBytes = 48000;
        private const int EdgesOnSmallHeap = 48;

        // A burst costs one solve: the node waits for a lull, but not for ever.
        private const int LullMillis = 25;
        private const int PatienceMillis = 250;

        /// <summary>The node in row 0, then its peers and the reference agent. A row's tag is its tile.</summary>
        internal readonly LeaseTable Agents;
        internal readonly Cell Cell = new(Cell.BoardEdges);

        private readonly CellSolver _solver;
        private readonly SolveTimer _timer;
        private readonly Session _session;
        private Workspace _workspace = null!;
        private float[]? _reference;
        private long _outdatedSince;
        private long _restUntil;
        private bool _hasLoosened;

        internal CellKeeper(Subscriptions subscriptions, SolveTimer timer)
        {
            _timer = timer;
            _solver = new CellSolver(timer);
            _session = subscriptions.Session;
            Agents = new LeaseTable(RecordKind.Agent, MaxPeers + 2, subscriptions);
            Agents.Add(_session.Id, _session.Sender);
        }

        internal int PeerCount => Agents.Rows.Count - (_reference == null ? 1 : 2);

        internal bool IsOutdated => _outdatedSince != 0;

        internal long ChangedAt { get; private set; }

        internal void Use(Workspace workspace)
        {
            _workspace = workspace;
            Outdate(loosens: true);
        }

        internal void PlaceSelf(float[] values)
        {
            if (!Agents.Holds(0, values))
            {
                Agents.Put(0, values);
                Outdate(loosens: true);
            }
        }

        /// <summary>Takes the reference agent's values, in another array if they have changed; null for none.</summary>
        internal void PlaceReference(float[]? values)
        {
            if (values == _reference)
            {
                return;
            }

            int row = _reference == null ? Agents.Add(Ids.Reference, 0) : Agents.Rows.IndexOf(Ids.Reference);
            _reference = values;
            if (values == null)
            {
                Agents.Remove(row);
                return;
            }

            OutdateIfItMatters(row, values, Ids.Reference);
            Agents.Put(row, values);
        }

        /// <summary>Whether something that shaped the cell has changed or gone since the last call.</summary>
        internal bool TakeLoosened()
        {
            if (Agents.HasLostShaper)
            {
                Agents.HasLostShaper = false;
                Outdate(loosens: true);
            }

            bool hasLoosened = _hasLoosened;
            _hasLoosened = false;
            return hasLoosened;
        }

        /// <summary>Notes an agent's new values. The row is -1 for a newcomer.</summary>
        internal void OutdateIfItMatters(int row, float[] values, string id)
        {
            bool shapes = row >= 0 && Agents.Rows.Shaped[row];
            if (shapes || IsOutdated || Cell.CouldLoseTo(values, 0, id))
            {
                Outdate(loosens: shapes);
            }
        }

        /// <param name="expectsMore">Other changes are on their way.</param>
        /// <param name="paceMillis">The swarm's pace, or 0.</param>
        [InCallersFrame]
        internal void SolveIfDue(bool expectsMore, int paceMillis)
        {
            // A slow board rests for as long as it has solved, to catch up with its messages.
            Schedule schedule = _session.Schedule;
            long patientUntil = _outdatedSince + PatienceMillis + (paceMillis / 2) + _session.Health.SolveMillis;
            if (IsOutdated && ((!expectsMore && schedule.IsDueElseWake(ChangedAt + LullMillis))
                || (schedule.IsDueElseWake(patientUntil) && schedule.IsDueElseWake(_restUntil))))
            {
                Solve();
            }
        }

        [InCallersFrame]
        internal void Solve()
        {
            Cell.LimitEdges(_session.Host.FreeHeap < SmallHeapBytes ? EdgesOnSmallHeap : Cell.BoardEdges);
            _timer.Start();
            _solver.Solve(_workspace, Agents.Rows, 0, Cell);
            int millis = _timer.Stop();
            _session.Health.CountSolve(millis);
            _restUntil = _session.Now + millis;
            _outdatedSince = 0;
        }

        internal Cell SolveCopy(int maxEdges)
        {
            var copy = new Cell(maxEdges);
            _timer.Start();
            _solver.Solve(_workspace, Agents.Rows, 0, copy);
            return copy;
        }

        private void Outdate(bool loosens)
        {
            ChangedAt = _session.Now;
            _outdatedSince = IsOutdated ? _outdatedSince : ChangedAt;
            _hasLoosened |= loosens;
            _session.Schedule.Wake();
        }
    }
}
