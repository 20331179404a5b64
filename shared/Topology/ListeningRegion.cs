using Hqvp.Geometry;

namespace Hqvp.Topology
{
    /// <summary>
    /// Where an agent would have to be to take anything from a cell. To win a point x it must lie within
    /// sqrt((cost(x) - least gain) / least eigenvalue) of x, so a cell solved against everyone in here is certified.
    /// </summary>
    internal sealed class ListeningRegion
    {
        // Covers the rounding in the outline.
        private const float Margin = 1.002f;

        /// <summary>The box round all such places, in the swarm's frame.</summary>
        internal float MinX;
        internal float MinY;
        internal float MaxX;
        internal float MaxY;

        /// <summary>Lower bounds on the two swarm-wide values are safe; they only widen the region.</summary>
        internal void Compute(Cell cell, float leastEigenvalue, float leastGain)
        {
            MinX = MaxX = cell.X;
            MinY = MaxY = cell.Y;
            float scale = Margin / Floats.Sqrt(leastEigenvalue), excess = Floats.Max(cell.Gain - leastGain, 0);
            if (cell.Overflowed)
            {
                float[] corners = cell.Workspace!.Corners;
                for (int at = 0; at < corners.Length; at += 2)
                {
                    Include(cell, corners[at] - cell.X, corners[at + 1] - cell.Y, scale, excess);
                }
            }

            // The bound is convex in x, so it peaks on the hull of the control points of each edge's halves.
            float[] edges = cell.Edges;
            for (int edge = cell.EdgeCount - 1; edge >= 0; edge--)
            {
                int at = edge * Cell.EdgeStride, next = cell.NextEdge(edge) * Cell.EdgeStride;
                float rest = 1 / (1 + edges[at + 4]), x = edges[at + 2] * (1 - rest), y = edges[at + 3] * (1 - rest);
                Include(cell, edges[at], edges[at + 1], scale, excess);
                Include(cell, x + rest * edges[at], y + rest * edges[at + 1], scale, excess);
                Include(cell, x + rest * edges[next], y + rest * edges[next + 1], scale, excess);
            }
        }

        private void Include(Cell cell, float x, float y, float scale, float excess)
        {
            float range = scale * Floats.Sqrt((cell.Xx * x + 2 * cell.Xy * y) * x + cell.Yy * y * y + excess);
            MinX = Floats.Min(MinX, cell.X + x - range);
            MinY = Floats.Min(MinY, cell.Y + y - range);
            MaxX = Floats.Max(MaxX, cell.X + x + range);
            MaxY = Floats.Max(MaxY, cell.Y + y + range);
        }
    }
}
