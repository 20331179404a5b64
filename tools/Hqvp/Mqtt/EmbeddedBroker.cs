using System.Net;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using MQTTnet.Server;

namespace Hqvp.Cli.Mqtt;

/// <summary>MQTTnet's broker in this process. It keeps nothing on disk.</summary>
internal sealed class EmbeddedBroker : IAsyncDisposable
{
    /// <summary>A longer one only costs a board time. deploy/mosquitto sets the same limit.</summary>
    public const int MaxMessageBytes = 8192;

    // A new subscriber is sent the whole swarm's retained state at once, and the default of 250 would drop most of it.
    private const int MaxPendingMessages = 100_000;

    private readonly MqttServer _server;
    private readonly MqttServerTcpEndpointOptions _listener;
    private readonly string? _user;
    private readonly string? _password;

    private EmbeddedBroker(MqttServerOptions options, string? user, string? password, Message? retained)
    {
        _listener = options.DefaultEndpointOptions;
        _user = user;
        _password = password;
        _server = new MqttServerFactory().CreateMqttServer(options);
        _server.ValidatingConnectionAsync += Admit;
        Router router = new();
        if (retained is not null)
        {
            router.Retain(retained.Topic, new(retained.Payload));
        }

        router.TakeOver(_server);
    }

    public IPEndPoint EndPoint => new(_listener.BoundInterNetworkAddress, _listener.Port);

    /// <summary>How this process reaches the broker.</summary>
    public BrokerAddress Address =>
        new((EndPoint.Address.Equals(IPAddress.Any) ? IPAddress.Loopback : EndPoint.Address).ToString(), EndPoint.Port)
        {
            User = _password is null ? null : _user ?? BrokerAddress.DefaultUser,
            Password = _password,
        };

    /// <summary>Reads the value of --listen.</summary>
    public static IPEndPoint ParseListen(string text)
    {
        // IPEndPoint alone would read a bare port as an address.
        string written = text.Replace("localhost", "127.0.0.1");
        return Regex.IsMatch(written, @"^(\d+\.){3}\d+(:\d+)?$")
            && IPEndPoint.TryParse(written.Contains(':') ? written : $"{written}:{BrokerAddress.PlainPort}", out var at)
                ? at
                : throw new BadInputException(
                    "--listen takes an IPv4 address of this computer and an optional port, such as 0.0.0.0:1883.");
    }

    /// <param name="listen">An IPv4 end point; null takes a free port on loopback.</param>
    /// <param name="user">The only user name to let in; null lets in any that has the password.</param>
    /// <param name="retained">What the broker holds before any client can connect.</param>
    public static async Task<EmbeddedBroker> StartAsync(
        IPEndPoint? listen = null, string? user = null, string? password = null, Message? retained = null)
    {
        listen ??= new IPEndPoint(IPAddress.Loopback, 0);
        if (!IPAddress.IsLoopback(listen.Address) && string.IsNullOrEmpty(password))
        {
            throw new BadInputException(
                "A broker that is open to the network needs a password. Set HQVP_PASSWORD or give --password.");
        }

        MqttServerOptions options = new MqttServerOptionsBuilder()
            .WithDefaultEndpoint()
            .WithDefaultEndpointBoundIPAddress(listen.Address)
            .WithDefaultEndpointBoundIPV6Address(IPAddress.None)
            .WithDefaultEndpointPort(listen.Port)
            .WithConnectionBacklog(1024)
            .WithMaxPendingMessagesPerClient(MaxPendingMessages)
            .WithoutPacketFragmentation()
            .Build();
        EmbeddedBroker broker = new(options, user, password, retained);
        try
        {
            await broker._server.StartAsync();
        }
        catch (SocketException error)
        {
            broker._server.Dispose();
            throw new RunFailedException($"Cannot start the broker on {listen}: {error.Message}.");
        }

        return broker;
    }

    public async ValueTask DisposeAsync()
    {
        await _server.StopAsync();
        _server.Dispose();
    }

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_connectPacket")]
    private static extern ref MqttConnectPacket PacketOf(ValidatingConnectionEventArgs login);

    private Task Admit(ValidatingConnectionEventArgs login)
    {
        // Subscriptions end with their connection, and the client must be told so.
        PacketOf(login).CleanSession = true;

        // mosquitto_sub leaves its id to the broker, and MQTTnet has no public way to give it one below MQTT 5.
        if (string.IsNullOrEmpty(login.ClientId))
        {
            PacketOf(login).ClientId = login.AssignedClientIdentifier = RandomName.Next();
        }

        if (_password is not null && ((_user is not null && login.UserName != _user)
            || !CryptographicOperations.FixedTimeEquals(login.RawPassword, Encoding.UTF8.GetBytes(_password))))
        {
            login.ReasonCode = MqttConnectReasonCode.BadUserNameOrPassword;
        }

        return Task.CompletedTask;
    }
}
