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
    [InlineData(false, "r16")]
    [InlineData(true, null)]
    public void A_name_with_no_mean_is_waited_for_unless_the_nodes_are_at_their_limit(bool atLimit, string lagging)
    {
        NodeSnapshot node = new("a")
        {
            IsOnline = true,
            Cell = new(new("a", 0, 0), 1, null, 1, [], []),
            Readings = Enumerable.Range(0, 17).ToDictionary(name => $"r{name}", _ => new Reading(1, "", false)),
        };
        ReadingSummary mean = new(1, 1, 1, "") { Nodes = 1, IsComplete = !atLimit, IsOverLimit = atLimit };

        Assert.Equal(lagging, AgreedReadings.FindLagging(new(1, Swarm, "", true, null, [node], [], 0)
        {
            Readings = node.Readings.Keys.Take(16).ToDictionary(name => name, _ => mean),
        }));
    }

    [LongFact]
    public async Task A_17th_name_and_a_second_unit_get_warnings_and_the_cells_are_printed()
    {
        object[] agents = [.. Enumerable.Range(0, 3).Select(node => new
        {
            id = $"n{node}",
            x = 1 + (2 * node),
            y = 1,
            readings = Enumerable.Range(0, 16).Where(name => name % 3 == node)
                .ToDictionary(name => $"r{name}", object (name) => name)
                .Append(new("heat", 20)).Append(new("heat.unit", node == 1 ? "F" : "C")).ToDictionary(),
        })];
        string file = _folder.Write("names.json", JsonSerializer.Serialize(new { agents }));

        CliResult run = await Cli.RunAsync("swarm", file, "--workspace", "0,0,6,2", "--once", "--json");

        Assert.Equal(3, run.Json.GetProperty("cells").GetArrayLength());

        // The second unit takes the place of a name.
        Assert.Equal(15, run.Json.GetProperty("readings").GetPropertyCount());
        Assert.Contains("a swarm averages up to 16 names, so there is no mean of ", run.Error);
        Assert.Contains("the units of heat differ: n0, n2 (C); n1 (F)", run.Error);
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
