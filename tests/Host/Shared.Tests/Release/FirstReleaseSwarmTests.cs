using Hqvp.Protocol;
using Hqvp.Tests.Simulation;

namespace Hqvp.Tests.Release;

/// <summary>With nodes of 0.1.0.</summary>
public class FirstReleaseSwarmTests : MixedSwarmTests
{
    /// <summary>Released nodes move such a reference agent's gain with the least gain, and today's do not.</summary>
    [Theory]
    [InlineData(Mix.Half)]
    [InlineData(Mix.OneCurrent)]
    public void Where_they_cannot_balance_together_the_new_ones_say_so_and_every_cell_stays_right(Mix mix)
    {
        SimulatedSwarm swarm = Start(Goal.Balance, mix, Swarms.MeanReference);

        swarm.Run(120_000);

        Assert.All(swarm.Nodes, node => Assert.StartsWith("unreachable", node.Note));
        swarm.Settle(10_000);
    }

    private protected override void Release(SimulatedBoard board) => board.IsReleased = true;
}
