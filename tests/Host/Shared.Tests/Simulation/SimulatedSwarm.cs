using System.Text;
using Hqvp.Cli.Wire;
using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;
using Hqvp.Topology;

namespace Hqvp.Tests.Simulation;

/// <summary>What the network does to each message: the chances that it is lost, repeated or held back.</summary>
internal sealed record Weather(double Loss = 0, double Repetition = 0, double Lateness = 0, int MaxDelayMillis = 0);

/// <summary>Real nodes round an in-memory broker, in virtual time. The same seed gives the same run.</summary>
internal sealed class SimulatedSwarm : IClock
{
    public const string Name = "sim";
    public const string Root = "hqvp/v1/" + Name + "/";

    private readonly PriorityQueue<Action, (long Time, long Order)> _events = new();
    private readonly int _clockStart;
    private PlanMessages? _plan;
    private long _order;
    private long _nextTick;
    private double _busyUntil;

    public SimulatedSwarm(int seed, SettingsMessage settings)
    {
        Random = new Random(seed);

        // Every run takes the clock through its wrap-around in its first minute.
        _clockStart = int.MaxValue - Random.Next(60_000);
        PublishSettings(settings);
        FirstSettings = SettingsInForce;
    }

    public Random Random { get; }

    public SimulatedBroker Broker { get; } = new();

    public List<SimulatedBoard> Boards { get; } = [];

    /// <summary>The nodes of the boards that are on.</summary>
    public IEnumerable<Node> Nodes => Boards.Select(board => board.Node).OfType<Node>();

    public SettingsMessage Settings { get; private set; }

    /// <summary><see cref="Settings"/> as a node reads them.</summary>
    public SwarmSettings SettingsInForce { get; private set; }

    public SwarmSettings FirstSettings { get; }

    /// <summary>The settings in each room, in the order of the plan; none on an open floor.</summary>
    public SwarmSettings[] Rooms { get; private set; } = [];

    /// <summary>All settings that have been published, by digest. A node that missed a change has older ones.</summary>
    public Dictionary<int, SettingsMessage> SettingsSoFar { get; } = [];

    /// <summary>The speed of the boards that are added from now on.</summary>
    public int Speed { get; set; } = Processor.Desktop;

    /// <summary>
    /// The most by which a retained message follows its SUBSCRIBE. If positive, they come in any order, and later
    /// messages overtake them.
    /// </summary>
    public int RetainedLagMillis { get; set; }

    /// <summary>When the last packet that the weather has held back or repeated arrives.</summary>
    public long StraysUntil { get; private set; }

    /// <summary>Called at each power-up, before the node connects: the place to attach add-ons.</summary>
    public Action<SimulatedBoard>? OnBoot { get; set; }

    public Weather Weather { get; set; } = new();

    /// <summary>One way, between a board and the broker.</summary>
    public int LatencyMillis { get; init; } = 5;

    /// <summary>How many packets a second the broker can take and send; the rest queue up.</summary>
    public double Throughput { get; set; } = double.PositiveInfinity;

    /// <summary>How long a packet sent now would wait in that queue.</summary>
    public int BacklogMillis => (int)Math.Max(0, _busyUntil - Now);

    /// <summary>How often nodes at desktop speed are ticked.</summary>
    public int TickMillis { get; set; } = 20;

    public long Now { get; private set; }

    public int Milliseconds => unchecked((int)(_clockStart + Now));

    public static string TopicOf(string id, string leaf) => $"{Root}node/{id}/{leaf}";

    /// <summary>Adds a board that powers up now, or at a random moment of the time given.</summary>
    public SimulatedBoard Add(string id, float x, float y, Metric? metric = null, int withinMillis = 0)
    {
        var board = new SimulatedBoard(this, id, x, y, metric ?? new Metric(1, 0, 1, 0));
        Boards.Add(board);
        if (withinMillis == 0)
        {
            board.PowerOn();
        }
        else
        {
            After(Random.Next(withinMillis), () => board.PowerOn());
        }

        return board;
    }

    /// <summary>The boards that are on and may publish: those that divide the workspace.</summary>
    public SimulatedBoard[] FindMembers() => [.. Boards.Where(board => board is { Hosted: not null, IsMuted: false })];

