using System.Collections;
using Hqvp.Geometry;
using Hqvp.Protocol;
using Hqvp.Topology;

namespace Hqvp.Nodes
{
    /// <summary>
    /// The rectangle of tiles that a node listens to. It starts small and widens until it holds every agent that
    /// could change the cell. A range is the first column, the first row, the last column and the last row.
    /// </summary>
    internal sealed class Region
    {
        private const int FirstReach = 2;

        // A range is rounded outwards to blocks, at most this many a side. Fewer blocks take fewer filters.
        private const int FinalBlocks = 7;
        private const int SearchBlocks = 2;

        // The range shrinks when no more than this much of it has been needed for a heartbeat, or for a moment.
        private const int SlowShrinkPercent = 80;
        private const int QuickShrinkPercent = 66;
        private const int QuickShrinkMillis = 150;

        internal Workspace Workspace = null!;
        internal int[] Range = { 0, 0, -1, -1 };

        /// <summary>The topic of the tile that the node stands in.</summary>
        internal string? Tile;

        /// <summary>The cell or the swarm's least values have changed since the need was worked out.</summary>
        internal bool Outdated;

        /// <summary>The range holds all that is needed.</summary>
        internal bool Suffices;

        private readonly Link _link;
        private readonly Peers _peers;
        private readonly ListeningRegion _bound = new();
        private ArrayList _filters = new();
        private int[] _need = new int[4];
        private int[] _kept = new int[4];
        private int[] _enough = new int[4];
        private long _tooWideSince;

        internal Region(Link link, Peers peers)
        {
            _link = link;
            _peers = peers;
        }

        internal bool Covers(float[] values, int offset)
        {
            int column = Tiles.Index(Workspace, 0, values[offset]);
            int row = Tiles.Index(Workspace, 1, values[offset + 1]);
            return column >= Range[0] && row >= Range[1] && column <= Range[2] && row <= Range[3];
        }

        internal void Fetch()
        {
            foreach (string filter in _filters)
            {
                _link.Fetch(filter);
            }
        }

        /// <summary>Changes the workspace, and with it where the tiles lie.</summary>
        internal void Use(Workspace workspace)
        {
            Workspace = workspace;
            Trim();
        }

        internal void Update(float leastEigenvalue, float leastGain)
        {
            AgentTable table = _peers.Table;
            float[] rows = table.Values;
            if (_peers.Dirty || Outdated)
            {
                _kept = Around(rows, 0, 0);
                Tile = Tiles.Path(_kept[0], _kept[1], 1);
            }

            if (_link.Up && !Holds(Range, _kept))
            {
                // After a jump the old peers say nothing about how far to listen.
                Listen(Rounded(Around(rows, 0, FirstReach), SearchBlocks));
            }

            if (_peers.Dirty)
            {
                return;
            }

            if (Outdated)
            {
                // The peers that shape the cell must stay in hearing, however far they are from what is left of it.
                Outdated = false;
                for (int row = 1; row < table.Count; row++)
                {
                    if (table.Shaped[row] && table.Ids[row] != Ids.Reference)
                    {
                        _kept = Combine(_kept, Around(rows, row * AgentTable.Stride, 0), true);
                    }
                }

                _bound.Compute(_peers.Cell, leastEigenvalue, leastGain);
                _need = Combine(_kept, RangeOf(_bound.MinX, _bound.MinY, _bound.MaxX, _bound.MaxY, 0), true);
                _enough = Rounded(_need, FinalBlocks);
                Suffices = Holds(Range, _need);
            }

            int percentNeeded = Suffices ? 100 * Area(_enough) / Area(Range) : 100;
            if (percentNeeded > SlowShrinkPercent || !_link.Up)
            {
                _tooWideSince = 0;
            }
            else if (_tooWideSince == 0)
            {
                _tooWideSince = _link.Now;
            }

            if (!_link.Confirmed || !_link.Up)
            {
                return;
            }

            if (!Suffices)
            {
                // A cell that lacks peers asks for far too much, so go there in steps: long ones while few are heard.
                int[] limit = Around(rows, 0, Span(Range) * (table.Count < 6 ? 3 : 2) / 2);
                Listen(Holds(limit, _need)
                    ? _enough
                    : Rounded(Combine(_kept, Combine(_need, limit, false), true), SearchBlocks));
            }
            else if (_tooWideSince != 0
                && _link.IsDue(_tooWideSince + (percentNeeded > QuickShrinkPercent ? _link.Heartbeat : QuickShrinkMillis)))
            {
                // The old filters stay until the new ones are in force, so the cell stays certified.
                Listen(Combine(_enough, Range, false));
                _link.Confirmed = true;
                _peers.Recall();
            }
        }

