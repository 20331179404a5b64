using Hqvp.Geometry;
using Hqvp.Protocol;
using Hqvp.Topology;

namespace Hqvp.Nodes
{
    /// <summary>
    /// The tiles that a node listens to, and their filters. The range starts small and widens until it holds every
    /// place from which an agent could change the cell.
    /// </summary>
    internal sealed class ListeningRange
    {
        private const int FirstBlock = 4;
        private const int FewPeers = 4;

        // The range shrinks when no more than this much of it has been needed for a while.
        private const int ShrinkPercent = 66;
        private const int ShrinkMillis = 150;

        // A smaller saving is worth its subscriptions once the cell has been at rest for this long.
        private const int TrimPercent = 95;
        private const int TrimMillis = 3000;

        private readonly Session _session;
        private readonly Subscriptions _subscriptions;
        private readonly ListeningRegion _region = new();
        private TileBox _ownTile = null!;
        private TileBox? _need;
        private long _inForceSince;
        private long _tooWideSince;
        private long _mayTrimSince;

        internal ListeningRange(Subscriptions subscriptions)
        {
            _session = subscriptions.Session;
            _subscriptions = subscriptions;
        }

        /// <summary>Another object whenever it changes.</summary>
        internal TileBox Range { get; private set; } = Nowhere();

        /// <summary>
        /// The tiles that have been listened to for so long that everybody alive there has been heard. A stranger's
        /// retained record from one of them is a dead node's.
        /// </summary>
        internal TileBox Surveyed { get; private set; } = Nowhere();

        /// <summary>Whether the range holds all that the last cell needs.</summary>
        internal bool Suffices { get; private set; }

        /// <summary>How many nodes the swarm would have if all of it were as crowded as the range.</summary>
        internal int EstimateSwarm(int peersHeard) =>
            (Suffices ? peersHeard : peersHeard + 1) * Tiles.PerSide * Tiles.PerSide / (Range.Area + 1);

        /// <summary>
        /// Returns the topic of the node's own tile, and starts afresh round it if it is out of range: old peers say
        /// nothing of there.
        /// </summary>
        internal string Include(Workspace workspace, float x, float y)
        {
            TileBox ownTile = _ownTile = TileBox.Over(workspace, x, y, x, y);
            if (!Range.Holds(ownTile))
            {
                Listen(ownTile.BlocksRound(FirstBlock), essential: true);
            }

            return Tiles.Path(ownTile.FirstColumn, ownTile.FirstRow, 1);
        }

        /// <summary>Works out what a cell needs, with everything within a distance of its agent.</summary>
        internal void Assess(Cell cell, float leastEigenvalue, float leastGain, float distance)
        {
            _region.Compute(cell, leastEigenvalue, leastGain);
            _need = TileBox.Over(
                cell.Workspace!,
                Floats.Min(_region.MinX, cell.X - distance),
                Floats.Min(_region.MinY, cell.Y - distance),
                Floats.Max(_region.MaxX, cell.X + distance),
                Floats.Max(_region.MaxY, cell.Y + distance));
            Compare();
        }

        /// <summary>Takes a step towards what is needed.</summary>
        /// <param name="peersHeard">How many peers the node holds.</param>
        /// <param name="paceMillis">The swarm's pace, or 0.</param>
        /// <param name="isCostly">
        /// Each widening now costs a heartbeat of doubt, so take room and give none back.
        /// </param>
        /// <param name="hasRanges">Even a cell with no peers needs no more than two ranges.</param>
        internal void Update(int peersHeard, int paceMillis, bool isCostly, bool hasRanges)
        {
            if (_need == null || !_subscriptions.IsConfirmed)
            {
                return;
            }

            _inForceSince = _inForceSince == 0 ? _session.Now : _inForceSince;
            if (Surveyed != Range && HasLastedElseWake(_inForceSince, _session.RollCallMillis))
            {
                Surveyed = Range;
            }

            if (!Suffices)
            {
                TileBox wanted = isCostly ? _need.Widened(_need.Span / 2) : _need;
                Listen(NextRange(wanted, peersHeard, isCostly, hasRanges), essential: true);
            }
            else if (!isCostly && (HasLastedElseWake(_tooWideSince, ShrinkMillis + (4 * paceMillis))
                || HasLastedElseWake(_mayTrimSince, TrimMillis + (4 * paceMillis))))
            {
                // The old filters stay until the new ones are in force, so the cell stays certified.
                Listen(Range.Overlap(_need.Widened(0)), essential: false);
            }
        }

