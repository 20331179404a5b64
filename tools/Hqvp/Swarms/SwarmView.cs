using System.Collections.Immutable;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Wire;
using Hqvp.Protocol;

namespace Hqvp.Cli.Swarms;

/// <summary>
/// Folds a swarm's messages into snapshots. Thread-safe, and bounded whatever is published. A snapshot depends only on
/// the inputs and their times, and not on how often one was taken.
/// </summary>
internal sealed class SwarmView(SwarmTopics topics, string broker, TimeProvider clock)
{
    private const double HeartbeatsToTimeOut = 3.5;

    // Long enough for another node to take over from the one that published a mean.
    private const double HeartbeatsToDropMean = 6;

    private const int ColorsComparedAtFirst = 50;

    // Records come last, so that a node is not taken for a least peer while its outline is on its way.
    private static readonly string[] NodeFilters =
    [
        Topics.Status, Topics.Outline, Topics.Health, Topics.Answer, SwarmTopics.ClaimLeaf, ReadingMessages.Leaf,
        SleepReport.Leaf, SwarmTopics.WaypointLeaf, Topics.AnyTile, $"{SwarmTopics.RoomLevel}/+/{Topics.AnyTile}",
    ];

    private readonly Lock _lock = new();
    private readonly SortedDictionary<string, TrackedNode> _nodes = new(StringComparer.Ordinal);
    private readonly RecentEvents _events = new();
    private readonly AgreedReadings _readings = new();
    private readonly UndrawnCells _undrawn = new();
    private SwarmSnapshot _snapshot = new(0, topics.Swarm, broker, false, null, [], [], 0);
    private SwarmSetup? _setup;
    private IReadOnlyList<Agent> _expected = [];
    private ImmutableDictionary<string, byte[]> _rooms = ImmutableDictionary<string, byte[]>.Empty;
    private bool _stale;
    private Scenario? _file;
    private BrokerLink _link;

    // Silence says nothing about a node while the broker is out of reach, so time stands still for the timeouts.
    private long? _linkLostAt;
    private long _ignored;

    /// <summary>Raised on the thread that called <see cref="Receive"/>.</summary>
    public event Action<string, NodeAnswer>? Answered;

    /// <summary>Raised for each input, in the order in which they take effect.</summary>
    public event Action<ViewInput>? Applied;

    public IEnumerable<string> Filters =>
    [
        topics.PlanRoom + "+/+", topics.Settings, topics.Event, topics.Mean(null, "+"), topics.Mean("+", "+"),
        .. NodeFilters.Select(leaf => topics.Node("+", leaf)),
    ];

    /// <summary>The last good settings. They stay when the broker loses them, as they do in the nodes.</summary>
    public SettingsMessage? Settings { get; private set; }

    /// <summary>The same in the file's coordinates, without the cost of a snapshot.</summary>
    public SwarmSetup? Setup => _setup;

    /// <summary>Whether the broker holds settings now that can be read.</summary>
    public bool HasRetainedSettings { get; private set; }

    /// <summary>Why the settings that the broker holds cannot be read; null if they can, or if it holds none.</summary>
    public string? SettingsFault { get; private set; }

    /// <summary>Counts changes of settings, statuses, records and outlines. Stands still in a settled swarm.</summary>
    public long Changes { get; private set; }

