using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>
    /// Times a solve, and sees the node through a long one. Its heartbeats go on, so that its peers keep it. Its own
    /// time stands still, since it cannot read its messages and would blame the silence on others.
    /// </summary>
    internal sealed class SolveTimer : ISolveWatcher
    {
        private const int LongMillis = 1500;

        private readonly Session _session;
        private readonly Announcer _position;
        private readonly Agreements _agreements;
        private int _millis;
        private int _beatAt;

        internal SolveTimer(Session session, Announcer position, Agreements agreements)
        {
            _session = session;
            _position = position;
            _agreements = agreements;
        }

        public void OnWedge()
        {
            Count();
            if (_millis >= _beatAt)
            {
                _beatAt = _millis + _session.Timeouts.Heartbeat;
                _position.Beat();
                for (RecordKind kind = RecordKind.Least; kind <= RecordKind.SwarmTotal; kind++)
                {
                    _agreements.AnnouncerOf(kind)?.Beat();
                }
            }
        }

        internal void Start()
        {
            _session.Schedule.Read();
            _millis = 0;
            _beatAt = LongMillis;
        }

        /// <summary>Returns how long the solve took.</summary>
        internal int Stop()
        {
            Count();
            return _millis;
        }

        private void Count() =>
            _millis += _session.Schedule.ReadAtMost(_millis < LongMillis ? LongMillis - _millis : 0);
    }
}
