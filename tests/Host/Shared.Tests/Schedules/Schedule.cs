using Hqvp.Cli.Wire;
using Hqvp.Protocol;
using Hqvp.Sensing;
using Hqvp.Tests.Sensing;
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

    /// <summary>How much longer than the cells the means may take to be right and complete.</summary>
    public const int MeanLagMillis = 15_000;

    // A board with less free heap than this can afford no role.
    private const int LeastBytesToLead = 7 * 1024;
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
    private readonly Dictionary<string, int> _freeHeaps = [];

    // For the heaps, the readings and the rooms, so that the schedules without them are not changed by their draws.
    private readonly Random _site;
    private SensingSwarm? _sensing;
    private string? _unfitLeader;

    public Schedule(int seed)
    {
        // Two generators with one seed would draw the same numbers.
        (_seed, _draw, _site) = (seed, new Random(HashOf(seed)), new Random(HashOf(~seed)));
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
        DrawRooms();
        DrawTraits();
        DrawHeaps();
        DrawReadings();
    }

    public IReadOnlyList<string> Log => _injector.Log;

    /// <summary>Adds to the log all that one board sends and receives, or with "all" every board.</summary>
    public void Trace(string id) =>
        _swarm.Boards.FindAll(board => id == "all" || board.Id == id).ForEach(board => board.Traced += _injector.Note);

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
        bool hasRanges = Has("ranges", _site.Next(8) == 0), hasRooms = Has("rooms", _site.Next(6) == 0);
        settings = hasRanges || hasRooms ? settings with { Reference = null, HasRanges = hasRanges } : settings;
        _ = Has("mean", settings.Reference is { AtMean: true });
        return settings with
        {
            Floor = Has("floor", _draw.Next(8) == 0 && !hasRooms) ? Swarms.RoomWithPillar(half) : null,
            Density = Has("density", _draw.Next(12) == 0) ? Swarms.TwoPeaks(half) : null,
        };
    }

    private void DrawRooms()
    {
        if (_swarm.Settings.HasRanges)
        {
            _swarm.Boards.ForEach(_injector.ChangeMetric);
        }

        if (_traits.Contains("rooms"))
        {
            _injector.ChangeRooms(Swarms.HalfSide(_swarm.Boards.Count));
        }
    }

    /// <summary>A small heap is a stock board's. With a tight one, a board can afford few roles or none.</summary>
    private void DrawHeaps()
    {
        int kind = _site.Next(16);
        if (!Has("small-heap", kind < 4) && !Has("tight-heap", kind == 4))
        {
            return;
        }

        _swarm.Boards.ForEach(board =>
            _freeHeaps[board.Id] = kind < 4 ? _site.Next(16_000, 20_000) : _site.Next(5000, 16_000));
        _swarm.OnBoot += board => board.Node!.SetHealth(_freeHeaps[board.Id], 0);
        _swarm.Broker.Published += (topic, payload, _) =>
        {
            string[] levels = topic.Split('/');
            bool leads = levels is [.., "round"] or [.., "all"] or [.., "group", _] && payload.Length > 0
                && !(levels.Contains("gather") && TallyCodec.Has(payload, TallyCodec.Gone | TallyCodec.NoLeader));
            _unfitLeader ??= leads && _freeHeaps[levels[4]] < LeastBytesToLead ? $"no heap to publish {topic}" : null;
        };
    }

    private void DrawReadings()
    {
        // A goal's note would hide that of a node that lacks the heap for the means.
        if (!Has("readings", _site.Next(6) == 0 && !(_traits.Contains("goals") && _traits.Contains("tight-heap"))))
        {
            return;
        }

        float DrawRain() => _site.Next(8) == 0 ? float.NaN : _site.Between(1, 9);
        void ChangeReading(SimulatedBoard board)
        {
            if (board.Node is not null)
            {
                board.Processor.Run(() => _sensing![board.Id].Report(new Reading("rain", DrawRain(), "mm")));
                board.Loop?.Wake();
            }
        }

        _sensing = new SensingSwarm(_swarm, _ => DrawRain());
        _injector.Add(ChangeReading);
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
        var watch = new PromiseWatch(_swarm, referee, _traits.Contains("goals"));

        // Where settings differ for good, the floor has no one mean.
        MeanWatch? means = _sensing is null || _ending == Ending.MissedWorkspace ? null : new(_sensing, watch);
        bool mustHeal = _ending != Ending.MissedWorkspace && !outcome.IsTooCrowded, hasNews = true;
        _swarm.Broker.Published += (topic, _, _) => hasNews |= topic.EndsWith("/outline", StringComparison.Ordinal)
            || topic.EndsWith("/status", StringComparison.Ordinal);

        long limit = outcome.IsSlowCrowd ? CrowdMillis
            : _ending == Ending.PowerCut && !outcome.Traits.Contains("100k", StringComparison.Ordinal) ? PowerCutMillis
            : HealingMillis;
        long start = _swarm.Now, wrongAt = start, meanWrongAt = start;
        string? fault = "", lateness = null;
        while (_swarm.Now < Math.Max(wrongAt, meanWrongAt) + StaysRightMillis
            || _swarm.Now < watch.DisturbedAt + CertainMillis + 1000)
        {
            _swarm.Run(StepMillis);
            StopGoalIfRestless(watch, start);
            bool allWell = watch.Look();
            if (mustHeal && (hasNews || !allWell || fault is not null))
            {
                fault = allWell ? referee.FindFault() : "";
                bool isExcused = _swarm.Settings.Reference is { AtMean: true } && SaysThatHeapIsLacking(referee);
                wrongAt = fault is null || isExcused ? wrongAt : _swarm.Now;
                hasNews = false;
            }

            means?.Look();
            if (mustHeal && means?.FaultyAt == _swarm.Now && !SaysThatHeapIsLacking(referee))
            {
                meanWrongAt = _swarm.Now;
            }

            outcome.MeanHealedMillis = means is null ? null : Math.Max(0, meanWrongAt - watch.DisturbedAt);
            outcome.WronglyCompleteMillis = means?.Worst.Millis;
            if (means?.Worst.Millis > CertainMillis)
            {
                return outcome.Fail($"complete for {means.Worst.Millis} ms and wrong: {means.Worst.What}");
            }

            if (outcome.MeanHealedMillis > limit + MeanLagMillis)
            {
                lateness ??= $"no right mean at {_swarm.Now} ms: {means!.Fault}";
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

        if ((lateness ?? _unfitLeader) is { } failure)
        {
            return outcome.Fail(failure);
        }

        return _swarm.FindMembers().FirstOrDefault(IsUnwell) is { Hosted: { } node } board
            ? outcome.Fail($"{board.Id} has {node.Faults} faults and dropped {node.Dropped} messages")
            : outcome;
    }

    private bool SaysThatHeapIsLacking(Referee referee) => _traits.Contains("tight-heap") && _swarm.FindMembers().Any(
        board => referee.TextOf(board.Id, Topics.Status).Contains("no node has the memory", StringComparison.Ordinal));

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

    // Amid faults an add-on's sound messages can count as dropped, as after a lost UNSUBSCRIBE.
    private bool IsUnwell(SimulatedBoard board) => board.Hosted!.Faults > 0
        || (board.Hosted.Dropped > (board.Loop?.Skipped ?? 0) && _sensing is null && !_traits.Contains("goals"));
}
