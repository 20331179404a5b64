using System.Text.Json;
using Hqvp.Cli.Exact;
using Hqvp.Cli.Wire;
using Hqvp.Geometry;
using Hqvp.Goals;
using Hqvp.Goals.Rounds;
using Hqvp.Nodes;
using Hqvp.Protocol;
using Hqvp.Tests.Simulation;
using Hqvp.Topology;

namespace Hqvp.Tests.Goals;

/// <summary>A simulated swarm with both goals on every board, judged by the definition in double precision.</summary>
internal sealed class GoalRun
{
    private const int SampleMillis = 20;

    // Longer than sums take to go round, and than a round of the largest swarm.
    private const int CalmMillis = 1500;

    private readonly Dictionary<string, string> _notes = [];
    private readonly Dictionary<string, AgentValues> _values = [];
    private readonly HashSet<int> _rounds = [];
    private long _changedAt;
    private string _lastFault;

    public GoalRun(SimulatedSwarm swarm, Goal goal)
    {
        Swarm = swarm;
        Switch(goal);
        swarm.OnBoot = Attach;
        swarm.Broker.Subscribe(SimulatedSwarm.TopicOf("+", Call.Leaf), OnCall);
        swarm.Broker.Subscribe(SimulatedSwarm.TopicOf("+", Topics.Status), (topic, payload) =>
            _notes[topic.Split('/')[4]] = JsonElement.Parse(payload).TryGetProperty("note", out JsonElement note)
                ? note.GetString()
                : "");
    }

    public SimulatedSwarm Swarm { get; }

    /// <summary>By default a board is at its waypoint at once.</summary>
    public Action<SimulatedBoard, float, float> Drive { get; set; } = (board, x, y) => board.MoveTo(x, y);

    /// <summary>What boards report as their free heap. A node at desktop speed reports none.</summary>
    public int FreeHeap { get; set; } = 14_000;

    public Dictionary<string, float> Shares { get; } = [];

    /// <summary>The ids of the boards that say that they are no robots.</summary>
    public HashSet<string> Fixed { get; } = [];

    public Dictionary<string, PositionStream> Streams { get; } = [];

    /// <summary>The node that last called a round.</summary>
    public string Leader { get; private set; }

    /// <summary>How many rounds have asked the nodes to move or to change their gains.</summary>
    public int Rounds => _rounds.Count;

    /// <summary>The part of the workspace that the nodes' cells cover.</summary>
    public double Covered => Swarm.Nodes.Sum(node => node.Cell.Area) / Swarm.SettingsInForce.Workspace.Area;

    public string[] Notes => [.. Swarm.FindMembers().Select(board => NoteOf(board.Id))];

    /// <summary>How often each node has moved or changed its gain.</summary>
    public Dictionary<string, int> Steps { get; } = [];

    /// <summary>The time and the broker's count of messages at the last step.</summary>
    public (long Millis, long Messages) LastStep { get; private set; }

    public static GoalRun LikeThePaper(Goal goal, int seed, int count, ReferenceAgent reference = null) =>
        new(Swarms.LikeThePaper(seed, count, reference), goal);

    /// <summary>Agents n1, n2... in a square of side 8, with every length times the scale.</summary>
    public static GoalRun Of(Goal goal, AgentValues[] agents, ReferenceAgent reference = null, float scale = 1)
    {
        var run = new GoalRun(new SimulatedSwarm(1, Swarms.Square(4 * scale) with { Reference = reference }), goal);
        foreach ((int i, AgentValues a) in agents.Index())
        {
            run.Swarm.Add($"n{i + 1}", a.X * scale, a.Y * scale, new Metric(a.Xx, a.Xy, a.Yy, a.Mu * scale * scale));
        }

        return run;
    }

    public static AgentValues At(float x, float y, float mu = 0) => new(x, y, 1, 0, 1, mu);

    public string NoteOf(string id) => _notes.GetValueOrDefault(id, "");

    public AgentValues[] Values() => [.. Swarm.Nodes.Select(Referee.ValuesOf)];

    public void Switch(Goal goal) => Swarm.PublishSettings(Swarm.Settings with { Goal = goal });

    /// <summary>Runs until every node has reached the goal or given up, and the swarm is still.</summary>
    public void RunToEnd(long limitMillis = 60_000)
    {
        _changedAt = Swarm.Now;
        Swarm.RunUntil(FindUnfinished, limitMillis, SampleMillis);
    }

    public void AssertReaches(long limitMillis = 60_000)
    {
        RunToEnd(limitMillis);
        Assert.All(Swarm.Nodes, node => Assert.Equal((node.Id, "reached"), (node.Id, NoteOf(node.Id))));
        Assert.InRange(GreatestError(), 0, 0.01);
    }

