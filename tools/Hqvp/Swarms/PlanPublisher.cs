using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Wire;

namespace Hqvp.Cli.Swarms;

/// <summary>Replaces the rooms that a broker retains for a swarm.</summary>
internal static class PlanPublisher
{
    /// <summary>The new plan goes before the settings that name it, and the rest of the old one after them.</summary>
    /// <param name="settings">Null, or with no rooms, to clear the plan.</param>
    public static async Task ReplaceAsync(
        SwarmClient swarm, SettingsMessage? settings, Func<Task> publishSettings, CancellationToken cancel)
    {
        string root = swarm.Topics.Root;
        Message[] plan = settings is not { Rooms.Count: > 0 } ? [] :
        [
            .. PlanMessages.Of(settings.Corners, settings.Rooms, settings.Density).Retained
                .Select(part => new Message(root + part.Topic, part.Payload, Retain: true)),
        ];
        RetainedTopics held = new(swarm);
        using BrokerConnection connection = await held.ListenAsync([swarm.Topics.Plan], cancel);
        await held.PublishAsync(connection, plan, root, cancel);
        await publishSettings();
        await held.ClearAsync(connection, held.Topics.Except(plan.Select(part => part.Topic)), root, cancel);
    }
}
