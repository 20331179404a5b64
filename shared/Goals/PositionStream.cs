using System;
using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Goals
{
    /// <summary>
    /// Moves a node by a stream of noisy positions, as from motion capture, UWB or GPS. They come from
    /// <see cref="Report"/> or on the topic <c>node/&lt;id&gt;/position</c>, and are never answered or saved. The node
    /// moves only when they leave a dead band round it, and at most twice a second.
    /// </summary>
#pragma warning disable CA1711 // It is the field's word, and nobody will take this for a System.IO.Stream.
    public sealed class PositionStream : IAddOn
#pragma warning restore CA1711
    {
        private const float BandOfSize = 0.01f;
        private const int LeastGapMillis = 500;

        // Each position counts for half, and the earlier ones for the rest. One that jumps this many bands is no noise.
        private const float Smoothing = 0.5f;
        private const float JumpInBands = 2;

        private readonly Node _node;
        private readonly RateLimit _limit;
        private float _deadBand;
        private float _x;
        private float _y;
        private bool _hasBegun;

        // A position has come that the node has not been given.
        private bool _isFresh;

        /// <summary>Attaches to a node.</summary>
        public PositionStream(Node node)
        {
            _node = node;
            _limit = new RateLimit(node.Session, burst: 0);
            node.Attach(this, Topics.Of(node.Id, "position"));
        }

        /// <summary>
        /// How far the positions may stray from the node's before it moves. Make it five times their noise. By default,
        /// and when set to 0, it is 1% of the workspace's longer side.
        /// </summary>
        /// <exception cref="ArgumentException">The value is negative or not a number.</exception>
        public float DeadBand
        {
            get => _deadBand > 0 ? _deadBand : BandOfSize * _node.Settings.Workspace.Size;
            set => _deadBand =
                Floats.IsCoordinate(value) && value >= 0 ? value : throw new ArgumentException("bad dead band");
        }

        /// <summary>The dead band once a position has come, and until then 0.</summary>
        internal float BandInUse => _hasBegun ? DeadBand : 0;

        /// <summary>Takes a measured position in the swarm's frame, from any thread.</summary>
        /// <exception cref="ArgumentException">The position is not finite.</exception>
        public void Report(float x, float y)
        {
            if (!Floats.IsCoordinate(x) || !Floats.IsCoordinate(y))
            {
                throw new ArgumentException("position out of range");
            }

            lock (_node.SyncRoot)
            {
                bool jumps = !_hasBegun || Numbers.Length(x - _x, y - _y) > JumpInBands * DeadBand;
                _x = jumps ? x : _x + (Smoothing * (x - _x));
                _y = jumps ? y : _y + (Smoothing * (y - _y));
                _hasBegun = true;
                _isFresh = true;
                if (IsOutOfBand())
                {
                    _node.Sleep(this, 0);
                }
            }
        }

        /// <inheritdoc/>
        public void Tick(int now)
        {
            bool mustWait = _isFresh && IsOutOfBand() && !TryFlush();
            _node.Sleep(this, mustWait ? MillisUntilFree() : int.MaxValue);
        }

        /// <inheritdoc/>
        public void Receive(string topic, byte[] payload)
        {
            // A retained position is an old one, and would drag the node back at every reconnect.
            if (_node.IsRetained || payload.Length == 0)
            {
                return;
            }

            var json = new JsonReader(payload);
            var point = new JsonPoint();
            while (json.Next())
            {
                // The first whole pair counts, so a robot may send back a waypoint, which has two.
                if (!point.HasX || !point.HasY)
                {
                    point.Take(json);
                }
            }

            if (!json.Failed && point.TryResolve(_node.Settings))
            {
                Report(point.X, point.Y);
            }
            else
            {
                _node.CountDropped();
            }
        }

        /// <summary>Gives the node the latest position, dead band or not. False if it is too soon for that.</summary>
        internal bool TryFlush()
        {
            if (MillisUntilFree() > 0)
            {
                return false;
            }

            if (_isFresh)
            {
                _isFresh = false;
                _limit.NoteSent(wasChange: true, repeatMillis: int.MaxValue);
                _node.SetPosition(_x, _y);
            }

            return true;
        }

        private bool IsOutOfBand() => Numbers.Length(_x - _node.X, _y - _node.Y) > DeadBand;

        /// <summary>Every move costs the node and its neighbours a solve, so they must have time for it.</summary>
        private int MillisUntilFree()
        {
            int gap = _node.PaceMillis > 4 * _node.SolveMillis ? _node.PaceMillis : 4 * _node.SolveMillis;
            return _limit.MillisUntilDue(hasChange: true, gap > LeastGapMillis ? gap : LeastGapMillis);
        }
    }
}
