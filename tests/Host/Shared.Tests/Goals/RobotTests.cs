using Hqvp.Goals;
using Hqvp.Protocol;
using Hqvp.Tests.Simulation;
using static Hqvp.Tests.Goals.GoalRun;

namespace Hqvp.Tests.Goals;

/// <summary>Cover with robots that have a size and take time to move, among walls and each other.</summary>
public class RobotTests
{
    private const float Radius = 0.2f;

    [Theory]
    [InlineData(5, 1, false)]
    [InlineData(5, 100, true)]
    [InlineData(150, 3, true)]
    public void Robots_that_leave_a_take_off_grid_never_touch(int latencyMillis, double speed, bool mixed) =>
        Assert.All(Enumerable.Range(1, LongTests.AreWanted ? 40 : 2), seed =>
        {
            var swarm = new SimulatedSwarm(seed, Swarms.Square(4) with { Radius = Radius })
            {
                LatencyMillis = latencyMillis,
            };
            var run = new GoalRun(swarm, Goal.Cover);
            float pitch = swarm.Random.Between(2.01f, 3) * Radius;
            for (int i = 0; i < 9; i++)
            {
                (float x, float y) = (-3.79f + (pitch * (i % 3)), -3.79f + (pitch * (i / 3)));
                swarm.Add($"n{i}", x, y, mixed ? swarm.Random.PaperMetric() : null);
            }

            var robots = new Robots(run, speed);

            run.AssertReaches(600_000);

            Assert.InRange(robots.LeastDistance, 2 * Radius, 1);
            Assert.InRange(robots.LeastClearance, Radius, 1);
        });

    [Fact]
    public void Robots_whose_cells_lie_beyond_each_other_pass_without_touching()
    {
        // Crossed needles: each one's centroid is on the other's side.
        GoalRun run = Of(Goal.Cover, [new(-0.3f, 0, 1, 0, 1, 3), new(0.3f, 0, 8, 0, 8, 0), At(3, 3), At(-3, 3)]);
        run.Swarm.PublishSettings(run.Swarm.Settings with { Radius = Radius });
        run.Swarm.Weather = new Weather(Repetition: 0.1, Lateness: 0.1, MaxDelayMillis: 200);
        var robots = new Robots(run, 2);

        run.RunToEnd(300_000);

        Assert.InRange(robots.LeastDistance, 2 * Radius, 1);
    }

    [Fact]
    public void Robots_that_have_no_room_at_their_centroids_stay_apart_and_say_so()
    {
        GoalRun run = Of(Goal.Cover, [At(-2.5f, 0.1f), At(2.5f, 0)]);
        run.Swarm.PublishSettings(run.Swarm.Settings with { Radius = 1, Density = new(0, [0, 0, 1, 0.2f, 0, 0.2f]) });
        var robots = new Robots(run, 2);

        run.RunToEnd(300_000);

        Assert.InRange(robots.LeastDistance, 2, 2.5);
        Assert.Contains(Notes.NoProgress, run.Notes);
        run.AssertStaysStill(30_000);
    }

    [Theory]
    [InlineData("L", 5, Radius)]
    [InlineData("U", 6, 0)]
    [InlineData("U", 3, Radius)]
    [InlineData("pillars", 7, Radius)]
    [InlineData("door", 6, Radius)]
    [InlineData("door", 4, 0)]
    public void Robots_go_round_walls_and_keep_their_radius(string floor, int count, float radius)
    {
        GoalRun run = Floors.Huddle(floor, Goal.Cover, count, radius);
        var robots = new Robots(run, 3);

        run.RunToEnd(600_000);

        Assert.All(run.Notes, note => Assert.Equal(Notes.Reached, note));
        Assert.InRange(robots.LeastClearance, radius, 1);
        Assert.InRange(robots.LeastDistance, 2 * radius, 1);
        Assert.InRange(run.Values().Max(agent => agent.Y), 6, 10);
    }

    [Fact]
    public void A_robot_whose_centroid_is_in_an_obstacle_settles_at_the_nearest_place_where_it_fits()
    {
        float[] room = [0, 0, 10, 0, 10, 10, 0, 10], table = [3, 3, 6, 3, 6, 7, 3, 7];
        GoalRun run = Floors.Huddle(new Hqvp.Geometry.Floor([room, table]), Goal.Cover, 1, Radius);
        var robots = new Robots(run, 3);

        run.RunToEnd();

        Assert.Equal([Notes.Reached], run.Notes);
        Assert.InRange(float.Hypot(run.Values()[0].X - 6 - Radius, run.Values()[0].Y - 5), 0, 0.05);
        Assert.InRange(robots.LeastClearance, Radius, 1);
    }

    [Theory]
    [InlineData("two rooms", 0)]
    [InlineData("door", 0.6f)]
    public void A_robot_that_cannot_get_to_its_centroid_goes_as_near_as_it_can_and_says_so(string floor, float radius)
    {
        GoalRun run = Floors.Huddle(floor, Goal.Cover, 1, radius);
        run.Swarm.PublishSettings(run.Swarm.Settings with { Density = new(0, [3, 8, 1, 0.2f, 0, 0.2f]) });
        run.Swarm.Boards[0].MoveTo(1, 1);
        var robots = new Robots(run, 3);

        run.RunToEnd();

        Assert.Equal([Notes.NoWay], run.Notes);
        Assert.InRange(float.Hypot(run.Values()[0].X - 3, run.Values()[0].Y - 5 + radius), 0, 0.06);
        Assert.InRange(robots.LeastClearance, radius, 1);
    }

    [Theory]
    [InlineData("two rooms", 0)]
    [InlineData("door", 0.6f)]
    public void So_does_one_whose_centroid_is_in_an_obstacle_of_a_room_that_it_cannot_enter(string floor, float radius)
    {
        GoalRun run = Floors.Huddle(Floors.Named(floor, [2.8f, 7.8f, 3.2f, 7.8f, 3, 8.3f]), Goal.Cover, 1, radius);
        run.Swarm.PublishSettings(run.Swarm.Settings with { Density = new(0, [3, 8, 1, 0.2f, 0, 0.2f]) });
        run.Swarm.Boards[0].MoveTo(1, 1);

        run.RunToEnd();

        Assert.Equal([Notes.NoWay], run.Notes);
    }

    [Fact]
    public void A_centroid_in_the_middle_of_a_wall_is_reached_from_either_side() => Assert.All([1, 9], y =>
    {
        var floor = new Hqvp.Geometry.Floor([[0, 0, 10, 0, 10, 4.8f, 0, 4.8f], [0, 5.2f, 10, 5.2f, 10, 10, 0, 10]]);
        GoalRun run = Floors.Huddle(floor, Goal.Cover, 1, Radius);
        run.Swarm.Boards[0].MoveTo(1, y);

        run.RunToEnd();

        Assert.Equal([Notes.Reached], run.Notes);
    });
}
