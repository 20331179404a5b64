using System;

namespace Hqvp.Nodes
{
    /// <summary>
    /// Which senders are alive. Each has a row with a key and a lease, and is <i>proven</i> once it has been heard
    /// itself. What they have said is for the owner to keep, in rows of the same numbers.
    /// </summary>
    internal sealed class Liveness
    {
        private readonly Schedule _schedule;
        private int[] _keys = new int[0];
        private long[] _expiries = new long[0];
        private bool[] _proven = new bool[0];

        internal Liveness(Schedule schedule)
        {
            _schedule = schedule;
        }

        internal int Count { get; private set; }

        internal int ProvenCount { get; private set; }

        /// <summary>No lease ends before this.</summary>
        internal long SweepAt { get; private set; } = Schedule.Never;

        /// <summary>How long <see cref="FindLapsed"/> will find nothing, at the least.</summary>
        internal int MillisUntilLapse => _schedule.MillisUntil(SweepAt);

        internal int KeyOf(int row) => _keys[row];

        /// <summary>The row of a key, or -1. The search is native code on a board.</summary>
        internal int Find(int key) => Array.IndexOf((Array)_keys, key, 0, Count);

        internal bool IsProven(int row) => _proven[row];

        /// <summary>Adds an unproven row whose lease has no end. Rows from there on move up; Count appends.</summary>
        internal void Insert(int row, int key)
        {
            if (Count == _keys.Length)
            {
                Resize(Count + 1 + (Count / 4));
            }

            Move(row, row + 1, Count++ - row);
            _keys[row] = key;
            _expiries[row] = Schedule.Never;
            _proven[row] = false;
        }

        /// <summary>Removes a row, whose place the last one takes.</summary>
        internal void Remove(int row)
        {
            Doubt(row);
            Move(--Count, row, 1);
        }

        /// <summary>Removes the unproven rows. The others keep their order.</summary>
        internal void RemoveUnproven()
        {
            for (int row = Count - 1; Count > ProvenCount; row--)
            {
                if (!_proven[row])
                {
                    Move(row + 1, row, --Count - row);
                }
            }
        }

        /// <summary>The sender has been heard itself.</summary>
        internal void Prove(int row, int leaseMillis)
        {
            ProvenCount += _proven[row] ? 0 : 1;
            _proven[row] = true;
            Lease(row, leaseMillis);
        }

        /// <summary>Renews the lease of a proven sender, as most messages do. False for another.</summary>
        internal bool TryRenew(int row, int leaseMillis)
        {
            if (_proven[row])
            {
                _expiries[row] = _schedule.Now + leaseMillis;
                return true;
            }

            return false;
        }

        /// <summary>Takes a sender's proof away, and leaves its lease.</summary>
        internal void Doubt(int row)
        {
            ProvenCount -= _proven[row] ? 1 : 0;
            _proven[row] = false;
        }

        internal int MillisLeft(int row) => _schedule.MillisUntil(_expiries[row]);

        /// <summary>Sets a lease from now. <see cref="int.MaxValue"/> has no end.</summary>
        internal void Lease(int row, int millis)
        {
            long expiry = _expiries[row] = _schedule.After(millis);
            SweepAt = expiry < SweepAt ? expiry : SweepAt;
        }

        /// <summary>A row whose lease has run out, for the owner to remove; -1 if there is none.</summary>
        internal int FindLapsed()
        {
            long now = _schedule.Now, soonest = Schedule.Never;
            if (now < SweepAt)
            {
                return -1;
            }

            for (int row = Count - 1; row >= 0; row--)
            {
                long expiry = _expiries[row];
                if (expiry <= now)
                {
                    return row;
                }

                soonest = expiry < soonest ? expiry : soonest;
            }

            SweepAt = soonest;
            return -1;
        }

        /// <summary>Makes room for exactly this many rows, which must hold those in use.</summary>
        internal void Resize(int capacity)
        {
            int[] keys = _keys;
            long[] expiries = _expiries;
            bool[] proven = _proven;
            Array.Copy(keys, _keys = new int[capacity], Count);
            Array.Copy(expiries, _expiries = new long[capacity], Count);
            Array.Copy(proven, _proven = new bool[capacity], Count);
        }

        private void Move(int from, int to, int count)
        {
            if (count > 0)
            {
                Array.Copy(_keys, from, _keys, to, count);
                Array.Copy(_expiries, from, _expiries, to, count);
                Array.Copy(_proven, from, _proven, to, count);
            }
        }
    }
}
