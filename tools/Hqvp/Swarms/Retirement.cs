using System.Collections.Concurrent;
using Hqvp.Cli.Mqtt;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Cli.Swarms;

/// <summary>Clears what the broker retains of nodes that no longer run.</summary>
internal static class Retirement
{
    // Few enough that their retained messages fit in the queue that Mosquitto gives a client by default.
    private const int NodesAtOnce = 50;

    /// <summary>Returns the topics that were cleared.</summary>
    public static async Task<List<string>> ForgetAsync(
        SwarmClient swarm, IEnumerable<string> ids, CancellationToken cancel)
    {
        // A will that is on its way arrives without the retain flag, though the broker keeps it.
        ConcurrentDictionary<string, byte[]> kept = [];
        using BrokerConnection connection = await BrokerConnection.OpenAsync(swarm.Broker, "hqvp", null, Note, cancel);
        List<string> cleared = [];
        foreach (string[] batch in ids.Chunk(NodesAtOnce))
        {
            await connection.SubscribeAsync(batch.Select(id => swarm.Topics.Node(id, "#")), cancel);
            await connection.CatchUpAsync(swarm.Topics.Root, cancel);
            KeyValuePair<string, byte[]>[] found = [.. kept];
            foreach ((string topic, byte[] payload) in found)
            {
                // Without a will, its peers would go on counting the node until it times out.
                if (IsStatus(topic) && NodeMessages.ReadStatus(payload) is { Offline: false } status)
                {
                    await connection.PublishAsync(new Message(topic, Bytes.Of(Reporter.Will(status.Boot))), cancel);
                }

                await connection.PublishAsync(new Message(topic, [], Retain: true), cancel);
                cleared.Add(topic);
            }

            if (!await connection.CatchUpAsync(swarm.Topics.Root, cancel))
            {
                throw swarm.NotAllowed();
            }
        }

        return cleared;

        bool IsStatus(string topic) => swarm.Topics.Split(topic)?.Leaf == Topics.Status;

        void Note(Message message)
        {
            if (message.Payload.Length == 0)
            {
                kept.TryRemove(message.Topic, out _);
            }
            else if (message.Retain || IsStatus(message.Topic))
            {
                kept[message.Topic] = message.Payload;
            }
        }
    }
}
