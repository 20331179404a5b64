using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>
    /// Decides when to publish what a node tells people and tools: its status, its cell and its health.
    /// </summary>
    internal sealed class Reporter
    {
        private const int GapMillis = 100;

        // Most doubts last a round trip or two. Telling of each would double the cost of a move.
        private const int BriefMillis = 200;

        private readonly Session _session;
        private readonly CellReport _report;
        private bool _statusIsOutdated;
        private byte[]? _status;
        private string? _trouble;
        private long _statusSentAt;
        private bool _statusIsStored;
        private long _doubtSince;
        private long _quietUntil;
        private long _healthAt;

        internal Reporter(Session session, CellReport report)
        {
            _session = session;
            _report = report;
        }

        /// <summary>The state last published.</summary>
        internal NodeState Told { get; private set; }

        internal string Note { get; private set; } = "";

        internal void SetNote(string note)
        {
            if (note != Note)
            {
                Note = note;
                _statusIsOutdated = true;
                _session.Schedule.Wake();
            }
        }

        /// <summary>
        /// Replaces whatever status the broker holds, which may be a will, and says the rest again soon.
        /// </summary>
        internal void Restart()
        {
            PublishStatus(NodeState.Solving);
            Repeat();
            _healthAt = 0;
        }

        /// <summary>
        /// Publishes the cell again in case it was lost, and expects the status from the broker's store.
        /// </summary>
        internal void Repeat()
        {
            _statusIsOutdated |= !_statusIsStored;
            _statusIsStored = false;
            _report.Outdate();
        }

        /// <summary>Takes a message on the node's own status topic.</summary>
        internal void OnOwnStatus(byte[] payload, bool isRetained)
        {
            _statusIsStored = _status != null && Bytes.Same(payload, _status);
            if (isRetained && !_statusIsStored && _session.Now - _statusSentAt > _session.Timeouts.Copy)
            {
                _statusIsOutdated = true;
                _session.Schedule.Wake();
            }
        }

        /// <param name="state">The node's state.</param>
        /// <param name="trouble">What the node itself has to say, in the place of the note; or null.</param>
        [InCallersFrame]
        internal void Update(NodeState state, string? trouble)
        {
            _statusIsOutdated |= trouble != _trouble;
            _trouble = trouble;

            // On a slow board every round trip includes a solve.
            bool doubts = state is >= NodeState.SettingsDiffer and <= NodeState.Agreeing;
            _doubtSince = !doubts ? 0 : _doubtSince == 0 ? _session.Now : _doubtSince;
            bool isWorthTelling = !doubts
                || _session.Schedule.IsDueElseWake(_doubtSince + BriefMillis + (4 * _session.Health.SolveMillis));
            bool cellIsOutdated = _report.IsOutdated;
            if (cellIsOutdated && isWorthTelling && _report.IsReady && _session.Schedule.IsDueElseWake(_quietUntil))
            {
                _quietUntil = _session.Now + GapMillis + _session.RoundTripMillis;

                // The next cell that is in doubt must again outlast a few solves to be worth a slow board's time.
                _doubtSince = doubts ? _session.Now - BriefMillis : 0;
                _session.Publish(Topics.Cell, _report.EncodeCell(), retain: true);
                _session.Publish(Topics.Outline, _report.EncodeOutline(_session.Digest), retain: true);
                cellIsOutdated = false;
            }

            // "Certified" speaks of the published cell, so it follows that.
            bool isNews = isWorthTelling && (_statusIsOutdated || state != Told);
            if (isNews && state != NodeState.Solving && (state != NodeState.Certified || !cellIsOutdated))
            {
                _statusIsOutdated = false;
                PublishStatus(state);
            }

            if (_session.Schedule.IsDueElseWake(_healthAt))
            {
                _healthAt = _session.Now + _session.Timeouts.Heartbeat;
                _session.Publish(Topics.Health, _session.Health.Encode(NameOf(state)), retain: true);
                _session.Schedule.WakeBy(_healthAt);
            }
        }

        private static string NameOf(NodeState state) => state switch
        {
            NodeState.Silent => "silent",
            NodeState.DuplicateId => "duplicate-id",
            NodeState.TableFull => "table-full",
            NodeState.Overflowed => "overflowed",
            NodeState.SettingsDiffer => "settings-differ",
            NodeState.Widening => "widening",
            NodeState.Agreeing => "agreeing",
            NodeState.Recalling => "recalling",
            NodeState.Solving => "solving",
            NodeState.Certified => StatusCodec.Certified,
            _ => StatusCodec.Offline,
        };

        private void PublishStatus(NodeState state)
        {
            Told = state;
            _status = Bytes.Of(new StatusCodec(NameOf(state), _session.Boot, _trouble ?? Note).ToString());
            _statusSentAt = _session.Now;
            _statusIsStored = false;
            _session.Publish(Topics.Status, _status, retain: true);
        }
    }
}
