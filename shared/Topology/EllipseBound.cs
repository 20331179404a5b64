using System;
using Hqvp.Geometry;

namespace Hqvp.Topology
{
    /// <summary>
    /// The paper's bounds, which an agent knows before it solves: the ellipse E_i where it beats the reference agent
    /// and which holds its cell, its greatest cost there, and the region A_i that holds its neighbours.
    /// </summary>
    internal sealed class EllipseBound
    {
        // The ellipse is sampled where its normal points in even directions. The furthest sample from any point is
        // then within cos(pi / 48) of the true distance, whatever the shape; the margin makes up for that.
        private const int Directions = 48;
        private const float Margin = 1.0025f;

        // Any direction that parts two convex sets proves them apart, so more of them only tighten the candidates.
        private const int PartingDirections = 720;

        // An ellipse narrower than this share of the workspace is a point.
        private const float ShortestAxis = 1e-6f;

        private const float Turn = 6.2831853f;

        /// <summary>E_i is where (p - centre)'M(p - centre) is at most the level; Xx, Xy and Yy are M.</summary>
        internal float CenterX;
        internal float CenterY;
        internal float Xx;
        internal float Xy;
        internal float Yy;
        internal float Level;

        /// <summary>The paper's delta-bar.</summary>
        internal float MaxCost;

        /// <summary>The paper's eta: the distance from the agent to the furthest point of A_i.</summary>
        internal float CommRadius;

        // Two roots, or a point.
        private readonly float[] _pair = new float[2];
        private Workspace _workspace = null!;
        private int _own;
        private int _reference;

        // How far A_i reaches beyond E_i.
        private float _range;

        /// <summary>False where E_i is unbounded, has no interior or misses the workspace.</summary>
        internal bool Compute(AgentTable table, int self, int reference, Workspace workspace)
        {
            float[] values = table.Values, point = _pair;
            int own = (_own = self) * AgentTable.Stride, other = (_reference = reference) * AgentTable.Stride;
            float x = values[own], y = values[own + 1], dx = values[other] - x, dy = values[other + 1] - y;
            float lambda = values[other + 2], gain = values[other + 5];
            float xx = Xx = values[own + 2] - lambda, xy = Xy = values[own + 3], yy = Yy = values[own + 4] - lambda;
            if (!Metric.IsValid(xx, xy, yy, 0))
            {
                return false;
            }

            float scale = lambda / (xx * yy - xy * xy);
            float sx = scale * (yy * dx - xy * dy), sy = scale * (xx * dy - xy * dx);
            Level = lambda * ((sx + dx) * dx + (sy + dy) * dy) + (gain - values[own + 5]);
            scale = Level / (xx + yy);
            if (!Floats.InRange(scale) || Floats.Sqrt(scale) <= ShortestAxis * workspace.Size)
            {
                return false;
            }

            CenterX = x - sx;
            CenterY = y - sy;
            _workspace = workspace;
            _range = 0;
            float cost = MaxOnWalls(table, 0, 0), square = 0;
            for (int i = 0; i < Directions; i++)
            {
                GetRegionPoint((float)Math.Cos(i * Turn / Directions), (float)Math.Sin(i * Turn / Directions), point);
                dx = point[0] - x;
                dy = point[1] - y;
                square = Floats.Max(square, dx * dx + dy * dy);
                if (workspace.Contains(point[0], point[1]))
                {
                    cost = Floats.Max(cost, table.Cost(self, point[0], point[1]));
                }
            }

            // On the ellipse the cost is the reference agent's, which grows with the square of a distance.
            MaxCost = cost + (Margin * Margin - 1) * Floats.Abs(cost - gain);
            _range = Floats.Sqrt(MaxCost - gain) / Floats.Sqrt(lambda);
            CommRadius = Margin * Floats.Sqrt(square) + _range;
            return cost > float.MinValue;
        }

        /// <summary>Writes the point of A_i's boundary whose outward normal is the unit vector (cos, sin).</summary>
        internal void GetRegionPoint(float cos, float sin, float[] point)
        {
            float x = Yy * cos - Xy * sin, y = Xx * sin - Xy * cos;
            float scale = Floats.Sqrt(Level / (x * cos + y * sin)) / Floats.Sqrt(Xx * Yy - Xy * Xy);
            point[0] = CenterX + scale * x + _range * cos;
            point[1] = CenterY + scale * y + _range * sin;
        }

        /// <summary>Whether a row is a candidate neighbour, costing at most delta-bar in E_i and S.</summary>
        internal bool IsCandidate(AgentTable table, int row)
        {
            float[] values = table.Values, point = _pair;
            int at = row * AgentTable.Stride;
            float xx = values[at + 2], xy = values[at + 3], yy = values[at + 4], level = MaxCost - values[at + 5];
            for (int i = 0; i < PartingDirections; i++)
            {
                float cos = (float)Math.Cos(i * Turn / PartingDirections);
                float sin = (float)Math.Sin(i * Turn / PartingDirections);
                GetRegionPoint(cos, sin, point);
                float x = point[0] - _range * cos, y = point[1] - _range * sin;
                float furthest = _workspace.Contains(x, y) ? x * cos + y * sin : MaxOnWalls(table, cos, sin);
                float square = ((yy * cos - 2 * xy * sin) * cos + xx * sin * sin) / (xx * yy - xy * xy) * level;
                if (level < 0 || values[at] * cos + values[at + 1] * sin - Floats.Sqrt(square) > furthest)
                {
                    return false;
                }
            }

            return true;
        }

        // Where walls end in E_i or leave it: the greatest reach along (cos, sin), or for (0, 0) the greatest cost.
        private float MaxOnWalls(AgentTable table, float cos, float sin)
        {
            float[] corners = _workspace.Corners, roots = _pair;
            float greatest = float.MinValue;
            for (int from = corners.Length - 2, to = 0; to < corners.Length; from = to, to += 2)
            {
                float x = corners[from], y = corners[from + 1], dx = corners[to] - x, dy = corners[to + 1] - y;
                float start = Excess(table, x, y), end = Excess(table, x + dx, y + dy);
                float a = (Xx * dx + 2 * Xy * dy) * dx + Yy * dy * dy + 1e-30f;
                float h = (end - start - a) / a / 2, c = start / a;

                // The wall's start, then its crossings, if they lie in the ellipse and on the wall.
                int count = Floats.InRange(h) && Floats.InRange(c) ? Quadratic.Roots(1, h, c, h * h - c, roots) : 0;
                for (int i = start <= 0 ? -1 : 0; i < count; i++)
                {
                    float s = i < 0 ? 0 : roots[i];
                    if (s >= 0 && s <= 1)
                    {
                        float px = x + s * dx, py = y + s * dy;
                        s = cos == 0 && sin == 0 ? table.Cost(_own, px, py) : px * cos + py * sin;
                        greatest = Floats.Max(greatest, s);
                    }
                }
            }

            return greatest;
        }

        private float Excess(AgentTable table, float x, float y) =>
            table.Cost(_own, x, y) - table.Cost(_reference, x, y);
    }
}
