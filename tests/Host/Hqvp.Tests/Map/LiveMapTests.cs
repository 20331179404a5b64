using System.Globalization;
using System.Text.RegularExpressions;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Tests.Swarms;

namespace Hqvp.Cli.Tests.Map;

/// <summary>The page in Chromium, with virtual nodes on a real broker.</summary>
[Collection(nameof(Chromium))]
public sealed class LiveMapTests(Chromium chromium) : IAsyncLifetime
{
    private static readonly Scenario Three = new(
        Polygon.Rectangle(new(470_100, 5_118_800), new(470_108, 5_118_806)),
        null,
        [new("a", 470_102, 5_118_802, 3, 0, 8), new("b", 470_106, 5_118_802), new("c", 470_104, 5_118_805)]);

    private EmbeddedBroker _broker;
    private LiveSwarm _swarm;

    public async Task InitializeAsync() => _broker = await EmbeddedBroker.StartAsync();

    public async Task DisposeAsync()
    {
        await (_swarm?.DisposeAsync() ?? default);
        await _broker.DisposeAsync();
    }

    [SkippableFact]
    public async Task Hqvp_swarm_shows_the_papers_cells_and_a_nodes_bounds()
    {
        await chromium.GetAsync();
        Scenario paper = Scenario.Paper();
        await using RunningCli hqvp = Cli.Start("swarm", "--map", "0");
        Match address = await hqvp.WaitForAsync(@"running at (http://\S+)");
        await using MapPage map = await MapPage.OpenAsync(chromium, new Uri(address.Groups[1].Value));

        await map.Expect("#census").ToHaveTextAsync("24 certified");
        await AssertDrawsAsync(map, paper);

        await map.SelectAsync("n8");
        await map.ExpectFact("State").ToHaveTextAsync("certified");
        await map.ExpectFact("Neighbours").ToHaveTextAsync("n1, n4, n9, n13, n15, n22, hole");
        await map.Expect("#region").ToHaveAttributeAsync("d", new Regex("Z$"));
        Func<Point, Point> project = await map.ProjectionAsync(paper);
        Agent n8 = paper.Agents.Single(agent => agent.Id == "n8");
        Agent reference = paper.PlaceReference();
        Point[] points = [.. Grid(paper).Where(at => Math.Abs(n8.Cost(at) - reference.Cost(at)) > 0.2)];
        Assert.Equal(
            points.Select(at => n8.Cost(at) < reference.Cost(at) ? "ellipse" : ""),
            await map.ShapesAtAsync("#ellipse", points.Select(project)));
        Assert.Equal(
            ["listening,region"], await map.ShapesAtAsync("#listening, #region", [project(paper.Agents[0].Position)]));

        hqvp.Interrupt();
        await map.Expect("#link").ToHaveTextAsync("Stopped");
        Assert.Equal(0, (await hqvp.ExitAsync()).ExitCode);
    }

    [SkippableFact]
    public async Task A_node_is_added_moved_moved_back_and_removed()
    {
        await using MapPage map = await OpenAsync(Three);
        Func<Point, Point> project = await map.ProjectionAsync(Three);
        (Point first, Point second) = (new(470_101, 5_118_805), new(470_107, 5_118_805));

        await map["[data-place=node]"].ClickAsync();
        await map.ClickAsync(project(first));
        await map.Expect("#census").ToHaveTextAsync("4 certified");
        const string Id = "n1";
        await map.Expect("#node-id").ToHaveTextAsync(Id);
        Point placed = Published(Id).Position;
        Assert.True((placed - first).Length < 0.03);

        await map.DragAsync(project(first), project(second));
        await _swarm.AssertComesToAsync(_ => (Published(Id).Position - second).Length < 0.05);
        await map.PressAsync("Control+z");
        await _swarm.AssertComesToAsync(_ => Published(Id).Position == placed);

        await map.PressAsync("Delete");
        await map.Expect("#answer").ToContainTextAsync("Undo brings it back");
        await map.PressAsync("u");
        await map.Expect("#answer").ToContainTextAsync("is back");
        await map.Expect("#census").ToHaveTextAsync("4 certified");
        await map.PressAsync("u");
        await map.Expect("#undo").ToBeDisabledAsync();
        await map.Expect("#census").ToHaveTextAsync("3 certified");
        await _swarm.AssertSolvesAsync(Three);
        Assert.Empty(_swarm.Snapshot.Events);
    }

    [SkippableFact]
    public async Task Dragging_moves_a_node_and_turns_and_stretches_its_metric()
    {
        await using MapPage map = await OpenAsync(Three);
        Func<Point, Point> project = await map.ProjectionAsync(Three);
        Point target = new(470_101.5, 5_118_804);

        await map.DragAsync(project(Three.Agents[0].Position), project(target));
        await _swarm.AssertComesToAsync(_ => (Published("a").Position - target).Length < 0.02);

        await MapPage.UntilAsync(
            async () => (await map.CenterAsync("#ring") - project(target)).Length < 2, "it is drawn");
        Point center = await map.CenterAsync("#ring");
        Point handle = await map.CenterAsync("[data-axis=along]");
        await map.DragAsync(handle, center + new Point(1, -1) * (Math.Sqrt(2) * (handle - center).Length));

        // Twice the reach is a quarter of the eigenvalue.
        await _swarm.AssertComesToAsync(_ => Math.Abs(Published("a").LongAxisDegrees - 45) < 1.5
            && Math.Abs(Published("a").LeastEigenvalue - 0.75) < 0.03);
        Assert.Equal(8, Published("a").GreatestEigenvalue, 1e-3);
        await AssertDrawsAsync(map, Three with { Agents = [Published("a"), .. Three.Agents.Skip(1)] });
    }

