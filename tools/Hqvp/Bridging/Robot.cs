using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Bridging;

/// <summary>A robot that runs no node. It is in the swarm while it publishes its position.</summary>
/// <param name="sensors">What it carries, if anything.</param>
internal sealed class Robot(
    Agent agent, SwarmTopics topics, MqttSensors? sensors, Func<SwarmSetup?> setup, Action<string> warn) : Device(agent)
{
    /// <summary>Outlasts a hiccup of the Wi-Fi, since other robots stop avoiding one that has left.</summary>
    public const double DefaultPatience = 10;

    private readonly string _topic = topics.Node(agent.Id, SwarmTopics.PositionLeaf);
    private readonly double _patience = PeriodsToDie * agent.Every ?? DefaultPatience;
    private Point? _position;
    private double _heardAt;
    private bool _warned;

    /// <summary>Whether it counts as standing where the scenario says until its first position comes.</summary>
    public bool StartsInPlace { get; init; }

    public override IEnumerable<string> Topics => [_topic, .. sensors?.Topics ?? []];

    public override void Receive(Message message, Moment now)
    {
        sensors?.Receive(message, now);

        // A retained position is an old one, and the node ignores it too.
        if (message.Topic != _topic || message.Retain || message.Payload.Length == 0)
        {
            return;
        }

        if (NodeMessages.ReadPoint(message.Payload, setup(), out string? fault) is { } position)
        {
            (_position, _heardAt) = (position, now.Seconds);
        }
        else if (!_warned)
        {
            _warned = true;
            warn($"{Agent.Id}: no position in a message on {_topic}: {fault}.");
        }
    }

    public override DeviceState StateAt(Moment now)
    {
        string? absence = _position is null ? StartsInPlace ? null : $"no position on {_topic} yet"
            : now.Seconds - _heardAt >= _patience ? $"no position for {_patience} s"
            : null;
        return new(absence, sensors?.StateAt(now).Readings) { Position = _position };
    }
}
