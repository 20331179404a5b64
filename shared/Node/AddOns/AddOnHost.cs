using System;

namespace Hqvp.Nodes
{
    /// <summary>Runs the add-ons, and keeps the faults of each to itself.</summary>
    internal sealed class AddOnHost
    {
        // Messages go on arriving for a filter until the broker has been told that it is given up.
        private const int LingerMillis = 10000;

        private readonly Subscriptions _subscriptions;
        private readonly Schedule _schedule;

        // Replaced, never changed, so that an add-on may attach or detach while they are walked.
        private AddOnSlot[] _slots = new AddOnSlot[0];
        private int _protocolFilters;
        private long _lingerUntil;

        internal AddOnHost(Subscriptions subscriptions)
        {
            _subscriptions = subscriptions;
            _schedule = subscriptions.Session.Schedule;
        }

        /// <summary>No add-on needs a tick before this time.</summary>
        internal long WakeAt { get; private set; } = Schedule.Never;

        /// <summary>Whether a filter can match one of the node's own messages, of which there are many.</summary>
        internal bool WantsProtocol => _protocolFilters > 0;

        /// <exception cref="ArgumentException">The filter is not valid; nothing has changed.</exception>
        internal void Attach(IAddOn addOn, string? filter, bool essential)
        {
            TopicFilter? parsed = filter == null ? null : new TopicFilter(filter);
            AddOnSlot? slot = Find(addOn);
            if (slot == null)
            {
                var slots = new AddOnSlot[_slots.Length + 1];
                _slots.CopyTo(slots, 0);
                slots[_slots.Length] = slot = new AddOnSlot(addOn);
                _slots = slots;
                WakeAt = 0;
            }

            if (parsed != null && slot.Add(parsed))
            {
                _protocolFilters += parsed.MayMatchProtocol() ? 1 : 0;
                _subscriptions.Add(parsed.Text, essential);
            }
        }

        internal void Detach(IAddOn addOn, string filter)
        {
            if (Find(addOn)?.Remove(filter) is { } removed)
            {
                _protocolFilters -= removed.MayMatchProtocol() ? 1 : 0;
                _subscriptions.Remove(filter);
                _lingerUntil = _schedule.Now + LingerMillis;
            }
        }

        internal void Detach(IAddOn addOn)
        {
            if (Find(addOn) is not { } slot)
            {
                return;
            }

            while (slot.Filters is { } filter)
            {
                Detach(addOn, filter.Text);
            }

            slot.SleepUntil(Schedule.Never);
            var slots = new AddOnSlot[_slots.Length - 1];
            int index = Array.IndexOf((Array)_slots, slot);
            Array.Copy(_slots, slots, index);
            Array.Copy(_slots, index + 1, slots, index, slots.Length - index);
            _slots = slots;
        }

        internal void Sleep(IAddOn addOn, int millis)
        {
            long until = _schedule.After(millis);
            Find(addOn)?.SleepUntil(until);
            WakeAt = until < WakeAt ? until : WakeAt;
        }

        internal void WakeAll()
        {
            foreach (AddOnSlot slot in _slots)
            {
                slot.SleepUntil(0);
                WakeAt = 0;
            }
        }

        internal void Tick()
        {
            long now = _schedule.Now, wakeAt = Schedule.Never;
            int reading = _schedule.ReadingAt(now);
            WakeAt = Schedule.Never;
            foreach (AddOnSlot slot in _slots)
            {
                try
                {
                    if (slot.WakeAt <= now)
                    {
                        slot.AddOn.Tick(reading);
                    }
                }
                catch (Exception)
                {
                    _subscriptions.Session.Health.CountFault();
                }

                long next = slot.WakeAt;
                wakeAt = next < wakeAt ? next : wakeAt;
            }

            // One of them may have woken another meanwhile.
            WakeAt = wakeAt < WakeAt ? wakeAt : WakeAt;
        }

        /// <summary>Gives a message once to each add-on that asked for it. False if nobody did, even lately.</summary>
        internal bool Deliver(string topic, byte[] payload)
        {
            bool isWanted = false;
            foreach (AddOnSlot slot in _slots)
            {
                if (!slot.Wants(topic))
                {
                    continue;
                }

                isWanted = true;
                slot.SleepUntil(0);
                WakeAt = 0;
                try
                {
                    slot.AddOn.Receive(topic, payload);
                }
                catch (Exception)
                {
                    _subscriptions.Session.Health.CountFault();
                }
            }

            return isWanted || _schedule.Now < _lingerUntil;
        }

        private AddOnSlot? Find(IAddOn addOn)
        {
            foreach (AddOnSlot slot in _slots)
            {
                if (slot.AddOn == addOn)
                {
                    return slot;
                }
            }

            return null;
        }
    }
}
