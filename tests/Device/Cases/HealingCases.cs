using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;
using Hqvp.Topology;

namespace Hqvp.Tests.Cases
{
    /// <summary>Nodes under faults, and in a crowd.</summary>
    public static class HealingCases
    {
        private const string Root = NodeCases.Root;

        public static void After_a_power_cut_the_survivors_disbelieve_the_retained_records_of_the_dead()
        {
            NodeCasesBus bus = SlowTickingBus();
            var nodes = new Node[6];
            for (int i = 0; i < nodes.Length; i++)
            {
                nodes[i] = bus.Join("n" + i.ToString(), i - 2.5f, 0, WithGoal());
            }

            bus.Run(4000);
            Check.That(nodes[0].IsCertified && nodes[0].SwarmSize == 6, "all six are counted");
            foreach (Node node in nodes)
            {
                bus.Drop(node);
            }

            Node left = bus.Join("n0", -3, 0, WithGoal()), right = bus.Join("n5", 1, 0, WithGoal());
            bus.Run(3000);
            Check.That(!left.IsCertified, "a retained record is no proof of life");
            bus.Run(17000);
            NodeCases.Expect(left, 24);
            NodeCases.Expect(right, 40);
            Check.That(left.SwarmSize == 2 && right.SwarmSize == 2, "two are counted");
        }

        public static void A_node_that_is_not_heard_says_so_and_comes_back()
        {
            NodeCasesBus bus = SlowTickingBus();
            Node a = bus.Join("a", -1, 0, NodeCases.Square()), b = bus.Join("b", 1, 0, NodeCases.Square());
            bus.Run(3000);

            bus.Mute(a, true);
            bus.Run(20000);
            Check.That(a.State == NodeState.Silent, "it misses its own echo");
            NodeCases.Expect(b, 64);

            bus.Mute(a, false);
            bus.Run(12000);
            NodeCases.Expect(a, 32);
            NodeCases.Expect(b, 32);
        }

        public static void A_late_will_shed_messages_and_a_throwing_transport_are_made_good()
        {
            NodeCasesBus bus = SlowTickingBus();
            Node a = bus.Join("a", -1, 0, NodeCases.Square()), b = bus.Join("b", 1, 0, NodeCases.Square());
            bus.Run(3000);

            bus.Publish(b.StatusTopic, Bytes.Of(StatusCodec.Will(12345)), true);
            bus.Run(2000);
            NodeCases.Expect(a, 32);

            bus.Drop(b);
            b.Connected();
            a.Missed(3);
            Check.That(!a.IsCertified && a.Dropped == 3, "skipped messages leave it unsure");
            bus.Break(b, true);
            bus.Run(500);
            bus.Break(b, false);
            bus.Run(10000);
            Check.That(a.IsCertified && b.IsCertified && b.Faults > 0 && b.Connections == 2, "both recover");
        }

        public static void Two_nodes_with_one_id_both_say_so()
        {
            NodeCasesBus bus = SlowTickingBus();
            Node one = bus.Join("a", -1, 0, NodeCases.Square()), other = bus.Join("a", 1, 0, NodeCases.Square());

            bus.Run(10000);

            Check.That(one.State == NodeState.DuplicateId && other.State == NodeState.DuplicateId, "both say so");
        }

        public static void The_sums_survive_their_root_and_end_with_the_goal()
        {
            NodeCasesBus bus = SlowTickingBus();
            Node a = bus.Join("a", -2, 0, WithGoal());
            bus.Run(2000);
            Node b = bus.Join("b", 0, 0, WithGoal()), c = bus.Join("c", 2, 0, WithGoal());
            bus.Run(3000);

            bus.Kill(a);
            bus.Run(5000);
            Check.That(b.SwarmSize == 2 && c.TotalShare == 2 && c.TotalArea == 64, "another node adds them up");

            bus.Publish(Root + "settings", NodeCases.Square().Message, true);
            bus.Run(8000);
            NodeCases.Expect(b, 40);
            Check.That(b.SwarmSize == 0 && bus.Retained(Root + "node/b/total/all") == null, "they are withdrawn");
        }

        public static void A_full_table_keeps_the_peers_that_shape_the_cell()
        {
            NodeCasesBus bus = SlowTickingBus();
            SwarmSettings settings = NodeCases.Square();
            Node node = bus.Join("a", 0, 0, settings);
            bus.Run(2000);

            // A row of peers, the nearest last. Only that one shapes the cell.
            for (int i = Node.MaxPeers + 6; i > 0; i--)
            {
                string id = "p" + i.ToString();
                float x = 0.95f + (i * 0.025f);
                string tile = Tiles.Path(Tiles.Index(settings.Workspace, 0, x), Tiles.PerSide / 2, 1);
                var values = new[] { x, 0, 2, 0, 2, 0 };
                byte[] record = NodeRecord.Encode(Ids.Hash(id), 1, 1, settings.Digest, values, null);
                bus.Publish(Root + "node/" + id + "/" + tile, record, false);
            }

            bus.Run(2000);
            NodeCases.Expect(node, 8 * (4 + (0.975f / 2)));
            Check.That(node.AgentCount <= Node.MaxPeers + 1 && node.IndexOfAgent("p1") > 0, "the table is bounded");
        }

        public static void A_fixed_reference_agent_takes_its_share_of_the_workspace()
        {
            var codec = new SettingsCodec(NodeCases.Square().Workspace.Corners)
            {
                Reference = new ReferenceAgent(false, 2, 0, true, 2, true, 0),
            };
            NodeCasesBus bus = SlowTickingBus();
            Node node = bus.Join("a", -1, 0, new SwarmSettings(codec.Encode()));

            bus.Run(3000);
            NodeCases.Expect(node, 36);

            bus.Publish(Root + "settings", NodeCases.Square().Message, true);
            bus.Run(3000);
            NodeCases.Expect(node, 64);
        }

        private static NodeCasesBus SlowTickingBus() => new() { TickMillis = 50 };

        private static SwarmSettings WithGoal() =>
            new(new SettingsCodec(NodeCases.Square().Workspace.Corners) { Goal = Goal.Cover }.Encode());
    }
}
