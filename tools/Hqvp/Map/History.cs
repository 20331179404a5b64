using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Map;

internal sealed record Sample(double Seconds, double Cost, double Spread)
{
    /// <summary>A value holds until the next sample, so null unless there is a new one.</summary>
    public static Sample? IfChanged(Sample? last, double seconds, SwarmMeasures? measures) =>
        measures is var (cost, spread) && (last?.Cost, last?.Spread) != (cost, spread)
            ? new(seconds, cost, spread)
            : null;
}

/// <param name="Seconds">The present, on the samples' clock.</param>
/// <param name="Samples">Oldest first. The first may be older than the plots show.</param>
/// <param name="IsCurrent">False while the swarm cannot be measured, so that the last sample no longer holds.</param>
internal sealed record Plots(double Seconds, IReadOnlyList<Sample> Samples, bool IsCurrent);

/// <summary>
/// A live swarm's samples. They are kept here and not in the page, so that a page opened after a goal was set still
/// shows how the swarm got there.
/// </summary>
internal sealed class History(TimeProvider time)
{
    public const double KeptSeconds = 120;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);

    private readonly long _start = time.GetTimestamp();
    private readonly LastMeasures _measures = new();
    private volatile Sample[] _samples = [];
    private volatile bool _isCurrent;

    public Plots Plots => new(Seconds, _samples, _isCurrent);

    private double Seconds => time.GetElapsedTime(_start).TotalSeconds;

    public async Task RecordAsync(ILiveSwarm swarm, CancellationToken stop)
    {
        using PeriodicTimer timer = new(Interval, time);
        await using CancellationTokenRegistration ending = stop.Register(timer.Dispose);
        while (await timer.WaitForNextTickAsync(CancellationToken.None))
        {
            Record(swarm.Snapshot);
        }
    }

    public void Record(SwarmSnapshot swarm)
    {
        double now = Seconds;
        Sample[] kept = _samples[Math.Max(0, Array.FindLastIndex(_samples, old => old.Seconds < now - KeptSeconds))..];
        SwarmMeasures? measures = _measures.Of(swarm);
        _samples = Sample.IfChanged(kept.LastOrDefault(), now, measures) is { } sample ? [.. kept, sample] : kept;
        _isCurrent = measures is not null;
    }
}
