using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Tests.Solving;

/// <summary>Floors with rooms, pillars and long boundaries.</summary>
internal static class RandomPlace
{
    /// <summary>Slanted rooms that overlap each other and the walls, an obstacle, and agents in and out.</summary>
    public static Scenario WithRooms(int seed, bool hasRanges)
    {
        Random random = new(seed);
        double Between(double min, double max) => min + (max - min) * random.NextDouble();
        Point[] Blob(Point middle, double size) => [.. Enumerable.Range(0, 7).Select(i =>
            middle + new Point(double.CosPi(i / 3.5), double.SinPi(i / 3.5)) * Between(size / 2, size))];
        Agent[] agents = [.. Enumerable.Range(1, 10).Select(i => new Agent($"n{i}", Between(-1, 13), Between(0, 8)))
            .Select(agent => hasRanges ? agent.WithRange(new(Between(1, 4), Between(1, 4), Between(0, 180))) : agent)
            .Select(agent => agent with { Mu = Between(0, 0.3) })];
        Walls walls = new([Polygon.Rectangle(default, new(12, 8))], [Blob(new(Between(2, 10), 4), 1)]);
        DrawnRoom[] rooms =
            [.. Enumerable.Range(0, 3).Select(i => new DrawnRoom($"r{i}", new([Blob(new(2 + 4 * i, 4), 4)], [])))];
        DensityMap density = seed % 2 == 0 ? null : new(0.2, [DensityPeak.Round(new(5, 3), 4, 1.5)]);
        return new Scenario([], null, agents) { Density = density }.WithRooms(walls, rooms);
    }

    /// <summary>The scenario among so many rows of so many square pillars, which take 9% of its floor.</summary>
    public static Scenario AmongPillars(this Scenario scenario, int rows)
    {
        double pitch = scenario.Max.X / rows;
        return scenario.WithWalls(new([scenario.Workspace], [..
            from row in Enumerable.Range(0, rows)
            from column in Enumerable.Range(0, rows)
            let corner = new Point(column + 0.35, row + 0.35) * pitch
            select Polygon.Rectangle(corner, corner + new Point(0.3, 0.3) * pitch)]));
    }

    /// <summary>The scenario in a boundary that winds at every scale, as a catchment's does.</summary>
    public static Scenario InCatchment(this Scenario scenario, int corners)
    {
        Point middle = scenario.Max * 0.5;
        return scenario.WithWalls(new([[.. Enumerable.Range(0, corners).Select(i =>
        {
            double turn = Math.Tau * i / corners;
            double radius = 0.8 + 0.15 * Math.Sin(5 * turn) + 0.04 * Math.Sin(61 * turn) + (i % 2 * 4.0 / corners);
            return middle + new Point(Math.Cos(turn), Math.Sin(turn)) * (middle.X * radius);
        })]], []));
    }
}
