using System.Text;
using System.Text.Json;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Output;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Tests.Solving;
using static Hqvp.Cli.Tests.Swarms.LiveSwarms;

namespace Hqvp.Cli.Tests.Swarms;

/// <summary>The real <c>hqvp swarm</c> and <c>hqvp watch</c>.</summary>
public class SwarmCommandTests
{
    // Several at once, since a run mostly waits; that also shows that their embedded brokers do not collide.
    [Fact]
    public Task The_nodes_publish_the_reference_cells() => Parallel.ForEachAsync(
        VectorTests.Names.Cast<object[]>().Select(row => (string)row[0]),
        new ParallelOptions { MaxDegreeOfParallelism = 4 },
        async (name, cancel) =>
        {
            Scenario scenario = Vector(name);
            await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
            await using LiveSwarm swarm = await StartAsync(broker.Address, scenario, heartbeat: 4000);
            Settling settling = swarm.Settle(scenario.Agents.Select(agent => agent.Id));
            SwarmSnapshot settled = await settling.WaitAsync(Patience, cancel);
            Assert.True(settled is not null, $"{name}: {settling.Obstacle}");

            var output = JsonSerializer.Deserialize<JsonElement>(JsonReport.Render(settled.ToPartition(scenario)));
            VectorTests.AssertCells(name, output);
            Assert.All(Cells(output), cell => Assert.True(cell.GetProperty("certified").GetBoolean()));
        });

    [Theory]
    [InlineData(null, "paper-1.7")]
    [InlineData("map-coordinates", "map-coordinates")]
    public async Task It_prints_what_solve_prints_and_how_many_peers_each_node_hears(string file, string solved)
    {
        string[] arguments = file is null ? [] : [Cli.Vector(file)];
        JsonElement[] swarm = Cells((await Cli.RunAsync(["swarm", .. arguments, "--once", "--json"])).Json);
        JsonElement[] solve = Cells((await Cli.RunAsync("solve", Cli.Vector(solved), "--json")).Json);

        Assert.Equal(solve.Length, swarm.Length);
        Assert.All(solve.Zip(swarm), pair =>
        {
            foreach (string key in (string[])["id", "x", "y", "mu", "pieces", "neighbors"])
            {
                Assert.Equal(pair.First.GetProperty(key).GetRawText(), pair.Second.GetProperty(key).GetRawText());
            }

            double area = pair.First.GetProperty("area").GetDouble();
            Assert.Equal(area, pair.Second.GetProperty("area").GetDouble(), 1e-4 * area);
            Assert.InRange(pair.Second.GetProperty("peersHeard").GetInt32(), 1, solve.Length - 1);
        });
    }

    [Fact]
    public async Task What_a_killed_run_left_on_the_broker_does_not_reach_the_next_runs()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        await using (RunningCli killed = Cli.Start("swarm", "--broker", $"{broker.Address}", "--map", "0"))
        {
            await killed.WaitForAsync("Ctrl\\+C");
        }

        byte[] settings = Assert.Single(await ReadRetainedAsync(broker.Address, "hqvp/v1/+/settings")).Payload;

        // These reuse some of the paper's 24 ids and leave out the others.
        foreach (string name in (string[])["gains", "mean-on-an-agent"])
        {
            VectorTests.AssertCells(name, (await RunOnceAsync(broker, name)).Json);
        }

