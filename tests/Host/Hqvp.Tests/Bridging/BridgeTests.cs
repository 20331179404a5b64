using System.Text;
using Hqvp.Cli.HomeAssistant;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Tests.Mosquitto;
using Hqvp.Cli.Tests.Swarms;
using static Hqvp.Cli.Tests.Swarms.LiveSwarms;

namespace Hqvp.Cli.Tests.Bridging;

/// <summary>The nodes of other makers' sensors, run in this process.</summary>
public class BridgeTests
{
    // Each agent's id is also its sensor's topic.
    private static Scenario Sensors(params string[] units) => ScenarioFile.Parse($$"""
        {"workspace": [[0, 0], [8, 0], [8, 1], [0, 1]], "agents": [{{string.Join(',', units.Select((unit, i) => $$"""
            {"id": "s{{i}}", "x": {{i + 1}}, "y": 0.5, "sensors": [
              {"type": "mqtt", "topic": "s{{i}}", "name": "heat", "unit": "{{unit}}", "availability": "s{{i}}/up"}]}
            """))}}]}
        """);

    [Fact]
    public async Task A_sensor_that_is_silent_after_a_restart_is_not_taken_for_a_board()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        await PublishAsync(broker.Address, Status("s0", "offline"));
        await using LiveSwarm swarm = await WatchAsync(broker.Address, Sensors("K"));

        IEnumerable<Message> entities =
            new Discovery("homeassistant", swarm.Client.Topics).Describe(swarm.Snapshot, [1], TimeSpan.Zero, true);

        Assert.Contains(entities, entity => entity.Topic.EndsWith("node_s0_dead/config", StringComparison.Ordinal));
        Assert.DoesNotContain(entities, entity => entity.Topic.Contains("freeHeap", StringComparison.Ordinal));
    }

    [LongFact]
    public async Task A_mean_has_the_unit_that_the_living_nodes_chose_even_in_a_tie()
    {
        // Each sensor's value is its number. With s0 dead, the other two are tied.
        foreach (string[] units in (string[][])[["°C", "°C", "°F"], ["°F", "°C", "°F"], ["K", "K", "°C"]])
        {
            await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
            await PublishAsync(broker.Address, Enumerable.Range(0, 3).Select(i => Retained($"s{i}", $"{i}")));
            await using LiveSwarm swarm = await WatchAsync(broker.Address, Sensors(units));
            await swarm.AssertComesToAsync(now => now.Online.Count(node => node.Readings.Count > 0) == 3);
            await PublishAsync(broker.Address, Retained("s0/up", "offline"));
            await swarm.AssertComesToAsync(now => now.Online.Count() == 2
                && now.Readings.GetValueOrDefault("heat") is { Nodes: 1, IsComplete: true, Min: > 0 });

            ReadingSummary mean = swarm.Snapshot.Readings["heat"];
            Assert.Equal(units[(int)mean.Min], mean.Unit);
        }
    }

    [LongFact]
    public async Task A_sensor_that_dies_while_the_broker_has_no_power_is_offline_when_that_returns()
    {
        await using MosquittoBroker broker = await MosquittoBroker.StartAsync(persistence: true);
        await PublishAsync(Loopback(broker.Port), Retained("s0", "20"));
        SteppedClock clock = new();
        await using LiveSwarm swarm = await WatchAsync(Loopback(broker.Port), Sensors("K"), clock);
        await swarm.AssertComesToAsync(now => now.Find("s0")?.Status?.Certified == true);

        await broker.CutPowerAsync();
        clock.Advance(TimeSpan.FromDays(1));
        await swarm.AssertComesToAsync(now => !now.Find("s0").IsPowered);
        await broker.RestartAsync();

        await swarm.AssertComesToAsync(now => now.Find("s0").Status.Offline);
    }

    private static Message Retained(string topic, string text) => new(topic, Encoding.UTF8.GetBytes(text), true);

    private static async Task<LiveSwarm> WatchAsync(BrokerAddress broker, Scenario file, TimeProvider clock = null)
    {
        LiveSwarm swarm = await LiveSwarm.ConnectAsync(broker, Swarm, default);
        swarm.DeviceClock = clock ?? TimeProvider.System;
        await swarm.JoinAsync(
            ScenarioSettings.For(file) with { HeartbeatMillis = QuickHeartbeat }, [], null, default, file.Agents);
        return swarm;
    }
}
