using Hqvp.Cli.Wire;
using Hqvp.Protocol;
using Hqvp.Tests.Simulation;
using Hqvp.Topology;

namespace Hqvp.Tests.Schedules;

internal enum Ending
{
    /// <summary>The faults stop.</summary>
    Calm,

    /// <summary>No other faults, but all power is cut and only some boards return.</summary>
    PowerCut,

    /// <summary>The faults stop, but for a board whose publishes are dropped.</summary>
    Muted,

    /// <summary>The faults stop, but one board is left with an older workspace. Not all can be certified.</summary>
    MissedWorkspace,
}

/// <summary>A swarm, its broker and its faults, all drawn from one seed.</summary>
internal sealed class Schedule
{
    // The times that docs/internals/healing.md promises, at the default heartbeat.
    public const int HealingMillis = 30_000;
    public const int PowerCutMillis = 20_000;
    public const int CertainMillis = 20_000;

    /// <summary>In place of the first two, for slow boards in a crowd. Most of it is spent computing.</summary>
    public const int CrowdMillis = 60_000;

    private const int FaultMillis = 25_000;
    private const int StepMillis = 50;
    private const int StaysRightMillis = 17_000;
    private const int GiveUpMillis = 150_000;
    private const int GoalMillis = 8000;

    private readonly int _seed;
    private readonly Random _draw;
    private readonly SimulatedSwarm _swarm;
    private readonly FaultInjector _injector;
    private readonly Ending _ending;
    private readonly List<string> _traits = [];

    public Schedule(int seed)
    {
        // Two generators with one seed would draw the same numbers.
        (_seed, _draw) = (seed, new Random(HashOf(seed)));
        _swarm = Swarms.Scatter(seed, CountFor(seed), DrawSettings(CountFor(seed)));
        _swarm.TickMillis = StepMillis;
        _injector = new FaultInjector(_swarm, random: _draw);
        _ending = _draw.Next(100) switch
        {
            < 12 => Ending.PowerCut,
            < 20 => Ending.Muted,
            < 26 => Ending.MissedWorkspace,
            _ => Ending.Calm,
        };
        DrawTraits();
    }

    public IReadOnlyList<string> Log => _injector.Log;

    /// <summary>Adds to the log all that one board sends and receives.</summary>
    public void Trace(string id) => _swarm.Boards.Single(board => board.Id == id).Traced += _injector.Note;

    /// <summary>Most swarms are small, because most faults need few nodes to show and a large swarm is slow.</summary>
    public static int CountFor(int seed) => seed % 2000 == 0 ? 240
        : seed % 1000 == 0 ? 160
        : seed % 250 == 0 ? 80
        : seed % 20 == 0 ? 24
        : 2 + (seed % 9);

    public Outcome Run()
    {
        var outcome = new Outcome(_seed, _swarm.Boards.Count, _ending, string.Join(' ', _traits));
        InjectFaults();
        _injector.Note("the faults have ended");
        return Watch(outcome);
    }

    private static int HashOf(int seed) => (int)((uint)seed * 2654435761u >> 1);

    private ReferenceAgent? DrawReference() => _draw.Next(3) switch
    {
        0 => null,
        1 => Swarms.MeanReference,
        _ => new ReferenceAgent(false, 0.5f, -0.3f, false, 0, false, 0),
    };

    private SettingsMessage DrawSettings(int count)
    {
        float half = Swarms.HalfSide(count);
        SettingsMessage settings = Swarms.Square(half) with { Reference = DrawReference() };
        _ = Has("mean", settings.Reference is { AtMean: true });
        return settings with
        {
            Floor = Has("floor", _draw.Next(8) == 0) ? Swarms.RoomWithPillar(half) : null,
            Density = Has("density", _draw.Next(12) == 0) ? Swarms.TwoPeaks(half) : null,
        };
    }

    private void DrawTraits()
    {
        if (Has("unordered", _draw.Next(4) == 0))
        {
            _swarm.RetainedLagMillis = 100;
        }

        int speeds = _draw.Next(10);
        if (Has("one-100k", speeds == 0))
        {
            _swarm.Boards[0].Processor.Speed = Processor.Esp32C3;
        }
        else if (Has("all-100k", speeds == 1) || Has("all-300k", speeds == 2))
        {
            _swarm.Boards.ForEach(board => board.Processor.Speed = speeds == 1 ? Processor.Esp32C3 : Processor.Esp32S3);
        }

        if (Has("goals", _draw.Next(16) == 0 && _swarm.Boards.Count <= 24))
        {
            _swarm.OnBoot = Swarms.AttachGoals;
            _swarm.PublishSettings(_swarm.Settings with { Goal = _draw.Next(2) == 0 ? Goal.Cover : Goal.Balance });
        }
    }

