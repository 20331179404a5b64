using System;
using System.Collections;
using System.Runtime.CompilerServices;
using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>Told that a node's cell or state has changed.</summary>
    public delegate void NodeHandler(Node node);

    /// <summary>
    /// One agent of a swarm: it finds its peers and keeps its cell up to date. It owns no thread, and every member
    /// may be called from any.
    /// </summary>
    public sealed partial class Node
    {
        /// <summary>How many peers a node keeps. The swarm may be larger.</summary>
        public const int MaxPeers = 64;

#pragma warning disable CA1051 // A property costs flash and an interpreted call, and these never change.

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

        internal readonly Peers Peers;
        internal readonly Extremes Extremes;

        /// <summary>The node in row 0, its peers and the reference agent.</summary>
        internal readonly AgentTable Agents;

        /// <summary>How many unusable messages have arrived.</summary>
        internal int Dropped;

        /// <summary>If positive, what the node adds to <see cref="TotalArea"/> in place of its latest area.</summary>
        internal float HeldArea;

        /// <summary>How many exceptions handlers, add-ons and the transport have thrown.</summary>
        internal int Faults;

        private readonly IClock _clock;
        private readonly Link _link;
        private readonly Reporter _reporter;

        // Add-ons, each followed by its topic.
        private readonly ArrayList _addOns = new();

        // x, y, xx, xy, yy, mu and share.
        private readonly float[] _own = new float[OwnCount];
        private Metric _metric = null!;
        private SwarmSettings _settings = null!;
        private Sums? _sums;
        private float[] _totals = new float[AgentTable.Stride];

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
            _clock = clock;
            _now = clock.Milliseconds;
            bootId &= int.MaxValue;
            Link link = _link = new Link(swarm, Id = id, bootId, transport);
            StatusTopic = link.Root + link.Own + Topics.Status;
            _will = Bytes.Of(Will = Reporter.Will(bootId));
            link.Listen(Topics.Settings);
            link.Listen(link.Own + Topics.Status);
            link.Listen(link.Own + Topics.Set);
            link.Listen(link.Own + Topics.AnyTile);
            Peers = new Peers(link, clock);
            Extremes = new Extremes(link, Peers);
            Agents = Peers.Table;
            Cell = Peers.Cell;
            _reporter = new Reporter(this, link, Peers);
            _own[ShareAt] = 1;
            Use(fallback);
            SetMetric(metric);
            SetPosition(x, y);
        }

        /// <summary>
        /// Raised after a solve or a change of <see cref="State"/>, by <see cref="Tick"/> and under the node's lock.
        /// What a handler throws is counted in the node's health.
        /// </summary>
        public event NodeHandler? Changed;

        /// <summary>The node's position.</summary>
        public float X => _own[0];

        /// <summary>The node's position.</summary>
        public float Y => _own[1];

        /// <summary>The node's matrix and gain.</summary>
        public Metric Metric => _metric;

        /// <summary>The node's claim on area when the goal is balance, relative to the others'. By default 1.</summary>
        public float Share => _own[ShareAt];

        /// <summary>The settings in force.</summary>
        public SwarmSettings Settings => _settings;

        /// <summary>The node's lock. Nothing in the node changes while it is held.</summary>
        public object SyncRoot => this;

        /// <summary>Whether the node is sure of its cell, or why it is not.</summary>
        public NodeState State
        {
            [MethodImpl(MethodImplOptions.Synchronized)]
            get
            {
                Link link = _link;
                return !link.Up ? NodeState.Offline
                    : !link.IsAlive() ? NodeState.Silent
                    : link.Now < _twinUntil ? NodeState.DuplicateId
                    : link.Now < link.FullUntil ? NodeState.TableFull
                    : Cell.Overflowed ? NodeState.Overflowed
                    : !_agrees ? NodeState.SettingsDiffer
                    : !link.Confirmed || !Peers.Region.Suffices ? NodeState.Widening
                    : !Extremes.Agreed || (_sums != null && !_sums.Agreed) ? NodeState.Agreeing
                    : Peers.Dirty || Peers.Behind || Peers.Region.Outdated ? NodeState.Solving
                    : Peers.Loosened ? NodeState.Recalling
                    : NodeState.Certified;
            }
        }

        /// <summary>Whether no agent that the node does not hear can change its cell.</summary>
        public bool IsCertified => State == NodeState.Certified;

        /// <summary>The number of nodes, while there is a goal or a mean reference agent; 0 until known.</summary>
        public int SwarmSize => (int)_totals[Sums.Count];

        /// <summary>The sum of all shares, while there is a goal; 0 until known.</summary>
        public float TotalShare => _totals[Sums.Share];

        /// <summary>The area of all cells together, while there is a goal; 0 until known.</summary>
        public float TotalArea => _settings.Reference == null ? _settings.Workspace.Area : _totals[Sums.Area];

        /// <summary>Moves the node.</summary>
        /// <exception cref="ArgumentException">The position is not finite.</exception>
        public void SetPosition(float x, float y) => Change(new[] { x, y }, PositionMask, 0);

        /// <summary>Gives the node another matrix and gain.</summary>
        public void SetMetric(Metric metric) =>
            Change(new[] { metric.Xx, metric.Xy, metric.Yy, metric.Gain }, MatrixMask | GainMask, 2);

        /// <summary>Sets <see cref="Share"/>.</summary>
        /// <exception cref="ArgumentException">The share is not positive.</exception>
        public void SetShare(float share) => Change(new[] { share }, 1 << ShareAt, ShareAt);

        /// <summary>
        /// Whether the point is the node's. In a settled swarm it is one node's at most, on a boundary too.
        /// </summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public bool Owns(float x, float y) => Cell.Owns(x, y);

        /// <summary>
        /// Runs an add-on with every tick, and gives it the messages on a topic below the swarm's root.
        /// </summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void Attach(IAddOn addOn, string? topic)
        {
            _addOns.Add(addOn);
            _addOns.Add(topic);
            if (topic != null)
            {
                _link.Listen(topic);
            }
        }

        /// <summary>Publishes, not retained, on a topic of the node's own. Nothing is queued while offline.</summary>
        /// <exception cref="ArgumentException">The leaf is not a name that an id could be.</exception>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void Publish(string leaf, byte[] payload)
        {
            // A wildcard in a topic would cost the connection.
            Require(Ids.IsValid(leaf), "bad topic");
            _link.Publish(leaf, payload, false);
        }

        /// <summary>Sets a short text that the node's status carries.</summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void SetNote(string note)
        {
            if (note != _reporter.Note)
            {
                _reporter.Note = note;
                _reporter.Outdated = true;
                _link.WakeAt = 0;
            }
        }

        private static void Require(bool holds, string otherwise)
        {
            if (!holds)
            {
                throw new ArgumentException(otherwise);
            }
        }
    }
}
