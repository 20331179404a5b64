using System.Text.Json;
using Hqvp.Sensing;
using Hqvp.Tests.Simulation;

namespace Hqvp.Tests.Release;

/// <summary>With nodes of 0.2.0.</summary>
public class SecondReleaseSwarmTests : MixedSwarmTests
{
    [Theory]
    [InlineData(Mix.OneReleased)]
    [InlineData(Mix.Half)]
    [InlineData(Mix.OneCurrent)]
    public void They_agree_on_one_mean_of_all_their_readings(Mix mix)
    {
        SimulatedSwarm swarm = Create(seed: 4, count: 20, mix, null);
        List<string> means = swarm.Listen("node/+/mean/rain");
        swarm.OnBoot = board =>
        {
            (board.Hosted as SecondReleaseNode)?.Report("rain", board.Hosted.Pose.X);
            if (board.Node is { } node)
            {
                new Readings(node) { LifetimeMillis = int.MaxValue }.Report(new Reading("rain", node.X));
            }
        };
        swarm.Run(20_000);
        means.Clear();
        swarm.Run(4000);

        IHostedNode[] nodes = [.. swarm.Boards.Select(board => board.Hosted!)];
        JsonElement mean = JsonDocument.Parse(Assert.Single(means)).RootElement;
        Assert.Equal((20, true), (mean.GetProperty("nodes").GetInt32(), mean.GetProperty("complete").GetBoolean()));
        Assert.Equal(
            nodes.Sum(node => node.Pose.X * node.Cell.Area) / nodes.Sum(node => node.Cell.Area),
            mean.GetProperty("mean").GetDouble(),
            1e-4);
    }

    private protected override void Release(SimulatedBoard board) => board.MakeNode = SecondReleaseNode.Make;
}
