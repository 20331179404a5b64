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
        internal const int RoundMillis = 100;

        /// <summary>How many rounds without progress a node takes before it gives up.</summary>
        internal const int Patience = 200;

        // The promise is 1%. The gap between these two keeps a settled swarm still.
        private const float StopBelow = 0.003f;
        private const float StartAbove = 0.008f;
        private const float Progress = 0.002f;

        private protected readonly Node _node;

        /// <summary>Rounds since the last progress, from 1; 0 at the goal.</summary>
        private protected int _waited;

        private readonly Goal _goal;
        private SwarmSettings? _settings;
        private int _start;
        private float _best;

        private protected Pursuit(Node node, Goal goal)
        {
            _node = node;
            _goal = goal;
            node.Attach(this, null);
        }

        /// <inheritdoc/>
        public void Tick(int now)
        {
            Node node = _node;
            if (_settings != node.Settings)
            {
                _settings = node.Settings;
                _waited = 0;
                node.SetNote("");
            }

            // A step leaves the node uncertified until its cell shows the result.
            if (_settings.Goal == _goal && (uint)(now - _start) >= RoundMillis && node.IsCertified)
            {
                _start = now;
                Update(node, node.Cell);
            }
        }

        /// <inheritdoc/>
        public void Receive(string topic, byte[] payload)
        {
        }

        /// <summary>Takes one round.</summary>
        private protected abstract void Update(Node node, Cell cell);

        /// <summary>Whether to take a step, given the error in the units in which the promise is 0.01.</summary>
        private protected bool IsDue(float error, string ifUnreachable)
        {
            int waited = _waited;
            bool gaveUp = waited > Patience;
            if (error < (waited == 0 || gaveUp ? StartAbove : StopBelow))
            {
                _waited = 0;
                _node.SetNote("reached");
                return false;
            }

            // After giving up, only a change that follows a long calm is news. Any sooner it is the swarm's answer
            // to the node's own last steps.
            if (waited == 0 || (gaveUp ? Floats.Abs(_best - error) : _best - error) > Progress)
            {
                _best = error;
                waited = gaveUp && waited < 2 * Patience ? Patience : 0;
            }

            gaveUp = (_waited = waited + 1) > Patience;
            _node.SetNote(gaveUp ? ifUnreachable : "working");
            return !gaveUp;
        }
    }
}
