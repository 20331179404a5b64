using Hqvp.Goals.Rounds;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Goals
{
    /// <summary>
    /// What both goals share. While its goal is the swarm's, the node takes part in the swarm's rounds and keeps its
    /// note at "working", "reached" or "unreachable: " and a reason. Otherwise the add-on sleeps and holds nothing.
    /// </summary>
    public abstract class Pursuit : IAddOn
    {
        private readonly Node _node;
        private readonly Goal _goal;
        private SwarmSettings? _settings;
        private GoalSession? _session;

        private protected Pursuit(Node node, Goal goal)
        {
            _node = node;
            _goal = goal;
            node.Attach(this, null);
        }

        /// <inheritdoc/>
        public void Tick(int now)
        {
            if (_node.Settings != _settings)
            {
                Switch(_node.Settings);
            }

            // The other goal's add-on clears the note when it stops, which may be after this one has started.
            if (_settings!.Goal == _goal && _node.Note.Length == 0)
            {
                _node.SetNote(_session == null ? Notes.Ranges : Notes.Working);
            }

            _node.Sleep(this, _session == null ? int.MaxValue : _session.Tick(now));
        }

        /// <inheritdoc/>
        public void Receive(string topic, byte[] payload)
        {
            // What a message asks for is done by the next tick, where a board's stack is shallower.
            if (_session != null && _node.Settings == _settings && !_session.Receive(topic, payload, _node.Now))
            {
                _node.CountDropped();
            }
        }

        /// <summary>Told of new settings, whatever their goal. The earlier ones are null the first time.</summary>
        private protected abstract void Prepare(Node node, SwarmSettings? before, SwarmSettings settings);

        /// <summary>The node's part in a new run of the goal.</summary>
        private protected abstract Member CreateMember(Node node);

        private void Switch(SwarmSettings settings)
        {
            SwarmSettings? before = _settings;
            _settings = settings;
            _session?.Close();
            _session = null;
            if (before != null && (before.Goal == _goal || settings.Goal == _goal))
            {
                _node.SetNote("");
            }

            Prepare(_node, before, settings);

            // A cell grows under balance by a lower gain, which would also move its end beyond the range.
            if (settings.Goal == _goal && !(_goal == Goal.Balance && settings.HasRanges))
            {
                _session = new GoalSession(_node, this, CreateMember(_node));
            }
        }
    }
}
