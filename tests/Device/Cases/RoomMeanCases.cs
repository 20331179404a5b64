using Hqvp.Nodes;
using Hqvp.Protocol;
using Hqvp.Sensing;

namespace Hqvp.Tests.Cases
{
    /// <summary>The means on a floor of upright strips, which are more rooms than one tree adds up.</summary>
    public static class RoomMeanCases
    {
        private const int PlanHash = 5;
        private const int Rooms = 17;

        public static void Rooms_have_means_of_their_own_and_those_with_no_node_are_said_to_be_uncovered()
        {
            NodeCasesBus bus = PublishStrips();
            Node west = bus.Join("a", 0.5f, 1, NodeCases.Square()), east = bus.Join("b", 16.5f, 1, NodeCases.Square());
            west.SetSpeed(int.MaxValue);
            Readings first = new(west), second = new(east);
            var uncovered = new LastMessage(west, "node/+/uncovered");
            first.Report(int.MaxValue, new Reading("heat", 20, "°C"));
            second.Report(int.MaxValue, new Reading("heat", 70, "°F"), new Reading("rain", 2));
            Check.That(first.OfRoom("heat") == null && first.OfSwarm("heat") == null, "nothing is known at first");

            bus.Run(9000);
            Check.That(first.OfRoom("heat") is { Mean: 20, Covered: 1, IsComplete: true }, "the room's mean");
            Check.Near(1f / Rooms, first.OfSwarm("heat")!.Covered, 1e-4f, "the floor's is of one unit");
            Check.That(uncovered.Text.StartsWith("{\"count\":15,\"rooms\":[\"r1\",\"r2\","), uncovered.Text);

            second.Withdraw("rain");
            bus.Kill(east);
            west.SetPosition(1.5f, 1);
            bus.Run(15000);
            Check.That(uncovered.Text.StartsWith("{\"count\":16,\"rooms\":[\"r0\",\"r2\","), uncovered.Text);
            Check.That(first.OfRoom("heat") is { Mean: 20 } && west.Faults == 0, "the new room's mean");
        }

        private static float[] Strip(float from, float to) => new[] { from, 0, to, 0, to, 2, from, 2 };

        private static NodeCasesBus PublishStrips()
        {
            var bus = new NodeCasesBus();
            Packet block = new Packet(RoomPlan.BlockHeadLength + (Rooms * RoomPlan.EntryLength)).Add(PlanHash);
            for (int number = 0; number < Rooms; number++)
            {
                string id = "r" + number.ToString();
                byte[] shape = new SettingsCodec(Strip(number, number + 1)).Encode();
                string topic = NodeCases.Root + Topics.PlanRoom + number.ToString() + "/" + id;
                bus.Publish(topic, RoomCodec.Encode(PlanHash, number, id, Bytes.Of(id), shape), true);
                block.Add(number).Add(Strip(number, number + 1), 0, 2).Add(number + 1f).Add(2f);
            }

            bus.Publish(NodeCases.Root + RoomPlan.BlockTopic(0, 0), block.Payload, true);
            var settings = new SettingsCodec(Strip(0, Rooms)) { Plan = new(PlanHash, Rooms, 1, 2 * Rooms) };
            bus.Publish(NodeCases.Root + Topics.Settings, settings.Encode(), true);
            return bus;
        }

        private sealed class LastMessage : IAddOn
        {
            internal LastMessage(Node node, string filter) => node.Attach(this, filter);

            internal string Text { get; private set; } = "";

            public void Tick(int now)
            {
            }

            public void Receive(string topic, byte[] payload)
            {
                var chars = new char[payload.Length];
                Utf8.Decode(payload, payload.Length, chars);
                Text = new string(chars);
            }
        }
    }
}
