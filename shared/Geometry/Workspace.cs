using System;

namespace Hqvp.Geometry
{
    /// <summary>The convex polygon that the swarm divides.</summary>
    public sealed class Workspace
    {
        /// <summary>The most corners that a node has room for.</summary>
        public const int MaxCorners = 16;

        /// <summary>Anticlockwise x, y pairs. Wall k runs from corner k to the next.</summary>
        internal readonly float[] Corners;
        internal readonly float MinX;
        internal readonly float MinY;
        internal readonly float MaxX;
        internal readonly float MaxY;

        /// <summary>The longer side of the bounding box. Every tolerance on a length derives from it.</summary>
        internal readonly float Size;

        // How far rounding to float can have moved a point off the wall that it lies on.
        private readonly float _slack;
        private readonly float _area;

        /// <summary>Takes x, y pairs in either winding; repeated and collinear corners are fine.</summary>
        /// <exception cref="ArgumentException">The polygon is flat, concave or out of range.</exception>
        public Workspace(float[] corners)
        {
            int length = corners.Length;
            Require(length >= 6 && length % 2 == 0, "needs three corners");
            MinX = MinY = Floats.MaxCoordinate;
            MaxX = MaxY = -Floats.MaxCoordinate;
            float area = 0;
            for (int i = 0; i < length; i += 2)
            {
                float x = corners[i], y = corners[i + 1];
                Require(Floats.IsCoordinate(x) && Floats.IsCoordinate(y), "is out of range");
                MinX = Floats.Min(MinX, x);
                MinY = Floats.Min(MinY, y);
                MaxX = Floats.Max(MaxX, x);
                MaxY = Floats.Max(MaxY, y);
                area += Cross(corners, 0, i == 0 ? 0 : i - 2, x, y) / 2;
            }

            Size = Floats.Max(MaxX - MinX, MaxY - MinY);
            _slack = 2e-7f * (Size + Floats.Abs(MinX) + Floats.Abs(MinY));
            _area = Floats.Abs(area);
            Require(Size > 1e-6f && _area > 4 * _slack * Size, "is flat");

            float[] kept = new float[length];
            for (int i = 0; i < length; i += 2)
            {
                Array.Copy(corners, area > 0 ? i : length - 2 - i, kept, i, 2);
            }

            for (int i = length - 2; i >= 0 && length > 6; i -= 2)
            {
                int before = (i + length - 2) % length, after = (i + 2) % length;
                float span = Span(kept, before, after);
                if (Floats.Abs(Cross(kept, before, after, kept[i], kept[i + 1])) <= _slack * span
                    && Span(kept, before, i) + Span(kept, i, after) <= span + 4 * _slack)
                {
                    length -= 2;
                    Array.Copy(kept, after, kept, i, length - i);
                }
            }

            Corners = new float[length];
            Array.Copy(kept, Corners, length);
            int lowestCorners = 0;
            for (int i = 0; i < length; i += 2)
            {
                Require(Contains(kept[i], kept[i + 1]), "is not convex");
                float y = kept[i + 1];
                lowestCorners += y < kept[(i + length - 1) % length] && y <= kept[(i + 3) % length] ? 1 : 0;
            }

            // A polygon that goes round twice passes the test above.
            Require(lowestCorners == 1, "is not convex");
        }

        /// <summary>The polygon's area.</summary>
        public float Area => _area;

        /// <summary>Whether a point lies in the workspace or on a wall.</summary>
        public bool Contains(float x, float y)
        {
            if (!Floats.IsCoordinate(x) || !Floats.IsCoordinate(y))
            {
                return false;
            }

            float[] corners = Corners;
            for (int from = corners.Length - 2, to = 0; to < corners.Length; from = to, to += 2)
            {
                float side = Cross(corners, from, to, x, y);
                if (side < 0 && side < -_slack * Span(corners, from, to))
                {
                    return false;
                }
            }

            return true;
        }

        private static float Cross(float[] points, int from, int to, float x, float y) =>
            (points[to] - points[from]) * (y - points[from + 1])
            - (points[to + 1] - points[from + 1]) * (x - points[from]);

        private static float Span(float[] points, int from, int to) =>
            Floats.Abs(points[to] - points[from]) + Floats.Abs(points[to + 1] - points[from + 1]);

        private static void Require(bool holds, string fault)
        {
            if (!holds)
            {
                throw new ArgumentException("workspace " + fault);
            }
        }
    }
}
