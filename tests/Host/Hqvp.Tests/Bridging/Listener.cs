using System.Collections.Concurrent;
using System.Text;
using System.Text.Json;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Tests.Swarms;
using Hqvp.Cli.Wire;

namespace Hqvp.Cli.Tests.Bridging;

/// <summary>A user's MQTT client. It publishes as a device does, and waits for JSON on the swarm's topics.</summary>
internal sealed class Listener : IDisposable
{
    private readonly ConcurrentDictionary<string, byte[]> _latest = [];
    private BrokerConnection _connection;

    /// <summary>The last payload on each topic, with + for the id of a node that speaks for others.</summary>
    public IReadOnlyDictionary<string, byte[]> Latest => _latest;

    public static async Task<Listener> StartAsync(BrokerAddress broker, string filter = "#")
    {
        Listener listener = new();
        listener._connection =
            await BrokerConnection.ListenAsync(broker, [filter], "hqvp/v1/test/", listener.Note, default);
        return listener;
    }

    public Task PublishAsync(string topic, string payload, bool retain = false) =>
        _connection.PublishAsync(new(topic, Encoding.UTF8.GetBytes(payload), retain), default);

    /// <param name="topic">Below the swarm's root, unless it starts with homeassistant.</param>
    /// <param name="meanwhile">Is done again and again while waiting.</param>
    public async Task<JsonElement> WaitForAsync(
        string topic, Func<JsonElement, bool> wanted = null, Func<Task> meanwhile = null)
    {
        topic = topic.StartsWith("homeassistant", StringComparison.Ordinal) ? topic : $"hqvp/v1/default/{topic}";
        for (Task over = Task.Delay(LiveSwarms.Patience); ; await Task.Delay(50))
        {
            byte[] payload = _latest.GetValueOrDefault(topic, []);
            if (payload.Length > 0 && JsonElement.Parse(payload) is var json && wanted?.Invoke(json) != false)
            {
                return json;
            }

            Assert.False(over.IsCompleted, $"{topic} still holds: {Encoding.UTF8.GetString(payload)}");
            await (meanwhile?.Invoke() ?? Task.CompletedTask);
        }
    }

    public Task WaitForMeanAsync(string topic, double mean) => WaitForAsync(
        topic,
        json => json.GetProperty("complete").GetBoolean()
            && json.GetProperty("mean") is { ValueKind: JsonValueKind.Number } now
            && Math.Abs(now.GetDouble() - mean) <= 1e-3 * mean);

    public Task WaitForAlarmsAsync(string dead, string uncovered) => WaitForAsync(
        "alarms", json => $"{json}" == $$"""{"watching":true,"dead":[{{dead}}],"uncovered":[{{uncovered}}]}""");

    /// <summary>Shortens the waits for means, which the nodes count in heartbeats.</summary>
    public async Task QuickenHeartbeatAsync()
    {
        const string Topic = "hqvp/v1/default/settings";
        await _connection.AssertCatchesUpAsync();
        SettingsMessage quick = SettingsMessage.Decode(_latest[Topic]) with { HeartbeatMillis = 1000 };
        await _connection.PublishAsync(new(Topic, quick.Encode(), Retain: true), default);
    }

    public void Dispose() => _connection.Dispose();

    private void Note(Message message)
    {
        string[] levels = message.Topic.Split('/');
        if (levels is ["hqvp", _, _, "node", _, .., "mean", _] or ["hqvp", _, _, "node", _, "uncovered"])
        {
            levels[4] = "+";
        }

        _latest[string.Join('/', levels)] = message.Payload;
    }
}
