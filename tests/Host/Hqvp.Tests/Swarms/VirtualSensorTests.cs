using System.Text;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Tests.Swarms;

public sealed class VirtualSensorTests
{
    [Fact]
    public async Task Commands_give_change_and_withdraw_a_reading_and_a_bad_one_changes_nothing()
    {
        Scenario pair = new(Polygon.Rectangle(new(0, 0), new(4, 1)), null, [new("a", 0.5, 0.5), new("b", 1.5, 0.5)]);
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        await using LiveSwarm swarm = await LiveSwarms.StartAsync(broker.Address, pair);
        await swarm.AssertSolvesAsync(pair);
        Assert.Empty(await LiveSwarms.ReadRetainedAsync(broker.Address, "hqvp/v1/+/node/+/readings"));

        await SetAsync("a", """{"rain":1,"rain.unit":"mm","wind":3}""");
        await SetAsync("b", """{"rain":6}""");
        await SetAsync("a", """{"rain":2,"wind":null}""");
        await SetAsync("a", """{"rain":"much"}""");
        await SetAsync("a", """{"rain":7,"no name":1}""");
        await SetAsync("a", """{"rain":8,"rain.unit":"millimetres in an hour"}""");
        await SetAsync("a", """{"rain":9,"rain.lifetime":0}""");
        await SetAsync("b", """{"sun":1,"sun.lifetime":0.2}""");

        await swarm.AssertComesToAsync(now => now.Readings.GetValueOrDefault("rain") is { Mean: 5, Min: 2, Max: 6 });
        Assert.Equal(new("rain", new(2, "mm", false)), Assert.Single(swarm.Snapshot.Require("a").Readings));
        await swarm.AssertComesToAsync(now => !now.Require("b").Readings.ContainsKey("sun"));
        byte[] aged =
            Assert.Single(await LiveSwarms.ReadRetainedAsync(broker.Address, "hqvp/v1/+/node/b/readings")).Payload;
        Assert.True(FlatJson.Parse(aged).IsNull("sun"));

        Task SetAsync(string id, string json) => LiveSwarms.PublishAsync(
            broker.Address, new Message(swarm.Client.Topics.Node(id, "readings/set"), Encoding.UTF8.GetBytes(json)));
    }
}
