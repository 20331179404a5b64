using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using Hqvp.Board;
using Hqvp.Firmware.Portable;
using Hqvp.Firmware.Portable.Sensors;
using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Cli.Tests.Firmware;

/// <summary>The firmware's portable part on real threads and sockets, as a node or as a probe.</summary>
internal sealed class DesktopBoard(string id, int port) : IRuntime, INetwork, ISlots, ISensorBus, IDisposable
{
    private readonly Stopwatch _sinceBoot = Stopwatch.StartNew();
    private readonly ConcurrentBag<SocketChannel> _channels = [];
    private readonly ConcurrentQueue<string> _console = [];
    private readonly byte[][] _flash = [[], []];
    private NodeLoop? _loop;

    public string? Password { get; init; }

    public X509Certificate2? Authority { get; init; }

    /// <summary>Spares a test the seconds for which the firmware waits for an answer that will not come.</summary>
    public int LongestWaitMillis { get; init; } = int.MaxValue;

    public string Console => string.Join('\n', _console);

    public int FlashWrites { get; private set; }

    public int Milliseconds => (int)_sinceBoot.ElapsedMilliseconds;

    public long UnixSeconds => DateTimeOffset.UtcNow.ToUnixTimeSeconds();

    public int FreeBytes => 15_000;

    public int Signal => 0;

    public byte[] HardwareAddress => [2, 0, 0, 0, 0, 1];

    private byte[] File => JsonSerializer.SerializeToUtf8Bytes(new
    {
        version = 1,
        swarm = "default",
        id,
        ssid = "lab",
        host = "127.0.0.1",
        port,
        tls = Authority is not null,
        user = id,
        password = Password,
        sensors = "adc|34|moisture|%|1000 0 3000 100",
        every = 600,
    });

    public Node StartNode(float x, float y, SwarmSettings settings)
    {
        Watchdog watchdog = new();
        (Inbox inbox, Outbox outbox) = (new(watchdog, this), new(this));
        Node node = new("default", id, x, y, new Metric(1, 0, 1, 0), settings, 1, outbox, this);
        Broker broker = new(new BoardSettings(File), this, this);
        IChore[] chores =
        [
            new Housekeeping(node, new SavedState(this, File), watchdog, this, this),
            new BrokerLink(node, broker, inbox, outbox, new Backoff(new Random(1)), watchdog, this),
        ];
        _loop = new NodeLoop(node, inbox, outbox, chores, watchdog, this);
        Start(_loop.Run);
        return node;
    }

    /// <summary>Returns the seconds from this wake to the next.</summary>
    public int WakeAsProbe()
    {
        _sinceBoot.Restart();
        BoardSettings settings = new(File);
        ProbeMemory memory = new(this, settings);
        Probe probe = new(settings, new SensorSet(settings.Sensors, this), new(settings, this, this), memory, this);
        return (int)Math.Round((probe.Run(wokeByTimer: true) + Milliseconds) / 1000.0);
    }

    /// <summary>A power cut.</summary>
    public void Dispose()
    {
        _loop?.IsStopped = true;
        _channels.ToList().ForEach(channel => channel.Dispose());
    }

    public IMqttChannel Open(string host, int port, bool withTls)
    {
        try
        {
            SocketChannel channel = new(host, port, withTls ? Authority : null, LongestWaitMillis);
            _channels.Add(channel);
            return channel;
        }
        catch (SocketException)
        {
            throw new IOException("nothing answers");
        }
    }

    public void Log(string line) => _console.Enqueue(line);

    public void Sleep(int millis) => Thread.Sleep(millis);

    public void Start(ThreadStart work) => new Thread(work) { IsBackground = true }.Start();

    public void RunWithin(ThreadStart work, int millis) => work();

    public byte[] Read(int slot) => _flash[slot];

    public bool Write(int slot, byte[] record)
    {
        (_flash[slot], FlashWrites) = (record, FlashWrites + 1);
        return true;
    }

    public int ReadAdc(int pin) => 2000;

    public bool TryTransfer(byte[]? write, byte[]? read) => false;

    public void Address(int controller, int sda, int scl, int address)
    {
    }

    public void Wait(int millis)
    {
    }

    public void CompactHeap()
    {
    }

    public void Join()
    {
    }
}
