using System;

namespace Hqvp.Geometry
{
    /// <summary>
    /// One quadrant of a cell, as sectors. Every ray of a sector enters the cell through one curve (or starts inside
    /// it) and leaves through one other.
    /// </summary>
    internal sealed class SectorList
    {
        /// <summary>The far arc as <see cref="Bisectors.Fit"/> writes it, then the far and the near curve.</summary>
        internal const int Stride = Bisectors.ArcLength + 2;
        internal const int Far = Bisectors.ArcLength;
        internal const int Near = Far + 1;

        /// <summary>The near curve of a sector that reaches the origin.</summary>
        internal const int Origin = -1;

        /// <summary>The sectors up to <see cref="End"/>, and room for two more arcs at <see cref="Spare"/>.</summary>
        internal readonly float[] Values;
        internal readonly int Spare;

        internal int End;
        internal bool Overflowed;

        internal SectorList(int capacity)
        {
            Spare = capacity * Stride;
            Values = new float[Spare + 2 * Bisectors.ArcLength];
        }

        /// <summary>
        /// Appends a sector, joined with those from <paramref name="first"/> on that continue it. Its u0 is zero
        /// until its arc is fitted.
        /// </summary>
        internal void Add(int first, float from, float to, float far, float near)
        {
            float[] values = Values;
            for (int at = End - Stride; at >= first; at -= Stride)
            {
                if (values[at + Far] == far && values[at + Near] == near)
                {
                    if (values[at + 2] == from)
                    {
                        from = values[at];
                        Remove(at);
                    }
                    else if (values[at] == to)
                    {
                        to = values[at + 2];
                        Remove(at);
                    }
                }
            }

            int end = End;
            if (end == Spare)
            {
                Overflowed = true;
                return;
            }

            values[end] = from;
            values[end + 1] = 0;
            values[end + 2] = to;
            values[end + Far] = far;
            values[end + Near] = near;
            End = end + Stride;
        }

        /// <summary>Moves the last sector into the gap.</summary>
        internal void Remove(int at)
        {
            int last = End -= Stride;
            if (at != last)
            {
                Array.Copy(Values, last, Values, at, Stride);
            }
        }

        /// <summary>The sector with this curve on one side whose first (0) or last (2) ray is t, or -1.</summary>
        internal int Find(int ray, float t, int side, float curve)
        {
            float[] values = Values;
            int at = End - Stride;
            while (at >= 0 && (values[at + ray] != t || values[at + side] != curve))
            {
                at -= Stride;
            }

            return at < 0 ? -1 : at;
        }
    }
}
