using Hqvp.Geometry;
using Hqvp.Protocol;
using Hqvp.Tests.Simulation;

namespace Hqvp.Tests.Goals;

/// <summary>Floors in a square of side 10. Each has room at the origin, and none at (5, 5.1).</summary>
internal static class Floors
{
    private static readonly float[] Square = [0, 0, 10, 0, 10, 10, 0, 10];

    private static readonly Dictionary<string, float[][]> Rings = new()
    {
        ["L"] = [[0, 0, 10, 0, 10, 4, 4, 4, 4, 10, 0, 10]],
        ["U"] = [[0, 0, 10, 0, 10, 10, 6, 10, 6, 3, 4, 3, 4, 10, 0, 10]],
        ["pillars"] = [Square, [4, 4, 6, 4, 6, 6, 4, 6], [7, 1, 9, 2, 7, 3], [1.5f, 7, 3, 7.2f, 3, 8.5f]],
        ["door"] = [[0, 0, 10, 0, 10, 5, 9, 5, 9, 5.2f, 10, 5.2f, 10, 10, 0, 10, 0, 5.2f, 8, 5.2f, 8, 5, 0, 5]],
        ["two rooms"] = [[0, 0, 10, 0, 10, 5, 0, 5], [0, 5.5f, 10, 5.5f, 10, 10, 0, 10]],
    };

    public static TheoryData<string> Names => [.. Rings.Keys];

    public static Floor Named(string name, params float[][] obstacles) => new([.. Rings[name], .. obstacles]);

    /// <summary>One of them, by turns, with every length times the scale.</summary>
    public static Floor Scaled(int turn, float scale) =>
        new([.. Rings.Values.ElementAt(turn % Rings.Count).Select(ring => ring.Select(xy => scale * xy).ToArray())]);

    /// <summary>Nodes on a grid by the origin, half a unit apart.</summary>
    public static GoalRun Huddle(string name, Goal goal, int count, float radius = 0) =>
        Huddle(Named(name), goal, count, radius);

    public static GoalRun Huddle(Floor floor, Goal goal, int count, float radius = 0)
    {
        var run = new GoalRun(new SimulatedSwarm(count, new(Square) { Floor = floor, Radius = radius }), goal);
        for (int i = 0; i < count; i++)
        {
            run.Swarm.Add($"n{i + 1}", 0.5f * (1 + (i % 3)), 0.5f * (1 + (i / 3)));
        }

        return run;
    }

    /// <summary>The distance from a point to the nearest wall; negative off the floor.</summary>
    public static double Clearance(Workspace workspace, double x, double y)
    {
        double least = double.MaxValue;
        bool isInside = false;
        for (int corner = 0; corner < workspace.CornerCount; corner++)
        {
            int next = workspace.NextCorner(corner);
            double ax = workspace.GetCornerX(corner) - x, ay = workspace.GetCornerY(corner) - y;
            double dx = workspace.GetCornerX(next) - x - ax, dy = workspace.GetCornerY(next) - y - ay;
            double part = Math.Clamp(-((ax * dx) + (ay * dy)) / ((dx * dx) + (dy * dy)), 0, 1);
            least = Math.Min(least, double.Hypot(ax + (part * dx), ay + (part * dy)));
            isInside ^= (ay > 0) != (workspace.GetCornerY(next) > y) && ax - (ay / dy * dx) > 0;
        }

        return isInside ? least : -least;
    }
}
