namespace Hqvp.Board
{
    /// <summary>
    /// Decides when to reboot; the runtime has no watchdog for application code. It counts its own checks instead of
    /// reading a clock and takes no lock, so a stuck thread cannot hold it up.
    /// </summary>
    internal sealed class Watchdog
    {
        internal const int CheckMillis = 10000;
        internal const int LowHeapBytes = 6144;

        private const int Minute = 60000 / CheckMillis;

        // A board that fails straight after every start would otherwise reboot too fast to be diagnosed.
        private const int GraceChecks = Minute;

        // Longer than the slowest attempt: joining, an address, a scan, TCP, TLS, CONNACK and the back-off.
        private const int StuckChecks = 3 * Minute;
        private const int OutageChecks = 15 * Minute;

        // A board that is out of memory recovers for a while each time that it loses its link. So a check that finds
        // it short adds to a debt, of which a good one pays off only a little. Three in a minute or so are too many.
        private const int ShortageDebt = Minute, MostDebt = 2 * ShortageDebt;

        // The count of checks: now, and when each thing last happened.
        private int _now, _nodeRan, _linkRan;
        private int _heard = -1;
        private int _debt;
        private bool _wasShort;

        /// <summary>The node's thread has come round its loop, and has found this much free heap.</summary>
        internal void FeedNode(int freeHeap)
        {
            _nodeRan = _now;
            _wasShort |= freeHeap < LowHeapBytes;
        }

        /// <summary>The link has been tended, and does or does not hear the broker.</summary>
        internal void FeedLink(bool hears)
        {
            _linkRan = _now;
            if (hears)
            {
                _heard = _now;
            }
        }

        /// <summary>An allocation has failed.</summary>
        internal void CountShortage() => _wasShort = true;

        /// <summary>Call every <see cref="CheckMillis"/>. Returns the reason to reboot, or null.</summary>
        internal string? Check()
        {
            int now = ++_now;
            _debt += _wasShort ? ShortageDebt : _debt > 0 ? -1 : 0;
            _wasShort = false;

            // If the link never worked, the settings are wrong or the broker is away, and a reboot cures neither.
            return now < GraceChecks ? null
                : _debt > MostDebt ? "low heap"
                : now - _nodeRan > StuckChecks ? "node stuck"
                : now - _linkRan > StuckChecks ? "link stuck"
                : _heard >= 0 && now - _heard > OutageChecks ? "long outage"
                : null;
        }
    }
}