    public void AssertStaysStill(long millis)
    {
        AgentValues[] before = Values();
        Swarm.Run(millis);
        Assert.Equal(before, Values());
    }

    /// <summary>The cells of the nodes that are on, from their values and the swarm's settings alone.</summary>
    public ExactCell[] ExactCells()
    {
        Node[] nodes = [.. Swarm.Nodes];
        List<ExactAgent> agents = [.. nodes.Select(
            n => new ExactAgent(n.Id, n.X, n.Y, n.Metric.Xx, n.Metric.Xy, n.Metric.Yy, n.Metric.Gain))];
        if (Swarm.Settings.Reference is { } r)
        {
            double lambda = r.HasLambda ? r.Lambda : nodes.Min(n => n.Metric.LeastEigenvalue) / 2;
            agents.Add(new(
                Ids.Reference, r.AtMean ? agents.Average(a => a.X) : r.X, r.AtMean ? agents.Average(a => a.Y) : r.Y,
                lambda, 0, lambda, r.HasGain ? r.Gain : nodes.Min(n => n.ConfiguredGain)));
        }

        (double, double)[] corners = [.. Swarm.Settings.Corners.Chunk(2).Select(xy => ((double)xy[0], (double)xy[1]))];
        return [.. nodes.Select((_, i) => ExactCell.Of(i, agents, corners))];
    }

    private void Attach(SimulatedBoard board)
    {
        if (board.Hosted is ReleasedNode released)
        {
            released.AttachGoals((x, y) => Drive(board, x, y));
            return;
        }

        board.Node.SetShare(Shares.GetValueOrDefault(board.Id, 1));
        board.Node.SetHealth(board.Processor.Speed == Processor.Desktop ? 0 : FreeHeap, 0);
        Streams[board.Id] = new PositionStream(board.Node);
        _ = Fixed.Contains(board.Id)
            ? new Cover(board.Node)
            : new Cover(board.Node, (x, y) => Drive(board, x, y), Streams[board.Id]);
        _ = new Balance(board.Node);
    }

    private void OnCall(string topic, byte[] payload)
    {
        if (Call.Read(payload) is { } call)
        {
            Leader = topic.Split('/')[4];
            if (call.Order is not (Order.Rest or Order.Attend or Order.Measure))
            {
                _rounds.Add(call.Round);
            }
        }
    }

    private double GreatestError()
    {
        // The referee has held every cell against the solver's. The exact ones take too long in a large swarm, and
        // know no floor or density.
        Node[] nodes = [.. Swarm.Nodes];
        Workspace workspace = Swarm.SettingsInForce.Workspace;
        bool isPlain = workspace is { Floor: null, Density: null } && nodes.Length == Swarm.FindMembers().Length;
        (double Mass, double X, double Y)[] cells = nodes.Length > 30 || !isPlain
            ? [.. nodes.Select(n => ((double)n.Cell.Mass, (double)n.Cell.MassCentroidX, (double)n.Cell.MassCentroidY))]
            : [.. ExactCells().Select(cell => (cell.Area, cell.CentroidX, cell.CentroidY))];
        double perShare = cells.Sum(cell => cell.Mass) / nodes.Sum(node => node.Share);
        double unit = Math.Sqrt(nodes.Average(node => node.Cell.Area));
        return nodes.Zip(cells, (node, cell) => Swarm.Settings.Goal == Goal.Balance
            ? Math.Abs((cell.Mass / perShare / node.Share) - 1)
            : cell.Mass == 0 ? 0 : double.Hypot(cell.X - node.X, cell.Y - node.Y) / unit).Max();
    }

    private string FindUnfinished()
    {
        string unfinished = null;
        foreach (Node node in Swarm.Nodes)
        {
            AgentValues values = Referee.ValuesOf(node);
            if (_values.TryGetValue(node.Id, out AgentValues before) && before != values)
            {
                Steps[node.Id] = Steps.GetValueOrDefault(node.Id) + 1;
                LastStep = (_changedAt = Swarm.Now, Swarm.Broker.Messages);
            }

            _values[node.Id] = values;
            if (!node.IsCertified || NoteOf(node.Id) is "" or "working")
            {
                unfinished ??= $"{node.Id} is {node.State} with the note '{NoteOf(node.Id)}'";
            }
        }

        if (unfinished is not null || Swarm.Now - _changedAt < CalmMillis)
        {
            return unfinished ?? _lastFault ?? "not yet still";
        }

        // Nodes may be content with the record of a dead one. Once that has gone they need time to act.
        string fault = new Referee(Swarm).FindFault();
        (_changedAt, unfinished, _lastFault) = (Swarm.Now, fault ?? _lastFault, fault);
        return unfinished;
    }
}
