using System.Text.Json;
using System.Text.Json.Nodes;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Swarms;
using static Hqvp.Cli.Tests.Swarms.LiveSwarms;

namespace Hqvp.Cli.Tests.Swarms;

/// <summary>The real <c>hqvp swarm --goal</c>, judged by <c>hqvp solve</c> on what it prints.</summary>
public sealed class GoalCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public Task Cover_ends_with_every_agent_at_its_centroid() => Task.WhenAll(
        ((string[])[null, "map-coordinates", "twins"]).Select(async name =>
        {
            JsonElement[] cells = await ReachAsync("cover", name, Read(name));
            double unit = Math.Sqrt(cells.Average(cell => Number(cell, "area")));
            Assert.All(cells, cell =>
            {
                double[] centroid = cell.GetProperty("centroid").Deserialize<double[]>();
                double distance = double.Hypot(centroid[0] - Number(cell, "x"), centroid[1] - Number(cell, "y"));
                Assert.InRange(distance / unit, 0, 0.01);
            });
        }));

    [Fact]
    public Task Balance_ends_with_every_area_at_its_share_and_nobody_moved() => Task.WhenAll(
        ((string[])[null, "map-coordinates", "gains"]).Select(async name =>
        {
            JsonNode scenario = Read(name);
            JsonArray agents = scenario["agents"].AsArray();
            double[] shares = [.. agents.Select((_, i) => name == "gains" ? 1.0 + (i % 3) : 1)];
            (double, double)[] places = [.. agents.Select(agent => ((double)agent["x"], (double)agent["y"]))];
            foreach ((JsonNode agent, double share) in agents.Zip(shares))
            {
                agent["share"] = share;
            }

            JsonElement[] cells = await ReachAsync("balance", name, scenario);

            double perShare = cells.Sum(cell => Number(cell, "area")) / shares.Sum();
            Assert.All(
                cells.Zip(shares), c => Assert.InRange(Number(c.First, "area") / c.Second / perShare, 0.99, 1.01));
            Assert.Equal(places, cells.Select(cell => (Number(cell, "x"), Number(cell, "y"))));
        }));

    [Fact]
    public async Task A_goal_that_cannot_be_reached_ends_with_the_cells_a_message_and_exit_code_1()
    {
        CliResult result = await Cli.RunAsync("swarm", Cli.Vector("twins"), "--goal", "balance", "--once");

        result.AssertFailed("The goal was not reached: ", "(unreachable: same place and matrix as another node)");
        Assert.Contains("4 cells", result.Output);
    }

    [Fact]
    public async Task Robots_with_a_radius_end_that_far_from_the_walls()
    {
        // The centre of mass is within 0.1 of the wall.
        string file = _folder.Write("wall.json", """
            {"workspace": [[0, 0], [8, 0], [8, 8], [0, 8]],
             "density": {"base": 0.001, "peaks": [{"x": 4, "y": 0, "weight": 100, "sigma": 0.1}]},
             "agents": [{"id": "a", "x": 2, "y": 2}]}
            """);

        CliResult result = await Cli.RunAsync("swarm", file, "--goal", "cover", "--radius", "0.5", "--once", "--json");

        Assert.InRange(Number(result.Json.GetProperty("cells")[0], "y"), 0.5, 0.6);
    }

    [Fact]
    public async Task A_spare_is_named_and_is_no_failure()
    {
        string file = _folder.Write("spare.json", """
            {"workspace": [[0, 0], [4, 0], [4, 4], [0, 4]],
             "agents": [{"id": "a", "x": 1, "y": 1}, {"id": "b", "x": 3, "y": 3, "mu": 100}]}
            """);

        CliResult result = await Cli.RunAsync("swarm", file, "--goal", "cover", "--once", "--json");

        Assert.Equal(0, Number(result.Json.GetProperty("cells")[1], "area"));
        Assert.Contains("waiting in a corner: b", result.Error);
    }

    [Fact]
    public async Task Set_switches_the_goal_of_a_running_swarm_and_event_names_the_owner()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        await using LiveSwarm swarm = await StartAsync(broker.Address, Vector("collinear"));
        foreach (string goal in (string[])["balance", "cover"])
        {
            Assert.Equal(0, (await Cli.RunAsync("set", "--goal", goal, "--broker", $"{broker.Address}")).ExitCode);
            await swarm.AssertComesToAsync(now => now.Settings.Goal == goal);
            SwarmSnapshot settled = await swarm.Settle([]).WaitAsync(Patience, default);
            Assert.All(settled.Nodes, node => Assert.Equal("reached", node.Status.Note));
        }

        NodeSnapshot owner = swarm.Snapshot.Nodes[1];
        CliResult result = await Cli.RunAsync(
            "event", $"{owner.Cell.Agent.X:F3}", $"{owner.Cell.Agent.Y:F3}", "--broker", $"{broker.Address}");
        Assert.StartsWith($"{owner.Id} claims the event", Assert.Single(result.Output.Trim().Split('\n')));
    }

    private static double Number(JsonElement cell, string key) => cell.GetProperty(key).GetDouble();

    private static JsonNode Read(string name) => JsonNode.Parse(File.ReadAllText(Cli.Vector(name ?? "paper-1.7")));

    /// <summary>The cells that solve gives for the places and gains printed. No name means no file.</summary>
    private async Task<JsonElement[]> ReachAsync(string goal, string name, JsonNode scenario)
    {
        string[] file = name is null ? [] : [_folder.Write($"{name}.json", scenario.ToJsonString())];
        JsonElement printed = (await Cli.RunAsync(["swarm", .. file, "--goal", goal, "--once", "--json"])).Json;
        foreach ((JsonNode agent, JsonElement cell) in
            scenario["agents"].AsArray().Zip(printed.GetProperty("cells").EnumerateArray()))
        {
            Array.ForEach(["x", "y", "mu"], key => agent[key] = Number(cell, key));
        }

        if (printed.TryGetProperty("reference", out JsonElement reference))
        {
            scenario["reference"]["mu"] = Number(reference, "mu");
        }

        string outcome = _folder.Write($"{name}-outcome.json", scenario.ToJsonString());
        return [.. (await Cli.RunAsync("solve", outcome, "--json")).Json.GetProperty("cells").EnumerateArray()];
    }
}
