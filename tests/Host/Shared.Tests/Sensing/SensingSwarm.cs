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
        Published = new PublishedMeans(swarm);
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

    public PublishedMeans Published { get; }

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

    public JsonElement ReadingsOf(string id) =>
        JsonDocument.Parse(Swarm.Broker.RetainedOn(SimulatedSwarm.TopicOf(id, "readings"))).RootElement;

    /// <summary>Runs until the cells are right and the published summary fits them; returns the time.</summary>
    public long Agree(long limitMillis) =>
        Swarm.RunUntil(() => FindFault() ?? new Referee(Swarm).FindFault(), limitMillis, stepMillis: 250);

    public double RainAt(string id) => _readings[id].TryGet("rain", out float value) ? value : double.NaN;

    /// <summary>Null if the published means are those of the nodes' own cells.</summary>
    public string? FindFault() => !Swarm.Nodes.Any() ? "no node is on" : Published.FindFault(
        [.. Swarm.Nodes.Select(node => new Gauge(node.Settings.Room, RainAt(node.Id), node.Cell.Mass))], 1e-4);
}
