using System;
using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Sensing;

namespace Hqvp.Tests.Cases
{
    /// <summary>Readings and neighbours on real nodes round an in-memory broker, in a square of 8 by 8.</summary>
    public static class SensingCases
    {
        public static void Three_nodes_agree_on_a_mean_and_again_after_two_have_died()
        {
            var bus = new NodeCasesBus();
            Node[] nodes = JoinStrips(bus);
            Readings[] readings = { new(nodes[0]), new(nodes[1]), new(nodes[2]) };
            readings[0].Report(new Reading("rain", 8, "mm"), new Reading("heat", -4, "°C"));
            readings[1].Report(new Reading("rain", 2, "mm"));
            readings[2].Report(new Reading("rain", 5, "mm"));
            foreach (Readings each in readings)
            {
                Check.That(each.OfSwarm("rain") == null && each.OfSwarm("heat") == null, "nothing is known at first");
            }

            bus.Run(5500);

            Summary rain = readings[2].OfSwarm("rain")!;
            Check.That(rain.Nodes == 3 && rain.IsComplete && rain.Min == 2 && rain.Max == 8, "three readings");
            Check.Near(((8 * 8) + (2 * 24) + (5 * 32)) / 64f, rain.Mean, 0.001f, "the mean");
            Check.Near(8, readings[2].OfSwarm("heat")!.Weight, 0.001f, "the area that has a temperature");

            bus.Kill(nodes[0]);
            bus.Kill(nodes[2]);
            bus.Run(17000);

            rain = readings[1].OfSwarm("rain")!;
            Check.That(rain.Nodes == 1 && rain.Mean == 2, "the survivor's reading");
            Check.Near(64, rain.Weight, 0.001f, "the survivor's area");
            Check.That(nodes[1].Faults == 0 && nodes[1].Dropped == 0, "no fault");
        }

        public static void Two_members_of_a_group_elect_one_leader_and_it_rests_when_the_readings_age_out()
        {
            var bus = new NodeCasesBus();
            int number = 0;
            while (GroupOf("n" + number.ToString()) != GroupOf("a"))
            {
                number++;
            }

            var first = new Readings(bus.Join("a", -1, 0, NodeCases.Square())) { LifetimeMillis = 7000 };
            var second = new Readings(bus.Join("n" + number.ToString(), 3, 0, NodeCases.Square()));
            first.Report(new Reading("rain", 1));
            second.Report(new Reading("rain", 9));
            second.OfSwarm("rain");

            bus.Run(5000);
            Check.Near(4, second.OfSwarm("rain")!.Mean, 0.001f, "the mean");

            second.Report(new Reading("rain", float.NaN));
            bus.Run(4000);
            Check.That(!first.TryGet("rain", out _) && !second.TryGet("rain", out _), "no reading is left");
            Check.That(second.OfSwarm("rain") == null, "no mean is left");
        }

        public static void A_node_reads_its_neighbours_and_sees_that_it_stands_out()
        {
            var bus = new NodeCasesBus();
            var middle = new Readings(bus.Join("m", 0, 0, NodeCases.Square()));
            Node east = bus.Join("e", 3, 0, NodeCases.Square());
            new Readings(east).Report(new Reading("heat", 20.5f));
            new Readings(bus.Join("n", -2, 2, NodeCases.Square())).Report(new Reading("heat", 20));
            new Readings(bus.Join("s", -2, -2, NodeCases.Square())).Report(new Reading("heat", 21));
            middle.Report(new Reading("heat", 30, "°C"));

            bus.Run(1500);
            Check.That(middle.TryGetOf("e", "heat", out float heat) && heat == 20.5f, "the neighbour's value");
            Check.That(middle.IsOutlier("heat") && !middle.IsOutlier("rain"), "30 among 20s stands out");

            middle.Report(new Reading("heat", 30, "°C", tolerance: 15));
            bus.Run(100);
            Check.That(!middle.IsOutlier("heat"), "within its tolerance it does not");

            bus.Kill(east);
            bus.Run(1000);
            Check.That(!middle.TryGetOf("e", "heat", out _), "a dead neighbour has no value");
        }

