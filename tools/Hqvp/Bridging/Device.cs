using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Bridging;

/// <summary>What a device's node should be doing.</summary>
/// <param name="Absence">Why the agent is not in the swarm; null while it is.</param>
/// <param name="Readings">Its fresh values; null for a device that measures nothing.</param>
internal sealed record DeviceState(string? Absence, IReadOnlyDictionary<string, Reading>? Readings = null)
{
    /// <summary>Where a robot last said it was.</summary>
    public Point? Position { get; init; }
}

/// <summary>
/// Something that talks MQTT and runs no node: other makers' sensors, a robot or a sleeping board. It follows the
/// messages and the time that it is handed, and does no I/O.
/// </summary>
internal abstract class Device(Agent agent)
{
    /// <summary>A device that reports regularly is dead after this many periods of silence.</summary>
    protected const double PeriodsToDie = 2.5;

    public Agent Agent { get; } = agent;

    public abstract IEnumerable<string> Topics { get; }

    /// <summary>Whether an agent's node is hqvp's to run.</summary>
    public static bool IsNeededBy(Agent agent) => agent.Sleep || agent.Robot || agent.HasMqttSensors;

    /// <param name="warn">Is given a sentence about a message that cannot be used.</param>
    /// <param name="startsInPlace">Whether a robot joins before its first position has come.</param>
    public static Device For(
        Agent agent, SwarmTopics topics, Func<SwarmSetup?> setup, Action<string> warn, bool startsInPlace = false)
    {
        MqttSensors? sensors = agent.HasMqttSensors ? new(agent, warn) : null;
        return agent.Sleep ? new SleepingBoard(agent, topics, warn)
            : agent.Robot ? new Robot(agent, topics, sensors, setup, warn) { StartsInPlace = startsInPlace }
            : sensors!;
    }

    /// <summary>Takes a message on one of <see cref="Topics"/>.</summary>
    public abstract void Receive(Message message, Moment now);

    public abstract DeviceState StateAt(Moment now);
}

/// <param name="Seconds">On a clock that is never set, for ages.</param>
/// <param name="Date">For comparing with a device's own clock.</param>
internal readonly record struct Moment(double Seconds, DateTimeOffset Date)
{
    public static Moment Of(TimeProvider clock) =>
        new((double)clock.GetTimestamp() / clock.TimestampFrequency, clock.GetUtcNow());
}
