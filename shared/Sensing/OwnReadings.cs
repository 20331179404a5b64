using System;
using Hqvp.Geometry;
using Hqvp.Nodes;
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
        /// <param name="now">The node's time.</param>
        /// <param name="lifetimeMillis">How long they hold; 0 for what <see cref="AgeOut"/> is given.</param>
        internal bool Take(Reading[] readings, long now, int lifetimeMillis)
        {
            CheckRoomFor(readings);
            bool differs = false;
            foreach (Reading reading in readings)
            {
                Slot? slot = Find(reading.Name);
                differs |= slot == null || !slot.Holds(reading);
                slot ??= Add();
                slot.Reading = reading;
                slot.ReportedAt = now;
                slot.LifetimeMillis = lifetimeMillis;
            }

            return differs;
        }

        /// <summary>Ends a value, and returns whether there was one.</summary>
        internal bool Withdraw(string name) => Find(name) is { } slot && slot.End();

        /// <summary>NaN if there is no such reading, or it has aged out.</summary>
        internal float ValueOf(string name) => Find(name) is { } slot ? slot.Value : float.NaN;

        internal bool StandsOut(string name) => Find(name) is { StandsOut: true };

        /// <summary>Ends the values that are too old, and returns whether there was one.</summary>
        /// <param name="wait">The milliseconds until the next value is.</param>
        internal bool AgeOut(Schedule schedule, int usualLifetimeMillis, out int wait)
        {
            bool any = false;
            wait = int.MaxValue;
            foreach (Slot slot in _slots)
            {
                int lifetime = slot.LifetimeMillis > 0 ? slot.LifetimeMillis : usualLifetimeMillis;
                int left = lifetime == int.MaxValue ? lifetime : schedule.MillisUntil(slot.ReportedAt + lifetime);
                any |= left == 0 && slot.End();
                wait = left == 0 ? wait : Schedule.Sooner(wait, left);
            }

            return any;
        }

        /// <summary>Compares each value with the neighbours', and returns whether a verdict has changed.</summary>
        internal bool Judge(NeighborReadings neighbors)
        {
            bool changed = false;
            foreach (Slot slot in _slots)
            {
                bool standsOut = slot.HasValue && neighbors.DisagreeWith(slot.Reading);
                changed |= standsOut != slot.StandsOut;
                slot.StandsOut = standsOut;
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
                json = slot.Reading.Unit.Length > 0 ? json.Text(name + ".unit", slot.Reading.Unit) : json;
                json = slot.StandsOut ? json.Flag(name + ".outlier", true) : json;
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
        private Slot Add()
        {
            Slot[] slots = _slots;
            int index = slots.Length;
            if (index < Readings.MaxNames)
            {
                slots.CopyTo(_slots = new Slot[index + 1], 0);
            }
            else
            {
                index = 0;
                while (slots[index].HasValue)
                {
                    index++;
                }
            }

            return _slots[index] = new Slot();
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
            internal Reading Reading = null!;
            internal long ReportedAt;
            internal int LifetimeMillis;
            internal bool StandsOut;

            internal float Value => Reading.Value;

            internal bool HasValue => !float.IsNaN(Value);

            internal bool Holds(Reading other) => other.Unit == Reading.Unit && other.Tolerance == Reading.Tolerance
                && (float.IsNaN(other.Value) ? !HasValue : HasValue && other.Value == Value);

            /// <summary>Ends the value, and returns whether there was one.</summary>
            internal bool End()
            {
                bool hadValue = HasValue;
                Reading = hadValue ? new Reading(Reading.Name, float.NaN, Reading.Unit, Reading.Tolerance) : Reading;
                return hadValue;
            }
        }
    }
}
