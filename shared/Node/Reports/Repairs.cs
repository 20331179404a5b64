using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>
    /// Now and then makes good the retained messages that were lost on their way to the broker or from it.
    /// </summary>
    internal sealed class Repairs
    {
        private readonly Session _session;
        private readonly Router _router;
        private readonly Reporter _reporter;
        private long _lastAt;
        private bool _watchesTotal;
        private bool _watchesSwarmTotal;
        private bool _watchesLeast;

        internal Repairs(Session session, Router router, Reporter reporter)
        {
            _session = session;
            _router = router;
            _reporter = reporter;
        }

        internal void Restart() => _lastAt = 0;

        internal void Update()
        {
            // Settings that differ are most likely the node's own, lost on their way.
            Timeouts timeouts = _session.Timeouts;
            int apart = _reporter.Told == NodeState.SettingsDiffer ? timeouts.Heartbeat : timeouts.Repair;
            if (_lastAt != 0 && !_session.Schedule.IsDueElseWake(_lastAt + apart))
            {
                return;
            }

            _lastAt = _session.Now;
            _reporter.Repeat();
            var filters = new StringList();
            filters.Add(Topics.Settings);
            filters.Add(_session.OwnTiles);
            filters.Add(_session.Own + Topics.Status);
            _watchesLeast = Watch(RecordKind.Least, Topics.Least, _watchesLeast, filters);
            _watchesTotal = Watch(RecordKind.Total, Topics.Total, _watchesTotal, filters);
            _watchesSwarmTotal = Watch(RecordKind.SwarmTotal, Topics.SwarmTotal, _watchesSwarmTotal, filters);
            _session.Subscribe(filters.Take(filters.Count, room: 0));
        }

        // The topic of a role that the node does not hold may have a record left on it, which it then clears.
        private bool Watch(RecordKind kind, string leaf, bool watches, StringList filters)
        {
            bool isIdle = _router.AnnouncerOf(kind)?.Leaf == null;
            if (isIdle)
            {
                filters.Add(_session.Own + _session.Scope + leaf);
            }
            else if (watches)
            {
                _session.Unsubscribe(_session.Own + _session.Scope + leaf);
            }

            return isIdle;
        }
    }
}
