using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Recording;

/// <summary>A recorded swarm at one time. It moves on by feeding the file to a live swarm's view.</summary>
internal sealed class RunCursor
{
    private readonly RunFile _run;
    private readonly RecordedClock _clock;
    private readonly SwarmView _view;
    private readonly IEnumerator<RunEntry> _entries;
    private RunEntry? _next;

    public RunCursor(RunFile run, double seconds)
        : this(run, run.Start, 0, clock => run.NewView(clock)) => AdvanceTo(seconds);

    private RunCursor(RunFile run, long offset, double seconds, Func<TimeProvider, SwarmView> makeView)
    {
        (_run, _clock) = (run, new(run.Header.Started) { Seconds = seconds });
        _view = makeView(_clock);
        _entries = run.ReadFrom(offset).GetEnumerator();
        Fetch();
    }

    public SwarmSnapshot Snapshot => _view.Snapshot;

    public double Seconds => _clock.Seconds;

    /// <summary>Where the next line of the file begins.</summary>
    public long Offset => _next?.Offset ?? long.MaxValue;

    /// <summary>The time of the next line; null at the end.</summary>
    public double? NextSeconds => _next?.Seconds;

    /// <summary>When a node or a mean times out unless a line comes first; null if none would.</summary>
    public double? TimeOutSeconds => Seconds + _view.UntilTimeOut?.TotalSeconds;

    public RunCursor Copy() => new(_run, Offset, Seconds, _view.Copy);

    public void AdvanceTo(double seconds)
    {
        for (; _next is { } entry && entry.Seconds <= seconds; Fetch())
        {
            _clock.Seconds = Math.Max(_clock.Seconds, entry.Seconds);
            _view.Apply(entry.Input);
        }

        _clock.Seconds = Math.Max(_clock.Seconds, seconds);
    }

    private void Fetch() => _next = _entries.MoveNext() ? _entries.Current : null;

    private sealed class RecordedClock(DateTimeOffset started) : TimeProvider
    {
        public double Seconds { get; set; }

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => (long)Math.Round(Seconds * TimeSpan.TicksPerSecond);

        public override DateTimeOffset GetUtcNow() => started.ToUniversalTime().AddTicks(GetTimestamp());
    }
}
