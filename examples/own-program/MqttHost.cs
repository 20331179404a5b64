using System.Buffers;
using System.Threading.Channels;
using Hqvp.Nodes;
using MQTTnet;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using MQTTnet.Packets;

namespace OwnProgram;

/// <summary>Runs one node on MQTTnet, and connects again whenever the connection is lost.</summary>
internal sealed class MqttHost(MqttClientOptionsBuilder broker) : ITransport, IClock, IDisposable
{
    private const int TickMillis = 20;
    private const int RetryMillis = 2000;
    private const int SilentHeartbeatsToReconnect = 4;

    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();

    // The node must never wait for the network, so what it sends waits here. It repairs what does not fit.
    private readonly Channel<Func<CancellationToken, Task>> _outbox =
        Channel.CreateBounded<Func<CancellationToken, Task>>(256);

    public int Milliseconds => Environment.TickCount;

    public void Publish(string topic, byte[] payload, bool retain) =>
        _outbox.Writer.TryWrite(cancel => _client.PublishBinaryAsync(topic, payload, default, retain, cancel));

    public void Subscribe(string[] filters)
    {
        List<MqttTopicFilter> topics = [.. filters.Select(filter => new MqttTopicFilter { Topic = filter })];
        _outbox.Writer.TryWrite(cancel => _client.SubscribeAsync(new() { TopicFilters = topics }, cancel));
    }

    public void Unsubscribe(string filter) =>
        _outbox.Writer.TryWrite(cancel => _client.UnsubscribeAsync(filter, cancel));

    public async Task RunAsync(Node node, CancellationToken stop)
    {
        MqttClientOptions options = broker
            .WithProtocolVersion(MqttProtocolVersion.V311).WithCleanSession()
            .WithWillTopic(node.StatusTopic).WithWillPayload(node.Will).WithWillRetain()
            .Build();
        _client.ApplicationMessageReceivedAsync += received =>
        {
            // Without the retain flag, the node would obey an old command that the broker has kept.
            MqttApplicationMessage message = received.ApplicationMessage;
            node.Receive(message.Topic, message.Payload.ToArray(), message.Retain);
            return Task.CompletedTask;
        };

        while (!stop.IsCancellationRequested)
        {
            try
            {
                await ServeAsync(node, options, stop);
            }
            catch (Exception error) when (error is MqttCommunicationException or OperationCanceledException)
            {
                Console.Error.WriteLine(stop.IsCancellationRequested ? "Stopping." : error.Message);
                await Task.Delay(RetryMillis, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    // The connection ends without a DISCONNECT, so the broker publishes the will and the neighbours take over.
    public void Dispose() => _client.Dispose();

    private async Task ServeAsync(Node node, MqttClientOptions options, CancellationToken stop)
    {
        MqttClientConnectResult result = await _client.ConnectAsync(options, stop);
        if (result.ResultCode != MqttClientConnectResultCode.Success)
        {
            throw new MqttCommunicationException($"The broker refused the connection: {result.ResultCode}.");
        }

        node.Connected();
        try
        {
            // The node hears its own heartbeat, so a long silence means that the connection is dead.
            while (_client.IsConnected
                && Milliseconds - node.LastHeard < SilentHeartbeatsToReconnect * node.Settings.HeartbeatMillis)
            {
                node.Tick();
                while (_outbox.Reader.TryRead(out Func<CancellationToken, Task>? send))
                {
                    await send(stop);
                }

                await Task.Delay(TickMillis, stop);
            }

            throw new MqttCommunicationException("The connection to the broker is lost.");
        }
        finally
        {
            node.Disconnected();
            while (_outbox.Reader.TryRead(out _))
            {
                // What was meant for the old connection must not go out on the next.
            }

            if (!stop.IsCancellationRequested)
            {
                await _client.TryDisconnectAsync();
            }
        }
    }
}
