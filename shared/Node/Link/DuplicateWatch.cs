namespace Hqvp.Nodes
{
    /// <summary>Tells from records with the node's id and another boot whether another node has that id.</summary>
    internal sealed class DuplicateWatch
    {
        private readonly Session _session;
        private long _seenAt = int.MinValue;

        internal DuplicateWatch(Session session)
        {
            _session = session;
        }

        /// <summary>Until when the id counts as a duplicate.</summary>
        internal long Until { get; private set; }

        /// <summary>Notes such a record: it is from an earlier life unless it repeats. True the first time.</summary>
        internal bool OnOtherLife()
        {
            long gap = _session.Now - _seenAt;
            if (gap <= _session.Timeouts.Copy)
            {
                return false;
            }

            _seenAt = _session.Now;
            if (gap >= _session.Timeouts.Lease)
            {
                return true;
            }

            Until = _session.Now + _session.Timeouts.Lease;
            _session.Schedule.Wake();
            return false;
        }
    }
}
