using Hqvp.Firmware.Portable;

namespace Hqvp.Tests.Simulation;

/// <summary>
/// The socket and M2Mqtt of a board that takes time. Only a packet's header is really encoded; the rest is charged for.
/// </summary>
internal sealed class SimulatedSocket(SimulatedSwarm swarm, SimulatedBoard board, Connection connection) : IMqttChannel
{
    // What Mosquitto keeps for a client that does not read.
    private const int MaxWaiting = 1000;

    private readonly Queue<Arrival> _waiting = [];
    private readonly byte[] _digit = new byte[1];
    private Arrival _inHand;
    private int _unsentLength, _unreadBytes;
    private bool _isDecoding;
    private Action? _encoded;

    public bool IsEmpty => _waiting.Count == 0;

    public void Add(string topic, byte[] payload, bool retained)
    {
        if (_waiting.Count < MaxWaiting)
        {
            _waiting.Enqueue(new Arrival(topic, payload, retained, swarm.Now));
        }
    }

    public Arrival Take()
    {
        Arrival next = _waiting.Dequeue();
        board.Loop!.LongestWaitMillis = Math.Max(board.Loop.LongestWaitMillis, swarm.Now - next.At);
        return next;
    }

    public bool WaitForData(int millis)
    {
        board.Processor.Charge(FirmwareModel.Polling, "(socket: a poll)");
        return !IsEmpty;
    }

    public bool WaitForRoom(int millis) => true;

    public void Read(byte[] buffer)
    {
        board.Processor.Charge(FirmwareModel.Reading, "(socket: a read)");
        if (_unsentLength > 0)
        {
            buffer[0] = NextDigit();
        }
        else if (_unreadBytes > 0)
        {
            _unreadBytes -= buffer.Length;
            board.Loop!.Skipped += _unreadBytes == 0 && !_isDecoding ? 1 : 0;
        }
        else
        {
            _inHand = Take();
            _unsentLength = _unreadBytes = 2 + _inHand.Topic.Length + _inHand.Payload.Length;
            buffer[0] = (byte)(MqttConnection.Publish | (_inHand.Retained ? MqttConnection.RetainFlag : 0));
            buffer[1] = NextDigit();
        }
    }

    public byte[] DecodePublish(int firstByte, MqttConnection source, out string topic)
    {
        (topic, byte[] payload, _, _) = _inHand;
        board.Processor.Charge(board.Firmware.Receiving(topic, payload), "(M2Mqtt: a message received)");
        do
        {
            source.Feed(_digit);
        }
        while (_digit[0] >= 0x80);

        _isDecoding = true;
        source.Feed(new byte[_unreadBytes]);
        _isDecoding = false;
        return payload;
    }

    public byte[] EncodePublish(string topic, byte[] payload, bool retain) =>
        Encode(() => connection.Publish(topic, payload, retain));

    public byte[] EncodeSubscribe(int packetId, string[] filters) => Encode(() => connection.Subscribe(filters));

    public byte[] EncodeUnsubscribe(int packetId, string[] filters) => Encode(() => connection.Unsubscribe(filters));

    public void Send(byte[] packet) => _encoded!();

    public byte[] EncodeConnect(
        string clientId, string? user, string? password, string? willTopic, string? will, int keepAliveSeconds) =>
        throw new NotSupportedException("A test connects and disconnects its boards.");

    public void Close() => throw new NotSupportedException("A test connects and disconnects its boards.");

    private byte[] Encode(Action send)
    {
        _encoded = send;
        return [];
    }

    private byte NextDigit()
    {
        int digit = _unsentLength & 0x7F;
        _unsentLength >>= 7;
        return (byte)(_unsentLength > 0 ? digit | 0x80 : digit);
    }

    public readonly record struct Arrival(string Topic, byte[] Payload, bool Retained, long At);
}
