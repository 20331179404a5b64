using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>
    /// What a table knows of the dead, whose retained records the broker brings back with every subscription. The
    /// last few are refused by number. When that may not be enough, no retained record is trusted for a while, so
    /// any number of deaths takes the same memory and the same time.
    /// </summary>
    internal sealed class DroppedSenders
    {
        // A record this little behind the newest is late. One further behind comes from a counter that was reset.
        private const int LateWindow = 1024;
        private const int Growth = 4;

        // Whoever has merely left clears its retained record itself, so only its late ones need refusing.
        private const int Departures = 4;

        private readonly Session _session;

        private readonly int _limit;

        // Pairs of a life (sender xor boot) and its last sequence number: a ring for departures, then one for deaths.
        private int[]? _lives;
        private int _departures;
        private int _deaths;
        private int _recentDeaths;
        private long _droppedAt;
        private long _distrustUntil;

        internal DroppedSenders(int limit, Session session)
        {
            _limit = limit;
            _session = session;
        }

        internal bool HasEverDistrusted => _distrustUntil != 0;

        internal bool DistrustsRetained => _session.Now < _distrustUntil;

        /// <summary>Whether a sequence number is the newest, or a little behind it.</summary>
        internal static bool IsLate(int sequence, int newest) => (uint)(newest - sequence) < LateWindow;

        /// <summary>Refuses a record from now on, and those before it.</summary>
        internal void Add(int sender, int boot, int sequence, bool hasDied)
        {
            int slot = hasDied ? Departures + _deaths++ : _departures++;
            _deaths %= _limit;
            _departures %= Departures;
            if (_lives == null || 2 * slot >= _lives.Length)
            {
                var lives = new int[2 * (slot + Growth)];
                _lives?.CopyTo(lives, 0);
                _lives = lives;
            }

            _lives[2 * slot] = sender ^ boot;
            _lives[(2 * slot) + 1] = sequence;
            _recentDeaths = _session.Now - _droppedAt > _session.Timeouts.Lease ? 0 : _recentDeaths;
            _droppedAt = _session.Now;
            if (hasDied && ++_recentDeaths > _limit)
            {
                Distrust();
            }
        }

        /// <summary>Somebody has died with no will, and others may have whom the node has not heard of yet.</summary>
        internal void Distrust() =>
            _distrustUntil = _session.Now + _session.Timeouts.Distrust;

        /// <summary>Whether a record, of any kind, is of a life that has ended, soon after a silent death.</summary>
        internal bool HasJustDied(NodeRecord record)
        {
            int at = DistrustsRetained && _lives != null ? _lives.Length - 2 : 0;
            while (at >= 2 * Departures && _lives![at] != (record.Sender ^ record.Boot))
            {
                at -= 2;
            }

            return at >= 2 * Departures;
        }

        /// <param name="record">A record of a life that has no row.</param>
        /// <param name="mayBeOld">There is reason to take an earlier number for an earlier record.</param>
        internal bool Refuses(NodeRecord record, bool mayBeOld)
        {
            // Long after the last was dropped, an earlier number is more likely to come from a counter that was reset.
            mayBeOld |= _session.Now - _droppedAt < _session.Timeouts.Heartbeat;
            int[]? lives = _lives;
            int life = record.Sender ^ record.Boot;
            for (int at = 0; lives != null && at < lives.Length; at += 2)
            {
                if (lives[at] == life
                    && (mayBeOld ? IsLate(record.Sequence, lives[at + 1]) : record.Sequence == lives[at + 1]))
                {
                    return true;
                }
            }

            return false;
        }
    }
}
