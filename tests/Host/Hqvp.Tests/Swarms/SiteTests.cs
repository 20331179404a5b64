using System.Text.Json;
using Hqvp.Cli.Checking;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Wire;
using static Hqvp.Cli.Tests.Swarms.LiveSwarms;

namespace Hqvp.Cli.Tests.Swarms;

/// <summary>Floors, densities, degrees and resets in a live swarm.</summary>
public sealed class SiteTests : IAsyncLifetime, IDisposable
{
    private const string Room = """
        {"workspace": [[0, 0], [10, 0], [10, 4], [4, 4], [4, 10], [0, 10]],
         "obstacles": [[[1, 1], [2, 1], [2, 2], [1, 2]]],
         "density": {"base": 0.1, "peaks": [{"x": 2, "y": 8, "weight": 5, "sigma": 1}]},
         "agents": [{"id": "a", "x": 3, "y": 3}, {"id": "b", "x": 8, "y": 2}, {"id": "c", "x": 2, "y": 7, "mu": 1}]}
        """;

    private const string Gauges = "id,lon,lat\na,179.999,-16.800\nb,-179.998,-16.801\nc,179.9995,-16.803\n";

    private readonly TempFolder _folder = new();
    private EmbeddedBroker _broker;

    public async Task InitializeAsync() => _broker = await EmbeddedBroker.StartAsync();

