using System;
using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    // Adding, changing, ordering and removing rows, and the subscriptions that go with them.
    internal partial class Roster
    {
        /// <summary>Adds a row that holds zeros and no lease; -1 if the table is full.</summary>
        internal int Add(string id)
        {
            int row = Table.Add(id);
            if (row >= 0)
            {
                _facts[(row * Stride) + Ties] = Pinned;
                Table.Set(row, 0, 0, 0, 0, 0, 0);
            }

            return row;
        }

        /// <summary>The last row takes the place of the one removed.</summary>
        internal void Remove(int row)
        {
            Follow(row, false);
            Change(row, null);
            Table.RemoveAt(row);
            Array.Copy(_facts, Table.Count * Stride, _facts, row * Stride, Stride);
        }

        /// <summary>Withdraws the node's record, and forgets the others and the filter that brought them.</summary>
        internal void Close(string leaf)
        {
            Link.Listen(Topics.AnyNode + leaf, false);
            if (Leaf != null)
            {
                Link.Publish(leaf, null);
            }

            while (Table.Count > 0)
            {
                Remove(0);
            }
        }

        internal void Put(int row, float[] values)
        {
            if (Differ(Table.Values, row * AgentTable.Stride, values))
            {
                Change(row, values);
                Table.Set(row, values[0], values[1], values[2], values[3], values[4], values[5]);
            }
        }

        /// <summary>Removes the senders that are not marked as shaping, except those that the region covers.</summary>
        internal void Purge(Region? region)
        {
            AgentTable table = Table;
            for (int row = table.Count - 1; row >= 0; row--)
            {
                if (!table.Shaped[row] && _facts[(row * Stride) + Ties] != Pinned
                    && (region == null || !region.Covers(table.Values, row * AgentTable.Stride)))
                {
                    Remove(row);
                }
            }
        }

        /// <summary>Starts or stops listening to a sender, whose topics begin with the prefix.</summary>
        protected virtual void Listen(string prefix, bool wanted) => Link.Listen(prefix + Topics.Status, wanted);

        /// <summary>Called before a row takes new values, or with null before it goes.</summary>
        protected virtual void Change(int row, float[]? values)
        {
            Changed = true;
            Link.WakeAt = 0;
        }

        /// <summary>
        /// Orders the rows by their cost at row 0, with the help of a spare row. The solver takes most rows in order,
        /// and a far peer that cuts what a near one would have cut too must then be listened to.
        /// </summary>
        protected void Sort()
        {
            AgentTable table = Table;
            float x = table.Values[0];
            float y = table.Values[1];
            for (int row = 2; row < table.Count; row++)
            {
                float cost = table.Cost(row, x, y);
                int place = row;
                while (place > 1 && table.Cost(place - 1, x, y) > cost)
                {
                    place--;
                }

                if (place < row)
                {
                    Insert(table.Ids, 1, row, place);
                    Insert(table.Values, AgentTable.Stride, row, place);
                    Insert(_facts, Stride, row, place);
                }
            }
        }

        private static bool Differ(float[] rows, int offset, float[] values)
        {
            int i = 0;
            while (i < AgentTable.Stride && rows[offset + i] == values[i])
            {
                i++;
            }

            return i < AgentTable.Stride;
        }

        private void Insert(Array rows, int stride, int row, int place)
        {
            int spare = Table.Count * stride;
            Array.Copy(rows, row * stride, rows, spare, stride);
            Array.Copy(rows, place * stride, rows, (place + 1) * stride, (row - place) * stride);
            Array.Copy(rows, spare, rows, place * stride, stride);
        }

        private void Follow(int row, bool wanted)
        {
            int at = (row * Stride) + Ties;
            if ((_facts[at] & Followed) == 0 == wanted)
            {
                _facts[at] ^= Followed;
                Listen(Topics.Nodes + Table.Ids[row] + "/", wanted);
            }
        }
    }
}
