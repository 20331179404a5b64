using System.Text.Json;
using Hqvp.Nodes;
using Hqvp.Sensing;
using Hqvp.Tests.Simulation;

namespace Hqvp.Tests.Sensing;

/// <summary>A simulated swarm in which every board reports rain from power-up on.</summary>
internal sealed class SensingSwarm
{
    private readonly Dictionary<string, Readings> _readings = [];

    /// <param name="rainOf">A board's rain at each power-up; NaN for none.</param>
    public SensingSwarm(SimulatedSwarm swarm, Func<Node, float> rainOf)
    {
        Swarm = swarm;
        Means = swarm.Listen("node/+/mean/rain");
        Action<SimulatedBoard>? others = swarm.OnBoot;
        swarm.OnBoot = board =>
        {
            others?.Invoke(board);
            Readings readings = _readings[board.Id] = new(board.Node!) { LifetimeMillis = int.MaxValue };
            readings.Report(new Reading("rain", rainOf(board.Node!), "mm"));
        };
    }

    public SimulatedSwarm Swarm { get; }

    /// <summary>Every summary of the rain that has been published.</summary>
    public List<string> Means { get; }

    /// <summary>The board that published the last of them.</summary>
    public SimulatedBoard Publisher
    {
        get
        {
            string? id = null;
            Swarm.Broker.Subscribe(SimulatedSwarm.Root + "node/+/mean/rain", (topic, _) => id = topic.Split('/')[^3]);
            Swarm.RunUntil(() => id is null ? "nobody publishes the mean" : null, 10_000);
            return Swarm.Boards.Single(board => board.Id == id);
        }
    }

    public Readings this[string id] => _readings[id];

    /// <summary>Rain that grows to the north-east, so that the weighted mean is far from the plain one.</summary>
    public static float Slope(Node node) => MathF.Exp((node.X + node.Y) / Swarms.HalfSide(24) / 2);

    public static SensingSwarm LikeThePaper(int seed, int count) => new(Swarms.LikeThePaper(seed, count), Slope);

    public JsonElement Published(string id) =>
        JsonDocument.Parse(Swarm.Broker.RetainedOn(SimulatedSwarm.TopicOf(id, "readings"))).RootElement;

    /// <summary>Runs until the cells are right and the published summary fits them; returns the time.</summary>
    public long Agree(long limitMillis) =>
        Swarm.RunUntil(() => FindFault() ?? new Referee(Swarm).FindFault(), limitMillis, stepMillis: 250);

    public string? FindFault()
    {
        (double Rain, double Mass)[] cells =
        [
            .. from node in Swarm.Nodes
               let rain = _readings[node.Id].TryGet("rain", out float value) ? value : double.NaN
               where !double.IsNaN(rain)
               select (rain, (double)node.Cell.Mass),
        ];
        double mean = cells.Sum(cell => cell.Rain * cell.Mass) / cells.Sum(cell => cell.Mass);
        double covered = cells.Sum(cell => cell.Mass) / Swarm.SettingsInForce.Workspace.Mass;
        if (Means is not [.., string last])
        {
            return "no mean has been published";
        }

        JsonElement json = JsonDocument.Parse(last).RootElement;
        bool Fits(string key, double right) => json.GetProperty(key) is { ValueKind: JsonValueKind.Number } number
            ? Math.Abs(number.GetDouble() - right) <= 1e-4 * Math.Abs(right)
            : double.IsNaN(right);
        return Fits("nodes", cells.Length) && Fits("mean", mean) && Fits("weight", cells.Sum(cell => cell.Mass))
            && Fits("min", cells.Min(cell => cell.Rain)) && Fits("max", cells.Max(cell => cell.Rain))
            && Math.Abs(json.GetProperty("covered").GetDouble() - covered) <= 2e-3
            && json.GetProperty("complete").GetBoolean()
                ? null
                : $"{last} is not the mean {mean} of {cells.Length} nodes";
    }
}