        private static bool Holds(int[] outer, int[] inner) =>
            outer[0] <= inner[0] && outer[1] <= inner[1] && outer[2] >= inner[2] && outer[3] >= inner[3];

        private static int Area(int[] range) => (range[2] - range[0] + 1) * (range[3] - range[1] + 1);

        private static int Span(int[] range)
        {
            int width = range[2] - range[0];
            int height = range[3] - range[1];
            return (width > height ? width : height) + 1;
        }

        /// <summary>The least range that holds both, or the greatest that both hold.</summary>
        private static int[] Combine(int[] a, int[] b, bool union)
        {
            var range = new int[4];
            for (int i = 0; i < 4; i++)
            {
                range[i] = (a[i] < b[i] == i < 2) == union ? a[i] : b[i];
            }

            return range;
        }

        private static int[] Rounded(int[] range, int blocks)
        {
            int size = 1;
            while (size * blocks < Span(range) - size)
            {
                size *= 2;
            }

            return new[] { range[0] & -size, range[1] & -size, range[2] | (size - 1), range[3] | (size - 1) };
        }

        private int[] Around(float[] values, int offset, int reach) =>
            RangeOf(values[offset], values[offset + 1], values[offset], values[offset + 1], reach);

        private int[] RangeOf(float minX, float minY, float maxX, float maxY, int margin) => Combine(
            new[]
            {
                Tiles.Index(Workspace, 0, minX) - margin, Tiles.Index(Workspace, 1, minY) - margin,
                Tiles.Index(Workspace, 0, maxX) + margin, Tiles.Index(Workspace, 1, maxY) + margin,
            },
            new[] { 0, 0, Tiles.PerSide - 1, Tiles.PerSide - 1 },
            false);

        /// <summary>Drops the peers that stand outside the range.</summary>
        private void Trim()
        {
            AgentTable table = _peers.Table;
            for (int row = table.Count - 1; row > 0; row--)
            {
                if (!Covers(table.Values, row * AgentTable.Stride) && table.Ids[row] != Ids.Reference)
                {
                    _peers.Remove(row);
                }
            }
        }

        private void Listen(int[] range)
        {
            ArrayList old = _filters;
            _filters = new ArrayList();
            Range = range;
            AddBlocks(0, 0, Tiles.PerSide, old);
            foreach (string filter in old)
            {
                _link.Remove(filter);
            }

            Trim();
            Suffices = Holds(range, _need);
            _tooWideSince = 0;
            _peers.Changed = true;
        }

        /// <summary>Covers the part of the range that lies in a block with as few filters as possible.</summary>
        private void AddBlocks(int column, int row, int size, ArrayList old)
        {
            int[] block = { column, row, column + size - 1, row + size - 1 };
            int[] shared = Combine(Range, block, false);
            if (Holds(Range, block))
            {
                string filter = Topics.AnyNode + Tiles.Path(column, row, size);
                _filters.Add(filter);
                if (old.Contains(filter))
                {
                    old.Remove(filter);
                }
                else
                {
                    _link.Add(filter);
                }
            }
            else if (shared[0] <= shared[2] && shared[1] <= shared[3])
            {
                size /= 2;
                for (int i = 0; i < 4; i++)
                {
                    AddBlocks(column + (i % 2 * size), row + (i / 2 * size), size, old);
                }
            }
        }
    }
}
