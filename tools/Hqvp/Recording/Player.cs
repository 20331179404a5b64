using Hqvp.Cli.Map;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Recording;

/// <summary>Plays a recording to the map, which sees it as a swarm that takes no commands.</summary>
internal sealed class Player : ILiveSwarm, IPlayback
{
    private const double GreatestSpeed = 3600;

    private readonly Lock _lock = new();
    private readonly RunFile _run;
    private readonly TimeProvider _clock;
    private readonly Bookmarks _bookmarks;
    private readonly RecordedPlots _plots;
    private RunCursor _cursor;
    private long _movedAt;
    private bool _playing;
    private double _speed = 1;

    public Player(RunFile run, TimeProvider clock)
    {
        (_run, _clock, _bookmarks) = (run, clock, new(run));
        (_plots, _cursor) = (new(_bookmarks, run.Seconds), _bookmarks.Move(null, 0));
    }

    public SwarmSnapshot Snapshot
    {
        get
        {
            lock (_lock)
            {
                CatchUp();
                return _cursor.Snapshot;
            }
        }
    }

    public Moment Moment
    {
        get
        {
            lock (_lock)
            {
                CatchUp();
                DateTimeOffset started = _run.Header.Started;
                return new(_cursor.Snapshot, _plots.Until(_cursor), started.AddSeconds(_cursor.Seconds))
                {
                    Playback = new(started, _cursor.Seconds, _run.Seconds, _playing, _speed),
                };
            }
        }
    }

    public void Control(bool? playing, double? seconds, double? speed)
    {
        if (speed is not (null or (> 0 and <= GreatestSpeed)))
        {
            throw new BadInputException($"The speed must be above 0 and at most {GreatestSpeed}.");
        }

        lock (_lock)
        {
            CatchUp();
            bool again = playing == true && _cursor.Seconds >= _run.Seconds;
            MoveTo(seconds ?? (again ? 0 : _cursor.Seconds));
            (_playing, _speed, _movedAt) = (playing ?? _playing, speed ?? _speed, _clock.GetTimestamp());
        }
    }

    public Task SetNodeAsync(string id, NodeChange change, CancellationToken cancel) => throw Refusal();

    public Task SetGoalAsync(string goal, CancellationToken cancel) => throw Refusal();

    public Task SetPowerAsync(string id, bool on, CancellationToken cancel) => throw Refusal();

    public Task<string> PublishEventAsync(double x, double y, CancellationToken cancel) => throw Refusal();

    private static BadInputException Refusal() => new("This is a recording, so it takes no commands.");

    private void CatchUp()
    {
        if (_playing)
        {
            MoveTo(_cursor.Seconds + _speed * _clock.GetElapsedTime(_movedAt).TotalSeconds);
            _playing = _cursor.Seconds < _run.Seconds;
        }

        // Taken after the move, so that a slow disk slows the playing instead of making each step longer.
        _movedAt = _clock.GetTimestamp();
    }

    private void MoveTo(double seconds) => _cursor = _bookmarks.Move(_cursor, Math.Clamp(seconds, 0, _run.Seconds));
}
