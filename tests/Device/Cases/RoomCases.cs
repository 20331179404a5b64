using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Tests.Cases
{
    /// <summary>Nodes on a floor of two rooms, with a gap between them.</summary>
    public static class RoomCases
    {
        private const int PlanHash = 77;

        public static void Nodes_find_their_rooms_and_one_that_is_moved_or_told_joins_another()
        {
            NodeCasesBus bus = PublishPlan(false);
            Node a = bus.Join("a", -3, 0, OpenFloor());
            Node b = bus.Join("b", 0.75f, 0, OpenFloor());
            bus.Run(1000);
            Expect(a, "west", 32);
            Expect(b, RoomCodec.Rest, 24);

            b.SetPosition(-1, 0);
            bus.Run(1000);
            Expect(a, "west", 16);
            Expect(b, "west", 16);

            bus.Publish(NodeCases.Root + "node/b/set", Bytes.Of("{\"room\":\"$rest\"}"), false);
            bus.Run(1000);
            Expect(a, "west", 32);
            bus.Kill(b);
            Node again = bus.Join("b", -1, 0, OpenFloor());
            Check.That(again.Restore(b.Saved!), "the saved state is taken back");
            bus.Run(1000);
            Expect(again, RoomCodec.Rest, 24);
        }

        public static void A_cell_ends_at_the_range_that_a_command_gives()
        {
            NodeCasesBus bus = PublishPlan(true);
            Node a = bus.Join("a", 0, 0, OpenFloor());
            bus.Run(600);
            bus.Publish(NodeCases.Root + "node/a/set", Bytes.Of("{\"range\":2}"), false);
            bus.Run(600);
            Expect(a, "west", 6.283185f);
        }

        public static void A_node_that_knows_no_rooms_and_those_in_them_are_all_unsure()
        {
            NodeCasesBus bus = PublishPlan(false);
            Node a = bus.Join("a", -3, 0, OpenFloor());
            bus.TickMillis = 100;
            bus.Run(2000);
            for (int beat = 1; beat <= 2; beat++)
            {
                byte[] claim = NodeRecord.Encode(Ids.Hash("old"), 1, beat, 5, new float[] { 0, 0, 1, 0, 1, 0 }, null);
                bus.Publish(NodeCases.Root + "node/old/least", claim, false);
                bus.Run(500);
                Check.That(a.State == NodeState.SettingsDiffer && a.Faults == 0, "it is unsure");
            }

            bus.Publish(NodeCases.Root + "node/old/least", new byte[0], false);
            bus.Run(200);
            Expect(a, "west", 32);
        }

        private static SwarmSettings OpenFloor() => new(new Workspace(Box(-4, 4)));

        private static float[] Box(float minX, float maxX) => new[] { minX, -4, maxX, -4, maxX, 4, minX, 4 };

        internal static NodeCasesBus PublishPlan(bool hasRanges)
        {
            var bus = new NodeCasesBus();
            Packet block = new Packet(RoomPlan.BlockHeadLength + (2 * RoomPlan.EntryLength)).Add(PlanHash);
            PublishRoom(bus, block, 0, "west", -4, 0);
            PublishRoom(bus, block, 1, RoomCodec.Rest, 1, 4);
            bus.Publish(NodeCases.Root + RoomPlan.BlockTopic(0, 0), block.Payload, true);
            var settings = new SettingsCodec(Box(-4, 4)) { Plan = new(PlanHash, 2, 1, 56), HasRanges = hasRanges };
            bus.Publish(NodeCases.Root + Topics.Settings, settings.Encode(), true);
            return bus;
        }

        private static void PublishRoom(NodeCasesBus bus, Packet block, int number, string id, float minX, float maxX)
        {
            byte[] shape = new SettingsCodec(Box(minX, maxX)).Encode();
            byte[] room = RoomCodec.Encode(PlanHash, number, id, Bytes.Of("A room"), shape);
            Check.That(RoomCodec.Decode(room)!.Name == "A room", "the name is read back");
            bus.Publish(NodeCases.Root + Topics.PlanRoom + number.ToString() + "/" + id, room, true);
            block.Add(number).Add(minX).Add(-4f).Add(maxX).Add(4f);
        }

        private static void Expect(Node node, string room, float area) => Check.That(
            node.IsCertified && node.Faults == 0 && node.Settings.Room == room
                && Floats.Abs(node.Cell.Area - area) < 1e-3f,
            node.Id + " has its part of " + room);
    }
}
