using System;

namespace Hqvp.Geometry
{
    /// <summary>
    /// The curves that can bound a cell, as rays from one origin see them: one for each row of the agent table, then
    /// the walls, then a circle round everything.
    /// </summary>
    /// <remarks>
    /// On the ray with direction e, write u for the inverse distance in workspace sizes. A curve is then
    /// u^2 - 2 u b.e + e'Ce = 0, and its rival wins between the two roots, or outside them if it also wins the origin.
    /// Within a quadrant e = (SignX (1 - t), SignY t), for t from 0 to 1.
    /// </remarks>
    internal sealed class Bisectors
    {
        /// <summary>bx, by, Cxx, Cxy and Cyy.</summary>
        internal const int Stride = 5;

        /// <summary>An arc is t0, u0, t1, u1 and the homogeneous control point W, T, U of a conic Bezier curve.</summary>
        internal const int ArcLength = 7;

        /// <summary>No point of the surrounding circle has a smaller u.</summary>
        internal const float LeastInverse = 0.35f;

        // A curve nearer to the origin than this share of the workspace is seen edge-on, and rays cannot resolve it.
        private const float Clearance = 1e-5f;

        // After the nearest few curves the cell is almost final, so sorting the others would not pay.
        private const int SortedCount = 8;

        // Rounding leaves about this share of (b.e)^2 in the discriminant of a ray that only grazes.
        private const float GrazeNoise = 1e-6f;

        // Rounds the corner of a pair of lines just enough that points along its arc can be told apart.
        private const float Sharpest = 1e-7f;

        internal readonly float[] Curves;

        /// <summary>How much dearer each rival is at the origin than the agent: negative if it wins there.</summary>
        internal readonly float[] Margins;

        /// <summary>The first <see cref="Count"/> entries are the curves to search, the nearest ones first.</summary>
        internal readonly short[] Order;

        /// <summary>Roughly the squared inverse distance of each of the first curves in <see cref="Order"/>.</summary>
        internal readonly float[] Nearness = new float[SortedCount];

        internal int Count;
        internal int Surrounding;
        internal float SignX;
        internal float SignY;

        /// <summary>b.e on the ray of the last <see cref="Meet"/>.</summary>
        internal float Center;

        internal Bisectors(int capacity)
        {
            Curves = new float[(capacity + 1) * Stride];
            Margins = new float[capacity + 1];
            Order = new short[capacity];
        }

        /// <summary>Sets up for an origin at (ox, oy) from the agent. False if a curve passes too near it.</summary>
        internal bool Load(Workspace workspace, AgentTable agents, int self, float ox, float oy)
        {
            float[] values = agents.Values, corners = workspace.Corners, curves = Curves, nearness = Nearness;
            short[] order = Order;
            int at = self * AgentTable.Stride, rows = agents.Count, count = 0, end = rows + corners.Length / 2;
            float x = values[at], y = values[at + 1], gain = values[at + 5];
            float xx = values[at + 2], xy = values[at + 3], yy = values[at + 4];
            float size = workspace.Size, near = Clearance * size;
            bool moved = ox != 0 || oy != 0, clear = true;

            // Walls first, or far rivals would be marked as shaping for what they take outside the workspace.
            for (int turn = 0; turn < end; turn++)
            {
                int curve = (turn + rows) % end;

                // The rival's cost less the agent's, at p from the agent, is p'Mp - 2 v.p + g.
                float mxx, mxy, myy, vx, vy, g;
                if (curve < rows)
                {
                    at = curve * AgentTable.Stride;
                    float dx = values[at] - x, dy = values[at + 1] - y;
                    mxx = values[at + 2];
                    mxy = values[at + 3];
                    myy = values[at + 4];
                    vx = mxx * dx + mxy * dy;
                    vy = mxy * dx + myy * dy;
                    g = vx * dx + vy * dy + (values[at + 5] - gain);
                    mxx -= xx;
                    mxy -= xy;
                    myy -= yy;
                    if (g == 0 && dx == 0 && dy == 0 && mxx * myy >= (1 - GrazeNoise) * mxy * mxy)
                    {
                        // On one spot, with one matrix at least the other, the greater ties on a line at best.
                        if (mxx + myy >= 0)
                        {
                            continue;
                        }

                        g = -1;
                        mxx = mxy = myy = 0;
                    }
                }
                else
                {
                    at = 2 * (curve - rows);
                    int next = (at + 2) % corners.Length;
                    vx = corners[next + 1] - corners[at + 1];
                    vy = corners[at] - corners[next];
                    g = 2 * (vx * (corners[at] - x) + vy * (corners[at + 1] - y));
                    mxx = mxy = myy = 0;
                }

                if (moved)
                {
                    g -= vx * ox + vy * oy;
                    vx -= mxx * ox + mxy * oy;
                    vy -= mxy * ox + myy * oy;
                    g -= vx * ox + vy * oy;
                }

                float least = near * ((vx < 0 ? -vx : vx) + (vy < 0 ? -vy : vy)
                    + near * ((mxx < 0 ? -mxx : mxx) + (mxy < 0 ? -mxy : mxy) + (myy < 0 ? -myy : myy)));
                if (g <= least && g >= -least)
                {
                    clear = false;
                    g = least + float.Epsilon;
                }

                Margins[curve] = curve < rows ? g : g < 0 ? float.MinValue : float.MaxValue;
                at = curve * Stride;
                curves[at] = vx = vx * size / g;
                curves[at + 1] = vy = vy * size / g;
                curves[at + 2] = mxx = mxx * size * size / g;
                curves[at + 3] = mxy * size * size / g;
                curves[at + 4] = myy = myy * size * size / g;

                float key = 4 * (vx * vx + vy * vy) - mxx - myy;
                int place = count++;
                if (place >= SortedCount)
                {
                    if (key <= nearness[SortedCount - 1])
                    {
                        order[place] = (short)curve;
                        continue;
                    }

                    order[place] = order[SortedCount - 1];
                    place = SortedCount - 1;
                }

                for (; place > 0 && nearness[place - 1] < key; place--)
                {
                    nearness[place] = nearness[place - 1];
                    order[place] = order[place - 1];
                }

                nearness[place] = key;
                order[place] = (short)curve;
            }

            // A circle of two workspace sizes holds the workspace, since the origin is in or beside its bounding box.
            at = end * Stride;
            curves[at] = curves[at + 1] = curves[at + 3] = 0;
            curves[at + 2] = curves[at + 4] = -0.25f;
            Margins[end] = float.MaxValue;
            Surrounding = end;
            Count = count;
            return clear;
        }

