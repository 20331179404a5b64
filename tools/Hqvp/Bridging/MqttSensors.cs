using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Bridging;

/// <summary>An agent's sensors of the type mqtt. It is in the swarm while one of their values is fresh.</summary>
internal sealed class MqttSensors : Device
{
    /// <summary>Long enough for a battery device that reports hourly to lose a message.</summary>
    public const double DefaultLifetime = PeriodsToDie * 3600;

    private readonly SensorFeed[] _feeds;

    public MqttSensors(Agent agent, Action<string> warn)
        : base(agent)
    {
        // One device often has several sensors, and people name its availability topic once.
        string? shared = agent.Sensors.Select(sensor => sensor.Availability).OfType<string>().Distinct().ToList()
            is [string only] ? only : null;
        _feeds =
        [
            .. agent.Sensors.Select(sensor => new SensorFeed(
                sensor with
                {
                    Availability = sensor.Availability ?? shared,
                    Lifetime = sensor.Lifetime ?? PeriodsToDie * agent.Every ?? DefaultLifetime,
                },
                fault => warn($"{agent.Id}: {fault}"))),
        ];
    }

    public override IEnumerable<string> Topics =>
        _feeds.SelectMany(feed => new[] { feed.Sensor.Topic, feed.Sensor.Availability }).OfType<string>().Distinct();

    public override void Receive(Message message, Moment now) =>
        Array.ForEach(_feeds, feed => feed.Receive(message, now.Seconds));

    public override DeviceState StateAt(Moment now)
    {
        Dictionary<string, Reading> fresh = _feeds.Where(feed => feed.IsFreshAt(now.Seconds))
            .ToDictionary(feed => feed.Sensor.Name!, feed => new Reading(feed.Value, feed.Sensor.Unit ?? "", false));
        return new(fresh.Count > 0 ? null : (_feeds.FirstOrDefault(feed => feed.WasHeard) ?? _feeds[0]).Absence, fresh);
    }
}
