using Hqvp.Protocol;
using Hqvp.Tests.Simulation;
using Hqvp.Topology;

namespace Hqvp.Tests.Release;

/// <summary>Nodes of a release in one swarm with today's.</summary>
public abstract class MixedSwarmTests
{
    /// <summary>What the first release promised for any mix of faults.</summary>
    private const int ReleasedHealingMillis = 45_000;

    /// <summary>A released peer shows that it lives only by its heartbeat, and finding it may take another.</summary>
    private const int ProofMillis = 10_000;

    public enum Mix
    {
        OneReleased,
        Half,
        OneCurrent,
    }

    [Theory]
    [InlineData(Mix.OneReleased, 3, false)]
    [InlineData(Mix.OneReleased, 3, true)]
    [InlineData(Mix.OneCurrent, 3, true)]
    [InlineData(Mix.OneReleased, 40, true)]
    [InlineData(Mix.Half, 40, false)]
    [InlineData(Mix.Half, 40, true)]
    [InlineData(Mix.OneCurrent, 40, false)]
    [InlineData(Mix.OneCurrent, 40, true)]
    public void They_settle_and_follow_moves_deaths_and_upgrades_of_either_kind(Mix mix, int count, bool mean)
    {
        SimulatedSwarm swarm = Create(seed: count, count, mix, mean ? Swarms.MeanReference : null);
        swarm.Run(500);
        swarm.Settle(ProofMillis);
        foreach (bool released in (bool[])[true, false])
        {
            SimulatedBoard board = swarm.Boards.First(each => each.IsReleased == released);
            board.MoveTo(0.3f, released ? -0.2f : 0.9f);
            swarm.Settle(ProofMillis);
            board.PowerOff();
            swarm.Settle(ProofMillis);
            board.PowerOn();
            swarm.Settle(ProofMillis);
        }

        // An upgraded board keeps the saved state that the release wrote.
        SimulatedBoard old = swarm.Boards.First(each => each.IsReleased);
        swarm.Send($"node/{old.Id}/set", """{"x":-0.75,"mu":0.5}""");
        swarm.Settle(ProofMillis);
        old.PowerOff();
        old.MoveTo(1, 1);
        old.IsReleased = false;
        old.PowerOn();
        swarm.Settle(ProofMillis);
        Assert.Equal((-0.75f, 0.5f), (old.Node!.X, old.Node.Metric.Gain));
        Assert.All(swarm.Boards, board => Assert.Equal((board.Id, 0), (board.Id, board.Hosted!.Dropped)));
    }

    [Theory]
    [InlineData(Goal.Cover, Mix.OneReleased, false)]
    [InlineData(Goal.Cover, Mix.Half, true)]
    [InlineData(Goal.Cover, Mix.OneCurrent, false)]
    [InlineData(Goal.Balance, Mix.OneReleased, false)]
    [InlineData(Goal.Balance, Mix.Half, false)]
    [InlineData(Goal.Balance, Mix.Half, true)]
    [InlineData(Goal.Balance, Mix.OneCurrent, false)]
    [InlineData(Goal.Balance, Mix.OneCurrent, true)]
    public void They_reach_a_goal_together(Goal goal, Mix mix, bool mean)
    {
        var withGain = new ReferenceAgent(true, 0, 0, false, 0, true, 0);
        SimulatedSwarm swarm = Start(goal, mix, mean ? withGain : null);

        var referee = new Referee(swarm);
        string FindUnfinished() => swarm.Boards.Select(board => $"{board.Id}: {referee.TextOf(board.Id, "status")}")
            .FirstOrDefault(status => !status.Contains("\"reached\"", StringComparison.Ordinal));
        swarm.RunUntil(() => FindUnfinished() ?? referee.FindFault(), 300_000, stepMillis: 1000);

        float meanArea = swarm.Boards.Average(board => board.Hosted!.Cell.Area);
        foreach (IHostedNode node in swarm.Boards.Select(board => board.Hosted!))
        {
            (float area, float x, float y) = node.Cell;
            float distance = float.Hypot(x - node.Pose.X, y - node.Pose.Y) / MathF.Sqrt(meanArea);
            Assert.InRange(goal == Goal.Balance ? Math.Abs((area / meanArea) - 1) : distance, 0, 0.01);
        }
    }

    [Fact]
    public void They_heal_after_faults() => AssertHeal(seeds: 60);

    [LongFact]
    public void They_heal_after_many_more_faults() => AssertHeal(seeds: 3000);

    private protected abstract void Release(SimulatedBoard board);

    private void AssertHeal(int seeds) => Assert.All(Enumerable.Range(1, seeds), seed =>
    {
        ReferenceAgent reference = seed % 2 == 0 ? Swarms.MeanReference : null;
        SimulatedSwarm swarm = Create(seed, 2 + (seed % 11), (Mix)(seed % 3), reference);
        swarm.TickMillis = 50;
        new FaultInjector(swarm, moves: false).Run(faults: 8, millis: 25_000);
        swarm.RunUntil(new Referee(swarm).FindFault, ReleasedHealingMillis, stepMillis: 500);
    });

    private protected SimulatedSwarm Start(Goal goal, Mix mix, ReferenceAgent reference)
    {
        SimulatedSwarm swarm = Create(seed: 2, count: 10, mix, reference);
        swarm.OnBoot = Swarms.AttachGoals;
        swarm.Run(3000);
        swarm.PublishSettings(swarm.Settings with { Goal = goal });
        return swarm;
    }

    private protected SimulatedSwarm Create(int seed, int count, Mix mix, ReferenceAgent reference)
    {
        SimulatedSwarm swarm = Swarms.LikeThePaper(seed, count, reference);
        foreach ((int i, SimulatedBoard board) in swarm.Boards.Index())
        {
            if (mix switch { Mix.OneReleased => i == 0, Mix.Half => i % 2 == 0, _ => i > 0 })
            {
                Release(board);
            }
        }

        return swarm;
    }
}
