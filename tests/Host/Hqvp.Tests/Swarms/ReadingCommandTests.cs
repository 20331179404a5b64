using System.Text.Json;
using Hqvp.Cli.Commands;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using static Hqvp.Cli.Tests.Swarms.LiveSwarms;

namespace Hqvp.Cli.Tests.Swarms;

/// <summary>Virtual nodes' readings, from the scenario and from <c>hqvp set</c>.</summary>
public sealed class ReadingCommandTests : IDisposable
{
    // The cells' areas are 3 and 5.
    private const string Gauges = """
        {"workspace": [[0, 0], [8, 0], [8, 1], [0, 1]],
         "agents": [{"id": "b", "x": 1, "y": 0.5, "readings": {"rain": 8, "rain.unit": "mm"}},
                    {"id": "a", "x": 5, "y": 0.5, "readings": {"rain": 0}}]}
        """;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Swarm_prints_the_mean_that_the_nodes_agreed_and_its_recording_replays_the_same()
    {
        string run = _folder.PathOf("run.jsonl");
        CliResult live =
            await Cli.RunAsync("swarm", _folder.Write("gauges.json", Gauges), "--once", "--json", "--record", run);

        JsonElement rain = live.Json.GetProperty("readings").GetProperty("rain");
        Assert.Equal(3, rain.GetProperty("mean").GetDouble(), 0.006);
        Assert.Equal((0, 8), (rain.GetProperty("min").GetDouble(), rain.GetProperty("max").GetDouble()));
        Assert.Equal(live.Output, (await Cli.RunAsync("replay", run, "--once", "--json")).Output);
    }

    [Fact]
    public async Task Set_changes_and_withdraws_readings_and_they_outlast_a_power_cut()
    {
        Scenario scenario = ScenarioFile.Read(_folder.Write("gauges.json", Gauges));
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        await using LiveSwarm swarm = await StartAsync(broker.Address, scenario, heartbeat: 1000);
        await swarm.AssertSolvesAsync(scenario);

        CliResult result = await Cli.RunAsync(
            "set", "b", "--reading", "rain=16", "--reading", "heat=-1.5°C", "--timeout", "120",
            "--broker", $"{broker.Address}");
        Assert.EndsWith("It reports heat = -1.5 °C, rain = 16 mm.", result.Output.Trim());

        await swarm.SetPowerAsync("b", on: false, default);
        await swarm.AssertComesToAsync(now => now.Readings.GetValueOrDefault("rain") is { Mean: 0, Nodes: 1 });
        await swarm.SetPowerAsync("b", on: true, default);
        await swarm.AssertComesToAsync(
            now => now.Readings.GetValueOrDefault("rain") is { Mean: > 5.99 and < 6.01, Unit: "mm" });
        await swarm.Client.SetReadingsAsync("b", ReadingOption.Parse(["heat=none"]), Patience, default);
        Assert.Equal([new("rain", 16)], swarm.Snapshot.ToScenario().Agents[1].Readings.ToArray());
    }

    [Theory]
    [InlineData("rain")]
    [InlineData("rain=")]
    [InlineData("rain=wet")]
    [InlineData("rain=4,2")]
    [InlineData("rain=1.2.3")]
    [InlineData("rain=1e99")]
    [InlineData("rain.unit=1")]
    public void A_malformed_reading_is_refused(string text) =>
        Assert.Contains("NAME=VALUE", Assert.Throws<BadInputException>(() => ReadingOption.Parse([text])).Message);
}
