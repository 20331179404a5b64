namespace Hqvp.Nodes
{
    /// <summary>An add-on that is attached: its filters, and when it next needs a tick.</summary>
    internal sealed class AddOnSlot
    {
        internal readonly IAddOn AddOn;

        internal AddOnSlot(IAddOn addOn)
        {
            AddOn = addOn;
        }

        internal long WakeAt { get; private set; }

        /// <summary>The first of a chain, or null.</summary>
        internal TopicFilter? Filters { get; private set; }

        internal void SleepUntil(long time) => WakeAt = time;

        /// <summary>False if the add-on had the filter already.</summary>
        internal bool Add(TopicFilter filter)
        {
            bool isNew = Remove(filter.Text) == null;
            filter.Next = Filters;
            Filters = filter;
            return isNew;
        }

        /// <summary>Null if the add-on has no such filter.</summary>
        internal TopicFilter? Remove(string text)
        {
            TopicFilter? before = null, filter = Filters;
            while (filter != null && filter.Text != text)
            {
                before = filter;
                filter = filter.Next;
            }

            if (before == null)
            {
                Filters = filter?.Next;
            }
            else
            {
                before.Next = filter?.Next;
            }

            return filter;
        }

        internal bool Wants(string topic)
        {
            TopicFilter? filter = Filters;
            while (filter != null && !filter.Matches(topic))
            {
                filter = filter.Next;
            }

            return filter != null;
        }
    }
}
