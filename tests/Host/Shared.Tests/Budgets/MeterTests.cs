using Hqvp.Tests.Metering;
using Hqvp.Tests.Simulation;

namespace Hqvp.Tests.Budgets;

public class MeterTests
{
    /// <summary>The expected values are the interpreter's own counts for the whole released firmware.</summary>
    [Fact]
    public void The_released_node_costs_what_it_did_on_the_interpreter()
    {
        static void AssertNear(double measured, double simulated) => Assert.InRange(simulated / measured, 0.85, 1.15);
        var bench = new WatchedBoard(Swarms.BuiltIn(1), released: true);
        long start = bench.Swarm.Now;

        Cost powerUp = bench.PowerUp().Total;
        AssertNear(4100, bench.Swarm.Now - start);
        AssertNear(1_080_000, powerUp.Instructions);
        AssertNear(425_000, powerUp.Bytes);

        Cost rest = bench.Rest(out int seconds).Total / seconds;
        AssertNear(50_000, rest.Instructions);
        AssertNear(21_000, rest.Bytes);
        AssertNear(1080, bench.RepeatedRecord().Total.Instructions);
    }

    [Fact]
    public void Work_takes_a_board_the_time_of_its_instructions_and_its_clock_runs_meanwhile()
    {
        var processor = new Processor(new SimulatedSwarm(1, Swarms.Square(1))) { Speed = Processor.Esp32C3 };
        int start = processor.Milliseconds, midway = 0;

        processor.Run(() =>
        {
            processor.Charge(new Cost(50_000, 12), "first");
            midway = processor.Milliseconds;
            processor.Charge(new Cost(25_000, 24), "second");
        });

        Assert.Equal((500, 750), (midway - start, processor.Milliseconds - start));
        Assert.Equal(new Cost(75_000, 36), processor.Spent);
    }

    [Fact]
    public void Objects_have_a_boards_sizes_and_are_counted_once()
    {
        float[] values = new float[10];
        object[] twice = [values, values, "abc"];

        Assert.Equal(60, BoardSizes.Of(values));
        Assert.Equal(60 + 60 + 24, BoardSizes.OfGraph([twice], _ => true));
    }
}
