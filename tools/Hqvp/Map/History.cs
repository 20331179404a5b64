using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Map;

internal sealed record Sample(double Seconds, double Cost, double Spread);

/// <summary>
/// The plots' samples. They are kept here and not in the page, so that a page opened after a goal was set still shows
/// how the swarm got there.
/// </summary>
internal sealed class History(TimeProvider time)
{
    public const double KeptSeconds = 120;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);

    private readonly long _start = time.GetTimestamp();
    private volatile Sample[] _samples = [];
    private SwarmSnapshot? _measured;

    public double Seconds => time.GetElapsedTime(_start).TotalSeconds;

    /// <summary>Oldest first. A value holds until the next sample, so the first may be older than the rest.</summary>
    public IReadOnlyList<Sample> Samples => _samples;

    /// <summary>False while the swarm cannot be measured, so that the last sample no longer holds.</summary>
    public bool IsCurrent { get; private set; }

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
        if (!ReferenceEquals(swarm, _measured))
        {
            _measured = swarm;
            SwarmMeasures? measures = SwarmMeasures.Of(swarm);
            IsCurrent = measures is not null;
            if (measures is var (cost, spread)
                && (kept is not [.., var last] || (last.Cost, last.Spread) != (cost, spread)))
            {
                kept = [.. kept, new(now, cost, spread)];
            }
        }

        _samples = kept;
    }
}