        Assert.Equal(settings, Assert.Single(await ReadRetainedAsync(broker.Address, "hqvp/v1/+/settings")).Payload);
    }

    [SkippableFact]
    public async Task Without_once_it_serves_the_map_until_stopped_and_then_leaves_nothing_on_the_broker()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        await using RunningCli run =
            Cli.Start("swarm", Cli.Vector("fixed-station"), "--broker", $"{broker.Address}", "--map", "0");
        string map = (await run.WaitForAsync(@"running at (http://127\.0\.0\.1:\S+)")).Groups[1].Value;
        using HttpClient browser = new();
        Assert.Contains("<html", await browser.GetStringAsync(map));
        Assert.NotEmpty(await ReadRetainedAsync(broker.Address));

        run.Interrupt();
        CliResult result = await run.ExitAsync();
        Assert.Equal(0, result.ExitCode);
        Assert.Contains("8 cells", result.Output);
        Assert.Empty((await ReadRetainedAsync(broker.Address)).Select(message => message.Topic));
    }

    [Fact]
    public async Task It_joins_running_nodes_but_takes_neither_their_ids_nor_their_settings()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        Scenario board = Vector("two-agents") with { Agents = [new Agent("board", 0, 3), new Agent("n4", 0, -3)] };
        await using LiveSwarm running = await StartAsync(broker.Address, board);
        await running.AssertSolvesAsync(board);

        (await RunOnceAsync(broker, "collinear")).AssertFailed("already has n4 running", "--swarm");
        (await RunOnceAsync(broker, "two-agents", "--workspace", "0,0,9,9")).AssertFailed("another workspace");
        Assert.Equal(4, Cells((await RunOnceAsync(broker, "collinear", "--swarm", "other")).Json).Length);
        Assert.Equal(
            ["n1", "n2", "board", "n4"],
            Cells((await RunOnceAsync(broker, "two-agents")).Json).Select(cell => cell.GetProperty("id").GetString()));
        await running.AssertSolvesAsync(board);
    }

    [Fact]
    public async Task A_timeout_names_the_unsettled_node_in_plain_text_and_prints_no_cells()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        using BrokerConnection stuck = await ConnectAsync(broker.Address);
        using PeriodicTimer heartbeat = new(TimeSpan.FromMilliseconds(200));
        Message status = new(
            "hqvp/v1/default/node/stuck/status", Encoding.UTF8.GetBytes("""{"state":"[red]\u001b[2J\u009b"}"""));

        Task<CliResult> run = RunOnceAsync(broker, "two-agents", "--timeout", "2");
        while (!run.IsCompleted && await heartbeat.WaitForNextTickAsync())
        {
            await stuck.PublishAsync(status with { Retain = true }, default);
        }

        (await run).AssertFailed("did not settle in 2 s", "stuck ([red]?[2J?)");
        Assert.Equal("", (await run).Output);
    }

    [SkippableFact]
    public async Task Watch_hosts_the_broker_for_boards_and_runs_the_rest_of_the_file()
    {
        Scenario scenario = Vector("collinear");
        await using RunningCli watch = Cli.Start(
            new Dictionary<string, string> { ["HQVP_PASSWORD"] = "bench-secret" },
            "watch", Cli.Vector("collinear"), "--listen", "127.0.0.1:0", "--boards", "n1,n2", "--map", "0");
        BrokerAddress broker = BrokerAddress.Parse((await watch.WaitForAsync(@"Broker: (\S+)")).Groups[1].Value);
        await AssertCannotConnectAsync(broker, "wants a login");

        await using (LiveSwarm boards =
            await LiveSwarm.ConnectAsync(broker with { User = "n1", Password = "bench-secret" }, Swarm, default))
        {
            await boards.StartVirtualAsync(scenario.Only("n1", "n2").Agents, default);
            await boards.AssertSolvesAsync(scenario);
            await boards.SetPowerAsync("n2", on: false, default);
            await watch.WaitForAsync("n2: offline");
        }

        watch.Interrupt();
        CliResult result = await watch.ExitAsync();
        Assert.Equal(0, result.ExitCode);
        Assert.DoesNotContain("secret", result.ToString());
    }

    [Fact]
    public async Task On_its_own_broker_the_file_wins_over_a_tool_that_reconnects_first()
    {
        Scenario before = Vector("collinear");
        EmbeddedBroker old = await EmbeddedBroker.StartAsync();
        string listen = $"{old.EndPoint}";
        await using LiveSwarm nodes = await StartAsync(old.Address, before, QuickHeartbeat);
        await nodes.AssertSolvesAsync(before);
        await old.DisposeAsync();

        await using RunningCli watch =
            Cli.Start("watch", Cli.Vector("collinear"), "--workspace=-5,-5,6,6", "--listen", listen, "--map", "0");
        await watch.WaitForAsync("Watching");

        await nodes.AssertSolvesAsync(before with { Workspace = WorkspaceRules.ParseRectangle("-5,-5,6,6") });
    }

    [Fact]
    public async Task Nodes_are_added_and_removed_and_the_layout_follows()
    {
        Scenario scenario = Vector("two-agents");
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        await using LiveSwarm swarm = await StartAsync(broker.Address, scenario);
        await swarm.AssertSolvesAsync(scenario);

        Agent added = scenario.Agents[1] with { Id = "n3", Y = 3 };
        Assert.Equal("n3", await swarm.AddNodeAsync(added.Position, default));
        await swarm.RemoveNodeAsync("n1", default);

        Agent[] left = [scenario.Agents[1], added];
        await swarm.AssertSolvesAsync(scenario with { Agents = left });
        Assert.Equal(left, swarm.Snapshot.ToScenario().Agents);
        Assert.Null(swarm.Snapshot.Find("n1"));
        Assert.Empty(await ReadRetainedAsync(broker.Address, "hqvp/v1/+/node/n1/#"));
    }

    [Theory]
    [InlineData("swarm --goal win", "none, cover or balance")]
    [InlineData("swarm --timeout 0", "--timeout takes seconds")]
    [InlineData("swarm --swarm a/b", "unusable")]
    [InlineData("swarm --listen 1883", "IPv4 address")]
    [InlineData("watch", "--broker")]
    [InlineData("watch --virtual n1", "give a FILE")]
    [InlineData("set n1 --at 1", "the numbers X,Y")]
    [InlineData("set n1 --p 1,2,1", "not positive definite")]
    [InlineData("set n1 --goal cover", "whole swarm")]
    [InlineData("set --mu 1", "one node")]
    [InlineData("event NaN 1", "X takes a number")]
    [InlineData("forget n1/#", "unusable")]
    public async Task Bad_usage_is_refused_before_anything_connects(string line, string words) =>
        (await Cli.RunAsync(line.Split(' '))).AssertRefused(words);

    private static JsonElement[] Cells(JsonElement output) => [.. output.GetProperty("cells").EnumerateArray()];

    private static Task<CliResult> RunOnceAsync(EmbeddedBroker broker, string vector, params string[] more) =>
        Cli.RunAsync(["swarm", Cli.Vector(vector), "--once", "--json", "--broker", $"{broker.Address}", .. more]);
}
