using System.Text.Json;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Swarms;

/// <summary>
/// Keeps one retained message that names the dead nodes and the uncovered rooms. Unlike the nodes, hqvp knows who
/// should be there, and still speaks when the last of them has died.
/// </summary>
internal static class Alarms
{
    private static readonly byte[] NotWatching = """{"watching":false}"""u8.ToArray();
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(1);

    public static byte[] Write(SwarmSnapshot swarm) => JsonSerializer.SerializeToUtf8Bytes(new
    {
        watching = true,
        dead = swarm.Nodes.Where(node => !node.IsOnline).Select(node => node.Id)
            .Concat(swarm.Missing.Select(agent => agent.Id)).Order(StringComparer.Ordinal),
        uncovered = swarm.Rooms.Where(room => room.IsUncovered && room.Room.Id != Room.Rest)
            .Select(room => room.Room.Id),
    });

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
}
