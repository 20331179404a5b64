using System;

namespace Hqvp.Geometry
{
    /// <summary>Turns sectors into a cell's edges, links those into rings, and measures the rings.</summary>
    internal sealed class OutlineBuilder
    {
        // An edge is halved until its weight lies between these, where the series for its area holds to 1e-4.
        private const float LeastWeight = 0.35f;
        private const float GreatestWeight = 2.5f;

        // An edge that near twins share is halved this often towards the point where it changes hands.
        private const int MaxHalvings = 7;

        // A ring thinner than this share of the workspace is rounding, not area.
        private const float ThinnestRing = 4e-7f;

        // An edge shorter than this share of the cell's reach is a point contact, and makes no neighbour.
        private const float ShortestEdge = 2e-5f;

        private readonly Bisectors _bisectors;
        private readonly float[] _ends;
        private Cell _cell = null!;
        private int _count;
        private int _curve;

        // The square of the widest gap between two edges of the last ring.
        private float _gap;

        internal OutlineBuilder(Bisectors bisectors, int edgeCapacity)
        {
            _bisectors = bisectors;
            _ends = new float[2 * edgeCapacity + Cell.EdgeStride];
        }

        internal void Begin(Cell cell)
        {
            _cell = cell;
            _count = 0;
            cell.IsCut = false;
            cell.Clear();
        }

        /// <summary>Adds the arcs of the current quadrant, whose rays start at (ox, oy) from the agent.</summary>
        internal void Add(SectorList sectors, float ox, float oy, float size)
        {
            float[] values = sectors.Values;
            float scaleX = _bisectors.SignX * size, scaleY = _bisectors.SignY * size;
            for (int at = sectors.End - SectorList.Stride; at >= 0; at -= SectorList.Stride)
            {
                for (int side = SectorList.Far; side <= SectorList.Near; side++)
                {
                    // An arc that bounds several sectors is added once, from the first of them.
                    float curve = values[at + side];
                    if (curve == SectorList.Origin || sectors.Find(2, values[at], side, curve) >= 0)
                    {
                        continue;
                    }

                    int arc = at, last = at;
                    for (int next = at; next >= 0; next = sectors.Find(0, values[last + 2], side, curve))
                    {
                        last = next;
                    }

                    bool leaves = side == SectorList.Far;
                    _curve = (int)curve;
                    if (!leaves || last != at)
                    {
                        arc = sectors.Spare;
                        values[arc] = values[at];
                        values[arc + 2] = values[last + 2];
                        _bisectors.Fit(_curve, leaves, values, arc);
                    }

                    // The cell lies to the left of every edge.
                    int from = leaves == scaleX * scaleY > 0 ? arc : arc + 2, to = 2 * arc + 2 - from;
                    float t0 = values[from], u0 = values[from + 1], t1 = values[to], u1 = values[to + 1];
                    float norm = 1 / (float)Math.Sqrt(u0 * u1), t = values[arc + 5], weight = norm * values[arc + 6];
                    AddEdge(
                        ox + scaleX * (1 - t0) / u0,
                        oy + scaleY * t0 / u0,
                        ox * weight + scaleX * norm * (values[arc + 4] - t),
                        oy * weight + scaleY * norm * t,
                        weight,
                        ox + scaleX * (1 - t1) / u1,
                        oy + scaleY * t1 / u1,
                        0);
                }
            }
        }

        /// <summary>Finishes the cell: rings, area, centroid and neighbours.</summary>
        internal void Finish(float size, float reach)
        {
            Cell cell = _cell;
            float[] edges = cell.Edges, ends = _ends;
            float area = 0, momentX = 0, momentY = 0;
            for (int first = 0, end; first < _count; first = end)
            {
                end = Link(first);

                // Sums about the ring's first point, so that a small ring far from the agent keeps its digits.
                float baseX = edges[first * Cell.EdgeStride], baseY = edges[first * Cell.EdgeStride + 1];
                float twice = 0, sixX = 0, sixY = 0, length = 0, x1 = 0, y1 = 0;
                for (int edge = first; edge < end; edge++)
                {
                    int at = edge * Cell.EdgeStride;
                    float x0 = edges[at] - baseX, y0 = edges[at + 1] - baseY, w = edges[at + 4];

                    // Rounding leaves a small step from the last edge's end to this one's start.
                    float step = x1 * y0 - y1 * x0;
                    x1 = ends[2 * edge] - baseX;
                    y1 = ends[2 * edge + 1] - baseY;
                    float chord = x0 * y1 - y0 * x1, dx = x1 - x0, dy = y1 - y0, sumX = x0 + x1, sumY = y0 + y1;

                    // Between chord and arc lies 4/3 of the triangle up to the arc's middle, times a series in z.
                    float lift = w / (1 + w), z = 1 - lift - lift;
                    float hx = lift * (edges[at + 2] - baseX - sumX / 2);
                    float hy = lift * (edges[at + 3] - baseY - sumY / 2);
                    float bulge = (hx * dy - hy * dx) * (4f / 3)
                        * (1 + z * (1f / 5 - z * (1f / 35 - z * (1f / 105 - z / 231))));
                    float height = 1.2f + z * (0.103f - 0.032f * z);
                    twice += step + chord + bulge;
                    sixX += 2 * step * x0 + chord * sumX + bulge * (1.5f * sumX + height * hx);
                    sixY += 2 * step * y0 + chord * sumY + bulge * (1.5f * sumY + height * hy);
                    length += (dx < 0 ? -dx : dx) + (dy < 0 ? -dy : dy);
                }

                // A ring no larger than its own gaps is below what the rays resolve.
                if (Floats.Abs(twice) > 2 * (ThinnestRing * size * length + _gap)
                    && Keep(first, end, twice < 0, ShortestEdge * reach))
                {
                    area += twice / 2;
                    momentX += sixX / 6 + baseX * twice / 2;
                    momentY += sixY / 6 + baseY * twice / 2;
                }
            }

            cell.Finish(area, momentX, momentY);
        }

