using Hqvp.Cli.Wire;
using Hqvp.Geometry;
using Hqvp.Protocol;
using Hqvp.Tests.Simulation;
using static Hqvp.Tests.Goals.GoalRun;

namespace Hqvp.Tests.Goals;

public class CoverTests
{
    private static readonly AgentValues[] Huddle = [At(-3.9f, -3.9f), At(-3, -3.8f), At(-3.7f, -3), At(-2.5f, -2.7f)];

    [Theory]
    [InlineData(0.25f, 0.25f)]
    [InlineData(0, 0.8f)]
    public void Waypoints_are_inside_the_workspace_and_at_most_a_step_away(float setting, float step)
    {
        GoalRun run = Of(Goal.Cover, [.. Huddle, At(9, 1), At(-4.2f, 4.1f)]);
        run.Swarm.PublishSettings(run.Swarm.Settings with { StepSize = setting });
        var waypoints = new List<(bool FromInside, float Length, float X, float Y)>();
        run.Drive = (board, x, y) =>
        {
            (float fromX, float fromY) = (board.Node.X, board.Node.Y);
            waypoints.Add((Math.Max(Math.Abs(fromX), Math.Abs(fromY)) <= 4, float.Hypot(x - fromX, y - fromY), x, y));
            board.MoveTo(x, y);
        };

        run.AssertReaches();

        Assert.All(waypoints, w => Assert.InRange(Math.Max(Math.Abs(w.X), Math.Abs(w.Y)), 0, 4.00001));
        Assert.Equal(2, waypoints.Count(w => !w.FromInside));
        Assert.Equal(step, waypoints.Where(w => w.FromInside).Max(w => w.Length), 1e-5);
    }

    [Fact]
    public void The_total_cost_never_rises()
    {
        GoalRun run = LikeThePaper(Goal.Cover, 2, 12);
        run.Swarm.Run(500);
        var costs = new List<double>();
        for (int i = 0; i < 60; i++)
        {
            costs.Add(TotalCost(run.Values(), Swarms.HalfSide(12)));
            run.Swarm.Run(100);
        }

        run.AssertReaches();
        Assert.All(costs.Zip(costs.Skip(1)), pair => Assert.InRange(pair.Second, 0, pair.First * 1.0001));
        Assert.InRange(costs[^1], 0, 0.8 * costs[0]);
    }

    [Fact]
    public void Identical_agents_part_even_from_the_centroid()
    {
        GoalRun run = Of(Goal.Cover, [At(0, 0), At(0, 0), At(0, 0), At(0, 0)]);

        run.AssertReaches();

        Assert.All(run.ExactCells(), cell => Assert.InRange(cell.Area, 12, 20));
    }

    [Fact]
    public void A_node_with_no_cell_waits_in_the_nearest_corner_until_it_is_needed()
    {
        GoalRun run = Of(Goal.Cover, [At(-1, 0), At(1, -2, mu: 100)]);
        run.AssertReaches();
        Assert.InRange(float.Hypot(run.Values()[1].X - 4, run.Values()[1].Y + 4), 0, 0.05);

        run.Swarm.Boards[0].PowerOff();

        run.AssertReaches();
        Assert.Equal(64, run.ExactCells()[0].Area, 3);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.1f)]
    public void Spares_spread_along_the_wall(float radius)
    {
        IEnumerable<AgentValues> spares = Enumerable.Range(0, 6).Select(i => At(1 + (0.3f * i), -2, mu: 1000));
        GoalRun run = Of(Goal.Cover, [At(-1, 0), .. spares]);
        run.Swarm.PublishSettings(run.Swarm.Settings with { Radius = radius });

        run.AssertReaches(120_000);

        AgentValues[] parked = run.Values()[1..];
        Assert.All(parked, a => Assert.InRange(Math.Max(Math.Abs(a.X), Math.Abs(a.Y)), 3.85, 4 - radius));
        Assert.All(parked, a => Assert.Single(parked, b => float.Hypot(a.X - b.X, a.Y - b.Y) < 0.3));
    }

    [Fact]
    public void Under_a_density_robots_gather_at_the_centres_of_mass()
    {
        GoalRun run = Of(Goal.Cover, Huddle);
        run.Swarm.PublishSettings(run.Swarm.Settings with { Density = new Density(0.001f, [2, 1, 5, 0.5f, 0, 0.5f]) });

        run.AssertReaches();

        Assert.All(run.Values(), agent => Assert.InRange(float.Hypot(agent.X - 2, agent.Y - 1), 0.3, 1.5));
    }

    [Fact]
    public void A_stuck_motor_is_reported_while_the_rest_go_on_and_is_forgiven_when_it_moves()
    {
        GoalRun run = Of(Goal.Cover, Huddle);
        SimulatedBoard stuck = run.Swarm.Boards[0];

        // Its position still jitters, as a measured one does.
        run.Drive = (board, x, y) => board.MoveTo(board == stuck ? run.Swarm.Random.Between(-3.9f, -3.89f) : x,
            board == stuck ? -3.9f : y);
        run.RunToEnd();
        Assert.Equal(
            ["unreachable: no progress", "reached", "reached", "reached"],
            run.Swarm.Boards.Select(board => run.NoteOf(board.Id)));
        run.AssertStaysStill(60_000);

        run.Drive = (board, x, y) => board.MoveTo(x, y);
        stuck.MoveTo(-3.5f, -3.5f);
        run.AssertReaches();
    }

    [Fact]
    public void Slow_motors_are_not_given_up()
    {
        const float MetresPerTenth = 0.002f;
        GoalRun run = Of(Goal.Cover, Huddle);
        List<string> statuses = run.Swarm.Listen("node/+/status");
        var waypoints = new Dictionary<SimulatedBoard, (float X, float Y)>();
        run.Drive = (board, x, y) => waypoints[board] = (x, y);
        void Roll()
        {
            foreach ((SimulatedBoard board, (float x, float y)) in waypoints)
            {
                (float dx, float dy) = (x - board.Node.X, y - board.Node.Y);
                float part = Math.Min(1, MetresPerTenth / float.Hypot(dx, dy));
                board.MoveTo(board.Node.X + (part * dx), board.Node.Y + (part * dy));
            }

            run.Swarm.After(100, Roll);
        }

        Roll();

        run.AssertReaches(1_000_000);
        Assert.InRange(run.LastStep.Millis, 200_000, long.MaxValue);
        Assert.DoesNotContain(statuses, status => status.Contains("unreachable", StringComparison.Ordinal));
    }

    private static double TotalCost(AgentValues[] agents, double half)
    {
        const int Side = 100;
        return Enumerable.Range(0, Side * Side).Sum(i => agents.Min(a =>
        {
            double x = (((i % Side) + 0.5) / Side * 2 * half) - half - a.X;
            double y = (((i / Side) + 0.5) / Side * 2 * half) - half - a.Y;
            return (a.Xx * x * x) + (2 * a.Xy * x * y) + (a.Yy * y * y);
        }));
    }
}
