using System.Text.Json;
using Hqvp.Goals;
using Hqvp.Protocol;
using Hqvp.Tests.Simulation;

namespace Hqvp.Tests.Goals;

/// <summary>What cover tells robots over MQTT, and nodes that are no robots.</summary>
public class WaypointTests
{
    [Theory]
    [InlineData(0, 0, false, "x", "y")]
    [InlineData(500_000.5, -5_400_000, false, "userX", "userY")]
    [InlineData(-70.65, -33.45, true, "lon", "lat")]
    public void Robots_that_know_only_the_topics_reach_the_goal(
        double originX, double originY, bool inDegrees, string first, string second)
    {
        GoalRun run = Floors.Huddle("L", Goal.Cover, 3);
        SimulatedSwarm swarm = run.Swarm;
        swarm.PublishSettings(swarm.Settings with { OriginX = originX, OriginY = originY, InDegrees = inDegrees });
        run.Drive = (_, _, _) => { };
        swarm.Broker.Subscribe(SimulatedSwarm.TopicOf("+", "waypoint"), (topic, payload) =>
        {
            JsonElement json = JsonElement.Parse(payload);
            string position =
                $$"""{"{{first}}":{{json.GetProperty(first)}},"{{second}}":{{json.GetProperty(second)}}}""";
            swarm.After(10, () => swarm.Send($"node/{topic.Split('/')[4]}/position", position));
        });

        run.AssertReaches(120_000);

        Assert.All(swarm.Nodes, node => Assert.Equal(0, node.Dropped));
    }

    [Fact]
    public void The_waypoint_on_the_topic_is_the_one_that_the_motors_get_and_may_be_sent_back_as_it_is()
    {
        GoalRun run = Floors.Huddle("L", Goal.Cover, 1);
        List<string> published = run.Swarm.Listen("node/n1/waypoint");
        (float X, float Y) driven = default;
        run.Drive = (_, x, y) => driven = (x, y);
        run.Swarm.RunUntil(() => published.Count > 0 ? null : "no waypoint", 5000);

        run.Swarm.Send("node/n1/position", published[0]);
        (float X, float Y) first = driven;
        run.Swarm.Run(50);

        Assert.InRange(float.Hypot(run.Values()[0].X - first.X, run.Values()[0].Y - first.Y), 0, 1e-5);
    }

    [Fact]
    public void Degrees_lead_back_to_the_same_point_up_to_100_km_out()
    {
        var random = new Random(1);
        for (int i = 0; i < 2000; i++)
        {
            SwarmSettings settings = (Swarms.Square(4) with
            {
                OriginX = i % 10 == 0 ? 179.999 : random.Between(-180, 180),
                OriginY = random.Between(-80, 80),
                InDegrees = true,
            }).ToSettings();
            float reach = MathF.Pow(10, random.Between(0, 5));
            (float x, float y) = (random.Between(-reach, reach), random.Between(-reach, reach));
            (JsonWriter json, float[] back) = (new(), new float[2]);

            settings.ReadFrame().Write(x, y, json);

            JsonElement degrees = JsonElement.Parse(json.ToString());
            (JsonElement lon, JsonElement lat) = (degrees.GetProperty("lon"), degrees.GetProperty("lat"));
            Assert.InRange(lon.GetDouble(), -180, 180);
            Assert.True(settings.ReadFrame().TryToLocal(lon.GetRawText(), lat.GetRawText(), back));
            Assert.InRange(float.Hypot(back[0] - x, back[1] - y), 0, 0.002 + (2e-6 * reach));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void A_node_that_is_no_robot_stays_and_holds_nobody_up(int count)
    {
        var run = new GoalRun(new SimulatedSwarm(1, Swarms.Square(4)), Goal.Cover);
        run.Fixed.Add("n0");
        List<string> statuses = run.Swarm.Listen("node/n0/status"), waypoints = run.Swarm.Listen("node/n0/waypoint");
        for (int i = 0; i < count; i++)
        {
            run.Swarm.Add($"n{i}", i - 3.5f, -3.5f + (i % 2));
        }

        run.RunToEnd(10_000);

        Assert.All(run.Notes, note => Assert.Equal(Notes.Reached, note));
        Assert.Equal((-3.5f, -3.5f), (run.Values()[0].X, run.Values()[0].Y));
        Assert.Empty(waypoints);
        Assert.DoesNotContain(statuses, status => status.Contains("unreachable", StringComparison.Ordinal));
    }
}
