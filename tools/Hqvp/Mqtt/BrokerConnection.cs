using System.Buffers;
using System.Collections.Concurrent;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using MQTTnet;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using MQTTnet.Packets;

namespace Hqvp.Cli.Mqtt;

internal sealed record Message(string Topic, byte[] Payload, bool Retain = false);

/// <summary>
/// One MQTT 3.1.1 connection with a clean session, as a board makes it. It never reconnects. Every failure is a
/// <see cref="RunFailedException"/>. Disposing sends no goodbye, so the broker publishes the will.
/// </summary>
internal sealed class BrokerConnection : IDisposable
{
    // With MQTTnet's 8 KB, TCP stalls whenever a whole swarm speaks at once.
    private const int SocketBufferBytes = 1 << 20;

    // MQTT 3.1.1 lets a broker refuse a client id of over 23 characters, and the random part takes 11.
    private const int LongestName = 12;
    private const double LongestSilenceSeconds = 4;

    // Keeps a SUBSCRIBE within the packet size that deploy/mosquitto allows.
    private const int FiltersAtOnce = 50;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan FirstEchoPatience = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LaterEchoPatience = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan RepeatEchoAfter = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan RetainedLull = TimeSpan.FromMilliseconds(50);

    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();
    private readonly TaskCompletionSource _closed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ConcurrentDictionary<string, TaskCompletionSource> _echoes = [];
    private readonly string _echoSuffix = RandomName.Next();
    private readonly BrokerAddress _broker;
    private bool _mayPublish;
    private volatile int _retainedReceived;
    private long _lastReceived = Environment.TickCount64;

    private BrokerConnection(BrokerAddress broker, Action<Message> received)
    {
        _broker = broker;
        _client.ApplicationMessageReceivedAsync += arrival =>
        {
            Volatile.Write(ref _lastReceived, Environment.TickCount64);
            MqttApplicationMessage message = arrival.ApplicationMessage;
            if (_echoes.TryRemove(message.Topic, out TaskCompletionSource? echo))
            {
                echo.SetResult();
            }
            else if (!message.Topic.EndsWith(_echoSuffix, StringComparison.Ordinal))
            {
                _retainedReceived += message.Retain ? 1 : 0;
                received(new Message(message.Topic, message.Payload.ToArray(), message.Retain));
            }

            return Task.CompletedTask;
        };
        _client.DisconnectedAsync += _ =>
        {
            _closed.TrySetResult();
            return Task.CompletedTask;
        };
    }

    /// <summary>Completes when the connection is lost or disposed.</summary>
    public Task Closed => _closed.Task;

