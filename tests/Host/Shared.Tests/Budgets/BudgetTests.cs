using Hqvp.Geometry;
using Hqvp.Tests.Geometry;
using Hqvp.Tests.Metering;
using Hqvp.Tests.Simulation;
using Xunit.Abstractions;

namespace Hqvp.Tests.Budgets;

/// <summary>What n8 of the built-in swarm may cost on a board, M2Mqtt included. Each test prints its profile.</summary>
public class BudgetTests(ITestOutputHelper output)
{
    private readonly WatchedBoard _bench = new(Swarms.BuiltIn(1));

    [Fact]
    public void Power_up_to_certified() => AssertWithin(_bench.PowerUp(), 1, instructions: 400_000);

    [Fact]
    public void A_second_at_rest()
    {
        _bench.PowerUp();
        AssertWithin(_bench.Rest(out int seconds), seconds, instructions: 10_500, bytes: 5500);
    }

    [Fact]
    public void A_repeated_record_in_the_node_alone()
    {
        _bench.PowerUp();
        _bench.Swarm.Run(10_000);
        AssertWithin(_bench.RepeatedRecord(), 1, instructions: 400, bytes: 100);
    }

    /// <summary>The aim is 70,000 once linked, which takes 7% off. This holds what has been reached.</summary>
    [Fact]
    public void A_neighbours_move_to_the_published_cell() => AssertWithin(MedianMove(_bench), 1, instructions: 84_000);

    [Fact]
    public void The_same_on_a_floor_of_64_corners_with_4_peaks()
    {
        Workspace site = CostTests.Site.ToWorkspace();
        long plain = MedianMove(_bench).Total.Instructions;
        AssertWithin(MedianMove(new WatchedBoard(Swarms.BuiltIn(1, site.Floor, site.Density))), 1, plain * 5 / 2);
    }

    private Profile MedianMove(WatchedBoard bench)
    {
        bench.PowerUp();
        Profile[] moves = [.. bench.Neighbors().Select(neighbor => bench.Move(neighbor, dx: 0.1f))];
        Array.Sort(moves, (a, b) => a.Total.Instructions.CompareTo(b.Total.Instructions));
        output.WriteLine(string.Join("; ", moves.Select(move => move.Total)));
        return moves[moves.Length / 2];
    }

    private void AssertWithin(Profile profile, int parts, long instructions, long bytes = long.MaxValue)
    {
        Cost cost = profile.Total / parts;
        output.WriteLine($"{cost}; {_bench.HeapBytes:N0} bytes live\n{profile.ToTable()}");
        Assert.InRange(cost.Instructions, 1, instructions);
        Assert.InRange(cost.Bytes, 0, bytes);
    }
}
