using System.Text;
using Hqvp.Nodes;
using Hqvp.Protocol;
using Hqvp.Tests.Metering;
using Hqvp.Tests.Simulation;

namespace Hqvp.Tests.Budgets;

/// <summary>One board that takes time, powered up among nodes at desktop speed that have already settled.</summary>
internal sealed class WatchedBoard
{
    private const int RestSeconds = 32;

    public WatchedBoard(SimulatedSwarm swarm, int speed = Processor.Esp32S3, bool released = false)
    {
        (Swarm, Board) = (swarm, swarm.Boards.Single(board => board.Id == "n8"));
        swarm.Boards.ForEach(board => board.IsReleased = released);
        swarm.Boards.Where(board => board != Board).ToList().ForEach(board => board.PowerOn());
        swarm.Run(5000);
        Board.Processor.Speed = speed;
    }

    public SimulatedSwarm Swarm { get; }

    public SimulatedBoard Board { get; }

    public int HeapBytes => Board.Firmware.HeapBytes + Board.NodeHeapBytes;

    /// <summary>From power-up until the board has published that it is certified, with the right cell.</summary>
    public Profile PowerUp() => Measure(() =>
    {
        Board.PowerOn();
        RunUntil(() => Board.Hosted!.State == NodeState.Certified && Retained(Topics.Status).Contains("true"));
    });

    /// <summary>Long enough for all that a node does now and then. Divide by <paramref name="seconds"/>.</summary>
    public Profile Rest(out int seconds)
    {
        seconds = RestSeconds;
        Swarm.Run(20_000);
        return Measure(() => Swarm.Run(RestSeconds * 1000));
    }

    /// <summary>The node's own cost for a neighbour's heartbeat, without the library's.</summary>
    public Profile RepeatedRecord()
    {
        (string Topic, byte[] Payload)? heartbeat = null;
        Swarm.Broker.Subscribe(
            SimulatedSwarm.TopicOf(Neighbors()[0].Id, "at/#"),
            (topic, payload, retained) => heartbeat = retained ? null : (topic, payload));
        RunUntil(() => heartbeat is not null);

        var profile = new Profile();
        Meter.Measure(() => Board.Hosted!.Receive(heartbeat!.Value.Topic, heartbeat.Value.Payload, false), profile);
        return profile;
    }

    /// <summary>From a neighbour's step until the board has published a cell that shows it.</summary>
    public Profile Move(SimulatedBoard neighbor, float dx)
    {
        Swarm.Run(3000);
        var referee = new Referee(Swarm);
        return Measure(() =>
        {
            neighbor.MoveTo(neighbor.Hosted!.Pose.X + dx, neighbor.Hosted.Pose.Y);
            int digest = neighbor.Hosted.Values.Digest;
            RunUntil(() => referee.OutlineOf(Board.Id)!.Neighbors
                .All(other => other.Id != neighbor.Id || other.Digest == digest));
        });
    }

    public SimulatedBoard[] Neighbors() =>
    [
        .. Swarm.Boards.Where(board => new Referee(Swarm).OutlineOf(Board.Id)!.Neighbors.Any(n => n.Id == board.Id)),
    ];

    private string Retained(string leaf) =>
        Encoding.UTF8.GetString(Swarm.Broker.RetainedOn(SimulatedSwarm.TopicOf(Board.Id, leaf)) ?? []);

    private void RunUntil(Func<bool> isDone) => Swarm.RunUntil(() => isDone() ? null : "not done", 60_000, 1);

    private Profile Measure(Action run)
    {
        Profile profile = Board.Processor.Profile = new Profile();
        run();
        Board.Processor.Profile = null;
        return profile;
    }
}
