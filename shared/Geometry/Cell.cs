namespace Hqvp.Geometry
{
    /// <summary>The part of the workspace where an agent is the cheapest. It may be curved, in pieces, or empty.</summary>
    public sealed class Cell
    {
        internal const int BoardEdges = 128;
        internal const int EdgeStride = 5;

        /// <summary>
        /// For each edge its start x, y, its control point x, y and that point's weight, relative to the agent: an
        /// exact conic arc (a rational quadratic Bezier curve) that ends where the ring's next edge starts.
        /// </summary>
        internal readonly float[] Edges;
        internal readonly short[] Owners;

        /// <summary>The agent as it was solved for.</summary>
        internal float X;
        internal float Y;
        internal float Xx;
        internal float Xy;
        internal float Yy;
        internal float Gain;
        internal Workspace? Workspace;

        private readonly string[] _neighbors;

        // Negated for a hole.
        private readonly int[] _ringEnds;
        private AgentTable _agents = null!;
        private string? _id;

        internal Cell(int edgeCapacity)
        {
            Edges = new float[edgeCapacity * EdgeStride];
            Owners = new short[edgeCapacity];
            _neighbors = new string[edgeCapacity / 3];
            _ringEnds = new int[edgeCapacity / 3];
        }

        /// <summary>The area of all pieces, less their holes.</summary>
        public float Area { get; private set; }

        /// <summary>The centroid's x; the agent's own for an empty cell.</summary>
        public float CentroidX { get; private set; }

        /// <summary>The centroid's y; the agent's own for an empty cell.</summary>
        public float CentroidY { get; private set; }

        /// <summary>How many separate pieces the cell has.</summary>
        public int Pieces { get; private set; }

        /// <summary>Whether the cell has no area.</summary>
        public bool IsEmpty => Pieces == 0;

        /// <summary>Whether the cell outgrew its buffers. It then reads as empty, and only <see cref="Owns"/> holds.</summary>
        public bool Overflowed { get; internal set; }

        /// <summary>How many agents share an edge with this one.</summary>
        public int NeighborCount { get; private set; }

        /// <summary>How many closed outlines the cell has: one round each piece and one round each hole.</summary>
        public int RingCount { get; private set; }

        /// <summary>How many edges all rings have together.</summary>
        public int EdgeCount => RingCount == 0 ? 0 : GetRingEnd(RingCount - 1);

        /// <summary>A neighbour's id, or <c>$reference</c> where the cell borders the coverage hole.</summary>
        public string GetNeighbor(int index) => _neighbors[index];

        /// <summary>One past a ring's last edge. Its first edge is the end of the ring before it.</summary>
        public int GetRingEnd(int ring) => IsHole(ring) ? -_ringEnds[ring] : _ringEnds[ring];

        /// <summary>Whether a ring is a hole, which runs clockwise. The cell is to the left of every edge.</summary>
        public bool IsHole(int ring) => _ringEnds[ring] < 0;

        /// <summary>The index of the neighbour across an edge, or for a wall the complement (~) of its index.</summary>
        public int GetEdgeOwner(int edge) => Owners[edge];

        /// <summary>Whether the point is this agent's. Of agents that tie, the one whose id sorts first owns it.</summary>
        public bool Owns(float x, float y) =>
            Workspace != null && Workspace.Contains(x, y) && _agents.Count > 0 && _agents.Ids[_agents.Cheapest(x, y)] == _id;

        /// <summary>Writes x and y of the point on an edge at s, which runs from 0 at its start to 1 at its end.</summary>
        public void GetEdgePoint(int edge, float s, float[] point)
        {
            float[] edges = Edges;
            int at = edge * EdgeStride, next = NextEdge(edge) * EdgeStride;
            float first = (1 - s) * (1 - s), middle = 2 * s * (1 - s) * edges[at + 4], last = s * s;
            float weight = first + middle + last;
            point[0] = X + (first * edges[at] + middle * edges[at + 2] + last * edges[next]) / weight;
            point[1] = Y + (first * edges[at + 1] + middle * edges[at + 3] + last * edges[next + 1]) / weight;
        }

        /// <summary>
        /// Finds where the ray from the agent along the unit vector (dx, dy) is in the cell: from distances[0] to
        /// distances[1], from distances[2] to distances[3], and so on. Returns how many distances there are; if that
        /// is more than the array holds, call again with a longer one.
        /// </summary>
        public int CastRay(float dx, float dy, float[] distances) => OutlineQueries.CastRay(this, dx, dy, distances);

        /// <summary>False only if an agent with these table values would take nothing from the cell.</summary>
        internal bool CouldLoseTo(float[] values, int offset) =>
            Overflowed || OutlineQueries.CouldLoseTo(this, values, offset);

        internal int NextEdge(int edge)
        {
            int first = 0, end;
            for (int ring = 0; (end = GetRingEnd(ring)) <= edge; ring++)
            {
                first = end;
            }

            return edge + 1 < end ? edge + 1 : first;
        }

        internal void Reset(Workspace workspace, AgentTable agents, int self)
        {
            float[] values = agents.Values;
            int at = self * AgentTable.Stride;
            CentroidX = X = values[at];
            CentroidY = Y = values[at + 1];
            Xx = values[at + 2];
            Xy = values[at + 3];
            Yy = values[at + 4];
            Gain = values[at + 5];
            Workspace = workspace;
            _agents = agents;
            _id = agents.Ids[self];
            Area = Pieces = NeighborCount = RingCount = 0;
            Overflowed = false;
        }

        internal int AddNeighbor(int row)
        {
            int count = NeighborCount;
            string[] neighbors = _neighbors;
            for (int turn = 0; turn < 2; turn++)
            {
                object id = _agents.Ids[row];
                for (int index = count - 1; index >= 0; index--)
                {
                    if (id == (object)neighbors[index])
                    {
                        return index;
                    }
                }

                // Only a new neighbour is worth the search for a twin that keeps the cell in its place.
                int twin = _agents.FirstTwin(row);
                if (twin == row)
                {
                    break;
                }

                _agents.Shaped[row = twin] = true;
            }

            if (count == neighbors.Length)
            {
                Overflowed = true;
                return 0;
            }

            neighbors[count] = _agents.Ids[row];
            return NeighborCount++;
        }

        internal bool AddRing(int end, bool isHole)
        {
            if (RingCount == _ringEnds.Length)
            {
                Overflowed = true;
                return false;
            }

            _ringEnds[RingCount++] = isHole ? -end : end;
            Pieces += isHole ? 0 : 1;
            return true;
        }

        internal void SetMoments(float area, float momentX, float momentY)
        {
            if (area > 0 && !Overflowed)
            {
                Area = area;
                CentroidX = X + momentX / area;
                CentroidY = Y + momentY / area;
            }
            else
            {
                Pieces = NeighborCount = RingCount = 0;
            }
        }
    }
}