    public TimeSpan Heartbeat =>
        TimeSpan.FromMilliseconds(_setup?.Decoded?.HeartbeatMillis ?? SettingsCodec.DefaultHeartbeatMillis);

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
                    _snapshot = _undrawn.AddTo(TakeSnapshot());
                }

                return _snapshot;
            }
        }
    }

    /// <summary>How long until a node or a mean times out if nothing more comes; null if none would.</summary>
    public TimeSpan? UntilTimeOut
    {
        get
        {
            lock (_lock)
            {
                RefreshPresence();
                IEnumerable<double?> left = _nodes.Values.Where(tracked => tracked.Node.IsOnline)
                    .Select(tracked => (double?)HeartbeatsToTimeOut - HeartbeatsSince(tracked.LastHeard))
                    .Append(_readings.OldestHeard is { } heard ? HeartbeatsToDropMean - HeartbeatsSince(heard) : null);
                return _linkLostAt is null ? left.Min() * Heartbeat : null;
            }
        }
    }

    /// <summary>A view that goes on from here by itself, which lets a replay go back in time.</summary>
    public SwarmView Copy(TimeProvider ownClock)
    {
        lock (_lock)
        {
            SwarmView copy = new(topics, broker, ownClock)
            {
                _setup = _setup,
                _expected = _expected,
                _rooms = _rooms,
                _stale = true,
                _file = _file,
                _link = _link,
                _linkLostAt = _linkLostAt,
                _ignored = _ignored,
                Settings = Settings,
                HasRetainedSettings = HasRetainedSettings,
                SettingsFault = SettingsFault,
                Changes = Changes,
            };
            _nodes.ToList().ForEach(node => copy._nodes.Add(node.Key, node.Value.Copy()));
            _events.CopyTo(copy._events);
            _readings.CopyTo(copy._readings);
            return copy;
        }
    }

    /// <summary>Whether these settings can be published with no change to the rooms on the broker.</summary>
    public bool HoldsPlanOf(SettingsMessage? settings)
    {
        lock (_lock)
        {
            return settings?.Plan is not { } plan
                ? _rooms.IsEmpty
                : settings.Rooms is [] || (_rooms.Count == plan.RoomCount && _rooms.Values.All(plan.Holds));
        }
    }

    /// <summary>Whether a sleeping board has reported. A snapshot lists it only if a node has run for it.</summary>
    public bool HasReportOf(string id)
    {
        lock (_lock)
        {
            return _nodes.GetValueOrDefault(id)?.Node.Report is not null;
        }
    }

    /// <summary>Reads the nodes' messages with these settings until the broker has some.</summary>
    public void Assume(SettingsMessage settings) => Change(() => Use(Settings ?? settings));

    /// <summary>Names the scenario that the tool was started with. It knows what the broker does not.</summary>
    public void Describe(Scenario? file) => Change(() => _file = file);

    public void SetConnected(bool connected) =>
        Apply(new ViewInput.Linked(connected ? BrokerLink.Up : BrokerLink.Down));

    public void Expect(IReadOnlyList<Agent> agents) => Apply(new ViewInput.Expected(agents));

    public void SetVirtual(string id, bool powered) => Apply(new ViewInput.Switched(id, powered));

    public void Remove(string id) => Apply(new ViewInput.Removed(id));

    public void Receive(Message message) => Apply(new ViewInput.Received(message));

    public void Apply(ViewInput input) => Change(() =>
    {
        Applied?.Invoke(input);
        switch (input)
        {
            case ViewInput.Received(var message):
                _ignored += TryReceive(message) ? 0 : 1;
                break;
            case ViewInput.Linked(var link):
                SetLink(link);
                break;
            case ViewInput.Expected(var agents):
                _expected = agents;
                break;
            case ViewInput.Switched(var id, var powered):
                _nodes.TryAdd(id, new TrackedNode(id, clock.GetTimestamp()));
                _nodes[id].SetVirtual(powered);
                break;
            case ViewInput.Removed(var id):
                _nodes.Remove(id);
                break;
        }
    });

    private bool TryReceive(Message message) => message.Payload.Length <= EmbeddedBroker.MaxMessageBytes && (
        message.Topic == topics.Settings ? ReceiveSettings(message.Payload)
        : message.Topic.StartsWith(topics.PlanRoom, StringComparison.Ordinal) ? ReceiveRoom(message)
        : message.Topic == topics.Event ? ReceiveEvent(message)
        : topics.Split(message.Topic) is (string id, string leaf) && ReceiveFromNode(id, leaf, message));

    private void SetLink(BrokerLink link)
    {
        RefreshPresence();
        long now = clock.GetTimestamp();
        if (link == BrokerLink.Up && _linkLostAt is not null)
        {
            _readings.Renew(now);
            _nodes.Values.Where(tracked => tracked.Node.IsOnline).ToList().ForEach(tracked => tracked.Renew(now));
        }

        if (link == BrokerLink.Down)
        {
            (HasRetainedSettings, SettingsFault, _rooms) = (false, null, _rooms.Clear());
            _nodes.Values.ToList().ForEach(node => node.Disconnect());
        }

        (_link, _linkLostAt) = (link, link == BrokerLink.Up ? null : _linkLostAt ?? now);
    }

    private void Change(Action change)
    {
        lock (_lock)
        {
            change();
            _stale = true;
        }
    }

    private SwarmSnapshot TakeSnapshot()
    {
        NodeSnapshot[] nodes = [.. _nodes.Values.Where(node => node.IsListed).Select(node => node.Node)];
        bool connected = _link == BrokerLink.Up;
        var means = _readings.ByRoom();
        ILookup<string?, NodeSnapshot> living = nodes.Where(node => node.IsOnline).ToLookup(node => node.Room);
        return new(_snapshot.Version + 1, topics.Swarm, broker, connected, _setup, nodes, _events.ToArray(), _ignored)
        {
            File = _file,
            Missing = [.. _expected.Where(agent => _nodes.GetValueOrDefault(agent.Id)?.IsListed != true)],
            Readings = AgreedReadings.WithUnits(means[null], nodes),
            Rooms = [.. _setup?.Site.Rooms.Select(room => Describe(room, [.. living[room.Name]])) ?? []],
        };

        // A room's last node cannot withdraw its means when it dies.
        RoomSnapshot Describe(Room room, NodeSnapshot[] own) => new(
            room,
            [.. own.Select(node => node.Id)],
            Math.Max(0, room.Area - own.Sum(node => node.Cell?.Area ?? 0)),
            AgreedReadings.WithUnits(own.Length == 0 ? [] : means[room.Id], own));
    }

    private bool ReceiveSettings(byte[] payload)
    {
        string? fault = null;
        SettingsMessage? settings = payload.Length == 0 ? null : NodeMessages.ReadSettings(payload, out fault);
        (HasRetainedSettings, SettingsFault) = (settings is not null, fault);
        if (settings is not null)
        {
            // Like the settings, the rooms stay when the broker loses them.
            bool hasSamePlan = settings.Plan is { } plan && plan.Hash == Settings?.Plan?.Hash;
            Use(settings with { Rooms = hasSamePlan ? Settings!.Rooms : HeldRoomsOf(settings) ?? [] });
        }

        return fault is null;
    }

    private bool ReceiveRoom(Message message)
    {
        // While one plan replaces another, the broker holds both.
        bool isUsable = message.Payload.Length > 0 && _rooms.Count <= 2 * Limits.Rooms + 1;
        _rooms = isUsable ? _rooms.SetItem(message.Topic, message.Payload) : _rooms.Remove(message.Topic);
        if (Settings is { Rooms: [] } && HeldRoomsOf(Settings) is { } rooms)
        {
            Use(Settings with { Rooms = rooms });
        }

        return isUsable || message.Payload.Length == 0;
    }

    private RoomMessage[]? HeldRoomsOf(SettingsMessage settings) =>
        settings.Plan is { } plan ? RoomSettings.Assemble(plan, _rooms.Values) : null;

    // Nodes ignore a retained event, so it is not shown as if it had just happened.
    private bool ReceiveEvent(Message message) => message.Retain || message.Payload.Length == 0
        || _events.Add(NodeMessages.ReadEvent(message.Payload, _setup), clock.GetUtcNow());

    private void Use(SettingsMessage settings)
    {
        // What has lapsed under the old heartbeat stays lapsed.
        RefreshPresence();
        Settings = settings;
        _setup = settings.ToSetup();
        Changes++;
        foreach (TrackedNode node in _nodes.Values)
        {
            node.Reread(_setup);
        }
    }

    private bool ReceiveFromNode(string id, string leaf, Message message)
    {
        string[] levels = leaf.Split('/');
        (string? room, string kind) =
            levels is [SwarmTopics.RoomLevel, _, _, ..] ? (levels[1], levels[2]) : (null, levels[0]);
        if (kind is Topics.Cell or SwarmTopics.PositionLeaf)
        {
            return true;
        }

        if (message.Payload.Length == 0)
        {
            Clear(id, kind);
            return true;
        }

        TrackedNode tracked = _nodes.GetValueOrDefault(id) ?? new TrackedNode(id, clock.GetTimestamp());
        NodeSnapshot before = tracked.Node;
        if ((_nodes.Count >= Limits.Agents && !_nodes.ContainsKey(id)) || !Read(tracked, room, kind, message))
        {
            return false;
        }

        // A report comes from the sleeping board, and says nothing of whether its node runs.
        _nodes[id] = tracked;
        if (!message.Retain && kind != SleepReport.Leaf)
        {
            tracked.Hear(clock.GetTimestamp());
        }

        NodeSnapshot after = tracked.Node;
        bool redrawn = !ReferenceEquals(after.Outline, before.Outline);
        Changes += redrawn || (after.Status, after.Record) != (before.Status, before.Record) ? 1 : 0;
        if (redrawn || after.Color == "")
        {
            tracked.Recolor(NeighborsOf(after));
        }

        return true;
    }

    // Until a node has a cell, the colours go round in turn.
    private IEnumerable<NodeSnapshot> NeighborsOf(NodeSnapshot node) => node.Cell is { } cell
        ? cell.Neighbors.Select(id => _nodes.GetValueOrDefault(id)?.Node).OfType<NodeSnapshot>()
        : _nodes.Values.Select(tracked => tracked.Node).Take(ColorsComparedAtFirst);

    private bool Read(TrackedNode tracked, string? room, string kind, Message message)
    {
        string id = tracked.Node.Id;
        switch (kind)
        {
            case Topics.Answer when NodeMessages.ReadAnswer(id, message.Payload, Settings.Frame()) is { } answer:
                Answered?.Invoke(id, answer);
                return true;
            case SwarmTopics.ClaimLeaf:
                return _events.Add(NodeMessages.ReadEvent(message.Payload, _setup, id), clock.GetUtcNow());
            case ReadingMessages.MeanLeaf:
                return _readings.Receive(room, message.Topic.Split('/')[^1], message.Payload, clock.GetTimestamp());
            default:
                return tracked.Receive(kind, message, _setup, clock.GetUtcNow());
        }
    }

    private void Clear(string id, string kind)
    {
        if (_nodes.TryGetValue(id, out TrackedNode? tracked))
        {
            Changes++;
            tracked.Clear(kind, _setup);
            if (tracked is { IsCleared: true, Node.Report: null })
            {
                _nodes.Remove(id);
            }
        }
    }

    private double HeartbeatsSince(long heard) =>
        clock.GetElapsedTime(heard, _linkLostAt ?? clock.GetTimestamp()) / Heartbeat;

    private void RefreshPresence()
    {
        _stale |= _readings.Drop(heard => HeartbeatsSince(heard) >= HeartbeatsToDropMean);
        foreach (TrackedNode tracked in _nodes.Values)
        {
            bool online = tracked.Node.Status is { Offline: false }
                && HeartbeatsSince(tracked.LastHeard) < HeartbeatsToTimeOut;
            if (online != tracked.Node.IsOnline)
            {
                tracked.SetOnline(online);
                _stale = true;
            }
        }
    }
}
