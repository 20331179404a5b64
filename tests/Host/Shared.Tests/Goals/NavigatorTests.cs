using Hqvp.Geometry;
using Hqvp.Goals.Covering;
using Hqvp.Tests.Simulation;

namespace Hqvp.Tests.Goals;

/// <summary>Routes on random floors, with no node.</summary>
public class NavigatorTests
{
    private static readonly Metric Round = new(1, 0, 1, 0);

    [Theory]
    [InlineData(0)]
    [InlineData(0.15f)]
    public void Every_leg_keeps_the_radius_and_the_route_arrives(float radius) =>
        Assert.All(Enumerable.Range(1, LongTests.AreWanted ? 5000 : 100), seed =>
        {
            var random = new Random(seed);
            var workspace = new Workspace(DrawFloor(random), null);
            var navigator = new Navigator(new Walls(workspace, radius));
            Spot here = DrawFreeSpot(random, workspace, radius), wish = DrawFreeSpot(random, workspace, radius);
            for (int legs = 0; here.DistanceFrom(wish) > 1e-4; legs++)
            {
                Assert.InRange(legs, 0, 20);
                Plan(navigator, here, wish);
                Assert.All(
                    Enumerable.Range(0, 101).Select(i => here.Towards(navigator.Aim, i / 100f)),
                    spot => Assert.InRange(Floors.Clearance(workspace, spot.X, spot.Y), radius, 10));
                here = navigator.Aim;
            }
        });

    [Fact]
    public void The_route_is_the_shorter_way_round()
    {
        var floor = new Floor([[0, 0, 10, 0, 10, 10, 0, 10], [4, 1, 5, 1, 5, 6, 4, 6]]);
        var navigator = new Navigator(new Walls(new Workspace(floor, null), 0.2f));

        Plan(navigator, new Spot(1, 4), new Spot(9, 4));

        Assert.InRange(navigator.Aim.DistanceFrom(new Spot(3.8f, 6.2f)), 0, 0.02);
    }

    private static void Plan(Navigator navigator, Spot here, Spot wish)
    {
        for (int ticks = 0; !navigator.TryPlan(here, wish, Round, tolerance: 0); ticks++)
        {
            Assert.InRange(ticks, 0, 500);
        }
    }

    /// <summary>A room with nine triangles and quadrilaterals, between which every robot fits.</summary>
    private static Floor DrawFloor(Random random)
    {
        float[] Obstacle(int cell)
        {
            (int corners, float turn) = (random.Next(3, 5), random.Between(0, MathF.Tau));
            return [.. Enumerable.Range(0, corners).SelectMany(corner =>
            {
                (float sin, float cos) = MathF.SinCos(turn + (MathF.Tau * corner / corners));
                float reach = random.Between(0.2f, 1.2f);
                return (float[])[2 + (3 * (cell % 3)) + (reach * cos), 2 + (3 * (cell / 3)) + (reach * sin)];
            })];
        }

        return new([[0, 0, 10, 0, 10, 10, 0, 10], .. Enumerable.Range(0, 9).Select(Obstacle)]);
    }

    private static Spot DrawFreeSpot(Random random, Workspace workspace, float radius) =>
        Enumerable.Range(0, 1000).Select(_ => new Spot(random.Between(0, 10), random.Between(0, 10)))
            .First(spot => Floors.Clearance(workspace, spot.X, spot.Y) > radius + 0.02);
}
