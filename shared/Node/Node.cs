using System;
using System.Runtime.CompilerServices;
using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>Told that a node's cell or state has changed.</summary>
    public delegate void NodeHandler(Node node);

    /// <summary>Told that another node has died.</summary>
    public delegate void DeathHandler(string id);

    /// <summary>
    /// One agent of a swarm: it finds its peers and keeps its cell up to date. It owns no thread, and every member
    /// may be called from any.
    /// </summary>
    public sealed partial class Node
    {
        /// <summary>How many peers a node keeps. The swarm may be larger.</summary>
        public const int MaxPeers = CellKeeper.MaxPeers;

#pragma warning disable CA1051 // They were released as fields, and never change.

        /// <summary>The node's name.</summary>
        public readonly string Id;

        /// <summary>
        /// The latest cell, always in the same object. Read it in a handler or an add-on, or while holding
        /// <see cref="SyncRoot"/>.
        /// </summary>
        public readonly Cell Cell;

        /// <summary>The topic of the connection's will.</summary>
        public readonly string StatusTopic;

        /// <summary>The connection's will, which must be retained. Publish it too before a polite disconnect.</summary>
        public readonly string Will;
#pragma warning restore CA1051

        // Each part uses only those above it.
        private readonly Schedule _schedule;
        private readonly Health _health = new();
        private readonly OwnValues _own = new();
        private readonly Session _session;
        private readonly Subscriptions _subscriptions;
        private readonly Announcer _position;
        private readonly Agreements _agreements;
        private readonly CellKeeper _keeper;
        private readonly ListeningRange _listening;
        private readonly Peers _peers;
        private readonly Certifier _certifier;
        private readonly Reporter _reporter;
        private readonly Envelope _message;
        private readonly Router _router;
        private readonly Repairs _repairs;
        private readonly AddOnHost _addOns;

        // Null unless there are rooms.
        private RoomFinder? _roomFinder;
        private RoomlessWatch? _roomless;

        /// <summary>Makes a node that is not yet connected.</summary>
        /// <param name="swarm">The swarm's name: up to 32 ASCII letters, digits, '-' and '_'.</param>
        /// <param name="id">The node's name, under the same rule.</param>
        /// <param name="x">The node's position in the swarm's frame.</param>
        /// <param name="y">The node's position in the swarm's frame.</param>
        /// <param name="metric">The node's matrix and gain.</param>
        /// <param name="fallback">The settings to use until the broker gives the swarm's.</param>
        /// <param name="bootId">A number drawn at random at each power-up.</param>
        /// <param name="transport">The connection to the broker.</param>
        /// <param name="clock">The clock.</param>
        /// <exception cref="ArgumentException">A name or the position is not usable.</exception>
        public Node(
            string swarm,
            string id,
            float x,
            float y,
            Metric metric,
            SwarmSettings fallback,
            int bootId,
            ITransport transport,
            IClock clock)
        {
            Require(Ids.IsValid(swarm), "bad swarm name");
            Require(Ids.IsValid(id), "bad id");
            Schedule schedule = _schedule = new Schedule(clock);
            Session session = _session = new Session(swarm, id, bootId & int.MaxValue, transport, schedule, _health);
            Subscriptions subscriptions = _subscriptions = new Subscriptions(session);

            // These make the first batch, which goes out before the node's first record.
            subscriptions.Add(session.OwnTiles, essential: true);
            subscriptions.Add(session.Own + Topics.Status, essential: true);
            subscriptions.Add(session.Own + Topics.Set, essential: true);
            subscriptions.Add(Topics.AnyNode + Topics.Ask + id, essential: true);
            subscriptions.Add(Topics.Settings, essential: true);

            _position = new Announcer(session, hearsEcho: true);
            _agreements = new Agreements(subscriptions, _own);
            _keeper = new CellKeeper(subscriptions, new SolveTimer(session, _position, _agreements));
            _listening = new ListeningRange(subscriptions);
            _peers = new Peers(_keeper, _listening);
            _certifier = new Certifier(_keeper, _peers, _listening);
            _reporter = new Reporter(session, new CellReport(_keeper, _listening, _agreements, _own));
            _message = new Envelope(session);
            _router = new Router(_position, _agreements, _keeper.Agents, _peers);
            _repairs = new Repairs(session, _router, _reporter);
            _addOns = new AddOnHost(subscriptions);

            Id = id;
            Cell = _keeper.Cell;
            StatusTopic = session.Root + session.Own + Topics.Status;
            Will = StatusCodec.Will(session.Boot);
            Use(fallback);
            SetMetric(metric);
            SetPosition(x, y);
        }

        /// <summary>
        /// Raised after a solve or a change of <see cref="State"/>, by <see cref="Tick"/> and under the node's lock.
        /// What a handler throws is counted in the node's health.
        /// </summary>
        public event NodeHandler? Changed;

        /// <summary>
        /// Raised like <see cref="Changed"/> when a peer has timed out, or the broker has sent the will of a neighbour
        /// or of a node that is watched: see <see cref="Watch"/>.
        /// </summary>
        public event DeathHandler? Died;

        /// <summary>The node's position.</summary>
        public float X => _own.Values[SetCodec.X];

        /// <summary>The node's position.</summary>
        public float Y => _own.Values[SetCodec.Y];

        /// <summary>The node's matrix and gain.</summary>
        public Metric Metric => _own.Metric;

        /// <summary>The node's claim on area when the goal is balance, relative to the others'. By default 1.</summary>
        public float Share => _own.Values[SetCodec.Share];

        /// <summary>The settings in force.</summary>
        public SwarmSettings Settings => _agreements.Settings;

        /// <summary>The node's lock. Nothing in the node changes while it is held.</summary>
        public object SyncRoot => this;

        /// <summary>Whether the node is sure of its cell, or why it is not.</summary>
        public NodeState State
        {
            [MethodImpl(MethodImplOptions.Synchronized)]
            get => FindState();
        }

        /// <summary>Whether no agent that the node does not hear can change its cell.</summary>
        public bool IsCertified => State == NodeState.Certified;

        /// <summary>The number of nodes, while there is a goal or a mean reference agent; 0 until known.</summary>
        public int SwarmSize => (int)_agreements.Total(SumRecord.Count);

        /// <summary>The sum of all shares, while there is a goal; 0 until known.</summary>
        public float TotalShare => _agreements.Total(SumRecord.Share);

        /// <summary>The area of all cells together, while there is a goal; 0 until known.</summary>
        public float TotalArea => Settings.HasReference ? _agreements.Total(SumRecord.Area) : Settings.Workspace.Area;

        /// <summary>
        /// What to keep across a power cut: the values given by set commands and the last settings from the broker.
        /// Null while there is nothing, and another array whenever the content has changed.
        /// </summary>
        public byte[]? Saved
        {
            [MethodImpl(MethodImplOptions.Synchronized)]
            get => _own.Saved;
        }

        /// <summary>What the stock add-ons build their roles, sums and rate limits on.</summary>
        internal Session Session => _session;

        /// <summary>The node in row 0, then its peers and the reference agent.</summary>
        internal RecordTable Agents => _keeper.Agents;

        internal int Solves => _health.Solves;

        internal int PeersHeard => _keeper.PeerCount;

        internal int Dropped => _health.Dropped;

        internal int Faults => _health.Faults;

        /// <summary>Moves the node.</summary>
        /// <exception cref="ArgumentException">The position is not finite.</exception>
        public void SetPosition(float x, float y) => Configure(new[] { x, y }, OwnValues.PositionMask);

        /// <summary>
        /// Puts the node in a room until it is moved, as for one that hangs on a wall. With null, as at first, it is in
        /// the room where it stands, or else in the nearest.
        /// </summary>
        /// <exception cref="ArgumentException">That cannot be a room's id.</exception>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void SetRoom(string? id)
        {
            Require(id == null || RoomCodec.IsId(id), "bad room");
            _own.ConfigureRoom(id, isInitial: _session.Connections == 0);
            OnOwnValuesChanged();
        }

        /// <summary>Gives the node another matrix and gain.</summary>
        public void SetMetric(Metric metric) =>
            Configure(new[] { 0, 0, metric.Xx, metric.Xy, metric.Yy, metric.Gain }, OwnValues.MetricMask);

        /// <summary>Sets <see cref="Share"/>.</summary>
        /// <exception cref="ArgumentException">The share is not positive.</exception>
        public void SetShare(float share) => Configure(new[] { 0, 0, 0, 0, 0, 0, share }, OwnValues.ShareMask);

        /// <summary>
        /// Whether the point is the node's. In a settled swarm it is one node's at most, on a boundary too.
        /// </summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public bool Owns(float x, float y) => Cell.Owns(x, y);

        /// <summary>Sets a short text that the node's status carries.</summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void SetNote(string note) => _reporter.SetNote(note);

        /// <summary>
        /// Takes back what <see cref="Saved"/> held. False, with nothing changed, if that is unusable.
        /// </summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public bool Restore(byte[] saved)
        {
            try
            {
                SwarmSettings settings = _own.Restore(saved) ?? Settings;
                OnOwnValuesChanged();
                Use(settings);
                return true;
            }
            catch (ArgumentException)
            {
                return false;
            }
        }

        /// <summary>Like <see cref="Saved"/>, but only once for each change, and the node keeps no copy.</summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        internal byte[]? TakeUnsaved() => _own.TakeUnsaved();

        private static void Require(bool holds, string otherwise)
        {
            if (!holds)
            {
                throw new ArgumentException(otherwise);
            }
        }

        [MethodImpl(MethodImplOptions.Synchronized)]
        private void Configure(float[] values, int mask)
        {
            _own.Configure(values, mask, isInitial: _session.Connections == 0);
            OnOwnValuesChanged();
        }

        private void OnOwnValuesChanged()
        {
            _schedule.Read();
            _schedule.Wake();
            _keeper.PlaceSelf(_own.Values);
            _ownTopic = null;
        }
    }
}
