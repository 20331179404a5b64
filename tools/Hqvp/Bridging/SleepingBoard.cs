using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Bridging;

/// <summary>A board that wakes only to publish a report. It is in the swarm until it misses two and a half.</summary>
internal sealed class SleepingBoard(Agent agent, SwarmTopics topics, Action<string> warn) : Device(agent)
{
    private readonly string _topic = topics.Node(agent.Id, SleepReport.Leaf);
    private readonly Repeats _repeats = new();
    private SleepReport? _report;
    private double _reportedAt;
    private bool _warned;

    public override IEnumerable<string> Topics => [_topic];

    public override void Receive(Message message, Moment now)
    {
        if (_repeats.Note(message))
        {
            return;
        }

        if (SleepReport.Read(message.Payload) is { } report)
        {
            // A retained report with no date is of unknown age, and is given the benefit of the doubt once.
            double age = message.Retain && report.Time is { } time ? Math.Max(0, (now.Date - time).TotalSeconds) : 0;
            (_report, _reportedAt) = (report, now.Seconds - age);
        }
        else if (message.Payload.Length == 0)
        {
            _report = null;
        }
        else if (!_warned)
        {
            _warned = true;
            warn($"{Agent.Id}: a message on {_topic} is no report.");
        }
    }

    public override DeviceState StateAt(Moment now) =>
        _report is null ? new($"no report on {_topic} yet", ReadingMessages.None)
        : PeriodsToDie * _report.Every is var patience && now.Seconds - _reportedAt >= patience
            ? new($"no report for {patience} s", ReadingMessages.None)
        : new(null, _report.Readings);
}
