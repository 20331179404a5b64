using System;

namespace Hqvp.Nodes
{
    /// <summary>An add-on that is attached: its filters, and when it next needs a tick.</summary>
    internal sealed class AddOnSlot
    {
        internal readonly IAddOn AddOn;

        // Null while there are none.
        private TopicFilter[]? _filters;

        internal AddOnSlot(IAddOn addOn)
        {
            AddOn = addOn;
        }

        internal long WakeAt { get; private set; }

        internal string? FirstFilter => _filters?[0].Text;

        private int Count => _filters == null ? 0 : _filters.Length;

        internal void SleepUntil(long time) => WakeAt = time;

        /// <summary>False if the add-on has the filter already.</summary>
        internal bool Add(TopicFilter filter)
        {
            if (IndexOf(filter.Text) >= 0)
            {
                return false;
            }

            var filters = new TopicFilter[Count + 1];
            _filters?.CopyTo(filters, 0);
            filters[Count] = filter;
            _filters = filters;
            return true;
        }

        /// <summary>Null if the add-on has no such filter.</summary>
        internal TopicFilter? Remove(string filter)
        {
            int index = IndexOf(filter), last = Count - 1;
            if (index < 0)
            {
                return null;
            }

            TopicFilter removed = _filters![index];
            _filters[index] = _filters[last];
            var filters = new TopicFilter[last];
            Array.Copy(_filters, filters, last);
            _filters = last == 0 ? null : filters;
            return removed;
        }

        internal bool Wants(string topic)
        {
            for (int i = Count - 1; i >= 0; i--)
            {
                if (_filters![i].Matches(topic))
                {
                    return true;
                }
            }

            return false;
        }

        private int IndexOf(string filter)
        {
            int index = Count - 1;
            while (index >= 0 && _filters![index].Text != filter)
            {
                index--;
            }

            return index;
        }
    }
}
