using Hqvp.Geometry;
using Hqvp.Goals;
using Hqvp.Goals.Covering;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Tests.Cases
{
    /// <summary>The goal cover on real nodes, and its routes.</summary>
    public static class CoverCases
    {
        public static void Three_robots_reach_their_centroids_and_never_touch()
        {
            const float Radius = 0.3f;
            var bench = new GoalBench(Goal.Cover);
            bench.Settings.Radius = Radius;
            Node[] nodes = { bench.Join("a", -3, -3), bench.Join("b", -2.38f, -3), bench.Join("c", -2.7f, -2.4f) };
            float least = 8;
            bench.OnWaypoint = (_, _) =>
            {
                for (int i = 0; i < nodes.Length; i++)
                {
                    Node one = nodes[i], other = nodes[(i + 1) % nodes.Length];
                    least = Floats.Min(least, Numbers.Length(one.X - other.X, one.Y - other.Y));
                }
            };

            bench.Finish();

            Check.That(least >= 2 * Radius, "two radii apart");
            foreach (Node node in nodes)
            {
                float distance = Numbers.Length(node.Cell.CentroidX - node.X, node.Cell.CentroidY - node.Y);
                Check.Near(0, distance, 0.046f, "distance to the centroid");
            }
        }

        public static void Two_spares_wait_apart_and_a_node_outside_comes_in()
        {
            var bench = new GoalBench(Goal.Cover);
            Node a = bench.Join("a", -6, 0), b = bench.Join("b", 3, -3), c = bench.Join("c", 3.2f, -3);
            b.SetMetric(new Metric(2, 0, 2, 1000));
            c.SetMetric(new Metric(2, 0, 2, 1000));

            bench.Finish();

            Check.Near(0, Numbers.Length(a.X, a.Y), 0.05f, "distance from the middle");
            Check.Near(0.4f, Numbers.Length(b.X - c.X, b.Y - c.Y), 0.05f, "distance between the spares");
        }

        public static void A_route_goes_round_a_wall_and_a_spike()
        {
            Walls walls = WallsOf(new float[] { 4, 1, 5, 1, 5, 6, 4, 6 }, new float[] { 6, 9, 6.5f, 3, 7, 9 });
            var navigator = new Navigator(walls);
            Spot here = new(1, 4), wish = new(9, 8);
            int legs = 0;
            for (; here != wish && legs < 10; legs++)
            {
                Plan(navigator, here, wish);
                Check.That(walls.IsClear(here, navigator.Aim), "a clear leg");
                here = navigator.Aim;
            }

            Check.That(here == wish && legs >= 3, "it arrives by a detour");
        }

        public static void A_robot_stops_at_the_wall_of_a_room_that_it_cannot_enter()
        {
            Walls walls = WallsOf(new float[] { 3, 3, 8, 3, 8, 8, 3, 8 }, new float[] { 4, 4, 7, 4, 7, 7, 4, 7 });
            var navigator = new Navigator(walls);

            Plan(navigator, new Spot(1, 5), new Spot(5, 5.5f));

            Check.That(navigator.HasNoWay, "no way");
            Check.Near(0, navigator.Aim.DistanceFrom(new Spot(2.8f, 5.5f)), 0.01f, "distance from the nearest place");
        }

        public static void A_stream_ignores_noise_and_leads_a_robot_under_cover()
        {
            var bench = new GoalBench(Goal.None);
            Node node = bench.Bus.Join("a", 1, 1, new SwarmSettings(bench.Settings.Encode()));
            var stream = new PositionStream(node) { DeadBand = 0.1f };
            _ = new Cover(node, stream.Report, stream);
            bench.Bus.Run(500);

            Send(bench, "{\"x\":1.05,\"y\":1,\"z\":2}");
            Check.That(node.X == 1, "noise is ignored");
            Send(bench, "{\"x\":2,\"y\":1}");
            Send(bench, "{\"x\":3}");
            Check.That(node.X == 2 && node.Dropped == 1, "a move is taken, and half a position is not");

            bench.Switch(Goal.Cover);
            bench.Bus.Run(10000);
            Check.Near(0, Numbers.Length(node.X, node.Y), 0.08f, "distance from the middle");
        }

        private static void Send(GoalBench bench, string json)
        {
            bench.Bus.Publish("hqvp/v1/s/node/a/position", Bytes.Of(json), false);
            bench.Bus.Run(100);
        }

        private static Walls WallsOf(float[] first, float[] second)
        {
            var floor = new Floor(new[] { new float[] { 0, 0, 10, 0, 10, 10, 0, 10 }, first, second });
            return new Walls(new Workspace(floor, null), 0.2f);
        }

        private static void Plan(Navigator navigator, Spot here, Spot wish)
        {
            for (int ticks = 0; !navigator.TryPlan(here, wish, new Metric(1, 0, 1, 0), tolerance: 0); ticks++)
            {
                Check.That(ticks < 100, "the search ends");
            }
        }
    }
}
