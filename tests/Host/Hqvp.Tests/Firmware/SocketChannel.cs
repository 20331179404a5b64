using System.Buffers;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Hqvp.Firmware.Portable;
using MQTTnet.Formatter;
using MQTTnet.Packets;

namespace Hqvp.Cli.Tests.Firmware;

/// <summary>The firmware's channel on the desktop, with MQTTnet's codec where a board has M2Mqtt's.</summary>
internal sealed class SocketChannel : IMqttChannel, IDisposable
{
    private readonly Socket _socket = new(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
    private readonly MqttPacketFormatterAdapter _codec = new(MqttProtocolVersion.V311, new MqttBufferWriter(256, 8192));
    private readonly Stream _stream;
    private readonly int _longestWaitMillis;

    // An SslStream cannot say whether it holds decrypted bytes, so one is always being read ahead.
    private readonly byte[] _ahead = new byte[1];
    private Task<int>? _reading;

    public SocketChannel(string host, int port, X509Certificate2? authority, int longestWaitMillis)
    {
        _longestWaitMillis = longestWaitMillis;
        _socket.Connect(host, port);
        _stream = new NetworkStream(_socket, ownsSocket: true);
        if (authority is not null)
        {
            X509ChainPolicy trust = new()
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                CustomTrustStore = { authority },
                RevocationMode = X509RevocationMode.NoCheck,
            };
            SslStream tls = new(_stream);
            tls.AuthenticateAsClient(
                new SslClientAuthenticationOptions { TargetHost = host, CertificateChainPolicy = trust });
            _stream = tls;
        }
    }

    public bool WaitForData(int millis) =>
        Task.WaitAny([_reading ??= _stream.ReadAsync(_ahead).AsTask()], Math.Min(millis, _longestWaitMillis)) == 0;

    public bool WaitForRoom(int millis) => _socket.Poll(millis * 1000, SelectMode.SelectWrite);

    public void Read(byte[] buffer)
    {
        int filled = _reading?.GetAwaiter().GetResult() ?? 0;
        _reading = null;
        _ahead.AsSpan(0, filled).CopyTo(buffer);
        _stream.ReadExactly(buffer.AsSpan(filled));
    }

    public void Send(byte[] packet) => _stream.Write(packet);

    public void Close() => _stream.Dispose();

    public void Dispose() => _socket.Dispose();

    public byte[] EncodeConnect(
        string clientId, string? user, string? password, string? willTopic, string? will, int keepAliveSeconds) =>
        Encode(new MqttConnectPacket
        {
            ClientId = clientId,
            Username = user,
            Password = password is null ? null : Encoding.UTF8.GetBytes(password),
            CleanSession = true,
            KeepAlivePeriod = (ushort)keepAliveSeconds,
            WillFlag = will is not null,
            WillRetain = will is not null,
            WillTopic = willTopic,
            WillMessage = will is null ? null : Encoding.UTF8.GetBytes(will),
        });

    public byte[] EncodePublish(string topic, byte[] payload, bool retain) =>
        Encode(new MqttPublishPacket { Topic = topic, Payload = new(payload), Retain = retain });

    public byte[] EncodeSubscribe(int packetId, string[] filters) => Encode(new MqttSubscribePacket
    {
        PacketIdentifier = (ushort)packetId,
        TopicFilters = [.. filters.Select(filter => new MqttTopicFilter { Topic = filter })],
    });

    public byte[] EncodeUnsubscribe(int packetId, string[] filters) =>
        Encode(new MqttUnsubscribePacket { PacketIdentifier = (ushort)packetId, TopicFilters = [.. filters] });

    public byte[] DecodePublish(int firstByte, MqttConnection source, out string topic)
    {
        byte[] body = new byte[source.UnreadBytes], digit = [0x80];
        while (digit[0] >= 0x80)
        {
            source.Feed(digit);
        }

        source.Feed(body);
        var message = (MqttPublishPacket)_codec.Decode(new((byte)firstByte, body, body.Length));
        topic = message.Topic;
        return message.Payload.ToArray();
    }

    private byte[] Encode(MqttPacket packet) => _codec.Encode(packet).ToArray();
}
