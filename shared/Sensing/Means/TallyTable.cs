using System;
using System.Collections;

namespace Hqvp.Sensing
{
    /// <summary>
    /// The last tally of each sender that a leader hears. A sender is a row and a name is a column, in flat arrays,
    /// since the messages themselves would take five times the heap.
    /// </summary>
    internal sealed class TallyTable
    {
        // A row's facts: three from its message's header, its border, a bit for each column that it fills, and
        // how many values it is sure of.
        private const int Rank = 0;
        private const int Edition = 1;
        private const int Flags = 2;
        private const int Border = 3;
        private const int Filled = 4;
        private const int Sure = 5;
        private const int Facts = 6;

        // A row's values in a column. One node's tally needs only the first two.
        private const int Weight = 0;
        private const int Mean = 1;
        private const int Nodes = 2;
        private const int Min = 3;
        private const int Max = 4;

        private readonly int _width;
        private readonly int _roomBytes;
        private readonly ArrayList _columns = new();
        private int[] _facts = new int[0];
        private byte[] _rooms = new byte[0];
        private int _count;

        /// <param name="isOfNodes">Whether each sender's tally is of one node.</param>
        /// <param name="roomCount">How many rooms the floor has.</param>
        internal TallyTable(bool isOfNodes, int roomCount)
        {
            _width = isOfNodes ? Nodes : Max + 1;
            _roomBytes = (roomCount + 7) / 8;
        }

        /// <summary>The heap that a table takes, with the senders' leases.</summary>
        internal static int BytesFor(bool isOfNodes, int rows, int names) =>
            (rows * (40 + (names * 4 * (isOfNodes ? Nodes : Max + 1)))) + (names * 280);

        internal int Bytes => BytesFor(_width == Nodes, _count, _columns.Count);

        internal int RankOf(int row) => _facts[(row * Facts) + Rank];

        internal int EditionOf(int row) => _facts[(row * Facts) + Edition];

        internal bool IsAlone(int row) => (_facts[(row * Facts) + Flags] & TallyCodec.Alone) != 0;

        /// <summary>How many nodes' values a row counts, or 0 while it is unsettled.</summary>
        internal int SureValuesOf(int row) => _facts[(row * Facts) + Sure];

        /// <summary>Sets a row, or one past the last. False, with no change, for a malformed message.</summary>
        internal bool Put(int row, byte[] message)
        {
            var tally = new Tally();
            if (!TallyCodec.AddTo(tally, message))
            {
                return false;
            }

            if (row == _count && _count++ * Facts == _facts.Length)
            {
                Grow(_count + (_count / 8));
            }

            int at = row * Facts, flags = TallyCodec.FlagsOf(message);
            _facts[at + Filled] = _facts[at + Sure] = 0;
            for (int i = 0; i < tally.Count; i++)
            {
                flags |= TryStore(row, tally[i]) ? 0 : TallyCodec.OverLimit;
                _facts[at + Sure] += tally.IsUnsettled ? 0 : tally[i].Nodes;
            }

            // A row that did not fit is read again with each repeat, until a name has gone.
            _facts[at + Edition] = flags == TallyCodec.FlagsOf(message) ? TallyCodec.EditionOf(message) : 0;
            _facts[at + Rank] = TallyCodec.RankOf(message);
            _facts[at + Flags] = flags;
            _facts[at + Border] = tally.Border;
            for (int i = 0; i < _roomBytes; i++)
            {
                _rooms[(row * _roomBytes) + i] = i < tally.Rooms.Length ? tally.Rooms[i] : (byte)0;
            }

            return true;
        }

        /// <summary>Removes a row, whose place the last one takes.</summary>
        internal void Remove(int row)
        {
            int last = --_count;
            Array.Copy(_facts, last * Facts, _facts, row * Facts, Facts);
            Array.Copy(_rooms, last * _roomBytes, _rooms, row * _roomBytes, _roomBytes);
            for (int index = 0; index < _columns.Count; index++)
            {
                float[] values = ((Column)_columns[index]!).Values;
                Array.Copy(values, last * _width, values, row * _width, _width);
            }
        }

        internal Tally AddUp()
        {
            var sum = new Tally { IsAlone = _count == 1 && IsAlone(0) };
            for (int row = 0; row < _count; row++)
            {
                TallyCodec.AddMarks(sum, _facts[(row * Facts) + Flags], _facts[(row * Facts) + Border]);
            }

            for (int at = (_count * _roomBytes) - 1; at >= 0; at--)
            {
                sum.AddRooms(at % _roomBytes, _rooms[at]);
            }

            for (int index = 0; index < _columns.Count; index++)
            {
                AddColumn(index, sum);
            }

            return sum;
        }

        private void AddColumn(int index, Tally sum)
        {
            var column = (Column)_columns[index]!;
            float[] values = column.Values;
            Summary? summary = null;
            for (int row = 0, at = 0; row < _count; row++, at += _width)
            {
                if ((_facts[(row * Facts) + Filled] & (1 << index)) != 0)
                {
                    summary ??= sum.Find(column.NameHash, column.UnitHash) ?? sum.Begin(column.Name, column.NameHash)!;
                    bool isWide = _width > Nodes;
                    summary.Include(
                        column.UnitHash, isWide ? (int)values[at + Nodes] : 1, values[at + Weight], values[at + Mean],
                        values[at + (isWide ? Min : Mean)], values[at + (isWide ? Max : Mean)]);
                }
            }
        }

        private bool TryStore(int row, Summary summary)
        {
            int index = Place(summary);
            if (index == Tally.MaxNames)
            {
                return false;
            }

            float[] values = { summary.Weight, summary.Mean, summary.Nodes, summary.Min, summary.Max };
            Array.Copy(values, 0, ((Column)_columns[index]!).Values, row * _width, _width);
            _facts[(row * Facts) + Filled] |= 1 << index;
            return true;
        }

        /// <summary>The column of a name and unit. A new one takes the place of one that is out of use.</summary>
        private int Place(Summary summary)
        {
            int index = 0, inUse = 0;
            for (; index < _columns.Count; index++)
            {
                var column = (Column)_columns[index]!;
                if (column.NameHash == summary.NameHash && column.UnitHash == summary.UnitHash)
                {
                    return index;
                }
            }

            for (int row = 0; row < _count; row++)
            {
                inUse |= _facts[(row * Facts) + Filled];
            }

            for (index = 0; (inUse & (1 << index)) != 0;)
            {
                index++;
            }

            if (index < Tally.MaxNames)
            {
                index = index < _columns.Count ? index : _columns.Add(null);
                _columns[index] = new Column(summary, _facts.Length / Facts * _width);
            }

            return index;
        }

        private void Grow(int rows)
        {
            int[] facts = _facts;
            byte[] rooms = _rooms;
            facts.CopyTo(_facts = new int[rows * Facts], 0);
            rooms.CopyTo(_rooms = new byte[rows * _roomBytes], 0);
            for (int index = 0; index < _columns.Count; index++)
            {
                var column = (Column)_columns[index]!;
                column.Values.CopyTo(column.Values = new float[rows * _width], 0);
            }
        }

        private sealed class Column
        {
            internal readonly string Name;
            internal readonly int NameHash;
            internal readonly int UnitHash;
            internal float[] Values;

            internal Column(Summary summary, int length)
            {
                Name = summary.Name;
                NameHash = summary.NameHash;
                UnitHash = summary.UnitHash;
                Values = new float[length];
            }
        }
    }
}
