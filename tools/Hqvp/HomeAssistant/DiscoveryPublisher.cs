using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.HomeAssistant;

/// <summary>Brings the discovery messages that a broker retains into line with a swarm.</summary>
internal sealed class DiscoveryPublisher(SwarmClient swarm, string prefix)
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(2);

    private readonly Discovery _discovery = new(prefix, swarm.Topics);
    private readonly RetainedTopics _held = new(swarm);

    /// <summary>Returns how many entities the swarm has, and how many others were removed.</summary>
    /// <param name="remove">Whether to take them all out.</param>
    public async Task<(int Published, int Removed)> PublishOnceAsync(bool remove, CancellationToken cancel)
    {
        using BrokerConnection connection = await OpenAsync(cancel);
        SwarmSnapshot now = swarm.View.Snapshot;
        Message[] entities = remove ? [] : Describe(now, keepsAlarms: false);
        return (entities.Length, await PublishAsync(connection, entities, remove ? null : now, cancel));
    }

    /// <summary>Follows the swarm's nodes, readings and rooms until <paramref name="stop"/>.</summary>
    /// <param name="keepsAlarms">Whether this process publishes the swarm's <see cref="Alarms"/>.</param>
    public Task KeepCurrentAsync(bool keepsAlarms, Action<string> warn, CancellationToken stop)
    {
        string? warned = null;
        return Reconnection.RunAsync(null, OpenAsync, ServeAsync, stop);

        async Task ServeAsync(BrokerConnection connection, CancellationToken cancel)
        {
            for (string described = ""; !connection.Closed.IsCompleted; await Task.Delay(Period, cancel))
            {
                if (swarm.View.Snapshot is not { Connected: true, Settings: not null } now
                    || Discovery.Fingerprint(now) is var fingerprint && fingerprint == described)
                {
                    continue;
                }

                try
                {
                    await PublishAsync(connection, Describe(now, keepsAlarms), now, cancel);
                    described = fingerprint;
                }
                catch (RunFailedException refusal) when (!refusal.IsTransient && refusal.Message != warned)
                {
                    warn($"Home Assistant was not told of the swarm. {warned = refusal.Message}");
                }
            }
        }
    }

    private Message[] Describe(SwarmSnapshot now, bool keepsAlarms)
    {
        bool hasAlarms = keepsAlarms || Alarms.AreKept(_held[swarm.Topics.Alarms]);
        return [.. _discovery.Describe(now, swarm.RequireSettings().Encode(), swarm.View.Heartbeat, hasAlarms)];
    }

    private Task<BrokerConnection> OpenAsync(CancellationToken cancel) =>
        _held.ListenAsync([_discovery.Filter, swarm.Topics.Alarms], cancel);

    /// <summary>Returns how many entities it removed: the retired ones, or with no swarm all.</summary>
    private async Task<int> PublishAsync(
        BrokerConnection connection, Message[] entities, SwarmSnapshot? now, CancellationToken cancel)
    {
        Func<string, bool> isRetired = now is null ? _ => true : Discovery.RetiredFrom(now);
        string[] removed = [.. _held.Topics.Where(topic => topic != swarm.Topics.Alarms && isRetired(topic))];
        await _held.ClearAsync(connection, removed, $"{prefix}/", cancel);
        await _held.PublishAsync(connection, entities, $"{prefix}/", cancel);
        return removed.Length;
    }
}
