using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Tests.Swarms;

/// <summary>The messages that the paper's swarm leaves on a broker, recorded once for tests to alter.</summary>
internal static class PublishedSwarm
{
    private static readonly Lazy<Task<Message[]>> Recording = new(RecordAsync);

    public static Task<Message[]> Messages => Recording.Value;

    /// <summary>A view that has heard every node.</summary>
    public static async Task<SwarmView> ViewAsync(TimeProvider clock = null)
    {
        SwarmView view = new(new SwarmTopics(LiveSwarms.Swarm), "mqtt://test", clock ?? TimeProvider.System);
        Array.ForEach(await Messages, view.Receive);
        return view;
    }

    private static async Task<Message[]> RecordAsync()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        await using LiveSwarm swarm = await LiveSwarms.StartAsync(broker.Address, Scenario.Paper());
        await swarm.AssertSolvesAsync(Scenario.Paper());
        Assert.NotNull(await swarm.Settle([]).WaitAsync(LiveSwarms.Patience, default));
        Message[][] retained = await Task.WhenAll(
            swarm.Client.View.Filters.Select(filter => LiveSwarms.ReadRetainedAsync(broker.Address, filter)));
        return [.. retained.SelectMany(messages => messages).Select(message => message with { Retain = false })];
    }
}