    [SkippableFact]
    public async Task The_keyboard_moves_reshapes_and_switches_a_node()
    {
        await using MapPage map = await OpenAsync(Three);

        await map.PressAsync("Tab", "Tab", "n", "n", "p", "ArrowRight", "ArrowRight", "Shift+ArrowUp", "r", "r", "s");
        await _swarm.AssertComesToAsync(_ => Published("a").GreatestEigenvalue > 9);
        Assert.Equal(0, (Published("a").Position - new Point(470_102.2, 5_118_802.5)).Length, 1e-4);
        Assert.Equal(30, Published("a").LongAxisDegrees, 1e-2);
        Assert.Equal(3 / 1.25, Published("a").LeastEigenvalue, 1e-3);

        await map.PressAsync("o");
        await map.ExpectFact("State").ToHaveTextAsync("switched off");
        await AssertDrawsAsync(map, Three.Without("a"));

        await map["#power"].PressAsync("Space");
        await map.Expect("#census").ToHaveTextAsync("3 certified");
        await AssertDrawsAsync(map, Three with { Agents = [Published("a"), .. Three.Agents.Skip(1)] });
    }

    [SkippableFact]
    public async Task A_refusal_is_shown_and_the_form_returns_to_the_nodes_value()
    {
        await using MapPage map = await OpenAsync(Three);
        await map.SelectAsync("a");

        await map["[name=along]"].FillAsync("-1");
        await map.PressAsync("Enter");

        await map.Expect("#answer.failed").ToContainTextAsync("not positive definite");
        await map.Expect("[name=along]").ToHaveValueAsync("3");
    }

    [SkippableFact]
    public async Task An_event_shows_its_owner_or_that_it_has_none()
    {
        await using MapPage map = await OpenAsync(Three);
        Func<Point, Point> project = await map.ProjectionAsync(Three);

        await map.ClickAsync(project(new(470_107, 5_118_801)));
        await map.Expect("#events b").ToHaveTextAsync(["claimed by b"]);
        await map.PressAsync("Shift+ArrowUp", "Enter");
        await map.Expect("#events b").ToHaveTextAsync(["claimed by c", "claimed by b"]);
        await map.ClickAsync(project(new(470_104, 5_118_806.5)));

        await map.Expect("#pins > :first-child text").ToHaveTextAsync("nobody claimed it");
        await map.Expect("#events b").ToHaveTextAsync(["nobody claimed it", "claimed by c", "claimed by b"]);
    }

    [SkippableFact]
    public async Task The_goal_switch_sets_the_swarm_to_work_and_the_plots_follow()
    {
        await using MapPage map = await OpenAsync(Three);
        await map.Expect("#cost").ToHaveTextAsync(new Regex(@"\d"));
        double cost = await ReadAsync("#cost");
        Assert.True(await ReadAsync("#spread") > 10);

        await map["#goal [value=cover]"].ClickAsync();
        await map.Expect("#goal [aria-pressed=true]").ToHaveTextAsync("Cover");
        await MapPage.UntilAsync(async () => await ReadAsync("#cost") < 0.95 * cost, "the cost has fallen");

        await map["#goal [value=balance]"].ClickAsync();
        await MapPage.UntilAsync(async () => await ReadAsync("#spread") <= 1, "the areas are even");
        await map.Expect("#notes li").ToHaveTextAsync([new Regex("reached.*a, b, c")]);
        await map.Expect("#spread-plot .trace").ToHaveAttributeAsync("d", new Regex("(V.*){3}"));

        async Task<double> ReadAsync(string selector) =>
            double.Parse((await map[selector].TextContentAsync()).TrimEnd('%'), CultureInfo.InvariantCulture);
    }

    private static IEnumerable<Point> Grid(Scenario scenario) =>
        from column in Enumerable.Range(0, 20)
        from row in Enumerable.Range(0, 20)
        let size = scenario.Max - scenario.Min
        select scenario.Min + new Point(size.X * (column + 0.5) / 20, size.Y * (row + 0.5) / 20);

    /// <summary>Waits until each point of a grid, near ties aside, lies in the cheapest agent's cell alone.</summary>
    private static async Task AssertDrawsAsync(MapPage map, Scenario scenario)
    {
        Agent reference = scenario.PlaceReference();
        Func<Point, Point> project = await map.ProjectionAsync(scenario);
        (Point Pixel, string Owner)[] expected = [..
            from at in Grid(scenario)
            let ranked = scenario.Agents.Append(reference).OfType<Agent>().OrderBy(agent => agent.Cost(at)).ToArray()
            where ranked[1].Cost(at) - ranked[0].Cost(at) > 0.2
            select (project(at), ranked[0] == reference ? "" : ranked[0].Id)];
        Assert.True(expected.Length > 300);
        await MapPage.UntilAsync(
            async () => (await map.ShapesAtAsync("#cells path", expected.Select(point => point.Pixel)))
                .SequenceEqual(expected.Select(point => point.Owner)),
            "the map shows the right cells");
    }

    private Agent Published(string id) => _swarm.Snapshot.Find(id).Cell.Agent;

    private async Task<MapPage> OpenAsync(Scenario scenario)
    {
        await chromium.GetAsync();
        _swarm = await LiveSwarms.StartAsync(_broker.Address, scenario, heartbeat: 0);
        await _swarm.AssertSolvesAsync(scenario);
        return await MapPage.OpenAsync(chromium, _swarm);
    }
}
