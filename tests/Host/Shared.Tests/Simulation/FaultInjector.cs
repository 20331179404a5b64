using Hqvp.Cli.Wire;
using Hqvp.Geometry;
using Hqvp.Protocol;
using Hqvp.Topology;

namespace Hqvp.Tests.Simulation;

/// <summary>Puts a swarm through random faults.</summary>
internal sealed class FaultInjector
{
    private const int MaxDelayMillis = 3000;

    private readonly SimulatedSwarm _swarm;
    private readonly Random _random;
    private readonly bool _moves;
    private readonly List<(string Topic, byte[] Payload)> _history = [];
    private readonly List<Action<SimulatedBoard>> _faults;
    private long _end, _lastAt;

    /// <param name="moves">Whether boards are also carried about, and metrics and settings changed.</param>
    /// <param name="random">With a generator of their own, the faults stay the same when the node changes.</param>
    public FaultInjector(SimulatedSwarm swarm, bool moves = true, Random? random = null)
    {
        (_swarm, _random, _moves) = (swarm, random ?? swarm.Random, moves);
        swarm.Broker.Published += (topic, payload, retain) =>
        {
            if (retain && payload.Length > 0 && IsRecord(topic))
            {
                _history.Add((topic, payload));
            }
        };
        _faults =
        [
            LosePower, Reboot, DropConnection, Partition, MuteForAWhile, DeafenForAWhile, RestartBroker,
            ReviveStaleRecord, ChangeWeather,
        ];
        if (moves)
        {
            _faults.AddRange([Move, Move, ChangeMetric, ChangeSettings, ChangeWorkspace, KillMany]);
        }
    }

    /// <summary>What was done and when, for the message of a failed test.</summary>
    public List<string> Log { get; } = [];

    /// <summary>Draws one more kind of fault.</summary>
    public void Add(Action<SimulatedBoard> fault) => _faults.Add(fault);

    /// <summary>Gives a board a metric that goes with the swarm's settings.</summary>
    public void ChangeMetric(SimulatedBoard board)
    {
        float Range() => MathF.Pow(_random.Between(0.7f, 3), -2);
        board.SetMetric(_swarm.Settings.HasRanges
            ? Metric.FromAxes(Range(), Range(), _random.Between(0, 180), 0)
            : Metric.FromAxes(
                _random.Between(4, 10), _random.Between(1, 4), _random.Between(0, 180), _random.Between(-2, 2)));
    }

    /// <summary>Cuts a square into up to 20 rooms, and leaves some out.</summary>
    public void ChangeRooms(float half)
    {
        RoomMessage[] grid = Swarms.GridOfRooms(half, _random.Next(1, 6), _random.Next(1, 5));
        _swarm.PublishRooms([.. grid.Where((_, number) => number == 0 || _random.Next(10) > 0)]);
        Log.Add($"  {_swarm.Rooms.Length} rooms");
    }

    /// <summary>
    /// Runs the swarm through some faults, and returns the moment that the last has ended: nothing is delayed any
    /// more, and every board that is on is connected. Some boards stay off, but never the first.
    /// </summary>
    public void Run(int faults, int millis)
    {
        _end = _swarm.Now + millis;
        for (int i = 0; i < faults; i++)
        {
            Later(millis, () =>
            {
                SimulatedBoard board = _swarm.Boards[_random.Next(_swarm.Boards.Count)];
                Action<SimulatedBoard> fault = _faults[_random.Next(_faults.Count)];
                Note($"{fault.Method.Name} {board.Id}");
                fault(board);
            });
        }

        while (_swarm.Now < _lastAt)
        {
            _swarm.Run(_lastAt - _swarm.Now);
        }

        _swarm.Weather = new Weather();
        _swarm.Boards[0].PowerOn();
        if (_swarm.SettingsSoFar.Count > 1)
        {
            // Nodes may not publish settings, so only a tool can give them back to a broker that has lost them.
            _swarm.PublishSettings(_swarm.Settings);
        }

        _swarm.Run(Math.Max(0, _swarm.StraysUntil - _swarm.Now));
    }

    /// <summary>
    /// Everything loses power. The broker comes back with its retained messages and sends no wills, and only some
    /// boards return. This returns when the last of them has connected.
    /// </summary>
    public void CutAllPower(int survivors)
    {
        Note($"CutAllPower, and {survivors} return");
        _swarm.Boards.ForEach(board => board.PowerOff(willAfterMillis: null));
        foreach (SimulatedBoard board in _random.GetItems([.. _swarm.Boards], survivors))
        {
            _swarm.Run(_random.Next(3000 / survivors));
            board.PowerOn();
        }
    }

    /// <summary>The broker drops all that one board publishes, from now on.</summary>
    public void MuteForGood()
    {
        SimulatedBoard board = _random.GetItems(_swarm.FindMembers(), 1)[0];
        Note($"MuteForGood {board.Id}");
        board.IsMuted = true;
    }

    /// <summary>One board is away while the workspace changes, and the broker loses the settings meanwhile.</summary>
    public void MissWorkspaceForGood()
    {
        SimulatedBoard board = _random.GetItems(_swarm.FindMembers(), 1)[0];
        Note($"MissWorkspaceForGood {board.Id}");
        board.Disconnect();
        ChangeWorkspace(board);
        _swarm.Run(100 + _random.Next(5000));
        _swarm.Broker.Publish(SimulatedSwarm.Root + Topics.Settings, [], retain: true);
        board.Connect();
    }