        /// <summary>The u at which ray t leaves the cell through a curve, or else enters it.</summary>
        internal float Meet(int curve, bool leaves, float t)
        {
            float[] curves = Curves;
            int at = curve * Stride;
            float ex = SignX * (1 - t), ey = SignY * t;
            float b = Center = curves[at] * ex + curves[at + 1] * ey;
            float c = (curves[at + 2] * ex + 2 * curves[at + 3] * ey) * ex + curves[at + 4] * ey * ey;
            float square = b * b - c, u = b;
            if (square > GrazeNoise * b * b)
            {
                float root = (float)Math.Sqrt(square);
                if (leaves == Margins[curve] < 0)
                {
                    root = -root;
                }

                u = b * root < 0 ? c / (b - root) : b + root;
            }

            return u > LeastInverse ? u : LeastInverse;
        }

        /// <summary>Writes the exact arc of a curve between the two rays that the arc already holds.</summary>
        internal void Fit(int curve, bool leaves, float[] arcs, int arc)
        {
            float[] curves = Curves;
            int at = curve * Stride;
            float t0 = arcs[arc], t1 = arcs[arc + 2];
            float u0 = arcs[arc + 1] = Meet(curve, leaves, t0), u1 = arcs[arc + 3] = Meet(curve, leaves, t1);
            float bx = SignX * curves[at], by = SignY * curves[at + 1];
            float b0 = bx + (by - bx) * t0, b1 = bx + (by - bx) * t1;

            // With y = u - b.e the curve is y^2 = e'(bb' - C)e, whose polar form at the two rays is m.
            float m = b0 * b1 - curves[at + 2] * (1 - t0) * (1 - t1) - curves[at + 4] * t0 * t1
                - SignX * SignY * curves[at + 3] * (t0 + t1 - 2 * t0 * t1);
            float side = leaves == Margins[curve] < 0 ? -1 : 1;
            float y0 = side * (u0 - b0), y1 = side * (u1 - b1);
            if (y0 < 0 || y1 < 0)
            {
                y0 = Floats.Max(y0, 0);
                y1 = Floats.Max(y1, 0);
            }

            // The sum vanishes where the curve is a pair of lines that cross on or between the rays.
            float sum = m + y0 * y1, least = Sharpest * ((y0 + y1) * (y0 + y1) + Sharpest * u0 * u1);
            if (sum < least)
            {
                sum = least;
            }

            float scale = 1 / (float)Math.Sqrt(2 * sum);
            arcs[arc + 4] = scale * (y0 + y1);
            arcs[arc + 5] = scale * (y1 * t0 + y0 * t1);
            arcs[arc + 6] = scale * (y1 * b0 + y0 * b1 + side * sum);
        }
    }
}
