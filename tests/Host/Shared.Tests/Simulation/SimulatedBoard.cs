using System.Text;
using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;
using Hqvp.Tests.Metering;

namespace Hqvp.Tests.Simulation;

internal delegate IHostedNode NodeMaker(
    string id, float x, float y, Metric metric, byte[] settings, int bootId, ITransport transport, IClock clock);

/// <summary>A board: its power, its flash and its connection, with a real node on it while it is on.</summary>
internal sealed class SimulatedBoard(SimulatedSwarm swarm, string id, float x, float y, Metric metric)
{
    private Connection? _connection;
    private byte[]? _flash;
    private int _bootId;

    /// <summary>Told in words of each message that the board sends or receives.</summary>
    public event Action<string>? Traced;

    public string Id { get; } = id;

    /// <summary>Set its speed before the board powers up.</summary>
    public Processor Processor { get; } = new(swarm) { Speed = swarm.Speed };

    /// <summary>Makes the released node that it will power up with; null for today's.</summary>
    public NodeMaker? MakeNode { get; set; }

    /// <summary>Whether it will power up with a released node. Setting it chooses that of 0.1.0.</summary>
    public bool IsReleased
    {
        get => MakeNode is not null;
        set => MakeNode = value ? MakeFirstRelease : null;
    }

    public FirmwareModel Firmware => IsReleased ? FirmwareModel.Released : FirmwareModel.Current;

    /// <summary>Null while the board is off.</summary>
    public IHostedNode? Hosted { get; private set; }

    /// <summary>Null while the board is off, and if it runs the released node.</summary>
    public Node? Node => Hosted?.Instance as Node;

    /// <summary>Null while the board is off, and on a desktop, whose node gets each message as it arrives.</summary>
    public BoardThread? Loop { get; private set; }

    /// <summary>What the board's own file says; by default the settings that the swarm began with.</summary>
    public SwarmSettings Fallback { get; set; } = swarm.FirstSettings;

    /// <summary>Nothing gets through in either direction, and neither end is told.</summary>
    public bool IsCutOff { get; set; }

    /// <summary>The broker silently drops what it publishes, and its will, as an access list would.</summary>
    public bool IsMuted { get; set; }

    /// <summary>It is heard, but nothing reaches it.</summary>
    public bool IsDeaf { get; set; }

    /// <summary>The other nodes whose position records have arrived since this was last cleared.</summary>
    public HashSet<string> Heard { get; } = [];

    /// <summary>What the node and its add-ons hold of the board's heap.</summary>
    public int NodeHeapBytes => BoardSizes.OfGraph(
        [Hosted!.Instance], part => part.GetType().Assembly != typeof(SimulatedBoard).Assembly);

    /// <param name="sameBootId">The node counts from zero again under the boot id that it had before.</param>
    public void PowerOn(bool sameBootId = false)
    {
        if (Hosted is not null)
        {
            return;
        }

        _bootId = sameBootId ? _bootId : swarm.Random.Next();
        IFirmware? firmware = null;
        Processor.Run(() =>
        {
            Processor.Charge(FirmwareModel.Starting, "(firmware: starting and connecting)");
            (Hosted, firmware) = Boot();
            Assert.True(_flash is null || Hosted.Restore(_flash));
            swarm.OnBoot?.Invoke(this);
        });
        Loop = firmware is null ? null : new BoardThread(swarm, this, firmware);
        Connect();
    }

    /// <param name="willAfterMillis">When the broker publishes the will; null for never.</param>
    public void PowerOff(int? willAfterMillis = 0)
    {
        if (Hosted is not null)
        {
            Disconnect(willAfterMillis);
            ((x, y, _), _flash) = (Hosted.Pose, Hosted.Saved);
            (Hosted, Loop) = (null, null);
            Processor.Halt();
        }
    }

    public void Connect()
    {
        if (Hosted is not null && _connection is null)
        {
            _connection = new Connection(swarm, this);
            Loop?.Use(_connection);
            Tell(node => node.Connected());
        }
    }

    /// <param name="willAfterMillis">When the broker publishes the will; null for never.</param>
    public void Disconnect(int? willAfterMillis = 0)
    {
        if (_connection is null)
        {
            return;
        }

        _connection.Close();
        _connection = null;
        Loop?.Use(null);
        Tell(node => node.Disconnected());
        if (willAfterMillis is int delay && !IsMuted)
        {
            (string topic, string will) = Hosted!.Will;
            swarm.After(delay, () => swarm.Broker.Publish(topic, Encoding.ASCII.GetBytes(will), true));
        }
    }

    /// <summary>Carries the board somewhere, whether it is on or off.</summary>
    public void MoveTo(float newX, float newY)
    {
        (x, y) = (newX, newY);
        Tell(node => node.SetPosition(x, y));
    }

    public void SetMetric(Metric newMetric)
    {
        metric = newMetric;
        Tell(node => node.SetMetric(metric));
    }

    /// <summary>A message has reached the board.</summary>
    public void Arrive(string topic, byte[] payload, bool retained)
    {
        Trace(retained ? "gets retained" : "gets", topic, payload);
        if (Loop is null)
        {
            Hosted!.Receive(topic, payload, retained);
        }
        else
        {
            Loop.Arrive(topic, payload, retained);
        }
    }

    public void Trace(string verb, string topic, byte[] payload) => Traced?.Invoke(
        $"{Id} {verb} {topic[SimulatedSwarm.Root.Length..]} " + payload switch
        {
            [] => "",
            [(byte)'{', ..] => Encoding.UTF8.GetString(payload),
            _ => $"({payload.Length} bytes)",
        });

    private static ReleasedNode MakeFirstRelease(
        string id, float x, float y, Metric metric, byte[] settings, int bootId, ITransport transport, IClock clock) =>
        new(id, x, y, metric, settings, bootId, transport, clock);

    private (IHostedNode Node, IFirmware? Firmware) Boot()
    {
        bool takesTime = Processor.Speed != Processor.Desktop;
        ITransport transport = new Transport(this);
        if (MakeNode is not null)
        {
            IHostedNode released = MakeNode(Id, x, y, metric, Fallback.Message, _bootId, transport, Processor);
            return (released, takesTime ? new ReleasedFirmware(this, released) : null);
        }

        CurrentFirmware? firmware = takesTime ? new CurrentFirmware(Processor) : null;
        transport = firmware?.Outbox ?? transport;
        var node = new Node(SimulatedSwarm.Name, Id, x, y, metric, Fallback, _bootId, transport, Processor);
        node.SetSpeed(takesTime ? Processor.Speed : int.MaxValue);
        return (new CurrentNode(node), firmware?.Host(node));
    }

    private void Tell(Action<IHostedNode> news)
    {
        if (Hosted is { } node)
        {
            Processor.Run(() => news(node));
            Loop?.Wake();
        }
    }

    // Using it while there is no connection throws, which the node counts as a fault and the checks report.
    private sealed class Transport(SimulatedBoard board) : ITransport
    {
        public void Publish(string topic, byte[] payload, bool retain) =>
            board._connection!.Publish(topic, payload, retain);

        public void Subscribe(string[] filters) => board._connection!.Subscribe(filters);

        public void Unsubscribe(string filter) => board._connection!.Unsubscribe([filter]);
    }
}