        public static void Neighbours_are_listed_told_of_and_sent_to()
        {
            var bus = new NodeCasesBus();
            Node[] nodes = JoinStrips(bus);
            string log = "";
            var near = new Neighborhood(nodes[0]);
            near.Came += neighbor => log += "+" + neighbor.Id;
            near.Went += neighbor => log += "-" + neighbor.Id;
            var channel = new NeighborChannel(near, "chat", (from, payload) => log += from + payload[0].ToString());
            var middle = new NeighborChannel(new Neighborhood(nodes[1]), "chat", (_, _) => log += "!");
            bus.Run(1500);
            Check.That(near.Count == 1 && near[0].X == -2.5f && near[0].Y == 0, "one neighbour, in its place");
            Check.Near(8, near[0].EdgeLength, 0.001f, "the shared edge");

            Check.That(!channel.Send("c", new byte[] { 1 }), "c is no neighbour");
            Check.That(middle.SendToAll(new byte[] { 7 }) == 2, "b has two");
            bus.Run(100);
            bus.Kill(nodes[1]);
            bus.Run(1500);

            Check.That(log == "+bb7-b+c", log);
        }

        public static void Bad_readings_are_refused_whole()
        {
            var readings = new Readings(new NodeCasesBus().Join("a", 0, 0, NodeCases.Square()));
            var nine = new Reading[Readings.MaxNames + 1];
            for (int i = 0; i < nine.Length; i++)
            {
                nine[i] = new Reading("r" + i.ToString(), i);
            }

            CheckRefused(() => readings.Report(nine));
            Check.That(!readings.TryGet("r0", out _), "none of nine is taken");
            CheckRefused(() => readings.OfSwarm("a/b"));
            CheckRefused(() => readings.LifetimeMillis = 0);
            CheckRefused(() => _ = new Reading("rain", 1, "millimetres an hour"));
            CheckRefused(() => _ = new Reading("rain", 1, "mm", float.NaN));
            CheckRefused(() => new NeighborChannel(readings.Neighborhood, "c", (_, _) => { }).SendToAll(new byte[257]));

            foreach (Reading reading in nine)
            {
                readings.Report(reading);
                readings.Report(new Reading(reading.Name, float.PositiveInfinity));
            }

            readings.Report(nine[0]);
            Check.That(readings.TryGet("r0", out _) && !readings.TryGet("r8", out _), "ended names make room");
        }

        public static void A_tally_keeps_its_units_and_rooms_unless_it_is_plain_and_a_malformed_one_is_refused()
        {
            var one = new Tally { Border = 7 };
            one.Begin("heat", Ids.Hash("heat"))!.Include(unitHash: 1, 1, 2, 3, 3, 3);
            one.Begin("heat", Ids.Hash("heat"))!.Include(unitHash: 2, 1, 2, 5, 5, 5);
            one.AddRooms(1, 4);
            byte[] full = TallyCodec.Write(one, TallyCodec.PartLevel, 0, isPlain: false);
            byte[] plain = TallyCodec.Write(one, TallyCodec.PartLevel, 0, isPlain: true);

            Tally sum = new(), old = new();
            Check.That(TallyCodec.AddTo(sum, full) && TallyCodec.AddTo(sum, full), "it is read");
            Check.That(sum.Count == 2 && sum[1].Nodes == 2 && sum[1].Mean == 5, "each unit has a summary");
            Check.That(sum.Border == 0 && sum.HasRoom(10) && !sum.HasRoom(9) && !sum.HasRoom(99), "border and rooms");
            Check.That(TallyCodec.AddTo(old, plain) && old.Count == 1 && old.Border == Tally.UnknownBorder, "plain");

            plain[42]++;
            full[16] = 255;
            Check.That(!TallyCodec.AddTo(new Tally(), plain), "a wrong name is refused");
            Check.That(!TallyCodec.AddTo(new Tally(), full), "so are more rooms than there are bytes");
        }

        private static int GroupOf(string id) => TallyFold.GroupOf(TallyCodec.RankOf(id));

        /// <summary>Three upright strips, with the areas 8, 24 and 32.</summary>
        private static Node[] JoinStrips(NodeCasesBus bus) => new[]
        {
            bus.Join("a", -3.5f, 0, NodeCases.Square()),
            bus.Join("b", -2.5f, 0, NodeCases.Square()),
            bus.Join("c", 2.5f, 0, NodeCases.Square()),
        };

        private static void CheckRefused(Action call)
        {
            try
            {
                call();
            }
            catch (ArgumentException)
            {
                return;
            }

            Check.That(false, "a bad argument is refused");
        }
    }
}