    public async Task DisposeAsync() => await _broker.DisposeAsync();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("room.json", Room)]
    [InlineData("gauges.csv", Gauges)]
    public void A_site_comes_back_from_its_settings(string name, string text)
    {
        Scenario file = Read(name, text);
        SettingsMessage settings = ScenarioSettings.For(file) with { Radius = 0.1f };

        SwarmSetup setup = SettingsMessage.Decode(settings.Encode()).ToSetup();

        Assert.Equal((file.Plane, 0.1), (setup.Site.Plane, setup.Radius));
        Assert.Equal(file.Area, setup.Site.Area, 1e-6 * file.Area);
        Assert.Equal(file.Density?.Peaks, setup.Site.Density?.Peaks);
        Assert.Equal(settings.Encode(), ScenarioSettings.For(setup.Site, setup.Frame).WithTuningOf(settings).Encode());
    }

    [Fact]
    public void A_floor_with_more_corners_than_a_node_takes_is_refused_with_the_way_out()
    {
        static SettingsMessage Round(int corners) => ScenarioSettings.For(new(
            [.. Enumerable.Range(0, corners).Select(i => 2.0 * i / corners)
                .Select(turn => new Point(double.CosPi(turn), double.SinPi(turn)))],
            null,
            []));

        Assert.Equal(64, Round(64).Floor.CornerCount);
        Assert.Contains("--simplify", Assert.Throws<BadInputException>(() => Round(200)).Message);
    }

    [Fact]
    public async Task The_density_is_live_and_the_check_judges_floor_and_mass()
    {
        Scenario room = Read("room.json", Room);
        await using LiveSwarm swarm = await StartAsync(_broker.Address, room);
        await swarm.AssertSolvesAsync(room);

        Assert.Contains("peak at (8, 1), weight 2, sigma 0.5", await SucceedAsync("set --peak 8,1,2,0.5"));
        Assert.EndsWith("3 of 3 nodes certified and right.", await SucceedAsync("check"));
        Assert.Contains("has another floor, density", (await RunAsync("check", room.SourcePath)).Error);
        Assert.Contains("in an obstacle", await SucceedAsync("event 1.5 1.5"));

        // The wall, two sigmas from the peak, cuts 2.275% off its mass of pi.
        SwarmSnapshot now = swarm.Snapshot;
        Assert.Equal(6.3 + (0.97725 * Math.PI), now.Nodes.Sum(node => node.Cell.Mass), 0.005);
        NodeSnapshot b = now.Find("b");
        b = b with { Cell = b.Cell with { Weighed = (b.Cell.Mass * 1.002, b.Cell.Centroid) } };
        now = now with { Nodes = [now.Nodes[0], b, now.Nodes[2]] };
        Finding fault = Assert.Single(SwarmCheck.Run(now, null), finding => finding.Verdict != Finding.Ok);
        Assert.Matches("^mass .* the centre of mass", fault.Detail);

        await swarm.SetDensityAsync(null, default);
        await swarm.AssertComesToAsync(later => later.Nodes.All(node => node.Cell.Weighed is null));
    }

    [LongFact]
    public async Task The_check_passes_the_nodes_of_every_reference_room()
    {
        string[] rooms = [.. Directory.GetFiles(Path.Join(AppContext.BaseDirectory, "vectors", "rooms"), "*.json")
            .Where(path => !path.EndsWith(".expected.json", StringComparison.Ordinal))];
        List<string> faults = [];
        foreach (string room in rooms)
        {
            Scenario scenario = ScenarioFile.Read(room);
            await using LiveSwarm swarm = await StartAsync(_broker.Address, scenario, heartbeat: 4000);
            SwarmSnapshot settled = await swarm.Settle(scenario.Agents.Select(a => a.Id)).WaitAsync(Patience, default);
            faults.AddRange(SwarmCheck.Run(settled, null).Where(finding => finding.Verdict != Finding.Ok)
                .Select(finding => $"{Path.GetFileName(room)}: {finding}"));
        }

        Assert.NotEmpty(rooms);
        Assert.True(faults is [], string.Join('\n', faults));
    }

    [Fact]
    public async Task A_swarm_in_degrees_is_commanded_in_degrees()
    {
        Scenario gauges = Read("gauges.csv", Gauges);
        await using LiveSwarm swarm = await StartAsync(_broker.Address, gauges);
        await swarm.AssertSolvesAsync(gauges);

        Assert.StartsWith(
            "a is at (longitude -179.9999, latitude -16.802) with", await SucceedAsync("set a --at -179.9999,-16.802"));
        Assert.StartsWith("b claims the event", await SucceedAsync("event -179.998 -16.801"));
        (await RunAsync("set a --at -16.802,179.999")).AssertRefused("longitude first");
        Assert.Matches(@"a at .* is 2\d{4}[.\d]* m off the floor", (await RunAsync("set a --at 180,-17")).Error);

        byte[] door = JsonSerializer.SerializeToUtf8Bytes(new { id = "door", lon = 179.9995, lat = -16.803 });
        await PublishAsync(_broker.Address, new Message("hqvp/v1/default/event", door));
        await swarm.AssertComesToAsync(now => now.Events is [.., { Id: "door", Claims: [{ Node: "c" }] }]);
        Assert.InRange((swarm.Snapshot.Events[^1].At - gauges.Agents[2].Position).Length, 0, 0.01);
    }

    [Fact]
    public async Task A_reset_restores_the_file_whatever_power_cuts_came_between()
    {
        Scenario scenario = Vector("collinear");
        await using LiveSwarm swarm = await StartAsync(_broker.Address, scenario);
        await swarm.AssertSolvesAsync(scenario);
        foreach (string id in (string[])["n1", "n2"])
        {
            await swarm.SetNodeAsync(id, new NodeChange { X = 1, Y = id == "n1" ? 3 : -3, Mu = 2, Share = 3 }, default);
            await swarm.SetPowerAsync(id, on: false, default);
        }

        await swarm.SetPowerAsync("n1", on: true, default);
        await swarm.AssertComesToAsync(now => now.Find("n1").IsOnline && !now.Find("n2").IsOnline);
        Assert.NotNull(await swarm.Settle(["n1"]).WaitAsync(Patience, default));
        await swarm.SetGoalAsync("cover", default);
        await swarm.ResetAsync(default);
        await swarm.SetPowerAsync("n2", on: true, default);
        await swarm.AssertComesToAsync(IsAsInTheFile);

        await swarm.SetGoalAsync("balance", default);
        await swarm.AssertComesToAsync(now => !IsAsInTheFile(now) && now.Nodes.Any(node => node.Cell.Agent.Mu != 0));
        Assert.StartsWith("Reset 4 nodes.", await SucceedAsync("set --reset"));
        await swarm.AssertComesToAsync(IsAsInTheFile);

        bool IsAsInTheFile(SwarmSnapshot now) =>
            now.Settings.Goal == "none" && now.Online.Select(node => node.Cell?.Agent).SequenceEqual(scenario.Agents);
    }

    private Scenario Read(string name, string text) => ScenarioFile.Read(_folder.Write(name, text));

    private Task<CliResult> RunAsync(string line, params string[] more) =>
        Cli.RunAsync([.. line.Split(' '), .. more, "--timeout", "120", "--broker", $"{_broker.Address}"]);

    private async Task<string> SucceedAsync(string line)
    {
        CliResult result = await RunAsync(line);
        Assert.True(result is { ExitCode: 0, Error: "" }, result.ToString());
        return result.Output.Trim();
    }
}
