using System.Threading.Channels;
using Hqvp.Cli.Mqtt;
using Hqvp.Nodes;
using Hqvp.Protocol;
using Outbox = System.Threading.Channels.Channel<
    System.Func<Hqvp.Cli.Mqtt.BrokerConnection, System.Threading.CancellationToken, System.Threading.Tasks.Task>>;

namespace Hqvp.Cli.Swarms;

/// <summary>
/// The board's own <see cref="Nodes.Node"/> from one power-up to the next power cut, with its own connection and will.
/// </summary>
internal sealed class VirtualNode : ITransport, IClock, IAsyncDisposable
{
    // What a stalled link may hold back. Beyond it messages are lost, which the node repairs.
    private const int OutboxSize = 256;
    private const int SilentHeartbeatsToReconnect = 4;

    private readonly BrokerAddress _broker;
    private readonly CancellationTokenSource _power = new();
    private Task _running = Task.CompletedTask;
    private volatile Outbox? _outbox;
    private volatile BrokerConnection? _connection;

    public VirtualNode(BrokerAddress broker, Func<ITransport, IClock, Node> boot)
    {
        _broker = broker;
        Node = boot(this, this);
    }

    public Node Node { get; }

    /// <summary>Whether the node is a real robot's, which no command can move.</summary>
    public bool IsRobot { get; init; }

    public int Milliseconds => Environment.TickCount;

    /// <summary>Connects, or throws. After that the node reconnects by itself.</summary>
    public async Task StartAsync(CancellationToken cancel) => Run(await OpenAsync(cancel));

    /// <summary>Connects as soon as the broker can be reached.</summary>
    public void Start() => Run(null);

    public void Tick()
    {
        Node.Tick();

        // A client that keeps publishing never pings, so only the missing echo of its heartbeat shows a dead path.
        if (_connection is { } connection
            && Milliseconds - Node.LastHeard > SilentHeartbeatsToReconnect * Node.Settings.HeartbeatMillis)
        {
            _connection = null;
            connection.Dispose();
        }
    }

    void ITransport.Publish(string topic, byte[] payload, bool retain) => _outbox?.Writer.TryWrite(
        (connection, cancel) => connection.PublishAsync(new Message(topic, payload, retain), cancel));

    void ITransport.Subscribe(string[] filters) =>
        _outbox?.Writer.TryWrite((connection, cancel) => connection.SubscribeAsync(filters, cancel));

    void ITransport.Unsubscribe(string filter) =>
        _outbox?.Writer.TryWrite((connection, cancel) => connection.UnsubscribeAsync([filter], cancel));

    /// <summary>Cuts the power: the broker publishes the will.</summary>
    public async ValueTask DisposeAsync()
    {
        await _power.CancelAsync();
        await _running;
    }

    private void Run(BrokerConnection? first) =>
        _running = Reconnection.RunAsync(first, OpenAsync, ServeAsync, _power.Token);

    private Task<BrokerConnection> OpenAsync(CancellationToken cancel) => BrokerConnection.OpenAsync(
        _broker,
        Node.Id,
        new Message(Node.StatusTopic, Bytes.Of(Node.Will), Retain: true),
        Receive,
        cancel);

    private void Receive(Message message)
    {
        lock (Node.SyncRoot)
        {
            SetCodec? command = IsRobot && !message.Retain && message.Topic.Split('/') is [_, _, _, _, _, Topics.Set]
                ? SetCodec.DecodeCommand(message.Payload, Node.Settings)
                : null;
            if (command is not null && (command.Mask & ((1 << SetCodec.X) | (1 << SetCodec.Y))) != 0)
            {
                Node.Publish(
                    Topics.Answer, SetCodec.EncodeRefusal(command.Request, "a robot is moved by its positions"));
                return;
            }

            (float x, float y) = (Node.X, Node.Y);
            Node.Receive(message.Topic, message.Payload, message.Retain);
            if (command?.Resets == true)
            {
                Node.SetPosition(x, y);
            }
        }
    }

    private async Task ServeAsync(BrokerConnection connection, CancellationToken power)
    {
        // The outbox dies with its connection, so nothing is queued while offline.
        Outbox outbox = _outbox = Channel.CreateBounded<Func<BrokerConnection, CancellationToken, Task>>(OutboxSize);
        _ = connection.Closed.ContinueWith(_ => outbox.Writer.TryComplete(), TaskScheduler.Default);
        Node.Connected();
        _connection = connection;
        try
        {
            await foreach (var send in outbox.Reader.ReadAllAsync(power))
            {
                await send(connection, power);
            }
        }
        finally
        {
            _connection = null;
            _outbox = null;
            Node.Disconnected();
        }
    }
}
