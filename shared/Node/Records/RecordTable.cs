using System;
using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>Stores the newest record of one kind from each sender, and the filters that follow it.</summary>
    internal abstract class RecordTable
    {
        // A row's marks. One that is not leased was put there by the table's owner.
        internal const int Leased = 1;
        internal const int Counted = 2;
        internal const int Asked = 4;
        internal const int FollowsStatus = 8;
        internal const int FollowsMoves = 16;

        // The words of Facts for each row.
        protected const int TopicHash = 0;
        protected const int Boot = 1;
        protected const int Sequence = 2;
        protected const int Digest = 3;
        protected const int Tag = 4;
        protected const int Marks = 5;
        protected const int Stride = 6;

        private const int SpareRows = 3;

        internal readonly RecordKind Kind;
        internal readonly AgentTable Rows = new(0);

        /// <summary>A row's key is the hash of its sender's id.</summary>
        internal readonly Liveness Lives;
        internal readonly Subscriptions Subscriptions;
        internal readonly Session Session;

        private readonly int _limit;
        private bool _hasChanged;

        protected RecordTable(RecordKind kind, int limit, Subscriptions subscriptions)
        {
            Kind = kind;
            _limit = limit;
            Subscriptions = subscriptions;
            Session = subscriptions.Session;
            Lives = new Liveness(Session.Schedule);
        }

        internal bool HasRoom => Rows.Count < _limit;

        /// <summary>Whether a row that shaped the cell has gone, and the owner has yet to note that.</summary>
        internal bool HasLostShaper { get; set; }

        protected int[] Facts { get; private set; } = new int[0];

        internal bool Has(int row, int mark) => (Facts[(row * Stride) + Marks] & mark) != 0;

        internal void Mark(int row, int mark, bool isSet)
        {
            int at = (row * Stride) + Marks;
            Facts[at] = isSet ? Facts[at] | mark : Facts[at] & ~mark;
        }

        /// <summary>
        /// Whether the node depends on a sender: it shapes the cell, or the owner counts it, or it keeps the node
        /// unsure with other settings.
        /// </summary>
        internal bool Matters(int row)
        {
            int at = row * Stride, marks = Facts[at + Marks];
            return (marks & Leased) != 0
                && (Rows.Shaped[row] || (marks & Counted) != 0 || Facts[at + Digest] != Session.Digest);
        }

        internal bool HasOtherSettings(int row) => Facts[(row * Stride) + Digest] != Session.Digest;

        internal bool AnyHasOtherSettings()
        {
            int[] facts = Facts;
            int digest = Session.Digest, at = (Rows.Count - 1) * Stride;
            while (at >= 0 && (facts[at + Digest] == digest || (facts[at + Marks] & Leased) == 0))
            {
                at -= Stride;
            }

            return at >= 0;
        }

        internal bool IsNewest(int row, NodeRecord record) =>
            Facts[(row * Stride) + Boot] == record.Boot && Facts[(row * Stride) + Sequence] == record.Sequence;

        /// <summary>Of two senders that claim one role a proven one has it, and then the first id.</summary>
        internal bool Outranks(int row, int rival) => Lives.IsProven(row) != Lives.IsProven(rival)
            ? Lives.IsProven(row)
            : Ids.SortsBefore(Rows.Ids[row], Rows.Ids[rival]);

        /// <summary>A word that the table's owner keeps with the row.</summary>
        internal int TagOf(int row) => Facts[(row * Stride) + Tag];

        internal void SetTag(int row, int tag)
        {
            if (TagOf(row) != tag)
            {
                Facts[(row * Stride) + Tag] = tag;
                NoteChange();
            }
        }

        internal void NoteChange()
        {
            _hasChanged = true;
            Session.Schedule.Wake();
        }

        /// <summary>Whether rows have come, gone or changed since the last call.</summary>
        internal bool TakeChanged()
        {
            bool hasChanged = _hasChanged;
            _hasChanged = false;
            return hasChanged;
        }

        /// <summary>Adds a row that holds zeros and no lease. There must be room.</summary>
        internal int Add(string id, int key)
        {
            int row = Rows.Count;
            if (row == Rows.Ids.Length)
            {
                int capacity = row + (row < SpareRows ? 1 : SpareRows + (row / 8));
                Resize(capacity < _limit ? capacity : _limit);
            }

            Rows.Set(Rows.Add(id), 0, 0, 0, 0, 0, 0);
            Array.Clear(Facts, row * Stride, Stride);
            Lives.Insert(row, key);
            return row;
        }

        internal void Put(int row, float[] values)
        {
            Array.Copy(values, 0, Rows.Values, row * AgentTable.Stride, AgentTable.Stride);
            NoteChange();
        }

        internal bool Holds(int row, float[] values)
        {
            float[] rows = Rows.Values;
            int i = 0, at = row * AgentTable.Stride;
            while (i < AgentTable.Stride && rows[at + i] == values[i])
            {
                i++;
            }

            return i == AgentTable.Stride;
        }

        /// <summary>The last row takes the place of the one removed.</summary>
        internal void Remove(int row)
        {
            Follow(row, FollowsStatus, false);
            Follow(row, FollowsMoves, false);
            HasLostShaper |= Rows.Shaped[row];
            Rows.RemoveAt(row);
            Lives.Remove(row);
            Array.Copy(Facts, Rows.Count * Stride, Facts, row * Stride, Stride);
            NoteChange();
        }

        /// <summary>Removes the senders, but for those with a mark; 0 spares none.</summary>
        internal void RemoveAllBut(int mark)
        {
            for (int row = Rows.Count - 1; row >= 0; row--)
            {
                if (Has(row, Leased) && !Has(row, mark))
                {
                    Remove(row);
                }
            }
        }

        /// <summary>Gives back the memory of rows that are no longer needed.</summary>
        internal void Trim()
        {
            if (Rows.Ids.Length > Rows.Count + SpareRows + (Rows.Count / 8))
            {
                Resize(Rows.Count + 1);
            }
        }

        /// <summary>Starts or stops listening to a sender's status, or to its records on whatever tile.</summary>
        internal void Follow(int row, int mark, bool isWanted)
        {
            if (Has(row, mark) != isWanted)
            {
                Mark(row, mark, isWanted);
                Subscriptions.SetUnkept(FilterOf(row, mark), isWanted, essential: false);
            }
        }

        protected void FetchIfFollowed(int row, int mark)
        {
            if (Has(row, mark))
            {
                Subscriptions.Fetch(FilterOf(row, mark), essential: mark == FollowsMoves);
            }
        }

        private string FilterOf(int row, int mark) =>
            Topics.Of(Rows.Ids[row], mark == FollowsMoves ? Session.Scope + Topics.AnyTile : Topics.Status);

        private void Resize(int capacity)
        {
            Rows.Resize(capacity);
            Lives.Resize(capacity);
            int[] facts = Facts;
            Array.Copy(facts, Facts = new int[capacity * Stride], Rows.Count * Stride);
        }
    }
}
