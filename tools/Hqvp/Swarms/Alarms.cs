using System.Text.Json;
using System.Text.Json.Nodes;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Swarms;

/// <summary>
/// Keeps one retained message that names the dead nodes and the uncovered rooms. Unlike the nodes, hqvp knows who
/// should be there, and still speaks when the last of them has died.
/// </summary>
internal static class Alarms
{
    // Both lists and the topic fit in a message that the shipped brokers pass on.
    private const int LongestListBytes = (EmbeddedBroker.MaxMessageBytes - 256) / 2;

    private static readonly byte[] NotWatching = """{"watching":false}"""u8.ToArray();
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(1);

    public static byte[] Write(SwarmSnapshot swarm)
    {
        JsonObject alarms = new() { ["watching"] = true };
        Add(alarms, "dead", "moreDead", [.. swarm.Nodes.Where(node => !node.IsOnline).Select(node => node.Id)
            .Concat(swarm.Missing.Select(agent => agent.Id)).Order(StringComparer.Ordinal)]);
        Add(alarms, "uncovered", "moreUncovered", [.. swarm.Rooms.Where(room => room.IsUncovered)
            .Select(room => room.Room.Id).Except([Room.Rest])]);
        return JsonSerializer.SerializeToUtf8Bytes(alarms);
    }

    public static bool AreKept(byte[]? payload) => FlatJson.Parse(payload ?? [])?.IsTrue("watching") == true;

    /// <summary>Returns on <paramref name="stop"/>. The connection's will then says that nobody is watching.</summary>
    public static Task KeepAsync(SwarmClient swarm, CancellationToken stop)
    {
        string topic = swarm.Topics.Alarms;
        byte[]? held = null;
        return Reconnection.RunAsync(null, OpenAsync, ServeAsync, stop);

        Task<BrokerConnection> OpenAsync(CancellationToken cancel) => BrokerConnection.OpenAsync(
            swarm.Broker, "hqvp", new(topic, NotWatching, Retain: true), message => held = message.Payload, cancel);

        async Task ServeAsync(BrokerConnection connection, CancellationToken cancel)
        {
            // The will of an earlier connection, or of another hqvp, can replace the message at any time.
            await connection.SubscribeAsync([topic], cancel);
            byte[] sent = [], before = [];
            while (!connection.Closed.IsCompleted)
            {
                // What does not last for a period is a node that is starting or reconnecting.
                byte[] now = swarm.View.Snapshot is { Connected: true } snapshot ? Write(snapshot) : [];
                if (now.Length > 0 && now.SequenceEqual(before) && !(now.SequenceEqual(sent) && AreKept(held)))
                {
                    await connection.PublishAsync(new(topic, sent = now, Retain: true), cancel);
                }

                before = now;
                await Task.Delay(Period, cancel);
            }
        }
    }

    private static void Add(JsonObject alarms, string key, string leftOutKey, string[] ids)
    {
        int bytes = 0;
        JsonArray listed = [.. ids.TakeWhile(id => (bytes += $"\"{id}\",".Length) <= LongestListBytes)];
        alarms[key] = listed;
        if (listed.Count < ids.Length)
        {
            alarms[leftOutKey] = ids.Length - listed.Count;
        }
    }
}
