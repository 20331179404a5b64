using Hqvp.Board;
using Hqvp.Firmware.Portable;
using Hqvp.Nodes;

namespace Hqvp.Tests.Simulation;

/// <summary>
/// The firmware's own loop, inbox and outbox, with their rules for overload. A test decides when a board connects and
/// how much heap it has, so the chores that do that on a board are only charged for.
/// </summary>
internal sealed class CurrentFirmware : IFirmware, IRuntime, IChore
{
    private readonly Processor _processor;
    private readonly Watchdog _watchdog = new();
    private readonly Inbox _inbox;
    private NodeLoop? _loop;

    public CurrentFirmware(Processor processor)
    {
        _processor = processor;
        (_inbox, Outbox) = (new Inbox(_watchdog, this), new Outbox(this));
    }

    public Outbox Outbox { get; }

    public int Milliseconds => _processor.Milliseconds;

    public long UnixSeconds => 0;

    public int FreeBytes => 1 << 20;

    public CurrentFirmware Host(Node node)
    {
        _loop = new NodeLoop(node, _inbox, Outbox, [this], _watchdog, this);
        return this;
    }

    public void Use(SimulatedSocket? socket) =>
        Outbox.Use(_inbox.Connection = socket is null ? null : new MqttConnection(socket));

    public int Turn()
    {
        int waitMillis = _loop!.Turn(_inbox.Wait(0));

        // The firmware takes any exception from the socket, such as a failed assertion, for a lost connection.
        Assert.Null(_inbox.Connection?.Fault);
        return waitMillis;
    }

    public int Run()
    {
        _processor.Charge(FirmwareModel.Chores, "(firmware: chores)");
        return LinkMonitor.PollMillis;
    }

    public void CompactHeap()
    {
    }

    public void Log(string line) => Assert.Fail(line);

    public void Sleep(int millis) => Assert.Equal(0, millis);

    public void Start(ThreadStart work) => throw new NotSupportedException();

    public void RunWithin(ThreadStart work, int millis) => throw new NotSupportedException();
}
