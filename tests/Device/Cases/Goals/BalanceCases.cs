using Hqvp.Geometry;
using Hqvp.Goals;
using Hqvp.Nodes;
using Hqvp.Protocol;
using Hqvp.Topology;

namespace Hqvp.Tests.Cases
{
    /// <summary>The goal balance on real nodes.</summary>
    public static class BalanceCases
    {
        public static void Huddled_boards_get_their_shares_though_one_starts_empty()
        {
            var bench = new GoalBench(Goal.Balance);
            Node[] nodes = { bench.Join("a", -3, -3), bench.Join("b", -2.8f, -3), bench.Join("c", -3, -2.7f) };
            nodes[0].SetShare(2);
            nodes[1].SetMetric(new Metric(3, 0.2f, 2, 600));
            foreach (Node node in nodes)
            {
                node.SetHealth(14000, -60);
            }

            bench.Finish();

            foreach (Node node in nodes)
            {
                Check.Near(16 * node.Share, node.Cell.Area, 0.16f * node.Share, "area");
            }
        }

        public static void Nodes_outside_the_workspace_get_their_shares()
        {
            var bench = new GoalBench(Goal.Balance);
            Node[] nodes = new Node[4];
            for (int i = 0; i < nodes.Length; i++)
            {
                nodes[i] = bench.Join("n" + i.ToString(), -20 - (0.01f * i), 0);
            }

            bench.Finish();

            foreach (Node node in nodes)
            {
                Check.Near(16, node.Cell.Area, 0.16f, "area");
            }
        }

        public static void The_hole_outlives_the_leader_and_cover_restores_the_gains()
        {
            var bench = new GoalBench(Goal.None);
            bench.Settings.Reference = new ReferenceAgent(false, 3, 3, true, 1, false, 0);
            Node a = bench.Join("a", -3, -3), b = bench.Join("b", -1, -2), c = bench.Join("c", -2, 2);
            bench.Bus.Run(2000);
            float covered = a.Cell.Area + b.Cell.Area + c.Cell.Area;

            bench.Switch(Goal.Balance);
            bench.Finish();
            Check.Near(covered / 3, b.Cell.Area, covered / 300, "a third of what was covered");

            bench.Kill(a);
            bench.Finish();
            Check.Near(covered / 2, b.Cell.Area, covered / 200, "half of what was covered");

            bench.Switch(Goal.Cover);
            bench.Bus.Run(100);
            Check.That(b.Metric.Gain == 0 && c.Metric.Gain == 0, "the configured gains");
        }

        public static void Identical_agents_say_so_and_the_third_node_gets_its_share_of_the_mass()
        {
            var bench = new GoalBench(Goal.None);
            bench.Settings.Density = new Density(0.1f, new float[] { 1, 1, 2, 1, 0, 1 });
            Node a = bench.Join("a", 1, 1), b = bench.Join("b", 1, 1), c = bench.Join("c", -3, 0);
            bench.Bus.Run(500);

            bench.Switch(Goal.Balance);
            bench.Finish();

            Check.That(a.Note == Notes.Identical && b.Note == Notes.Identical && c.Note == Notes.Reached, "notes");
            Check.Near(a.Cell.Mass / 2, c.Cell.Mass, 0.015f * c.Cell.Mass, "mass");
        }
    }
}
