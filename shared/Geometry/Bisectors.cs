using System;

namespace Hqvp.Geometry
{
    /// <summary>
    /// The curves that can bound a cell, as rays from one origin see them: one for each row of the agent table, then
    /// the walls, then an ellipse round the workspace's part of the current quadrant.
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

        /// <summary>An arc is t0, u0, t1, u1 and the homogeneous control point W, T, U of a Bezier curve.</summary>
        internal const int ArcLength = 7;

        /// <summary>No point of the workspace has a smaller u.</summary>
        internal const float LeastInverse = 0.1f;

        /// <summary>After the nearest few curves the cell is almost final, so sorting the rest would not pay.</summary>
        internal const int SortedCount = 8;

        // A margin under this share of its change across the workspace puts the origin on the curve. With the tiny
        // floor, dividing by any greater margin stays finite.
        private const float LeastMargin = 1e-10f;
        private const float Tiny = 1e-22f;

        // Rounding leaves about this share of (b.e)^2 in the discriminant of a ray that only grazes.
        private const float GrazeNoise = 1e-6f;

        // Rounds the corner of a pair of lines just enough that points along its arc can be told apart.
        private const float Sharpest = 1e-7f;

        internal readonly float[] Curves;

        /// <summary>How much dearer each rival is at the origin than the agent: negative if it wins there.</summary>
        internal readonly float[] Margins;

        /// <summary>The first <see cref="Count"/> entries are the curves to search, the nearest ones first.</summary>
        internal readonly short[] Order;

        internal int Count;

        /// <summary>The number of the surrounding ellipse.</summary>
        internal int Outer;
        internal float SignX;
        internal float SignY;

        /// <summary>The search has met two curves that all but coincide.</summary>
        internal bool HasTwins;

        /// <summary>b.e on the last ray that was fitted.</summary>
        internal float Center;

        // Roughly the squared inverse distance of each of the sorted curves.
        private readonly float[] _nearness = new float[SortedCount];

        internal Bisectors(int capacity)
        {
            Curves = new float[(capacity + 1) * Stride];
            Margins = new float[capacity + 1];
            Order = new short[capacity];
        }

