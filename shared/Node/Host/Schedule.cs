namespace Hqvp.Nodes
{
    /// <summary>
    /// The node's time, and when it next has something to do. This is the only place that subtracts readings of the
    /// clock, which wraps; every other time in the node is a <see cref="Now"/>, which does not.
    /// </summary>
    internal sealed class Schedule
    {
        internal const long Never = long.MaxValue;

        /// <summary>Milliseconds since the node was made, from 1. A field, since every message reads it.</summary>
        internal long Now = 1;

        // A step that a fault has cut short may not have asked for the next.
        private const int LongestSleepMillis = 2000;

        private readonly IClock _clock;
        private int _reading;
        private long _wakeAt;

        internal Schedule(IClock clock)
        {
            _clock = clock;
            _reading = clock.Milliseconds;
        }

        internal long WakeAt => _wakeAt;

        internal static int Sooner(int millis, int other) => millis < other ? millis : other;

        /// <summary>The time that many milliseconds from now, where <see cref="int.MaxValue"/> is never.</summary>
        internal long After(int millis) => millis == int.MaxValue ? Never : Now + millis;

        /// <summary>0 once the time has come, and <see cref="int.MaxValue"/> for never.</summary>
        internal int MillisUntil(long time) => time <= Now ? 0 : time == Never ? int.MaxValue : (int)(time - Now);

        /// <summary>Brings <see cref="Now"/> up to date, and returns it.</summary>
        internal long Read()
        {
            int reading = _clock.Milliseconds;
            Now += reading - _reading;
            _reading = reading;
            return Now;
        }

        /// <summary>
        /// Returns the time that has passed, of which <see cref="Now"/> counts no more than the limit.
        /// </summary>
        internal int ReadAtMost(int limit)
        {
            long before = Now;
            int millis = (int)(Read() - before);
            Now = before + (millis < limit ? millis : limit);
            return millis;
        }

        /// <summary>What the clock read at a time.</summary>
        internal int ReadingAt(long time) => _reading - (int)(Now - time);

        /// <summary>Begins a step, in which each part says again when it is next due.</summary>
        internal void BeginStep() => _wakeAt = Now + LongestSleepMillis;

        /// <summary>Asks for a step at the next tick.</summary>
        internal void Wake() => _wakeAt = 0;

        /// <summary>Asks for a step by a time, unless that has passed.</summary>
        internal void WakeBy(long time)
        {
            if (time > Now && time < _wakeAt)
            {
                _wakeAt = time;
            }
        }

        /// <summary>Asks for a step that soon, where <see cref="int.MaxValue"/> is never.</summary>
        internal void WakeIn(int millis) => _wakeAt = Now + millis < _wakeAt ? Now + millis : _wakeAt;

        /// <summary>Whether the time has come. If not, the node will wake for it.</summary>
        internal bool IsDueElseWake(long time)
        {
            WakeBy(time);
            return time <= Now;
        }
    }
}
