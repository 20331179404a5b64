using System.Text.Json;
using Hqvp.Cli.Checking;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Wire;
using static Hqvp.Cli.Tests.Swarms.LiveSwarms;

namespace Hqvp.Cli.Tests.Swarms;

/// <summary>Rooms and ranges in live swarms.</summary>
public sealed class RoomSwarmTests
{
    private const string Flat = """
        {"workspace": [[0, 0], [12, 0], [12, 4], [0, 4]],
         "rooms": [{"name": "Living room", "corners": [[0, 0], [6, 0], [6, 4], [0, 4]]},
                   {"name": "store", "corners": [[6, 0], [9, 0], [9, 4], [6, 4]]}],
         "agents": [{"id": "a", "x": 1, "y": 1, "range": 3}, {"id": "b", "x": 4, "y": 3, "range": 3},
                    {"id": "c", "x": 6, "y": 2, "range": 3, "room": "store"}]}
        """;

    [Fact]
    public Task Swarm_prints_the_cells_and_means_that_solve_does() =>
        AssertSwarmSolvesAsync(Place("office-rooms.json"), "--range", "3");

    [LongFact]
    public Task So_it_does_without_ranges() => AssertSwarmSolvesAsync(Place("office-rooms.json"));

    [LongFact]
    public Task So_it_does_for_zones_in_degrees() => AssertSwarmSolvesAsync(
        Place("probes.csv"), "--rooms", Place("zones.geojson"), "--columns", "readings.moisture=5");

    [Fact]
    public async Task Nodes_are_moved_between_rooms_and_the_commands_follow()
    {
        Scenario flat = ScenarioFile.Parse(Flat);
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        await using LiveSwarm swarm = await StartAsync(broker.Address, flat, QuickHeartbeat);
        Task<CliResult> RunAsync(params string[] line) => Cli.RunAsync([.. line, "--broker", $"{broker.Address}"]);
        await swarm.AssertSolvesAsync(flat);
        Assert.Equal(["Living room", "Living room", "store"], swarm.Snapshot.Nodes.Select(node => node.Room));

        await swarm.SetPowerAsync("c", on: false, default);
        await swarm.AssertSolvesAsync(flat.Without("c"));
        await swarm.SetPowerAsync("c", on: true, default);
        await swarm.AssertSolvesAsync(flat);

        CliResult set = await RunAsync("set", "c", "--room", "living room", "--range", "2", "--timeout", "120");
        Assert.EndsWith(
            "Its range is 2.\nIt belongs to the room Living room.", set.Output.ReplaceLineEndings("\n").Trim());
        Agent c = flat.Agents[2].WithRange(SensingRange.Round(2)) with { Room = "Living room" };
        await swarm.SetNodeAsync("b", new() { X = 10, Y = 2 }, default);
        await swarm.AssertSolvesAsync(flat with { Agents = [flat.Agents[0], flat.Agents[1].MovedTo(new(10, 2)), c] });
        Assert.Equal([false, true, false], swarm.Snapshot.Rooms.Select(room => room.IsUncovered));
        Assert.All(SwarmCheck.Run(swarm.Snapshot, null), finding => Assert.Equal(Finding.Ok, finding.Verdict));

        CliResult[] events = await Task.WhenAll(RunAsync("event", "7", "2"), RunAsync("event", "3.9", "3.9"));
        Assert.Contains("the room store has no living node", events[0].Output);
        Assert.Contains("out of every node's range", events[1].Output);
        await Assert.ThrowsAsync<BadInputException>(() => swarm.SetGoalAsync("balance", default));
    }

    [LongFact]
    public async Task A_node_whose_room_is_renamed_is_named_with_the_cure()
    {
        Scenario flat = ScenarioFile.Parse(Flat);
        using TempFolder folder = new();
        string renamed = folder.Write("renamed.json", Flat.Replace("store", "shop"));
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        await using LiveSwarm swarm = await StartAsync(broker.Address, flat, QuickHeartbeat);
        Task<CliResult> RunAsync(params string[] line) => Cli.RunAsync([.. line, "--broker", $"{broker.Address}"]);
        await swarm.AssertSolvesAsync(flat);

        CliResult[] failures = [await RunAsync("set", "--scenario", renamed), await RunAsync("check")];

        Assert.All(failures, run => Assert.Equal(1, run.ExitCode));
        Assert.All(failures, run => Assert.Matches("no room store.* --room NAME", run.Output + run.Error));
        Assert.All(failures, run => Assert.DoesNotContain("firmware", run.Output + run.Error));
        Assert.DoesNotContain("warning", (await RunAsync("set", "c", "--room", "shop")).Error);
        await swarm.AssertSolvesAsync(ScenarioFile.Read(renamed));
    }

    [Fact]
    public async Task A_plan_is_read_back_whole_and_leaves_the_broker_with_its_settings()
    {
        SettingsMessage settings = ScenarioSettings.For(ScenarioFile.Parse(Flat));
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        await using SwarmClient first = await SwarmClient.ConnectAsync(broker.Address, Swarm, default);
        await first.PublishSettingsAsync(settings, default);

        await using SwarmClient second = await SwarmClient.ConnectAsync(broker.Address, Swarm, default);
        Scenario site = second.View.Setup.Site;
        Assert.Equal(
            [("Living room", 24), ("store", 12), ("$rest", 12)], site.Rooms.Select(room => (room.Name, room.Area)));
        Assert.Equal(48, site.Area);
        Assert.Equal(settings.Encode(), second.RequireSettings().WithDensity(null).Encode());

        await second.PublishSettingsAsync(ScenarioSettings.For(Scenario.Paper()), default);
        Assert.Equal(second.Topics.Settings, Assert.Single(await ReadRetainedAsync(broker.Address)).Topic);
    }

    private static string Place(string name) => Checkout.PathOf($"tests/vectors/places/{name}");

    private static async Task AssertSwarmSolvesAsync(params string[] file)
    {
        CliResult[] runs = await Task.WhenAll(
            Cli.RunAsync(["solve", .. file, "--json"]), Cli.RunAsync(["swarm", .. file, "--json", "--once"]));
        Dictionary<string, double> live = NumbersOf(runs[1].Json, "").ToDictionary();

        Assert.All(NumbersOf(runs[0].Json, ""), solved => Assert.True(
            Math.Abs(live[solved.Key] - solved.Value) <= 1e-3 * Math.Max(Math.Abs(solved.Value), 1),
            $"{solved.Key} is {live[solved.Key]}, and should be {solved.Value}"));
        Assert.Contains("/rooms/0/area", live);
    }

    private static IEnumerable<(string Key, double Value)> NumbersOf(JsonElement json, string path) =>
        json.ValueKind switch
        {
            JsonValueKind.Object =>
                json.EnumerateObject().SelectMany(one => NumbersOf(one.Value, $"{path}/{one.Name}")),
            JsonValueKind.Array => json.EnumerateArray().SelectMany((item, at) => NumbersOf(item, $"{path}/{at}")),
            JsonValueKind.Number => [(path, json.GetDouble())],
            _ => [],
        };
}
