using Hqvp.Geometry;

namespace Hqvp.Topology
{
    /// <summary>
    /// The paper's bounds, which an agent knows before it solves: the ellipse E_i where it beats the reference agent
    /// and which holds its cell, its greatest cost there, and the region A_i that holds its neighbours.
    /// </summary>
    internal sealed class EllipseBound
    {
        // Keeps the two bounds from falling short through rounding.
        private const float Margin = 1.001f;

        // An ellipse shorter than this share of the workspace is a point.
        private const float ShortestAxis = 1e-6f;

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

        // The semi-axes, the direction of the longer one, and how far A_i reaches beyond E_i.
        private float _major;
        private float _minor;
        private float _axisX;
        private float _axisY;
        private float _range;

        /// <summary>False where E_i is unbounded, has no interior or misses the workspace.</summary>
        internal bool Compute(AgentTable table, int self, int reference, Workspace workspace)
        {
            float[] values = table.Values;
            int own = self * AgentTable.Stride, other = reference * AgentTable.Stride;
            float x = values[own], y = values[own + 1], dx = values[other] - x, dy = values[other + 1] - y;
            float lambda = values[other + 2], gain = values[other + 5];
            float xx = Xx = values[own + 2] - lambda, xy = Xy = values[own + 3], yy = Yy = values[own + 4] - lambda;
            if (!Metric.IsValid(xx, xy, yy, 0))
            {
                return false;
            }

            float scale = lambda / (xx * yy - xy * xy), least = Metric.LeastEigenvalueOf(xx, xy, yy);
            float sx = scale * (yy * dx - xy * dy), sy = scale * (xx * dy - xy * dx);
            CenterX = x - sx;
            CenterY = y - sy;
            Level = lambda * ((sx + dx) * dx + (sy + dy) * dy) + (gain - values[own + 5]);
            _major = Floats.Sqrt(Level / least);
            if (_major <= ShortestAxis * workspace.Size || _major > Floats.MaxCoordinate
                || !Floats.IsCoordinate(CenterX) || !Floats.IsCoordinate(CenterY))
            {
                return false;
            }

            _minor = Floats.Sqrt(Level / (xx + yy - least));
            _workspace = workspace;
            float axisX = xx < yy ? yy - least : -xy, axisY = xx < yy ? -xy : xx - least;
            float length = Floats.Sqrt(axisX * axisX + axisY * axisY);
            _axisX = length > 0 ? axisX / length : 1;
            _axisY = length > 0 ? axisY / length : 0;

            // On the ellipse the agent's cost is the reference agent's, which peaks furthest from that agent.
            float greatest = ExtremeOnWalls(table, self, true);
            for (int side = -1; side <= 1; side += 2)
            {
                FindFurthest(x + dx, y + dy, side);
                if (workspace.Contains(_pair[0], _pair[1]))
                {
                    greatest = Floats.Max(greatest, table.Cost(self, _pair[0], _pair[1]));
                }
            }

            if (greatest == float.MinValue)
            {
                return false;
            }

            MaxCost = greatest + (Margin - 1) * Floats.Abs(greatest - gain);
            _range = Floats.Sqrt(MaxCost - gain) / Floats.Sqrt(lambda);
            CommRadius = Margin * (FindFurthest(x, y, 1) + _range);
            return true;
        }

        /// <summary>Writes the point of A_i's boundary whose outward normal is the unit vector (cos, sin).</summary>
        internal void GetRegionPoint(float cos, float sin, float[] point)
        {
            float along = _major * (cos * _axisX + sin * _axisY), across = _minor * (sin * _axisX - cos * _axisY);
            float length = Floats.Sqrt(along * along + across * across);
            Place(along / length, across / length, point);
            point[0] += _range * cos;
            point[1] += _range * sin;
        }

