using System;

namespace Hqvp.Geometry
{
    /// <summary>The agents that a cell is solved against, the solving agent and the reference agent included.</summary>
    internal sealed class AgentTable
    {
        internal const int Stride = 6;
        internal const int GainAt = 5;

        internal string[] Ids;

        /// <summary>x, y, xx, xy, yy and gain for each row.</summary>
        internal float[] Values;

        /// <summary>
        /// Which rows took something from the cell during the last solve. That is more than the neighbours: a row may
        /// have removed a far piece whole. Without any of the other rows the cell would be the same.
        /// </summary>
        internal bool[] Shaped;

        internal int Count;

        internal AgentTable(int capacity)
        {
            Ids = new string[capacity];
            Values = new float[capacity * Stride];
            Shaped = new bool[capacity];
        }

        /// <summary>Makes room for this many rows. It replaces the arrays, so read them again afterwards.</summary>
        internal void Reserve(int capacity)
        {
            if (capacity > Ids.Length)
            {
                Resize(capacity);
            }
        }

        /// <summary>Like <see cref="Reserve"/>, but may also give room back. The rows in use must fit.</summary>
        internal void Resize(int capacity)
        {
            string[] ids = new string[capacity];
            float[] values = new float[capacity * Stride];
            bool[] shaped = new bool[capacity];
            Array.Copy(Ids, ids, Count);
            Array.Copy(Values, values, Count * Stride);
            Array.Copy(Shaped, shaped, Count);
            Ids = ids;
            Values = values;
            Shaped = shaped;
        }

        /// <summary>The row of an id, or -1. The library's search is native code on a board.</summary>
        internal int IndexOf(string id) => Array.IndexOf((Array)Ids, id, 0, Count);

        /// <summary>Returns the new row, or -1 when the table is full.</summary>
        internal int Add(string id)
        {
            if (Count == Ids.Length)
            {
                return -1;
            }

            Ids[Count] = id;
            Shaped[Count] = false;
            return Count++;
        }

        internal void Set(int row, float x, float y, float xx, float xy, float yy, float gain)
        {
            float[] values = Values;
            int at = row * Stride;
            values[at] = x;
            values[at + 1] = y;
            values[at + 2] = xx;
            values[at + 3] = xy;
            values[at + 4] = yy;
            values[at + 5] = gain;
        }

        /// <summary>Whether two rows have the same position, matrix and gain.</summary>
        internal bool AreTwins(int row, int other) =>
            HasShapeOf(row, Values, other * Stride) && Values[row * Stride + GainAt] == Values[other * Stride + GainAt];

        /// <summary>
        /// Whether a row wins every point from an agent with these values: it has the same position and matrix, and
        /// a lower gain, or the same gain and an earlier id.
        /// </summary>
        internal bool Outdoes(int row, float[] values, int offset, string id)
        {
            float gain = Values[row * Stride + GainAt], other = values[offset + GainAt];
            return HasShapeOf(row, values, offset)
                && (gain < other || (gain == other && Geometry.Ids.SortsBefore(Ids[row], id)));
        }

        /// <summary>Moves the last row into the gap.</summary>
        internal void RemoveAt(int row)
        {
            int last = --Count;
            Array.Copy(Values, last * Stride, Values, row * Stride, Stride);
            Shaped[row] = Shaped[last];
            Ids[row] = Ids[last];
            Ids[last] = null!;
        }

        /// <summary>
        /// The row that owns a point. A cost depends on that row's bits alone, never on who asks, so all nodes name
        /// the same owner, on a boundary too.
        /// </summary>
        internal int Cheapest(float x, float y)
        {
            int best = -1;
            float least = 0;
            for (int row = 0; row < Count; row++)
            {
                float cost = Cost(row, x, y);
                if (best < 0 || cost < least || (cost == least && Geometry.Ids.SortsBefore(Ids[row], Ids[best])))
                {
                    best = row;
                    least = cost;
                }
            }

            return best;
        }

        internal float Cost(int row, float x, float y)
        {
            float[] values = Values;
            int at = row * Stride;
            x -= values[at];
            y -= values[at + 1];
            return (values[at + 2] * x + 2 * values[at + 3] * y) * x + values[at + 4] * y * y + values[at + 5];
        }

        /// <summary>Whether a row has the position and matrix of an agent with these values.</summary>
        internal bool HasShapeOf(int row, float[] values, int offset)
        {
            float[] own = Values;
            int at = row * Stride;
            return own[at] == values[offset] && own[at + 1] == values[offset + 1] && own[at + 2] == values[offset + 2]
                && own[at + 3] == values[offset + 3] && own[at + 4] == values[offset + 4];
        }
    }
}
