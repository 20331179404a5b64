using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Wire;
using Hqvp.Protocol;

namespace Hqvp.Cli.Swarms;

/// <summary>Folds a swarm's messages into snapshots. Thread-safe, and bounded whatever is published.</summary>
internal sealed class SwarmView(SwarmTopics topics, string broker, TimeProvider clock)
{
    private const int RecentEvents = 20;
    private const int ClaimsPerEvent = 20;
    private const double HeartbeatsToTimeOut = 3.5;
    private const int DefaultHeartbeatMillis = 4000;

    private readonly Lock _lock = new();
    private readonly SortedDictionary<string, Entry> _nodes = new(StringComparer.Ordinal);
    private readonly List<SwarmEvent> _events = [];
    private SwarmSnapshot _snapshot = new(0, topics.Swarm, broker, false, null, [], [], 0);
    private bool _stale;
    private bool _connected;
    private long _ignored;

    /// <summary>Raised on the thread that called <see cref="Receive"/>.</summary>
    public event Action<string, NodeAnswer>? Answered;

    public IEnumerable<string> Filters =>
    [
        topics.Settings,
        topics.Event,
        .. new[] { Topics.Status, Topics.Outline, Topics.Health, Topics.Answer, SwarmTopics.ClaimLeaf }
            .Select(leaf => topics.Node("+", leaf)),
    ];

    /// <summary>The last good settings. They stay when the broker loses them, as they do in the nodes.</summary>
    public SettingsMessage? Settings { get; private set; }

    /// <summary>Whether the broker holds settings now.</summary>
    public bool HasRetainedSettings { get; private set; }

    /// <summary>Counts changes of settings, statuses and outlines, and stands still in a settled swarm.</summary>
    public long Changes { get; private set; }

    public SwarmSnapshot Snapshot
    {
        get
        {
            lock (_lock)
            {
                RefreshPresence();
                if (_stale)
                {
                    _stale = false;
                    _snapshot = new(
                        _snapshot.Version + 1, topics.Swarm, broker, _connected, Settings?.ToSetup(),
                        [.. _nodes.Values.Select(entry => entry.Node)], [.. _events], _ignored);
                }

                return _snapshot;
            }
        }
    }

    public void SetConnected(bool connected) => Change(() =>
    {
        _connected = connected;
        HasRetainedSettings &= connected;
    });

    /// <summary>Reads the nodes' messages with these settings until the broker has some.</summary>
    public void Assume(SettingsMessage settings) => Change(() => Use(Settings ?? settings));

    public void SetVirtual(string id, bool powered) => Change(() =>
    {
        Entry entry = EntryFor(id);
        entry.Node = entry.Node with { IsVirtual = true, IsPowered = powered };
    });

    public void Receive(Message message) => Change(() =>
    {
        bool usable = message.Payload.Length <= EmbeddedBroker.MaxMessageBytes && (
            message.Topic == topics.Settings ? ReceiveSettings(message.Payload)
            : message.Topic == topics.Event ? Add(NodeMessages.ReadEvent(message.Payload, Settings.Frame()))
            : topics.Split(message.Topic) is (string id, string leaf) && ReceiveFromNode(id, leaf, message));
        _ignored += usable ? 0 : 1;
    });

    private void Change(Action change)
    {
        lock (_lock)
        {
            change();
            _stale = true;
        }
    }

    private bool ReceiveSettings(byte[] payload)
    {
        SettingsMessage? settings = NodeMessages.ReadSettings(payload);
        HasRetainedSettings = settings is not null;
        if (settings is not null)
        {
            Use(settings);
        }

        return settings is not null || payload.Length == 0;
    }

    private void Use(SettingsMessage settings)
    {
        Settings = settings;
        Changes++;
        foreach (Entry entry in _nodes.Values)
        {
            entry.Node = entry.Node.WithOutline(entry.Node.Outline, settings);
        }
    }

