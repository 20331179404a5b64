using System;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Sensing
{
    /// <summary>
    /// Publishes a sensor's values, and knows those of the neighbours and of the whole swarm. A node has one of these.
    /// Its members may be called from any thread.
    /// </summary>
    public sealed class Readings : IAddOn
    {
        /// <summary>The most names that one node reports.</summary>
        public const int MaxNames = 8;

        // This many changes in a row go out, this far apart, and then one a heartbeat.
        internal const int Burst = 6;
        internal const int GapMillis = 200;

        private const string Leaf = "readings";

        private readonly Node _node;
        private readonly OwnReadings _own = new OwnReadings();
        private readonly NeighborReadings _theirs;
        private readonly SwarmMeans _means;
        private readonly RateLimit _limit;
        private MeanListener? _listeners;
        private int _lifetimeMillis = 60000;
        private bool _mustJudge;

        // Kept for the repeats; null while there is a change to publish.
        private byte[]? _json;

        /// <summary>Attaches to a node.</summary>
        public Readings(Node node)
        {
            _node = node ?? throw new ArgumentNullException(nameof(node));
            _limit = new RateLimit(node.Session, Burst);
            lock (node)
            {
                Neighborhood = new Neighborhood(node);
                Neighborhood.Came += OnCame;
                Neighborhood.Went += OnWent;
                _theirs = new NeighborReadings(Neighborhood);
                _means = new SwarmMeans(node, _own, Neighborhood);
                node.Attach(this, null);
            }
        }

        /// <summary>The neighbours whose values are followed. Other add-ons may share it.</summary>
        public Neighborhood Neighborhood { get; }

        /// <summary>How long a value holds when it is not reported again. It is a minute at first.</summary>
        public int LifetimeMillis
        {
            get => _lifetimeMillis;
            set
            {
                _lifetimeMillis = CheckLifetime(value);
                _node.Sleep(this, 0);
            }
        }

        /// <summary>Takes the sensor's latest values. Other names keep theirs until they age out.</summary>
        /// <exception cref="ArgumentException">The node would have more than <see cref="MaxNames"/> names.</exception>
        public void Report(params Reading[] readings) => Take(readings, 0);

        /// <summary>Takes values that hold for a time of their own, in place of <see cref="LifetimeMillis"/>.</summary>
        /// <param name="lifetimeMillis">How long they hold; <see cref="int.MaxValue"/> has no end.</param>
        /// <param name="readings">The values.</param>
        /// <exception cref="ArgumentException">The lifetime is not positive, or there are too many names.</exception>
        public void Report(int lifetimeMillis, params Reading[] readings) =>
            Take(readings, CheckLifetime(lifetimeMillis));

        /// <summary>Ends a value at once, as when its sensor has failed.</summary>
        public void Withdraw(string name)
        {
            lock (_node)
            {
                if (_own.Withdraw(name))
                {
                    NoteChange();
                    _node.Sleep(this, 0);
                }
            }
        }

        /// <summary>The node's own value. False if it has none, or that has aged out.</summary>
        public bool TryGet(string name, out float value)
        {
            lock (_node)
            {
                value = _own.ValueOf(name);
            }

            return !float.IsNaN(value);
        }

        /// <summary>A neighbour's latest value. False if it has none, or is no neighbour.</summary>
        public bool TryGetOf(string neighborId, string name, out float value)
        {
            lock (_node)
            {
                value = _theirs.ValueOf(neighborId, name);
            }

            return !float.IsNaN(value);
        }

        /// <summary>Whether the node's value stands out from those of its neighbours, as of the last tick.</summary>
        public bool IsOutlier(string name)
        {
            lock (_node)
            {
                return _own.StandsOut(name);
            }
        }

        /// <summary>
        /// The swarm's mean, least and greatest of a reading; null if no node has it. The node listens for a name from
        /// the first call on, and hears it within a heartbeat.
        /// </summary>
        public Summary? OfSwarm(string name) => Listen(name, isOfRoom: false);

        /// <summary>Like <see cref="OfSwarm"/>, for the room that the node is in. With no rooms, the same.</summary>
        public Summary? OfRoom(string name) => Listen(name, isOfRoom: true);

        /// <inheritdoc/>
        public void Receive(string topic, byte[] payload)
        {
            if (Neighborhood.Find(Topics.SenderOf(topic)) is not { } sender)
            {
                return;
            }

            bool hadValues = sender.HasValues;
            if (!_theirs.Take(sender, payload))
            {
                _node.CountDropped();
            }

            _mustJudge = true;
            if (sender.HasValues != hadValues)
            {
                _means.NoteNeighbors();
            }
        }

        /// <inheritdoc/>
        public void Tick(int now)
        {
            if (_own.AgeOut(_node.Session.Schedule, _lifetimeMillis, out int wait))
            {
                NoteChange();
            }

            _json = _mustJudge && _own.Judge(_theirs) ? null : _json;
            _mustJudge = false;
            if (_limit.MillisUntilDue(_json == null, GapMillis) == 0)
            {
                _limit.NoteSent(_json == null, _node.Session.Timeouts.ReadingRepair);
                _node.Session.Publish(Leaf, _json ??= _own.ToJson(), retain: true);
            }

            wait = Schedule.Sooner(wait, _limit.MillisUntilDue(_json == null, GapMillis));
            _node.Sleep(this, Schedule.Sooner(wait, _means.Update()));
        }

        private static int CheckLifetime(int millis) =>
            millis > 0 ? millis : throw new ArgumentException("a lifetime is positive");

        private void Take(Reading[] readings, int lifetimeMillis)
        {
            lock (_node)
            {
                if (_own.Take(readings, _node.Session.Schedule.Read(), lifetimeMillis))
                {
                    NoteChange();
                }

                _node.Sleep(this, 0);
            }
        }

        private Summary? Listen(string name, bool isOfRoom)
        {
            lock (_node)
            {
                for (MeanListener? listener = _listeners; listener != null; listener = listener.Next)
                {
                    if (listener.Name == name && listener.IsOfRoom == isOfRoom)
                    {
                        return listener.ReadLatest();
                    }
                }

                Reading.CheckName(name);
                _listeners = new MeanListener(_node, name, isOfRoom, _listeners);
                return null;
            }
        }

        private void NoteChange()
        {
            _json = null;
            _mustJudge = true;
            _means.NoteChange();
        }

        private void OnCame(Neighbor neighbor) => _node.Attach(this, Topics.Of(neighbor.Id, Leaf));

        private void OnWent(Neighbor neighbor)
        {
            _node.Detach(this, Topics.Of(neighbor.Id, Leaf));
            _mustJudge = true;
            _node.Sleep(this, 0);
        }
    }
}
