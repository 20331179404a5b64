using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Map;

/// <summary>Everything that the map shows at one time.</summary>
internal sealed record Moment(SwarmSnapshot Swarm, Plots Plots, DateTimeOffset Time)
{
    public PlaybackView? Playback { get; init; }

    public DrawingView? Drawing { get; init; }
}

/// <param name="Run">Another each time that hqvp is started.</param>
/// <param name="Seconds">The time since the map or the recording started, on the samples' clock.</param>
/// <param name="Nodes">Those that changed since the last frame; in the first frame, all.</param>
/// <param name="Samples">Those that are new; in a replay, all.</param>
/// <param name="OldestSample">The page forgets samples from before this time.</param>
internal sealed record Frame(
    string Run,
    DateTimeOffset Time,
    double Seconds,
    SwarmOverview Swarm,
    IReadOnlyList<NodeView> Nodes,
    IReadOnlyList<string> Removed,
    IReadOnlyList<Sample> Samples,
    double OldestSample,
    bool Measuring,
    PlaybackView? Playback,
    DrawingView? Drawing);

/// <summary>The frames of one page, each holding what that page has not been sent yet.</summary>
internal sealed class FrameSequence(string run, NodeViews views, TimeProvider clock)
{
    // Frames with no news move the plots on, and tell the page that hqvp is alive.
    private const double LongestSilenceSeconds = 0.5;

    private SwarmSnapshot? _sentSwarm;
    private Dictionary<string, NodeView> _sentNodes = [];
    private (PlaybackView?, DrawingView?) _sentMode;
    private double _sentSample = -1;
    private long _sentAt;

    /// <summary>Null while there is nothing to tell.</summary>
    public Frame? Next(Moment moment)
    {
        (SwarmSnapshot swarm, (double seconds, IReadOnlyList<Sample> samples, bool isCurrent), _) = moment;
        PlaybackView? playback = moment.Playback;
        if (ReferenceEquals(swarm, _sentSwarm) && (playback, moment.Drawing) == _sentMode
            && clock.GetElapsedTime(_sentAt).TotalSeconds < LongestSilenceSeconds)
        {
            return null;
        }

        Dictionary<string, NodeView> nodes = views.Of(swarm).ToDictionary(node => node.Id);
        Frame frame = new(
            run,
            moment.Time,
            seconds,
            new SwarmOverview(swarm, moment.Time),
            [.. nodes.Values.Where(node => !ReferenceEquals(node, _sentNodes.GetValueOrDefault(node.Id)))],
            [.. _sentNodes.Keys.Except(nodes.Keys)],
            [.. samples.Where(sample => playback is not null || sample.Seconds > _sentSample)],
            samples.Count > 0 ? samples[0].Seconds : 0,
            isCurrent,
            playback,
            moment.Drawing);
        (_sentSwarm, _sentNodes, _sentMode) = (swarm, nodes, (playback, moment.Drawing));
        _sentAt = clock.GetTimestamp();
        _sentSample = samples.Count > 0 ? samples[^1].Seconds : _sentSample;
        return frame;
    }
}
