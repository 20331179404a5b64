namespace Hqvp.Nodes
{
    /// <summary>
    /// When to send a value that others follow: a change after a gap, and otherwise a repeat. With a burst, only that
    /// many changes go out in a row, and then one a period, so that a quick sensor cannot drown a slow board.
    /// </summary>
    internal sealed class RateLimit
    {
        private readonly Session _session;
        private readonly int _burst;
        private int _connection = -1;
        private long _changedAt;
        private long _repeatAt;

        // Each change costs one period, which time pays back.
        private long _paidAt;

        /// <param name="session">The session.</param>
        /// <param name="burst">0 for no limit but the gap.</param>
        internal RateLimit(Session session, int burst)
        {
            _session = session;
            _burst = burst;
        }

        /// <summary>Makes the value due at once, as it is on every new connection.</summary>
        internal void Restart() => _connection = -1;

        /// <summary>Brings the next repeat forward, for a listener that is new.</summary>
        internal void RepeatWithin(int millis)
        {
            long time = _session.Now + millis;
            _repeatAt = time < _repeatAt ? time : _repeatAt;
        }

        /// <summary>0 once it is time to send, and <see cref="int.MaxValue"/> if nothing is to be sent.</summary>
        internal int MillisUntilDue(bool hasChange, int gapMillis)
        {
            long dueAt = _connection == _session.Connections ? _repeatAt : 0;
            if (hasChange)
            {
                long paidAt = _burst == 0 ? 0 : _paidAt - ((_burst - 1) * _session.Timeouts.Reading);
                long freeAt = _changedAt + gapMillis > paidAt ? _changedAt + gapMillis : paidAt;
                dueAt = freeAt < dueAt ? freeAt : dueAt;
            }

            return _session.Schedule.MillisUntil(dueAt);
        }

        /// <summary>Notes that the value has gone out. <see cref="int.MaxValue"/> asks for no repeat.</summary>
        internal void NoteSent(bool wasChange, int repeatMillis)
        {
            long now = _session.Now;
            _connection = _session.Connections;
            _repeatAt = _session.Schedule.After(repeatMillis);
            if (wasChange)
            {
                int period = _session.Timeouts.Reading;
                _changedAt = now;
                _paidAt = _paidAt < now ? now + period : _paidAt < now + (_burst * period) ? _paidAt + period : _paidAt;
            }
        }
    }
}
