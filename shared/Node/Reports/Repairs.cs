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

        // A bit for each kind of record whose own topic the node has subscribed to.
        private int _watched;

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
            Watch(RecordKind.Least, Topics.Least, filters);
            Watch(RecordKind.Total, Topics.Total, filters);
            Watch(RecordKind.SwarmTotal, Topics.SwarmTotal, filters);
            _session.Subscribe(filters.Take(filters.Count, room: 0));
        }

        // The topic of a role that the node does not hold may have a record left on it, which it then clears.
        private void Watch(RecordKind kind, string leaf, StringList filters)
        {
            int bit = 1 << (int)kind;
            if (_router.AnnouncerOf(kind)?.Leaf == null)
            {
                filters.Add(_session.Own + _session.Scope + leaf);
                _watched |= bit;
            }
            else if ((_watched & bit) != 0)
            {
                _session.Unsubscribe(_session.Own + _session.Scope + leaf);
                _watched &= ~bit;
            }
        }
    }
}
