using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Goals
{
    /// <summary>
    /// What both goals share: when to take a step, when to stop and when to give up. It runs while its goal is the
    /// swarm's, and keeps the node's note at "working", "reached" or "unreachable: " and a reason.
    /// </summary>
    public abstract class Pursuit : IAddOn
    {
        /// <summary>How many rounds without progress a node takes before it gives up.</summary>
        internal const int Patience = 200;

        // The promise is 1%. The gap between the first two keeps a settled swarm still.
        private const float StopBelow = 0.003f;
        private const float StartAbove = 0.008f;
        private const float Progress = 0.002f;

        // Each step sends an empty message that the node hears itself. Waiting for it lets a slow network or a busy
        // broker set the pace, so that neighbours do not act on old news.
        private const string Echo = "step";
        private const int LostEchoMillis = 3000;
        private const int RoundMillis = 100;

        /// <summary>Rounds since the last progress, from 1; 0 at the goal.</summary>
        private protected int _count;

        private readonly Node _node;
        private readonly Goal _goal;
        private SwarmSettings? _settings;
        private int _start;
        private int _pause;
        private float _least;

        private protected Pursuit(Node node, Goal goal)
        {
            _node = node;
            _goal = goal;
            node.Attach(this, Topics.Nodes + node.Id + "/" + Echo);
        }

        /// <inheritdoc/>
        public void Tick(int now)
        {
            Node node = _node;
            SwarmSettings settings = node.Settings;
            if (settings != _settings)
            {
                _settings = settings;
                node.HeldArea = _count = 0;
                node.SetNote("");
            }

            // A step leaves the node uncertified until its cell shows the result.
            if (settings.Goal == _goal && (uint)(now - _start) >= (uint)_pause && node.IsCertified)
            {
                _start = now;
                _pause = RoundMillis;
                Update(node, settings.Workspace, node.Cell);
            }
        }

        /// <inheritdoc/>
        public void Receive(string topic, byte[] payload)
        {
            if (_pause == LostEchoMillis)
            {
                // A millisecond a node, because in a large swarm each step is heard by many.
                _pause = RoundMillis + _node.SwarmSize + (2 * (_node.LastHeard - _start));
            }
        }

        /// <summary>Takes one round.</summary>
        private protected abstract void Update(Node node, Workspace workspace, Cell cell);

        /// <summary>Whether to take a step, given the error in the units in which the promise is 0.01.</summary>
        private protected bool IsDue(float error, string ifUnreachable)
        {
            int count = _count;
            bool gaveUp = count > Patience;
            if (error < (count == 0 || gaveUp ? StartAbove : StopBelow))
            {
                count = -1;
            }
            else if (count == 0 || (gaveUp ? Floats.Abs(_least - error) : _least - error) > Progress)
            {
                // After giving up, only a change that follows a long calm is news. Any sooner it is the swarm's
                // answer to the node's own last steps.
                _least = error;
                count = gaveUp && count < 2 * Patience ? Patience : 0;
            }

            _count = ++count;
            _node.SetNote(count == 0 ? "reached" : count > Patience ? ifUnreachable : "working");
            if (count == 0 || count > Patience)
            {
                return false;
            }

            _pause = LostEchoMillis;
            _node.Publish(Echo, new byte[0]);
            return true;
        }
    }
}
