using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Output;
using Hqvp.Cli.Wire;
using Hqvp.Protocol;

namespace Hqvp.Cli.Swarms;

/// <summary>Folds a node's retained topics into its snapshot, which is the same object until they change.</summary>
internal sealed class TrackedNode(string id, long firstSeen)
{
    private HashSet<string> _heardLive = [];
    private byte[] _outline = [];
    private byte[] _report = [];
    private RecordMessage? _record;

    public NodeSnapshot Node { get; private set; } = new(id);

    /// <summary>When the peer timeout began. A retained message proves nothing, and does not restart it.</summary>
    public long LastHeard { get; private set; } = firstSeen;

    /// <summary>False for an id of which no more than a retained record is left.</summary>
    public bool IsListed => !IsCleared || Node.WasHeard;

    public bool IsCleared => Node is { Status: null, Outline: null, Health: null, IsVirtual: false };

    public TrackedNode Copy()
    {
        var copy = (TrackedNode)MemberwiseClone();
        copy._heardLive = [.. _heardLive];
        return copy;
    }

    /// <summary>False if the payload is unusable.</summary>
    /// <param name="kind">The level of the topic that follows the id.</param>
    public bool Receive(string kind, Message message, SwarmSetup? settings, DateTimeOffset now)
    {
        // Some brokers send a retained message after a newer one on its topic.
        if (message.Retain && _heardLive.Contains(kind))
        {
            return true;
        }

        if (Read(kind, message.Payload, settings) is not { } node)
        {
            return false;
        }

        Node = node;
        if (!message.Retain)
        {
            Node = kind == SleepReport.Leaf ? node with { Report = node.Report! with { Time = now } } : node;
            _heardLive.Add(kind);
        }

        return true;
    }

    public void Clear(string kind, SwarmSetup? settings)
    {
        _outline = kind == Topics.Outline ? [] : _outline;
        _report = kind == SleepReport.Leaf ? [] : _report;
        Node = kind switch
        {
            Topics.Status => Node with { Status = null },
            Topics.Outline => Node.WithOutline(null, settings),
            Topics.Health => Node with { Health = null },
            ReadingMessages.Leaf => Node with { Readings = ReadingMessages.None },
            SleepReport.Leaf => Node with { Report = null },
            _ => Node,
        };
    }

    public void Hear(long now)
    {
        LastHeard = now;
        Node = Node.WasHeard ? Node : Node with { WasHeard = true };
    }

    /// <summary>What is retained when the connection returns is newer than what was heard before.</summary>
    public void Disconnect() => _heardLive.Clear();

    /// <summary>Starts the peer timeout again, since nothing could be heard for a time.</summary>
    public void Renew(long now) => LastHeard = now;

    /// <summary>
    /// Keeps the colour unless a neighbour has it. It follows the messages alone, so every page and every replay agree.
    /// </summary>
    public void Recolor(IEnumerable<NodeSnapshot> neighbors)
    {
        Dictionary<string, string> taken = neighbors.Where(other => other.Id != Node.Id && other.Color != "")
            .DistinctBy(other => other.Id).ToDictionary(other => other.Id, other => other.Color);
        if (Node.Color == "" || taken.ContainsValue(Node.Color))
        {
            Dictionary<string, IReadOnlyList<string>> star =
                taken.Keys.ToDictionary(other => other, IReadOnlyList<string> (_) => []);
            star[Node.Id] = [.. taken.Keys];
            Node = Node with { Color = Palette.Assign(star, taken)[Node.Id] };
        }
    }

    public void Reread(SwarmSetup settings) => Node = Node.WithOutline(Node.Outline, settings) with
    {
        Waypoint = settings.Goal == "cover" ? Node.Waypoint : null,
    };

    public void SetOnline(bool online) => Node = Node with { IsOnline = online };

    public void SetVirtual(bool powered) => Node = Node with { IsVirtual = true, IsPowered = powered };

    private NodeSnapshot? Read(string kind, byte[] payload, SwarmSetup? settings)
    {
        switch (kind)
        {
            case Topics.Status when NodeMessages.ReadStatus(payload) is { } status:
                return status == Node.Status
                    ? Node
                    : (Node with { Status = status }).WithOutline(Node.Outline, settings);
            case Topics.Outline when payload.AsSpan().SequenceEqual(_outline):
                return Node;
            case Topics.Outline when OutlineMessage.Decode(payload) is { } outline:
                _outline = payload;
                return Node.WithOutline(outline, settings);
            case Topics.Health when NodeMessages.ReadHealth(payload) is { } health:
                return health == Node.Health ? Node : Node with { Health = health };
            case ReadingMessages.Leaf when ReadingMessages.Read(payload) is { } readings:
                return readings.SequenceEqual(Node.Readings) ? Node : Node with { Readings = readings };
            case SleepReport.Leaf when payload.AsSpan().SequenceEqual(_report):
                return Node;
            case SleepReport.Leaf when SleepReport.Read(payload) is { } report:
                _report = payload;
                return Node with { Report = report };
            case SwarmTopics.WaypointLeaf when NodeMessages.ReadPoint(payload, settings, out _) is { } waypoint:
                return Node with { Waypoint = waypoint };
            case Topics.At when RecordMessage.Decode(Node.Id, payload) is { } record:
                return WithRecord(record, settings);
            default:
                return null;
        }
    }

    // A node that changes tile has a record on two topics for a moment, or for good if it dies in between.
    private NodeSnapshot WithRecord(RecordMessage record, SwarmSetup? settings)
    {
        if (record.Boot == _record?.Boot && unchecked(record.Sequence - _record.Sequence) is < 0 and > -1024)
        {
            return Node;
        }

        _record = record;
        RecordMessage timeless = record with { Sequence = 0 };
        return timeless == Node.Record ? Node
            : Node.Outline is null ? (Node with { Record = timeless }).WithOutline(null, settings)
            : Node with { Record = timeless };
    }
}
