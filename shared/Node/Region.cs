using System.Collections;
using Hqvp.Geometry;
using Hqvp.Protocol;
using Hqvp.Topology;

namespace Hqvp.Nodes
{
    /// <summary>
    /// The rectangle of tiles that a node listens to. It starts small and widens until it holds every place from
    /// which an agent could change the cell. A range is the first column and row, then the last column and row.
    /// </summary>
    internal sealed class Region
    {
        private const int FirstReach = 2;
        private const int FewAgents = 5;

        // A range is rounded outwards to about this many blocks a side: fewer take fewer filters, but hear more.
        private const int Blocks = 4;

        // The range shrinks when no more than this much of it has been needed for a while.
        private const int ShrinkPercent = 66;
        private const int ShrinkMillis = 150;

        internal Workspace Workspace = null!;
        internal int[] Range = { 0, 0, -1, -1 };
        internal ArrayList Filters = new();

        /// <summary>The topic of the tile that the node stands in.</summary>
        internal string? Tile;

        /// <summary>The cell or the swarm's least values have changed since the need was worked out.</summary>
        internal bool Outdated;

        /// <summary>The range holds all that is needed.</summary>
        internal bool Suffices;

        private readonly Link _link;
        private readonly Peers _peers;
        private readonly ListeningRegion _bound = new();
        private int[] _need = new int[4];
        private long _shrinkAt;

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

        /// <summary>How many nodes the swarm would have if all of it were as crowded as the range.</summary>
        internal int Estimate() => _peers.Table.Count * Tiles.PerSide * Tiles.PerSide / (Area(Range) + 1);

        internal void Update(float leastEigenvalue, float leastGain)
        {
            Link link = _link;
            Peers peers = _peers;
            bool dirty = peers.Dirty;
            if (dirty || Outdated)
            {
                float[] own = peers.Table.Values;
                int[] tile = RangeOf(own[0], own[1], own[0], own[1]);
                Tile = Tiles.Path(tile[0], tile[1], 1);
                if (link.Up && !Holds(Range, tile))
                {
                    // After a jump the old peers say nothing about how far to listen.
                    Listen(Rounded(tile, FirstReach));
                }
            }

            if (dirty || !link.Up)
            {
                return;
            }

            if (Outdated)
            {
                Outdated = false;
                _bound.Compute(peers.Cell, leastEigenvalue, leastGain);
                _need = RangeOf(_bound.MinX, _bound.MinY, _bound.MaxX, _bound.MaxY);
                Assess();
            }

            if (!link.Confirmed)
            {
                return;
            }

            if (!Suffices)
            {
                // A cell that lacks peers asks for far too much, so go there in steps: long ones while few are heard.
                int step = peers.Table.Count < FewAgents ? Span(Range) : (Span(Range) / 8) + 1;
                Listen(Overlap(Rounded(Range, step), Rounded(_need, 0)));
            }
            else if (_shrinkAt != 0 && link.IsDue(_shrinkAt))
            {
                // The old filters stay until the new ones are in force, so the cell stays certified.
                Listen(Overlap(Range, Rounded(_need, 0)));
                link.Confirmed = true;
                peers.Recall();
            }
        }

        private static bool Holds(int[] outer, int[] inner) =>
            outer[0] <= inner[0] && outer[1] <= inner[1] && outer[2] >= inner[2] && outer[3] >= inner[3];

        private static int Area(int[] range) => (range[2] - range[0] + 1) * (range[3] - range[1] + 1);

        private static int Span(int[] range) => (range[2] - range[0] + range[3] - range[1] + 2) / 2;

        private static int[] Overlap(int[] a, int[] b)
        {
            var range = new int[4];
            for (int i = 0; i < 4; i++)
            {
                range[i] = a[i] < b[i] == i < 2 ? b[i] : a[i];
            }

            return range;
        }

        /// <summary>The range with a margin, rounded outwards to blocks.</summary>
        private static int[] Rounded(int[] range, int margin)
        {
            int mask = 0;
            while ((mask + 1) * (Blocks + 1) < Span(range) + margin + margin)
            {
                mask += mask + 1;
            }

            return Overlap(
                new[]
                {
                    (range[0] - margin) & ~mask, (range[1] - margin) & ~mask,
                    (range[2] + margin) | mask, (range[3] + margin) | mask,
                },
                new[] { 0, 0, Tiles.PerSide - 1, Tiles.PerSide - 1 });
        }

        private int[] RangeOf(float minX, float minY, float maxX, float maxY) => new[]
        {
            Tiles.Index(Workspace, 0, minX), Tiles.Index(Workspace, 1, minY),
            Tiles.Index(Workspace, 0, maxX), Tiles.Index(Workspace, 1, maxY),
        };

        /// <summary>Holds the range against the need, and the peers against the range.</summary>
        private void Assess()
        {
            Suffices = Holds(Range, _need);
            bool tooWide = Suffices && 100 * Area(Rounded(_need, 0)) <= ShrinkPercent * Area(Range);
            _shrinkAt = !tooWide ? 0 : _shrinkAt == 0 ? _link.Now + ShrinkMillis : _shrinkAt;
            _peers.Purge(this);
        }

        private void Listen(int[] range)
        {
            ArrayList old = Filters;
            Filters = new ArrayList();
            Range = range;
            Cover(0, 0, Tiles.PerSide, old);
            for (int i = 0; i < old.Count; i++)
            {
                _link.Listen(old[i], false);
            }

            Assess();
            _peers.Changed = true;
        }

        /// <summary>Covers the part of the range that lies in a block with as few filters as possible.</summary>
        private void Cover(int column, int row, int size, ArrayList old)
        {
            int[] block = { column, row, column + size - 1, row + size - 1 };
            int[] shared = Overlap(Range, block);
            if (Holds(Range, block))
            {
                string filter = Topics.AnyNode + Tiles.Path(column, row, size);
                Filters.Add(filter);
                if (old.Contains(filter))
                {
                    old.Remove(filter);
                }
                else
                {
                    _link.Listen(filter);
                }
            }
            else if (shared[0] <= shared[2] && shared[1] <= shared[3])
            {
                size /= 2;
                for (int i = 0; i < 4; i++)
                {
                    Cover(column + (i % 2 * size), row + (i / 2 * size), size, old);
                }
            }
        }
    }
}
