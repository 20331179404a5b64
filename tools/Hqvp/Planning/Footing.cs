using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Planning;

/// <summary>Keeps planned positions on the floor.</summary>
internal static class Footing
{
    public static bool Holds(this Scenario site, Point point) =>
        site.Floor?.Contains(point) ?? site.DistanceOff(point) == 0;

    /// <summary>The floor's nearest point in an agent's metric, from which its cell costs least.</summary>
    public static Point OnFloor(this Scenario site, Point point, Agent agent)
    {
        if (site.Holds(point))
        {
            return point;
        }

        IEnumerable<Point> nearest =
            from wall in site.WallsOfRings()
            let weighted = agent.Times(wall.Along)
            let part = weighted.Dot(point - wall.Start) / weighted.Dot(wall.Along)
            select wall.Start + wall.Along * Math.Clamp(part, 0, 1);
        return nearest.MinBy(onWall => agent.Times(onWall - point).Dot(onWall - point));
    }

    public static IEnumerable<(Point Start, Point Along)> WallsOfRings(this Scenario site) => site.Rings
        .SelectMany(ring => ring.Select((corner, i) => (corner, ring[(i + 1) % ring.Count] - corner)));
}