        /// <summary>
        /// Sets up for the cell's agent and an origin at (ox, oy) from it. Returns roughly the squared inverse
        /// distance of the nearest curve.
        /// </summary>
        internal float Load(Cell cell, float ox, float oy)
        {
            // These come first because the first four locals have shorter instructions.
            float g, mxx, mxy;
            int at;
            float[] values = cell.Agents.Values, corners = cell.Workspace!.Corners;
            float[] curves = Curves, margins = Margins, nearness = _nearness;
            short[] order = Order;
            int rows = cell.Agents.Count, count = 0, end = rows + corners.Length / 2;
            float x = cell.X, y = cell.Y, xx = cell.Xx, xy = cell.Xy, yy = cell.Yy, gain = cell.Gain;
            float size = cell.Workspace.Size;

            // Walls first, or far rivals would be marked as shaping for what they take outside the workspace.
            for (int turn = rows; turn < rows + end; turn++)
            {
                // The rival's cost less the agent's, at p from the agent, is p'Mp - 2 v.p + g.
                int curve = turn % end;
                float myy, vx, vy;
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
                    if (g == 0 && dx == 0 && dy == 0)
                    {
                        // Two agents on one spot divide the plane by crossing lines. The rival gets a speck round
                        // the crossing, so that rounding never joins the wedges into one piece.
                        g = -2 * GrazeNoise * Floats.Sqrt((1 - GrazeNoise) * mxy * mxy - mxx * myy);
                        if (g < 0)
                        {
                            g *= ox * ox + oy * oy;
                        }
                        else if (mxx + myy > 0
                            || (mxx + myy == 0 && !Ids.SortsBefore(cell.Agents.Ids[curve], cell.Id)))
                        {
                            // Or one matrix is at least the other, and ties on a line at best. Twins go by their ids.
                            continue;
                        }
                        else
                        {
                            g = -1;
                            mxx = mxy = myy = 0;
                        }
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

                if (ox != 0 || oy != 0)
                {
                    g -= vx * ox + vy * oy;
                    vx -= mxx * ox + mxy * oy;
                    vy -= mxy * ox + myy * oy;
                    g -= vx * ox + vy * oy;
                }

                float bend = (mxx < 0 ? -mxx : mxx) + (mxy < 0 ? -mxy : mxy) + (myy < 0 ? -myy : myy) + Tiny;
                float least = LeastMargin * size * ((vx < 0 ? -vx : vx) + (vy < 0 ? -vy : vy) + size * bend);
                if (g <= least && g >= -least)
                {
                    return float.MaxValue;
                }

                margins[curve] = curve < rows ? g : g < 0 ? float.MinValue : float.MaxValue;
                at = curve * Stride;
                g = size / g;
                curves[at] = vx *= g;
                curves[at + 1] = vy *= g;
                g *= size;
                curves[at + 2] = mxx * g;
                curves[at + 3] = mxy * g;
                curves[at + 4] = myy * g;

                float key = 2 * (vx * vx + vy * vy) + ((g < 0 ? -bend : bend) / 4 - mxx - myy) * g;
                for (at = count++; at > 0; at--)
                {
                    int before = at > SortedCount ? SortedCount - 1 : at - 1;
                    if (nearness[before] >= key)
                    {
                        break;
                    }

                    order[at] = order[before];
                    if (at < SortedCount)
                    {
                        nearness[at] = nearness[before];
                    }

                    at = before + 1;
                }

                order[at] = (short)curve;
                if (at < SortedCount)
                {
                    nearness[at] = key;
                }
            }

            margins[Outer = end] = float.MaxValue;
            Count = count;
            HasTwins = false;
            return nearness[0];
        }

        /// <summary>Turns to a quadrant, in which the workspace reaches no further than (x, y) of its sizes.</summary>
        internal void Face(float signX, float signY, float x, float y)
        {
            SignX = signX;
            SignY = signY;
            x = Floats.Max(signX * x, 0.01f);
            y = Floats.Max(signY * y, 0.01f);
            int at = Outer * Stride;
            Array.Clear(Curves, at, Stride);
            Curves[at + 2] = -0.49f / (x * x);
            Curves[at + 4] = -0.49f / (y * y);
        }

        /// <summary>
        /// Completes an arc from its two rays: the exact stretch of the curve through which they leave the cell, or
        /// else enter it.
        /// </summary>
        internal void Fit(int curve, bool leaves, float[] arcs, int arc)
        {
            float y, s, c;
            int at = curve * Stride;
            float[] curves = Curves;
            float bx = SignX * curves[at], by = SignY * curves[at + 1];
            float cxx = curves[at + 2], cxy = SignX * SignY * curves[at + 3], cyy = curves[at + 4];
            float side = leaves == Margins[curve] < 0 ? -1 : 1, t0 = 0, b0 = 0, y0 = 0;
            for (at = arc; ; at += 2)
            {
                // With y = |u - b.e| the curve is y^2 = (b.e)^2 - e'Ce.
                float t = arcs[at];
                s = 1 - t;
                float b = bx * s + by * t, cs = cxx * s + cxy * t, ct = cxy * s + cyy * t;
                c = cs * s + ct * t;
                y = b * b - c;
                y = y > GrazeNoise * b * b ? (float)Math.Sqrt(y) : 0;
                float u = b * side * y < 0 ? c / (b - side * y) : b + side * y;
                arcs[at + 1] = u > LeastInverse ? u : LeastInverse;
                if (at == arc)
                {
                    t0 = t;
                    b0 = b;
                    y0 = y;
                    continue;
                }

                // The polar form of y^2 at the two rays, plus y0 y. It vanishes where two lines cross between them.
                c = b0 * b - cs - (ct - cs) * t0 + y0 * y;
                s = Sharpest * ((y0 + y) * (y0 + y) + Sharpest * (u * u + 1));
                c = c > s ? c : s;
                s = 1 / (float)Math.Sqrt(c + c);
                arcs[at + 2] = s * (y0 + y);
                arcs[at + 3] = s * (y * t0 + y0 * t);
                arcs[at + 4] = s * (y * b0 + y0 * b + side * c);
                Center = b;
                return;
            }
        }
    }
}