    /// <summary>The boards whose total is retained on a topic.</summary>
    public SimulatedBoard[] LeadersOf(string leaf) =>
        [.. Boards.Where(board => Broker.RetainedOn(TopicOf(board.Id, leaf)) is not null)];

    public void PublishSettings(SettingsMessage settings)
    {
        (Settings, SettingsInForce) = (settings, settings.ToSettings());
        SettingsSoFar[SettingsInForce.Digest] = settings;
        Rooms = settings.Plan is null ? [] : [.. _plan!.Rooms.Values.Select(SettingsInForce.In)];
        Array.ForEach(Rooms, room => SettingsSoFar[room.Digest] = settings);
        foreach ((string topic, byte[] payload) in settings.Plan is null ? [] : _plan!.Retained)
        {
            if (Broker.RetainedOn(Root + topic) != payload)
            {
                Broker.Publish(Root + topic, payload, true);
            }
        }

        Broker.Publish(Root + Topics.Settings, settings.Encode(), true);
    }

    /// <summary>Divides the floor into rooms, or with none opens it again.</summary>
    public void PublishRooms(params RoomMessage[] rooms)
    {
        _plan = rooms is [] ? null : PlanMessages.Of(Settings.Corners, rooms, Settings.Density);
        PublishSettings(Settings with { Floor = null, Plan = _plan?.Plan });
    }

    /// <summary>The settings of the room that is nearest to a point, or those of the open floor.</summary>
    public SwarmSettings SettingsAt(float x, float y) =>
        Rooms.MinBy(room => RoomDistance.Of(room.Workspace, x, y)) ?? SettingsInForce;

    /// <summary>Publishes text below the swarm's root, as a person would.</summary>
    public void Send(string topic, string text) => Broker.Publish(Root + topic, Encoding.UTF8.GetBytes(text), false);

    /// <summary>A list that grows by the text of each message that matches a filter below the root.</summary>
    public List<string> Listen(string filter)
    {
        var texts = new List<string>();
        Broker.Subscribe(Root + filter, (_, payload) => texts.Add(Encoding.UTF8.GetString(payload)));
        return texts;
    }

    public void After(long millis, Action action) => _events.Enqueue(action, (Now + millis, _order++));

    /// <summary>Takes a packet over the network. Subscriptions can be lost but, as over TCP, never overtaken.</summary>
    public void Carry(Action arrive, bool mayStray, int lagMillis = 0)
    {
        if (Happens(Weather.Loss))
        {
            return;
        }

        int delay = mayStray && Happens(Weather.Lateness) ? DrawStrayMillis() : 0;
        _busyUntil = Math.Max(_busyUntil, Now) + (1000 / Throughput);
        After(LatencyMillis + BacklogMillis + delay + lagMillis, arrive);
        if (mayStray && Happens(Weather.Repetition))
        {
            After(LatencyMillis + DrawStrayMillis(), arrive);
        }
    }

    public void Run(long millis)
    {
        long end = Now + millis;
        while (true)
        {
            long until = Math.Min(end, _nextTick);
            while (_events.TryPeek(out _, out (long Time, long Order) next) && next.Time <= until)
            {
                Now = next.Time;
                _events.Dequeue()();
            }

            Now = until;
            if (_nextTick > end)
            {
                return;
            }

            _nextTick += TickMillis;
            foreach (SimulatedBoard board in Boards)
            {
                if (board.Loop is null)
                {
                    board.Hosted?.Tick();
                }
            }
        }
    }

    /// <summary>Runs until <paramref name="findFault"/> finds none, and returns how long that took.</summary>
    public long RunUntil(Func<string?> findFault, long limitMillis, int stepMillis = 100)
    {
        long start = Now;
        string? fault;
        do
        {
            Run(stepMillis);
            fault = findFault();
        }
        while (fault is not null && Now - start < limitMillis);

        Assert.True(fault is null, $"after {limitMillis} ms: {fault}");
        return Now - start;
    }

    /// <summary>Runs until every node has published the right cell as certified; returns the time taken.</summary>
    public long Settle(long limitMillis = 5000) => RunUntil(new Referee(this).FindFault, limitMillis);

    private int DrawStrayMillis()
    {
        int millis = Random.Next(Weather.MaxDelayMillis);
        StraysUntil = Math.Max(StraysUntil, Now + LatencyMillis + millis);
        return millis;
    }

    private bool Happens(double chance) => chance > 0 && Random.NextDouble() < chance;
}