        /// <summary>Whether a row is a candidate neighbour: it costs at most delta-bar somewhere in E_i and S.</summary>
        internal bool IsCandidate(AgentTable table, int row)
        {
            // The least cost in E_i is at the least of (1 - s) cost + s (p - centre)'M(p - centre), for some s.
            float[] values = table.Values;
            int at = row * AgentTable.Stride;
            float dx = values[at] - CenterX, dy = values[at + 1] - CenterY, x = 0, y = 0, s = 0.5f;
            for (float step = 0.25f; step > 1e-7f; step /= 2)
            {
                float own = (1 - s) / (values[at + 2] + values[at + 4]), other = s / (Xx + Yy);
                float xx = own * values[at + 2], xy = own * values[at + 3], yy = own * values[at + 4];
                float vx = xx * dx + xy * dy, vy = xy * dx + yy * dy;
                xx += other * Xx;
                xy += other * Xy;
                yy += other * Yy;
                float determinant = Floats.Max(xx * yy - xy * xy, 1e-12f);
                x = (yy * vx - xy * vy) / determinant;
                y = (xx * vy - xy * vx) / determinant;
                s += (Xx * x + 2 * Xy * y) * x + Yy * y * y > Level ? step : -step;
            }

            x += CenterX;
            y += CenterY;
            return (_workspace.Contains(x, y) ? table.Cost(row, x, y) : ExtremeOnWalls(table, row, false)) <= MaxCost;
        }

        // A row's greatest or least cost on the stretches of wall that lie in E_i.
        private float ExtremeOnWalls(AgentTable table, int row, bool greatest)
        {
            float[] corners = _workspace.Corners, pair = _pair;
            float extreme = greatest ? float.MinValue : float.MaxValue;
            for (int from = corners.Length - 2, to = 0; to < corners.Length; from = to, to += 2)
            {
                // In the ellipse's own axes and units it is the unit circle.
                float x = corners[from], y = corners[from + 1], dx = corners[to] - x, dy = corners[to + 1] - y;
                float px = ((x - CenterX) * _axisX + (y - CenterY) * _axisY) / _major;
                float py = ((y - CenterY) * _axisX - (x - CenterX) * _axisY) / _minor;
                float ex = (dx * _axisX + dy * _axisY) / _major, ey = (dy * _axisX - dx * _axisY) / _minor;
                float a = ex * ex + ey * ey, cross = px * ey - py * ex;
                if (Quadratic.Roots(a, px * ex + py * ey, px * px + py * py - 1, a - cross * cross, pair) < 2)
                {
                    continue;
                }

                float lo = Floats.Max(Floats.Min(pair[0], pair[1]), 0), hi = Floats.Min(Floats.Max(pair[0], pair[1]), 1);
                if (lo > hi)
                {
                    continue;
                }

                x += lo * dx;
                y += lo * dy;
                dx *= hi - lo;
                dy *= hi - lo;
                float first = table.Cost(row, x, y), last = table.Cost(row, x + dx, y + dy);
                if (greatest)
                {
                    extreme = Floats.Max(extreme, Floats.Max(first, last));
                }
                else
                {
                    // The vertex of the parabola through the costs at both ends and the middle.
                    float bend = 4 * (first + last - 2 * table.Cost(row, x + dx / 2, y + dy / 2));
                    float s = bend > 2 * Floats.Abs(first - last) ? 0.5f + (first - last) / bend : first < last ? 0 : 1;
                    extreme = Floats.Min(extreme, table.Cost(row, x + s * dx, y + s * dy));
                }
            }

            return extreme;
        }

        // Climbs from one end of the long axis to the nearest peak of the distance from (x, y); side 1 starts at the
        // far end and finds the greatest. Leaves the point in the pair and returns its distance.
        private float FindFurthest(float x, float y, int side)
        {
            float along = (x - CenterX) * _axisX + (y - CenterY) * _axisY;
            float across = (y - CenterY) * _axisX - (x - CenterX) * _axisY;
            float a = along < 0 ? side * _major : -side * _major, b = across < 0 ? _minor : -_minor, t = 0;
            for (float step = 0.125f; step > 2e-4f;)
            {
                // t is the tangent of half the angle, so no root or sine is needed.
                float next = t + step, cos = 1 - next * next, sin = 2 * next, norm = 1 + next * next;
                if (next <= 1 && (b * sin / norm - across) * b * cos > (a * cos / norm - along) * a * sin)
                {
                    t = next;
                }
                else
                {
                    step /= 2;
                }
            }

            Place(a / _major * (1 - t * t) / (1 + t * t), b / _minor * 2 * t / (1 + t * t), _pair);
            x -= _pair[0];
            y -= _pair[1];
            return Floats.Sqrt(x * x + y * y);
        }

        private void Place(float cos, float sin, float[] point)
        {
            point[0] = CenterX + _major * cos * _axisX - _minor * sin * _axisY;
            point[1] = CenterY + _major * cos * _axisY + _minor * sin * _axisX;
        }
    }
}