    /// <param name="name">Starts the client id. The rest is random, so no two clients throw each other off.</param>
    /// <param name="received">Called for one message at a time, in the order of arrival.</param>
    public static async Task<BrokerConnection> OpenAsync(
        BrokerAddress broker, string name, Message? will, Action<Message> received, CancellationToken cancel)
    {
        BrokerConnection connection = new(broker, received);
        try
        {
            await connection.ConnectAsync(Options(broker, name, will), cancel);
            return connection;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    /// <summary>Opens a connection with no will, and returns once the filters' retained messages have come.</summary>
    /// <param name="root">Where the account may publish an echo.</param>
    public static async Task<BrokerConnection> ListenAsync(
        BrokerAddress broker,
        IEnumerable<string> filters,
        string root,
        Action<Message> received,
        CancellationToken cancel)
    {
        BrokerConnection connection = await OpenAsync(broker, "hqvp", null, received, cancel);
        try
        {
            await connection.FetchAsync(filters, root, cancel);
            return connection;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    /// <summary>At QoS 0. <see cref="CatchUpAsync"/> confirms that the broker has dealt with it.</summary>
    public Task PublishAsync(Message message, CancellationToken cancel) => RequestAsync(
        token => _client.PublishAsync(
            new() { Topic = message.Topic, PayloadSegment = message.Payload, Retain = message.Retain }, token),
        cancel);

    public async Task SubscribeAsync(IEnumerable<string> filters, CancellationToken cancel)
    {
        MqttClientSubscribeOptions options = new()
        {
            TopicFilters = [.. filters.Select(filter => new MqttTopicFilter { Topic = filter })],
        };
        MqttClientSubscribeResult result = await RequestAsync(token => _client.SubscribeAsync(options, token), cancel);
        if (result.Items.FirstOrDefault(item => item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2) is { } no)
        {
            throw new RunFailedException($"The broker at {_broker} refused a subscription to {no.TopicFilter.Topic}.");
        }
    }

    public Task UnsubscribeAsync(IEnumerable<string> filters, CancellationToken cancel) => RequestAsync(
        token => _client.UnsubscribeAsync(new MqttClientUnsubscribeOptions { TopicFilters = [.. filters] }, token),
        cancel);

    /// <summary>
    /// Subscribes, and waits for the retained messages. MQTT does not mark their end, and Aedes and EMQX let an echo
    /// overtake them, so this ends when none has come during a lull and the round trip after it.
    /// </summary>
    public async Task FetchAsync(IEnumerable<string> filters, string root, CancellationToken cancel)
    {
        foreach (string[] some in filters.Chunk(FiltersAtOnce))
        {
            await SubscribeAsync(some, cancel);
        }

        for (int seen = -1; await CatchUpAsync(root, cancel) && seen != _retainedReceived;)
        {
            seen = _retainedReceived;
            await Task.Delay(RetainedLull, cancel);
        }
    }

    /// <summary>
    /// Waits until all that the broker had queued for this client has been received, by sending a message round behind
    /// it. False if that did not come back, which is all that MQTT 3.1.1 shows of an account that may not publish
    /// under <paramref name="root"/>.
    /// </summary>
    public async Task<bool> CatchUpAsync(string root, CancellationToken cancel)
    {
        string topic = $"{root}echo/{RandomName.Next()}{_echoSuffix}";
        TaskCompletionSource echo = _echoes[topic] = new(TaskCreationOptions.RunContinuationsAsynchronously);
        await SubscribeAsync([topic], cancel);
        Task over = Task.WhenAny(
            echo.Task, Closed, Task.Delay(_mayPublish ? LaterEchoPatience : FirstEchoPatience, cancel));
        while (!over.IsCompleted)
        {
            // At QoS 0 a busy broker may drop it.
            await PublishAsync(new Message(topic, [0]), cancel);
            await Task.WhenAny(over, Task.Delay(RepeatEchoAfter, cancel));
        }

        await UnsubscribeAsync([topic], cancel);
        return _mayPublish = !_echoes.TryRemove(topic, out _);
    }

    /// <summary>
    /// Returns when the connection closes. Until then it pings the broker after each silence, since a frozen broker
    /// would otherwise look like the death of every node.
    /// </summary>
    /// <param name="heartbeat">A silence and a missed answer take under 2.5 of these, and a node's timeout 3.5.</param>
    /// <param name="answering">Is told when the broker stops answering, and when it answers again.</param>
    public async Task WatchAsync(Func<TimeSpan> heartbeat, Action<bool> answering, CancellationToken stop)
    {
        while (!Closed.IsCompleted)
        {
            TimeSpan silence = TimeSpan.FromSeconds(Math.Clamp(heartbeat().TotalSeconds, 1, LongestSilenceSeconds));
            await Task.WhenAny(Closed, Task.Delay(silence / 8, stop));
            stop.ThrowIfCancellationRequested();
            long silentMillis = Environment.TickCount64 - Volatile.Read(ref _lastReceived);
            if (Closed.IsCompleted || silentMillis < silence.TotalMilliseconds)
            {
                continue;
            }

            Task ping = RequestAsync(PingAsync, stop);
            await Task.WhenAny(ping, Task.Delay(silence, stop));
            if (!ping.IsCompleted)
            {
                answering(false);
                await ping;
                answering(true);
            }

            await ping;
        }

        async Task<long> PingAsync(CancellationToken token)
        {
            await _client.PingAsync(token);
            return Interlocked.Exchange(ref _lastReceived, Environment.TickCount64);
        }
    }

    public void Dispose()
    {
        _client.Dispose();
        _closed.TrySetResult();
    }

    private static MqttClientOptions Options(BrokerAddress broker, string name, Message? will)
    {
        MqttClientOptionsBuilder options = new MqttClientOptionsBuilder()
            .WithTcpServer(broker.Host, broker.Port)
            .WithProtocolVersion(MqttProtocolVersion.V311)
            .WithClientId($"{name[..Math.Min(name.Length, LongestName)]}-{RandomName.Next()}")
            .WithKeepAlivePeriod(TimeSpan.FromSeconds(15))
            .WithTimeout(Patience)
            .WithoutPacketFragmentation();
        if (broker.User is not null)
        {
            options.WithCredentials(broker.User, broker.Password);
        }

        if (will is not null)
        {
            options.WithWillTopic(will.Topic).WithWillPayload(will.Payload).WithWillRetain(will.Retain);
        }

        if (broker.UseTls)
        {
            // A bench's own authority publishes no revocation list.
            options.WithTlsOptions(tls => tls.UseTls().WithRevocationMode(X509RevocationMode.NoCheck)
                .WithTrustChain(broker.CaFile is null ? [] : AuthorityFile.Read(broker.CaFile)));
        }

        MqttClientOptions built = options.Build();
        ((MqttClientTcpOptions)built.ChannelOptions).BufferSize = SocketBufferBytes;
        return built;
    }

    private async Task ConnectAsync(MqttClientOptions options, CancellationToken cancel)
    {
        MqttClientConnectResult result = await RequestAsync(token => _client.ConnectAsync(options, token), cancel);
        if (result.ResultCode is MqttClientConnectResultCode.BadUserNameOrPassword
            or MqttClientConnectResultCode.NotAuthorized)
        {
            throw new RunFailedException(_broker.User is null
                ? $"The broker at {_broker} wants a login. Give --user, and --password or HQVP_PASSWORD."
                : $"The broker at {_broker} refused the login. Check the user name and the password.");
        }

        if (result.ResultCode != MqttClientConnectResultCode.Success)
        {
            throw new RunFailedException($"The broker at {_broker} refused the connection ({result.ResultCode}).")
            {
                IsTransient = result.ResultCode == MqttClientConnectResultCode.ServerUnavailable,
            };
        }
    }

    private async Task<T> RequestAsync<T>(Func<CancellationToken, Task<T>> request, CancellationToken cancel)
    {
        using CancellationTokenSource deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        deadline.CancelAfter(Patience);
        try
        {
            return await request(deadline.Token);
        }
        catch (Exception error) when (error is MqttCommunicationException or MqttProtocolViolationException
            or OperationCanceledException or ObjectDisposedException or IOException or SocketException)
        {
            cancel.ThrowIfCancellationRequested();
            string why = deadline.IsCancellationRequested ? $"no answer in {Patience.TotalSeconds} s" : Explain(error);
            throw new RunFailedException($"Cannot reach the broker at {_broker}: {why}.")
            {
                IsTransient = !IsTlsFailure(error),
            };
        }

        static bool IsTlsFailure(Exception? error) =>
            error is not null && (error is AuthenticationException || IsTlsFailure(error.InnerException));
    }

    private string Explain(Exception error) => error switch
    {
        AuthenticationException =>
            "TLS failed. Check that the port speaks TLS, that --ca is the authority that signed the broker's "
            + $"certificate, and that the certificate is in date and names {_broker.Host}",
        SocketException { SocketErrorCode: not (SocketError.ConnectionReset or SocketError.Shutdown) } =>
            error.Message.TrimEnd('.'),
        { InnerException: { } inner } => Explain(inner),
        _ => $"the connection was closed (is that port for MQTT {(_broker.UseTls ? "over" : "without")} TLS?)",
    };
}
