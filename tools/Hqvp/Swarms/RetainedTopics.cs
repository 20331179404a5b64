using System.Collections.Concurrent;
using Hqvp.Cli.Mqtt;

namespace Hqvp.Cli.Swarms;

/// <summary>
/// Mirrors what a broker retains under some filters. It publishes only what differs, and checks that it has arrived,
/// since MQTT 3.1.1 drops in silence what an account may not publish.
/// </summary>
internal sealed class RetainedTopics(SwarmClient swarm)
{
    // Few enough to fit in the queue that Mosquitto gives a client by default.
    private const int MessagesAtOnce = 200;

    private readonly ConcurrentDictionary<string, byte[]> _held = [];

    public ICollection<string> Topics => _held.Keys;

    public byte[] this[string topic] => _held.GetValueOrDefault(topic, []);

    /// <summary>Starts the mirror afresh on a new connection.</summary>
    public Task<BrokerConnection> ListenAsync(IEnumerable<string> filters, CancellationToken cancel)
    {
        _held.Clear();
        return BrokerConnection.ListenAsync(swarm.Broker, filters, swarm.Topics.Root, Note, cancel);
    }

    /// <param name="under">What the error names if the broker drops a message.</param>
    public async Task PublishAsync(
        BrokerConnection connection, IEnumerable<Message> messages, string under, CancellationToken cancel)
    {
        foreach (Message[] batch in messages.Where(message => !IsHeld(message)).Chunk(MessagesAtOnce))
        {
            foreach (Message message in batch)
            {
                await connection.PublishAsync(message, cancel);
            }

            await connection.CatchUpAsync(swarm.Topics.Root, cancel);
            if (!batch.All(IsHeld))
            {
                throw swarm.NotAllowed(under);
            }
        }
    }

    public Task ClearAsync(
        BrokerConnection connection, IEnumerable<string> topics, string under, CancellationToken cancel) =>
        PublishAsync(connection, topics.Select(topic => new Message(topic, [], Retain: true)), under, cancel);

    private bool IsHeld(Message message) => this[message.Topic].SequenceEqual(message.Payload);

    private void Note(Message message)
    {
        if (message.Payload.Length == 0)
        {
            _held.TryRemove(message.Topic, out _);
        }
        else
        {
            _held[message.Topic] = message.Payload;
        }
    }
}
