using Hqvp.Geometry;

namespace Hqvp.Goals.Covering
{
    /// <summary>The walls of the floor and of its obstacles, as a robot of some radius meets them.</summary>
    internal sealed class Walls
    {
        // Even a robot with no radius keeps this part of the workspace's size from a wall, so that rounding cannot
        // put it on the other side. In a thin corridor it is this part of the width.
        private const float LeastClearance = 1e-3f;
        private const float LeastClearanceOfWidth = 0.02f;

        // Routes and destinations are laid out with a little more room than a straight line is held to.
        private const float PlanningRoom = 1.04f;
        private const float Rounding = 1e-6f;

        private const int Stride = 4;

        internal readonly Workspace Workspace;
        internal readonly int Count;

        /// <summary>How far a robot's centre stays from every wall.</summary>
        internal readonly float Clearance;

        /// <summary>How far from a wall to aim.</summary>
        internal readonly float Margin;

        /// <summary>Nearer to a wall than this, it is not safe to say on which side a point is.</summary>
        internal readonly float Touching;

        // For each wall, x and y of its start and of its end. The floor is on its left.
        private readonly float[] _ends;
        private readonly float _rounding;

        internal Walls(Workspace workspace, float radius)
        {
            Workspace = workspace;
            Count = workspace.CornerCount;
            _ends = new float[Count * Stride];
            for (int wall = 0; wall < Count; wall++)
            {
                int at = wall * Stride, next = workspace.NextCorner(wall);
                _ends[at] = workspace.GetCornerX(wall);
                _ends[at + 1] = workspace.GetCornerY(wall);
                _ends[at + 2] = workspace.GetCornerX(next);
                _ends[at + 3] = workspace.GetCornerY(next);
            }

            float size = workspace.Size;
            float least = Floats.Min(LeastClearance * size, LeastClearanceOfWidth * workspace.Area / size);
            _rounding = Floats.Min(Rounding * (size + Floats.Abs(_ends[0]) + Floats.Abs(_ends[1])), least / 100);
            Clearance = Floats.Max(radius + (2 * _rounding), least);
            Margin = PlanningRoom * Clearance;
            Touching = least / 2;
        }

        /// <summary>Whether a robot fits at the point.</summary>
        internal bool IsFree(Spot spot) =>
            Workspace.Contains(spot.X, spot.Y) && !IsWithin(spot.X, spot.Y, Clearance);

        /// <summary>Whether any wall is nearer to the point than this.</summary>
        internal bool IsWithin(float x, float y, float distance)
        {
            for (int at = NextNear(0, x, y, x, y, distance); at >= 0; at = NextNear(at + Stride, x, y, x, y, distance))
            {
                if (Distance(x, y, _ends[at], _ends[at + 1], _ends[at + 2], _ends[at + 3]) < distance)
                {
                    return true;
                }
            }

            return false;
        }

        /// <summary>
        /// Whether a robot can go straight from one point to the other. If it starts too near a wall, it may still go
        /// where that wall comes no nearer.
        /// </summary>
        internal bool IsClear(Spot from, Spot to)
        {
            float[] ends = _ends;
            float x0 = from.X, y0 = from.Y, x1 = to.X, y1 = to.Y, clearance = Clearance;
            for (int at = NextNear(0, x0, y0, x1, y1, clearance);
                at >= 0;
                at = NextNear(at + Stride, x0, y0, x1, y1, clearance))
            {
                float ax = ends[at], ay = ends[at + 1], bx = ends[at + 2], by = ends[at + 3];
                if (Separates(x0, y0, x1, y1, ax, ay, bx, by) && Separates(ax, ay, bx, by, x0, y0, x1, y1))
                {
                    return false;
                }

                // Two segments that do not cross are nearest at an end of one of them.
                float gap = Floats.Min(
                    Distance(x1, y1, ax, ay, bx, by),
                    Floats.Min(Distance(ax, ay, x0, y0, x1, y1), Distance(bx, by, x0, y0, x1, y1)));
                if (gap < clearance && gap < Distance(x0, y0, ax, ay, bx, by) - _rounding)
                {
                    return false;
                }
            }

            return true;
        }

        /// <summary>Whether a and b lie on opposite sides of the line through the first two points.</summary>
        private static bool Separates(float x0, float y0, float x1, float y1, float ax, float ay, float bx, float by)
        {
            float dx = x1 - x0, dy = y1 - y0;
            bool aIsLeft = dx * (ay - y0) > dy * (ax - x0), bIsLeft = dx * (by - y0) > dy * (bx - x0);
            return aIsLeft != bIsLeft;
        }

        /// <summary>From (x, y) to the segment from a to b.</summary>
        private static float Distance(float x, float y, float ax, float ay, float bx, float by)
        {
            float dx = bx - ax, dy = by - ay, along = ((x - ax) * dx) + ((y - ay) * dy), square = (dx * dx) + (dy * dy);
            float part = along <= 0 ? 0 : along >= square ? 1 : along / square;
            return Numbers.Length(x - ax - (part * dx), y - ay - (part * dy));
        }

        /// <summary>The next wall from an offset whose box comes within reach of a segment's, or -1.</summary>
        private int NextNear(int at, float x0, float y0, float x1, float y1, float reach)
        {
            float[] ends = _ends;
            float left = (x0 < x1 ? x0 : x1) - reach, right = (x0 < x1 ? x1 : x0) + reach;
            float bottom = (y0 < y1 ? y0 : y1) - reach, top = (y0 < y1 ? y1 : y0) + reach;
            for (; at < ends.Length; at += Stride)
            {
                if ((ends[at] >= left || ends[at + 2] >= left) && (ends[at] <= right || ends[at + 2] <= right)
                    && (ends[at + 1] >= bottom || ends[at + 3] >= bottom)
                    && (ends[at + 1] <= top || ends[at + 3] <= top))
                {
                    return at;
                }
            }

            return -1;
        }
    }
}
