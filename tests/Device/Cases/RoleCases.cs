using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Tests.Cases
{
    /// <summary>Roles go by the heap.</summary>
    public static class RoleCases
    {
        public static void A_node_without_the_heap_leads_nothing_and_is_certified_all_the_same()
        {
            var bus = new NodeCasesBus { TickMillis = 100 };
            var settings = new SwarmSettings(
                new SettingsCodec(new float[] { -4, -4, 4, -4, 4, 4, -4, 4 }) { Goal = Goal.Cover }.Encode());
            Node a = bus.Join("a", -1, 0, settings);
            Node b = bus.Join("b", 1, 0, settings);
            a.SetHealth(7000, 0);
            bus.Run(9000);
            Check.That(bus.Retained(NodeCases.Root + "node/a/total/all") == null, "it does not lead");
            Check.That(a.IsCertified && a.SwarmSize == 2, "the swarm leader counts it");

            b.SetHealth(5000, 0);
            bus.Run(9000);
            Check.That(a.IsCertified && b.IsCertified && Floats.Abs(a.Cell.Area - 32) < 1e-3f, "the cells stand");
            Check.That(
                StatusCodec.Decode(bus.Retained(b.StatusTopic)!)!.Note != "", "the swarm says what it lacks");

            a.SetHealth(15000, 0);
            bus.Run(4000);
            Check.That(bus.Retained(NodeCases.Root + "node/a/total/all") != null, "it leads once it can");
        }

#if NANOFRAMEWORK_1_0
        public static void A_host_that_says_nothing_is_a_small_slow_board()
        {
            var host = new HostProfile();
            Check.That(!host.IsFast && host.CanAfford(3000) && !host.CanAfford(8000), "it can lead little");
        }
#endif
    }
}