        // (hx, hy, w) is the homogeneous control point, so w may be zero or negative for half an ellipse or more.
        private void AddEdge(float x0, float y0, float hx, float hy, float w, float x1, float y1, int halvings)
        {
            Cell cell = _cell;
            int owner = _curve;
            bool splits = w < LeastWeight || w > GreatestWeight;
            if (!splits && _bisectors.HasTwins && owner < cell.Agents.Count)
            {
                // Near twins make one curve, and share it where their own bisector crosses it.
                owner = cell.Cheapest(owner, hx / w, hy / w);
                splits = halvings < MaxHalvings && (owner != cell.Cheapest(owner, x0, y0)
                    || owner != cell.Cheapest(owner, x1, y1));
            }

            if (splits)
            {
                float sum = Floats.Max(1 + w, 1e-6f), half = Floats.Sqrt(sum / 2), scale = half / sum;
                float x = ((x0 + x1) / 2 + hx) / sum, y = ((y0 + y1) / 2 + hy) / sum;
                AddEdge(x0, y0, (x0 + hx) * scale, (y0 + hy) * scale, half, x, y, halvings + 1);
                AddEdge(x, y, (x1 + hx) * scale, (y1 + hy) * scale, half, x1, y1, halvings + 1);
            }
            else if (_count == cell.Owners.Length)
            {
                cell.IsCut = true;
            }
            else
            {
                float[] edges = cell.Edges;
                int edge = _count++, at = edge * Cell.EdgeStride;
                edges[at] = x0;
                edges[at + 1] = y0;
                edges[at + 2] = hx / w;
                edges[at + 3] = hy / w;
                edges[at + 4] = w;
                _ends[2 * edge] = x1;
                _ends[2 * edge + 1] = y1;
                cell.Owners[edge] = (short)owner;
            }
        }

        // Puts after each edge the one that starts nearest to its end, until that is the ring's first. As many edges
        // start as end at every vertex, so this closes however rounding has blurred the vertex.
        private int Link(int first)
        {
            int next = first + 1, best;
            float[] edges = _cell.Edges, ends = _ends;
            int limit = _count * Cell.EdgeStride, start = first * Cell.EdgeStride;
            _gap = 0;
            for (; ; next++)
            {
                float x = ends[2 * next - 2], y = ends[2 * next - 1], dx = edges[start] - x, dy = edges[start + 1] - y;
                float least = dx * dx + dy * dy;
                int place = next * Cell.EdgeStride;
                best = -1;
                for (int at = place; at < limit; at += Cell.EdgeStride)
                {
                    dx = edges[at] - x;
                    dy = edges[at + 1] - y;
                    if (dx * dx + dy * dy < least)
                    {
                        least = dx * dx + dy * dy;
                        best = at;
                    }
                }

                if (least > _gap)
                {
                    _gap = least;
                }

                if (best < 0)
                {
                    return next;
                }

                if (best != place)
                {
                    Swap(edges, place, best, Cell.EdgeStride);
                    best /= Cell.EdgeStride;
                    Swap(ends, 2 * next, 2 * best, 2);
                    short[] owners = _cell.Owners;
                    short owner = owners[next];
                    owners[next] = owners[best];
                    owners[best] = owner;
                }
            }
        }

        private void Swap(float[] values, int a, int b, int length)
        {
            int spare = _ends.Length - Cell.EdgeStride;
            Array.Copy(values, a, _ends, spare, length);
            Array.Copy(values, b, values, a, length);
            Array.Copy(_ends, spare, values, b, length);
        }

        // Moves a ring's edges down to the end of the outline, with neighbours and walls in place of curves.
        private bool Keep(int first, int end, bool isHole, float shortest)
        {
            Cell cell = _cell;
            float[] edges = cell.Edges;
            int start = cell.EdgeCount, kept = start, rows = cell.Agents.Count, walls = _bisectors.Outer - rows;
            for (int edge = first; edge < end; edge++)
            {
                int at = edge * Cell.EdgeStride, curve = cell.Owners[edge];
                float dx = _ends[2 * edge] - edges[at], dy = _ends[2 * edge + 1] - edges[at + 1];
                if (dx * dx + dy * dy > shortest * shortest)
                {
                    if (kept != edge)
                    {
                        Array.Copy(edges, at, edges, kept * Cell.EdgeStride, Cell.EdgeStride);
                    }

                    cell.Owners[kept++] = (short)(curve < rows ? cell.IndexOf(curve) : ~((curve - rows) % walls));
                }
            }

            return kept > start && cell.AddRing(kept, isHole);
        }
    }
}
