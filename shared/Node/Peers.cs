using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>The agents that a node solves against, itself in row 0, and the cell that follows from them.</summary>
    internal sealed class Peers : Roster
    {
        // A burst costs one solve: the node waits for a lull, but not for ever.
        private const int LullMillis = 25;
        private const int PatienceMillis = 250;

        // Under a goal the cell changes in every round. Fetching the peers that were passed over each time would be
        // most of the traffic, so that waits for a calm; their own steps and heartbeats still arrive meanwhile.
        private const int CalmMillis = 600;

        // The peers, the node, the reference agent and a row to sort with.
        private const int Capacity = Node.MaxPeers + 3;

        internal readonly Cell Cell = new(Cell.BoardEdges);
        internal readonly Region Region;

        /// <summary>The cell is out of date.</summary>
        internal bool Dirty = true;

        /// <summary>The firmware has yet to be told of a new cell or state.</summary>
        internal bool Unseen;

        /// <summary>Something that shaped the cell has changed, so peers passed over may matter now.</summary>
        internal bool Loosened;
        internal int Solves;
        internal int SolveMillis;

        private readonly CellSolver _solver = new(Capacity, Workspace.MaxCorners, Cell.BoardEdges);
        private readonly IClock _clock;
        private long _lullAt;
        private long _solveBy;

        // The table has been full, and holds only peers that could cut the cell as it was.
        private bool _selective;

        internal Peers(Link link, IClock clock)
            : base(link, Capacity)
        {
            _clock = clock;
            Region = new Region(link, this);
            Add(link.Id);
        }

        /// <summary>The number of rows that are neither the node nor the reference agent.</summary>
        internal int Count() => Table.Count - (Table.IndexOf(Ids.Reference) < 0 ? 1 : 2);

        internal void Outdate(bool loosened)
        {
            if (!Dirty)
            {
                _solveBy = Link.Now + PatienceMillis;
            }

            _lullAt = Link.Now + LullMillis;
            Loosened |= loosened;
            Dirty = true;
        }

        /// <summary>Places the reference agent, or removes it if the values are zeros.</summary>
        internal void Place(float[] values)
        {
            int row = Table.IndexOf(Ids.Reference);
            if (values[2] > 0)
            {
                Put(row < 0 ? Add(Ids.Reference) : row, values);
            }
            else if (row >= 0)
            {
                Remove(row);
            }
        }

        internal void Update(Goal goal)
        {
            if (Dirty && (((Link.Confirmed || !Link.Up) && Link.IsDue(_lullAt)) || Link.IsDue(_solveBy)))
            {
                Solve();
            }

            if (!Dirty && Loosened && (!_selective || goal == Goal.None || Link.IsDue(_lullAt + CalmMillis)))
            {
                Loosened = false;
                Recall();
            }
        }

        /// <summary>Fetches the peers that were passed over, if any.</summary>
        internal void Recall()
        {
            if (_selective)
            {
                _selective = false;
                Link.Fetch(Region.Filters);
            }
        }

        protected override int Admit(string id, int row, NodeRecord record)
        {
            if ((row < 0 || !Table.Shaped[row]) && !Region.Covers(record.Values, 0))
            {
                // Its heartbeats will not come here.
                if (row >= 0)
                {
                    Bury(row);
                    Remove(row);
                }

                return -1;
            }

            if (row < 0 && Count() == Node.MaxPeers)
            {
                if (Dirty)
                {
                    Solve();
                }

                _selective = true;
                if (Cell.CouldLoseTo(record.Values, 0))
                {
                    Purge(null);
                }
            }

            if (row < 0 && _selective && !Cell.CouldLoseTo(record.Values, 0))
            {
                return -1;
            }

            return row < 0 && Count() == Node.MaxPeers ? TurnAway() : base.Admit(id, row, record);
        }

        // A peer that shapes the cell must be heard wherever it is or goes.
        protected override void Listen(string prefix, bool wanted)
        {
            base.Listen(prefix, wanted);
            Link.Listen(prefix + Topics.AnyTile, wanted);
        }

        protected override void Change(int row, float[]? values)
        {
            bool shaped = row == 0 || Table.Shaped[row];
            if (shaped || (values != null && (Dirty || Cell.CouldLoseTo(values, 0))))
            {
                Outdate(shaped);
            }

            base.Change(row, values);
        }

        private void Solve()
        {
            int start = _clock.Milliseconds;
            Sort();
            _solver.Solve(Region.Workspace, Table, 0, Cell);
            SolveMillis = _clock.Milliseconds - start;
            Solves++;
            Dirty = false;
            Region.Outdated = Changed = Unseen = true;
        }
    }
}
