using System.Collections.Concurrent;
using Hqvp.Cli.Mqtt;
using Hqvp.Protocol;

namespace Hqvp.Cli.Swarms;

/// <summary>Clears what the broker retains of nodes that no longer run.</summary>
internal static class Retirement
{
    // Few enough that their retained messages fit in the queue that Mosquitto gives a client by default.
    private const int NodesAtOnce = 50;

    /// <summary>How long to wait for a node's will, which would stay if it came after the clearing.</summary>
    public static readonly TimeSpan WillPatience = TimeSpan.FromSeconds(2);

    private static readonly string[] ShownLeaves = [Topics.Status, Topics.Cell, Topics.Outline, Topics.Health];

    // These belong to a sleeping board, and not to the node that is run for it.
    private static readonly string[] SleepLeaves = [SleepReport.Leaf, SleepReport.SetLeaf];

    /// <summary>Clears all, a sleeping board's report and period too. Returns the topics that were cleared.</summary>
    public static Task<List<string>> RetireAsync(
        SwarmClient swarm, IEnumerable<string> ids, CancellationToken cancel) =>
        ClearAsync(swarm, ids, [], sendsWills: true, cancel);

    /// <summary>Clears all that the nodes themselves published.</summary>
    public static Task ForgetAsync(SwarmClient swarm, IEnumerable<string> ids, CancellationToken cancel) =>
        ClearAsync(swarm, ids, SleepLeaves, sendsWills: true, cancel);

    /// <summary>Clears only what the nodes told their peers, so that the map and the check still miss them.</summary>
    /// <param name="sendsWills">Whether the nodes are sure not to run, whatever their status says.</param>
    public static Task WithdrawAsync(
        SwarmClient swarm, IEnumerable<string> ids, bool sendsWills, CancellationToken cancel) =>
        ClearAsync(swarm, ids, [.. ShownLeaves, .. SleepLeaves], sendsWills, cancel);

    private static async Task<List<string>> ClearAsync(
        SwarmClient swarm, IEnumerable<string> ids, string?[] spared, bool sendsWills, CancellationToken cancel)
    {
        if (!ids.Any())
        {
            return [];
        }

        // A will that is on its way arrives without the retain flag, though the broker keeps it.
        ConcurrentDictionary<string, byte[]> kept = [];
        using BrokerConnection connection = await BrokerConnection.OpenAsync(swarm.Broker, "hqvp", null, Note, cancel);
        List<string> cleared = [];
        foreach (string[] batch in ids.Chunk(NodesAtOnce))
        {
            await connection.FetchAsync(batch.Select(id => swarm.Topics.Node(id, "#")), swarm.Topics.Root, cancel);
            KeyValuePair<string, byte[]>[] found = [.. kept.Where(message => batch.Contains(IdOf(message.Key)))];
            foreach ((string topic, byte[] payload) in found)
            {
                // Without a will, its peers would go on counting the node until it times out.
                if (sendsWills && Leaf(topic) == Topics.Status
                    && NodeMessages.ReadStatus(payload) is { Offline: false } status)
                {
                    await connection.PublishAsync(new(topic, Bytes.Of(StatusCodec.Will(status.Boot)), true), cancel);
                }

                if (!spared.Contains(Leaf(topic)))
                {
                    await connection.PublishAsync(new Message(topic, [], Retain: true), cancel);
                    cleared.Add(topic);
                }
            }

            if (!await connection.CatchUpAsync(swarm.Topics.Root, cancel))
            {
                throw swarm.NotAllowed();
            }
        }

        return cleared;

        string? IdOf(string topic) => swarm.Topics.Split(topic)?.Id;

        string? Leaf(string topic) => swarm.Topics.Split(topic)?.Leaf;

        void Note(Message message)
        {
            if (message.Payload.Length == 0)
            {
                kept.TryRemove(message.Topic, out _);
            }
            else if (message.Retain ? Leaf(message.Topic) is not null : Leaf(message.Topic) == Topics.Status)
            {
                kept[message.Topic] = message.Payload;
            }
        }
    }
}
