namespace Hqvp.Nodes
{
    /// <summary>Tells from records with the node's id and another boot whether a twin is using that id.</summary>
    internal sealed class TwinWatch
    {
        private readonly Session _session;
        private readonly Schedule _schedule;
        private long _seenAt = int.MinValue;
        private long _twinUntil;

        internal TwinWatch(Session session, Schedule schedule)
        {
            _session = session;
            _schedule = schedule;
        }

        internal bool HasTwin() => !_schedule.IsDue(_twinUntil);

        /// <summary>
        /// Notes such a record: it is from an earlier life if it comes once, and from a twin if it repeats. True the
        /// first time.
        /// </summary>
        internal bool OnOtherLife()
        {
            long gap = _schedule.Now - _seenAt;
            if (gap <= _session.Timeouts.Copy)
            {
                return false;
            }

            _seenAt = _schedule.Now;
            if (gap >= _session.Timeouts.Lease)
            {
                return true;
            }

            _twinUntil = _schedule.Now + _session.Timeouts.Lease;
            _schedule.Wake();
            return false;
        }
    }
}
