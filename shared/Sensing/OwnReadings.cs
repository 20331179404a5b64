using System;
using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Sensing
{
    /// <summary>The node's latest reading of each name, its age, and whether it stands out.</summary>
    internal sealed class OwnReadings
    {
        private Slot[] _slots = new Slot[0];

        /// <summary>Whether the node has ever had a reading.</summary>
        internal bool HasAny => _slots.Length > 0;

        /// <summary>Takes all the readings or none, and returns whether any is news.</summary>
        /// <param name="readings">The readings.</param>
        /// <param name="lifetimeMillis">How long they hold; 0 for what <see cref="AgeOut"/> is given.</param>
        internal bool Take(Reading[] readings, int lifetimeMillis)
        {
            CheckRoomFor(readings);
            bool differs = false;
            foreach (Reading reading in readings)
            {
                Slot? slot = Find(reading.Name);
                if (slot == null)
                {
                    Add(new Slot(reading, lifetimeMillis));
                    differs = true;
                }
                else
                {
                    differs |= slot.Renew(reading, lifetimeMillis);
                }
            }

            return differs;
        }

        /// <summary>Ends a value, and returns whether there was one.</summary>
        internal bool Withdraw(string name)
        {
            Slot? slot = Find(name);
            bool hadValue = slot != null && slot.HasValue;
            slot?.End();
            return hadValue;
        }

        /// <summary>NaN if there is no such reading, or it has aged out.</summary>
        internal float ValueOf(string name) => Find(name) is { } slot ? slot.Value : float.NaN;

        internal bool StandsOut(string name) => Find(name) is { StandsOut: true };

        /// <summary>Ends the values that are too old, and returns whether there was one.</summary>
        /// <param name="wait">The milliseconds until the next value is.</param>
        internal bool AgeOut(int now, int lifetimeMillis, out int wait)
        {
            bool any = false;
            wait = int.MaxValue;
            foreach (Slot slot in _slots)
            {
                if (slot.HasValue)
                {
                    int left = slot.MillisLeft(now, lifetimeMillis);
                    if (left <= 0)
                    {
                        slot.End();
                        any = true;
                    }
                    else if (left < wait)
                    {
                        wait = left;
                    }
                }
            }

            return any;
        }

        /// <summary>Compares each value with the neighbours', and returns whether a verdict has changed.</summary>
        internal bool Judge(NeighborReadings neighbors)
        {
            bool changed = false;
            foreach (Slot slot in _slots)
            {
                changed |= slot.Judge(neighbors);
            }

            return changed;
        }

        internal Tally ToTally(float weight)
        {
            var tally = new Tally();
            foreach (Slot slot in _slots)
            {
                if (slot.HasValue)
                {
                    string name = slot.Reading.Name, unit = slot.Reading.Unit;
                    tally.Begin(name, Ids.Hash(name))!
                        .Include(unit.Length == 0 ? 0 : Ids.Hash(unit), 1, weight, slot.Value, slot.Value, slot.Value);
                }
            }

            return tally;
        }

        internal byte[] ToJson()
        {
            var json = new JsonWriter();
            foreach (Slot slot in _slots)
            {
                string name = slot.Reading.Name;
                json.Number(name, slot.Value, slot.HasValue);
                if (slot.Reading.Unit.Length > 0)
                {
                    json.Text(name + ".unit", slot.Reading.Unit);
                }

                if (slot.StandsOut)
                {
                    json.Flag(name + ".outlier", true);
                }
            }

            return json.ToBytes();
        }

        private void CheckRoomFor(Reading[] readings)
        {
            int names = 0;
            foreach (Slot slot in _slots)
            {
                names += slot.HasValue ? 1 : 0;
            }

            foreach (Reading reading in readings)
            {
                names += Find(reading.Name) is { HasValue: true } ? 0 : 1;
            }

            if (names > Readings.MaxNames)
            {
                throw new ArgumentException("a node reports at most 8 names");
            }
        }

        /// <summary>A name with no value is published as null until another needs its place.</summary>
        private void Add(Slot slot)
        {
            int index = _slots.Length;
            if (index < Readings.MaxNames)
            {
                var slots = new Slot[index + 1];
                _slots.CopyTo(slots, 0);
                _slots = slots;
            }
            else
            {
                index = 0;
                while (_slots[index].HasValue)
                {
                    index++;
                }
            }

            _slots[index] = slot;
        }

        private Slot? Find(string name)
        {
            foreach (Slot slot in _slots)
            {
                if (slot.Reading.Name == name)
                {
                    return slot;
                }
            }

            return null;
        }

        private sealed class Slot
        {
            // A report comes with no clock, so it is dated by the next tick.
            private bool _isDated;
            private int _reportedAt;
            private int _lifetimeMillis;

            internal Slot(Reading reading, int lifetimeMillis)
            {
                _lifetimeMillis = lifetimeMillis;
                Reading = reading;
                Value = reading.Value;
            }

            internal Reading Reading { get; private set; }

            internal float Value { get; private set; }

            internal bool HasValue => !float.IsNaN(Value);

            internal bool StandsOut { get; private set; }

            internal bool Renew(Reading reading, int lifetimeMillis)
            {
                bool sameValue = float.IsNaN(reading.Value) ? !HasValue : HasValue && reading.Value == Value;
                bool same = sameValue && reading.Unit == Reading.Unit && reading.Tolerance == Reading.Tolerance;
                Reading = reading;
                Value = reading.Value;
                _isDated = false;
                _lifetimeMillis = lifetimeMillis;
                return !same;
            }

            internal int MillisLeft(int now, int usualLifetimeMillis)
            {
                _reportedAt = _isDated ? _reportedAt : now;
                _isDated = true;
                int lifetime = _lifetimeMillis > 0 ? _lifetimeMillis : usualLifetimeMillis;
                return lifetime == int.MaxValue ? lifetime : lifetime - (now - _reportedAt);
            }

            internal void End() => Value = float.NaN;

            internal bool Judge(NeighborReadings neighbors)
            {
                bool before = StandsOut;
                StandsOut = HasValue && neighbors.DisagreeWith(Reading);
                return StandsOut != before;
            }
        }
    }
}