    private bool ReceiveFromNode(string id, string leaf, Message message)
    {
        if (message.Payload.Length == 0)
        {
            Clear(id, leaf);
            return true;
        }

        Entry entry = _nodes.GetValueOrDefault(id) ?? new Entry(id);
        NodeSnapshot? node = Apply(entry, leaf, message.Payload);
        if (node is null || (_nodes.Count >= Limits.Agents && !_nodes.ContainsKey(id)))
        {
            return false;
        }

        // A retained message proves nothing, so it starts the peer timeout only for a node that is new to us.
        if (_nodes.TryAdd(id, entry) || !message.Retain)
        {
            entry.LastHeard = clock.GetTimestamp();
        }

        entry.Node = node.WasHeard || message.Retain ? node : node with { WasHeard = true };
        return true;
    }

    private NodeSnapshot? Apply(Entry entry, string leaf, byte[] payload)
    {
        NodeSnapshot node = entry.Node;
        switch (leaf)
        {
            case Topics.Status when NodeMessages.ReadStatus(payload) is { } status:
                if (status == node.Status)
                {
                    return node;
                }

                Changes++;
                return (node with { Status = status }).WithOutline(node.Outline, Settings);
            case Topics.Outline when payload.AsSpan().SequenceEqual(entry.Outline):
                return node;
            case Topics.Outline when OutlineMessage.Decode(payload) is { } outline:
                Changes++;
                entry.Outline = payload;
                return node.WithOutline(outline, Settings);
            case Topics.Health when NodeMessages.ReadHealth(payload) is { } health:
                return health == node.Health ? node : node with { Health = health };
            case Topics.Answer when NodeMessages.ReadAnswer(node.Id, payload, Settings.Frame()) is { } answer:
                Answered?.Invoke(node.Id, answer);
                return node;
            case SwarmTopics.ClaimLeaf when Add(NodeMessages.ReadEvent(payload, Settings.Frame(), node.Id)):
                return node;
            default:
                return null;
        }
    }

    private void Clear(string id, string leaf)
    {
        if (!_nodes.TryGetValue(id, out Entry? entry))
        {
            return;
        }

        Changes++;
        entry.Outline = leaf == Topics.Outline ? [] : entry.Outline;
        entry.Node = leaf switch
        {
            Topics.Status => entry.Node with { Status = null },
            Topics.Outline => entry.Node.WithOutline(null, Settings),
            Topics.Health => entry.Node with { Health = null },
            _ => entry.Node,
        };
        if (entry.Node is { Status: null, Outline: null, Health: null, IsVirtual: false })
        {
            _nodes.Remove(id);
        }
    }

    private bool Add(SwarmEvent? seen)
    {
        if (seen is null)
        {
            return false;
        }

        // An id that is published again is a new event; a claim joins the latest of its id.
        int index = seen.Claims.Count == 0 ? -1 : _events.FindLastIndex(known => known.Id == seen.Id);
        if (index >= 0)
        {
            IEnumerable<EventClaim> claims = _events[index].Claims.UnionBy(seen.Claims, claim => claim.Node);
            _events[index] = _events[index] with { Claims = [.. claims.Take(ClaimsPerEvent)] };
        }
        else
        {
            _events.Add(seen);
            _events.RemoveRange(0, Math.Max(0, _events.Count - RecentEvents));
        }

        return true;
    }

    private void RefreshPresence()
    {
        int heartbeat = Settings is { HeartbeatMillis: > 0 } ? Settings.HeartbeatMillis : DefaultHeartbeatMillis;
        foreach (Entry entry in _nodes.Values)
        {
            bool online = entry.Node.Status is { Offline: false }
                && clock.GetElapsedTime(entry.LastHeard).TotalMilliseconds < HeartbeatsToTimeOut * heartbeat;
            if (online != entry.Node.IsOnline)
            {
                entry.Node = entry.Node with { IsOnline = online };
                _stale = true;
            }
        }
    }

    private Entry EntryFor(string id) => _nodes.GetValueOrDefault(id) ?? (_nodes[id] = new Entry(id));

    private sealed class Entry(string id)
    {
        public NodeSnapshot Node { get; set; } = new(id);

        public byte[] Outline { get; set; } = [];

        public long LastHeard { get; set; }
    }
}
