using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>
    /// What a table knows of the dead, whose retained records the broker brings back with every subscription. The
    /// last few are refused by number. When that may not be enough, no retained record is trusted for a while, so
    /// any number of deaths takes the same memory and the same time.
    /// </summary>
    internal sealed class Graves
    {
        // A record this little behind the newest is late. One further behind comes from a counter that was reset.
        private const int LateWindow = 1024;
        private const int Growth = 4;

        // Whoever has merely left clears its retained record itself, so only its late ones need a grave.
        private const int Departures = 4;

        private readonly Session _session;
        private readonly Schedule _schedule;

        private readonly int _limit;

        // Pairs of a life (sender xor boot) and its last sequence number: a ring for departures, then one for deaths.
        private int[]? _graves;
        private int _departures;
        private int _deaths;
        private int _recentDeaths;
        private long _buriedAt;
        private long _distrustUntil;

        internal Graves(int limit, Session session, Schedule schedule)
        {
            _limit = limit;
            _session = session;
            _schedule = schedule;
        }

        internal bool HasEverDistrusted => _distrustUntil != 0;

        internal bool DistrustsRetained => _schedule.Now < _distrustUntil;

        /// <summary>Whether a sequence number is the newest, or a little behind it.</summary>
        internal static bool IsLate(int sequence, int newest) => (uint)(newest - sequence) < LateWindow;

        /// <summary>Refuses a record from now on, and those before it.</summary>
        internal void Bury(int sender, int boot, int sequence, bool hasDied)
        {
            int grave = hasDied ? Departures + _deaths++ : _departures++;
            _deaths %= _limit;
            _departures %= Departures;
            if (_graves == null || 2 * grave >= _graves.Length)
            {
                var graves = new int[2 * (grave + Growth)];
                _graves?.CopyTo(graves, 0);
                _graves = graves;
            }

            _graves[2 * grave] = sender ^ boot;
            _graves[(2 * grave) + 1] = sequence;
            _recentDeaths = _schedule.Now - _buriedAt > _session.Timeouts.Lease ? 0 : _recentDeaths;
            _buriedAt = _schedule.Now;
            if (hasDied && ++_recentDeaths > _limit)
            {
                Distrust();
            }
        }

        /// <summary>Somebody has died with no will, and others may have whom the node has not heard of yet.</summary>
        internal void Distrust() =>
            _distrustUntil = _schedule.Now + _session.Timeouts.Distrust;

        /// <param name="record">A record of a life that has no row.</param>
        /// <param name="mayBeOld">There is reason to take an earlier number for an earlier record.</param>
        internal bool Hold(NodeRecord record, bool mayBeOld)
        {
            // Long after a burial, an earlier number is more likely to come from a counter that was reset.
            mayBeOld |= _schedule.Now - _buriedAt < _session.Timeouts.Heartbeat;
            int[]? graves = _graves;
            int life = record.Sender ^ record.Boot;
            for (int at = 0; graves != null && at < graves.Length; at += 2)
            {
                if (graves[at] == life
                    && (mayBeOld ? IsLate(record.Sequence, graves[at + 1]) : record.Sequence == graves[at + 1]))
                {
                    return true;
                }
            }

            return false;
        }
    }
}