    private bool Has(string trait, bool drawn)
    {
        if (drawn)
        {
            _traits.Add(trait);
        }

        return drawn;
    }

    private void InjectFaults()
    {
        if (_ending == Ending.PowerCut)
        {
            _swarm.Run(1000 + _draw.Next(8000));
            _injector.CutAllPower(survivors: 1 + _draw.Next(_draw.Next(2) == 0 ? 3 : _swarm.Boards.Count));
            return;
        }

        _injector.Run(faults: _draw.Next(3, 16), FaultMillis);
        if (_ending == Ending.Muted)
        {
            _injector.MuteForGood();
        }
        else if (_ending == Ending.MissedWorkspace)
        {
            _injector.MissWorkspaceForGood();
        }
    }

    private Outcome Watch(Outcome outcome)
    {
        var referee = new Referee(_swarm);
        var watch = new PromiseWatch(_swarm, referee);
        bool mustHeal = _ending != Ending.MissedWorkspace && !outcome.IsTooCrowded, hasNews = true;
        _swarm.Broker.Published += (topic, _, _) => hasNews |= topic.EndsWith("/outline", StringComparison.Ordinal)
            || topic.EndsWith("/status", StringComparison.Ordinal);

        long limit = outcome.IsSlowCrowd ? CrowdMillis
            : _ending == Ending.PowerCut && !outcome.Traits.Contains("100k", StringComparison.Ordinal) ? PowerCutMillis
            : HealingMillis;
        long start = _swarm.Now, wrongAt = start;
        string? fault = "", lateness = null;
        while (_swarm.Now < Math.Max(wrongAt + StaysRightMillis, watch.DisturbedAt + CertainMillis + 1000))
        {
            _swarm.Run(StepMillis);
            StopGoalIfRestless(watch, start);
            bool allWell = watch.Look();
            if (mustHeal && (hasNews || !allWell || fault is not null))
            {
                fault = allWell ? referee.FindFault() : "";
                wrongAt = fault is null ? wrongAt : _swarm.Now;
                hasNews = false;
            }

            outcome.HealedMillis = Math.Max(0, wrongAt - watch.DisturbedAt);
            outcome.WronglyCertifiedMillis = watch.Worst.Millis;
            if (watch.Worst.Millis > CertainMillis)
            {
                return outcome.Fail($"certified for {watch.Worst.Millis} ms and wrong: {watch.Worst.What}");
            }

            // A late swarm runs on, so that the log says by how much.
            if (outcome.HealedMillis > limit || _swarm.Now > start + GiveUpMillis)
            {
                lateness ??= $"not healed at {_swarm.Now} ms: {referee.FindFault() ?? watch.Worst.What}";
            }

            if (_swarm.Now > start + GiveUpMillis)
            {
                break;
            }
        }

        if (lateness is not null)
        {
            return outcome.Fail(lateness);
        }

        return _swarm.FindMembers().FirstOrDefault(IsUnwell) is { Hosted: { } node } board
            ? outcome.Fail($"{board.Id} has {node.Faults} faults and dropped {node.Dropped} messages")
            : outcome;
    }

    // A goal may go on for minutes. Ending it is the last fault.
    private void StopGoalIfRestless(PromiseWatch watch, long start)
    {
        if (watch.DisturbedAt > start + GoalMillis && _swarm.Settings.Goal != Goal.None)
        {
            _injector.Note("the goal is switched off");
            _swarm.PublishSettings(_swarm.Settings with { Goal = Goal.None });
            watch.Disturb();
        }
    }

    // Amid faults a goal's sound messages can count as dropped, as after a lost UNSUBSCRIBE.
    private bool IsUnwell(SimulatedBoard board) => board.Hosted!.Faults > 0
        || (board.Hosted.Dropped > (board.Loop?.Shed ?? 0) && _swarm.OnBoot is null);
}