    public void Note(string text) => Log.Add($"{_swarm.Now} ms: {text}");

    private static bool IsRecord(string topic) =>
        topic.StartsWith(SimulatedSwarm.Root + Topics.Nodes, StringComparison.Ordinal)
        && topic.AsSpan(topic.LastIndexOf('/') + 1) is not ("status" or "cell" or "outline" or "health");

    private void LosePower(SimulatedBoard board) => board.PowerOff(AnyWill());

    private void KillMany(SimulatedBoard spared)
    {
        double share = _random.Between(0.4f, 1);
        foreach (SimulatedBoard board in _swarm.Boards.Where(b => b != spared && _random.NextDouble() < share))
        {
            board.PowerOff(willAfterMillis: null);
        }
    }

    private void Reboot(SimulatedBoard board)
    {
        board.PowerOff(AnyWill());
        if (_moves && _random.Next(2) == 0)
        {
            Move(board);
        }

        bool sameBootId = _random.Next(4) == 0;
        Log.Add(sameBootId ? "  with the same boot id" : "  with a new boot id");
        Later(3000, () => board.PowerOn(sameBootId));
    }

    private void DropConnection(SimulatedBoard board)
    {
        board.Disconnect(AnyWill());
        Later(5000, board.Connect);
    }

    private void Partition(SimulatedBoard first)
    {
        SimulatedBoard[] side = [first, .. _swarm.Boards.Where(_ => _random.Next(3) == 0)];
        Array.ForEach(side, board => board.IsCutOff = true);
        Later(20_000, () => Array.ForEach(side, board => board.IsCutOff = false));
    }

    private void MuteForAWhile(SimulatedBoard board)
    {
        board.IsMuted = true;
        Later(20_000, () => board.IsMuted = false);
    }

    private void DeafenForAWhile(SimulatedBoard board)
    {
        board.IsDeaf = true;
        Later(20_000, () => board.IsDeaf = false);
    }

    private void RestartBroker(SimulatedBoard unused)
    {
        foreach (SimulatedBoard board in _swarm.Boards)
        {
            board.Disconnect(willAfterMillis: null);
            Later(6000, board.Connect);
        }

        if (_random.Next(2) == 0)
        {
            Log.Add("  without its retained messages");
            _swarm.Broker.ForgetRetained();
        }
    }

    private void ReviveStaleRecord(SimulatedBoard unused)
    {
        if (_history.Count > 0)
        {
            (string topic, byte[] payload) = _history[(int)(_random.NextDouble() * _history.Count)];
            Log.Add("  " + topic);
            _swarm.Broker.Publish(topic, payload, true);
        }
    }

    private void ChangeWeather(SimulatedBoard unused)
    {
        _swarm.Weather = new Weather(
            Loss: _random.Next(3) * 0.15,
            Repetition: _random.Next(2) * 0.2,
            Lateness: _random.Next(3) * 0.2,
            MaxDelayMillis);
        Log.Add("  " + _swarm.Weather);
        Later(20_000, () => _swarm.Weather = new Weather());
    }

    private void Move(SimulatedBoard board)
    {
        // Now and then a little outside the workspace.
        float reach = 1.04f * Swarms.HalfSide(_swarm.Boards.Count);
        board.MoveTo(_random.Between(-reach, reach), _random.Between(-reach, reach));
    }

    private void ChangeSettings(SimulatedBoard unused)
    {
        // Ranges go with no reference agent, and rooms only with one that is fixed.
        ReferenceAgent? reference = _swarm.Settings.HasRanges ? null
            : _swarm.Rooms is [] ? Swarms.MeanReference
            : new ReferenceAgent(false, 0.5f, -0.3f, true, 0.5f, true, 0);
        _swarm.PublishSettings(_swarm.Settings with
        {
            Reference = _random.Next(2) == 0 ? null : reference,
            Goal = (Goal)_random.Next(3),
            StepSize = _random.Between(1, 2),
        });
        Log.Add($"  {_swarm.Settings.Goal}, {(_swarm.Settings.Reference is null ? "no" : "a")} reference");
    }

    // Every wall moves, and so every tile does.
    private void ChangeWorkspace(SimulatedBoard unused)
    {
        float half = Swarms.HalfSide(_swarm.Boards.Count);
        if (_swarm.Rooms is not [])
        {
            ChangeRooms(half * _random.Between(0.7f, 1));
            return;
        }

        float Wall() => half * _random.Between(0.8f, 2.5f);
        (float left, float bottom, float right, float top) = (-Wall(), -Wall(), Wall(), Wall());
        _swarm.PublishSettings(_swarm.Settings with
        {
            Corners = [left, bottom, right, bottom, right, top, left, top],
            Floor = _swarm.Settings.Floor is null ? null : Swarms.RoomWithPillar(0.8f * half),
        });
    }

    /// <summary>At once, late, or never.</summary>
    private int? AnyWill() => _random.Next(3) switch { 0 => 0, 1 => Within(8000), _ => null };

    private void Later(int maxMillis, Action action) => _swarm.After(Within(maxMillis), action);

    private int Within(int maxMillis)
    {
        int millis = (int)Math.Min(_random.Next(maxMillis), _end - _swarm.Now);
        _lastAt = Math.Max(_lastAt, _swarm.Now + millis);
        return millis;
    }
}