        /// <summary>Subscribes to the range again, for its retained records.</summary>
        internal void Fetch()
        {
            Forget();
            Visit(Range, Nowhere(), Change.Fetch, 0, 0, Tiles.PerSide);
        }

        /// <summary>Stops listening, as on leaving a room.</summary>
        internal void Close()
        {
            _need = null;
            Listen(Nowhere(), essential: true);
        }

        /// <summary>Notes that the node may have missed somebody in the range.</summary>
        internal void Forget()
        {
            Surveyed = Nowhere();
            _inForceSince = 0;
        }

        private static TileBox Nowhere() => new(0, 0, -1, -1);

        // A cell that lacks peers asks for far too much, so go there in steps: long and coarse ones while few are
        // heard.
        private TileBox NextRange(TileBox need, int peersHeard, bool isCostly, bool hasRanges)
        {
            if (hasRanges || peersHeard >= FewPeers || need.Area < 2 * Range.Area)
            {
                int step = peersHeard < FewPeers || isCostly ? Range.Span : (Range.Span / 8) + 1;
                return Range.Widened(step).Overlap(need.Widened(0));
            }

            int block = FirstBlock;
            while (block < 2 * Tiles.PerSide
                && (2 * block <= Range.Span || Range.Holds(_ownTile.BlocksRound(block))))
            {
                block *= 2;
            }

            return _ownTile.BlocksRound(peersHeard == 0 ? 2 * block : block);
        }

        private bool HasLastedElseWake(long since, int millis) =>
            since != 0 && _session.Schedule.IsDueElseWake(since + millis);

        private void Compare()
        {
            Suffices = _need != null && Range.Holds(_need);
            int percent = Suffices ? 100 * Range.Overlap(_need!.Widened(0)).Area / Range.Area : 100;
            _tooWideSince = percent > ShrinkPercent ? 0 : _tooWideSince == 0 ? _session.Now : _tooWideSince;
            _mayTrimSince = percent > TrimPercent ? 0 : _session.Now;
        }

        private void Listen(TileBox range, bool essential)
        {
            Visit(range, Range, essential ? Change.AddEssential : Change.Add, 0, 0, Tiles.PerSide);
            Visit(Range, range, Change.Remove, 0, 0, Tiles.PerSide);
            Surveyed = Surveyed.Overlap(range);
            _inForceSince = essential ? 0 : _inForceSince;
            Range = range;
            Compare();
        }

        /// <summary>
        /// Acts on the fewest filters that cover what a range has of a block, except those that the other range has
        /// too.
        /// </summary>
        private void Visit(TileBox range, TileBox other, Change action, int column, int row, int size)
        {
            if (range.HoldsBlock(column, row, size))
            {
                int parent = 2 * size;
                if (action == Change.Fetch)
                {
                    _subscriptions.Fetch(FilterOf(column, row, size), essential: true);
                }
                else if (!other.HoldsBlock(column, row, size)
                    || other.HoldsBlock(column & -parent, row & -parent, parent))
                {
                    _subscriptions.SetUnkept(
                        FilterOf(column, row, size), action != Change.Remove, action == Change.AddEssential);
                }

                return;
            }

            int half = size / 2;
            for (int quarter = 0; quarter < 4; quarter++)
            {
                int left = column + (quarter % 2 * half), bottom = row + (quarter / 2 * half);
                if (half > 0 && range.MeetsBlock(left, bottom, half))
                {
                    Visit(range, other, action, left, bottom, half);
                }
            }
        }

        private string FilterOf(int column, int row, int size) => _session.FromAnyone(Tiles.Path(column, row, size));

        private enum Change
        {
            Add,
            AddEssential,
            Remove,
            Fetch,
        }
    }
}
