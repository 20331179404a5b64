using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Wire;
using Hqvp.Geometry;
using Hqvp.Topology;

namespace Hqvp.Tests.Simulation;

/// <summary>Swarms like the paper's: 24 agents to 64 square units, with eigenvalues 8 and 3 at any heading.</summary>
internal static class Swarms
{
    public static ReferenceAgent MeanReference => new(true, 0, 0, false, 0, false, 0);

    public static SettingsMessage Square(float half) => new([-half, -half, half, -half, half, half, -half, half]);

    /// <summary>An L that leaves out a quarter of the square.</summary>
    public static Floor RoomWithPillar(float half) => new(
    [
        [.. new float[] { -1, -1, 1, -1, 1, 0, 0, 0, 0, 1, -1, 1 }.Select(unit => unit * half)],
        [.. new[] { -0.6f, -0.6f, -0.3f, -0.6f, -0.3f, -0.2f, -0.6f, -0.3f }.Select(unit => unit * half)],
    ]);

    /// <summary>Equal rooms r0, r1 and so on that fill the square, row by row.</summary>
    public static RoomMessage[] GridOfRooms(float half, int columns, int rows) =>
    [
        .. from number in Enumerable.Range(0, columns * rows)
           let xs = new[] { number % columns, (number % columns) + 1 }.Select(x => half * ((2f * x / columns) - 1))
           let ys = new[] { number / columns, (number / columns) + 1 }.Select(y => half * ((2f * y / rows) - 1))
           select Room($"r{number}", xs.First(), ys.First(), xs.Last(), ys.Last()),
    ];

    public static RoomMessage Room(string id, float minX, float minY, float maxX, float maxY) =>
        new(id, id, [minX, minY, maxX, minY, maxX, maxY, minX, maxY], null);

    public static Metric Range(float range) => new(1 / (range * range), 0, 1 / (range * range), 0);

    public static Density TwoPeaks(float half)
    {
        float variance = half * half / 16;
        return new Density(
            0.2f, [-half / 2, half / 2, 5, variance, 0, variance, half / 2, -half / 2, 2, 2 * variance, 0, variance]);
    }

    public static float HalfSide(int count) => 4 * MathF.Sqrt(count / 24f);

    public static float Between(this Random random, float low, float high) =>
        low + ((high - low) * random.NextSingle());

    public static Metric PaperMetric(this Random random) => Metric.FromAxes(8, 3, random.Between(0, 180), 0);

    /// <summary>Boards that power up within the first half second.</summary>
    public static SimulatedSwarm LikeThePaper(
        int seed, int count, ReferenceAgent? reference = null, int heartbeatMillis = 0) =>
        Scatter(seed, count, Square(HalfSide(count)) with { Reference = reference, HeartbeatMillis = heartbeatMillis });

    /// <summary>The same under any settings. Boards may stand off the floor.</summary>
    public static SimulatedSwarm Scatter(int seed, int count, SettingsMessage settings)
    {
        float half = HalfSide(count);
        var swarm = new SimulatedSwarm(seed, settings);
        Random random = swarm.Random;
        for (int i = 1; i <= count; i++)
        {
            swarm.Add($"n{i}", random.Between(-half, half), random.Between(-half, half), random.PaperMetric(), 500);
        }

        return swarm;
    }

    /// <summary>The tool's built-in 24, all off, each with the add-ons of the stock firmware.</summary>
    public static SimulatedSwarm BuiltIn(int seed, Floor? floor = null, Density? density = null)
    {
        var reference = new ReferenceAgent(true, 0, 0, true, 1.7f, false, 0);
        SettingsMessage settings = Square(4) with { Reference = reference, Floor = floor, Density = density };
        var swarm = new SimulatedSwarm(seed, settings) { OnBoot = AttachGoals };
        foreach (Agent a in Scenario.Paper().Agents)
        {
            var metric = new Metric((float)a.Xx, (float)a.Xy, (float)a.Yy, (float)a.Mu);
            swarm.Boards.Add(new SimulatedBoard(swarm, a.Id, (float)a.X, (float)a.Y, metric));
        }

        return swarm;
    }

    /// <summary>The board is at each waypoint at once.</summary>
    public static void AttachGoals(SimulatedBoard board) => board.Hosted!.AttachGoals(board.MoveTo);

    /// <summary>Like the paper's, once all are on and have settled.</summary>
    public static SimulatedSwarm Settled(int seed, int count, ReferenceAgent? reference = null)
    {
        SimulatedSwarm swarm = LikeThePaper(seed, count, reference);
        swarm.Run(500);
        swarm.Settle();
        return swarm;
    }
}
