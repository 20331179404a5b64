using System.Net;
using System.Text.RegularExpressions;
using Hqvp.Cli.Map;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Microsoft.Playwright;

namespace Hqvp.Cli.Tests.Map;

/// <summary>The page in Chromium, where editing can go wrong: undo, forms, degrees, phones and rooms.</summary>
[Collection(nameof(Chromium))]
public sealed class EditingPageTests(Chromium chromium)
{
    private static readonly DensityMap Peaks =
        new(3, [DensityPeak.Round(new(-2, 2), 5, 0.5), DensityPeak.Round(new(2, -2), 7, 0.5)]);

    [LongFact]
    public async Task Undo_takes_back_this_pages_edit_and_nothing_else()
    {
        ScriptedSwarm swarm = ScriptedSwarm.Of(Scenario.Paper() with { Density = Peaks });
        swarm.Obeys = true;
        await chromium.GetAsync();
        MapServer server = await MapServer.StartAsync(swarm, new(IPAddress.Loopback, 0), default);
        await using MapPage map = await MapPage.OpenAsync(chromium, server.Url);
        Agent first = N8();

        // The step waits for a node that is offline, and the keys say why they do nothing.
        await map.SelectAsync("n8");
        await map.PressAsync("Enter", "ArrowRight");
        await MapPage.UntilAsync(() => N8() != first, "n8 has moved");
        swarm.Change("n8", node => node with { IsOnline = false });
        await map.Expect("#node-warning").ToBeVisibleAsync();
        await map.PressAsync("s");
        await map.Expect("#answer").ToContainTextAsync("n8 is offline, so it cannot be changed");
        await map.PressAsync("u");
        await map.Expect("#answer").ToContainTextAsync("cannot be undone until it is back");
        swarm.Change("n8", node => node with { IsOnline = true });
        await map.Expect("#node-warning").ToBeHiddenAsync();
        await map.PressAsync("u");
        await MapPage.UntilAsync(() => N8() == first, "n8 is back");

        // The gain to go back to is the configured one, not the one in force.
        swarm.ConfiguredGain = 0.25;
        await SubmitAsync("mu", "2");
        await MapPage.UntilAsync(() => N8().Mu == 2, "n8 has the gain");
        await map["#undo"].ClickAsync();
        await MapPage.UntilAsync(() => N8().Mu == 0.25, "n8 has its configured gain");

        await SubmitAsync("share", "2");
        await MapPage.UntilAsync(() => N8().Share == 2, "n8 has the share");
        await swarm.SetNodeAsync("n8", new() { Share = 5 }, default);
        await map.Expect("[name=share]").ToHaveValueAsync("5");
        await map["#undo"].ClickAsync();
        await map.Expect("#answer").ToContainTextAsync("changed from elsewhere");
        Assert.Equal(5, N8().Share);

        // What is typed for one peak does not go to the next, and undo leaves another page's peak alone.
        await map.PressAsync("d");
        await map["[name=weight]"].FillAsync("99");
        await map["#map"].PressAsync("d");
        await map.Expect("[name=weight]").ToHaveValueAsync("7");
        await SubmitAsync("sigma", "1");
        await MapPage.UntilAsync(() => Density().Peaks[1] is { Sigma: 1, Weight: 7 }, "the peak is wider");
        await swarm.SetDensityAsync(Density() with { Peaks = [Density().Peaks[1]] }, default);
        await map.Expect("#peaks use").ToHaveCountAsync(1);
        await map["#undo"].ClickAsync();
        await MapPage.UntilAsync(() => Density().Peaks is [{ Sigma: 0.5, Weight: 7 }], "that peak alone is back");

        await map.PressAsync("Escape", "d", "Delete");
        await MapPage.UntilAsync(() => Density() is { Base: 3, Peaks: [] }, "the base is left");
        await map.Expect("#undo").ToBeEnabledAsync();
        await server.DisposeAsync();
        await using MapServer again =
            await MapServer.StartAsync(swarm, new(IPAddress.Loopback, server.Url.Port), default);
        await map.Expect("#link").ToHaveTextAsync("Stopped");
        await map.Expect("#link").ToHaveTextAsync("Live");
        await map.Expect("#undo").ToBeDisabledAsync();

        Agent N8() => swarm.Snapshot.Find("n8").Cell.Agent;

        DensityMap Density() => swarm.Snapshot.Settings.Site.Density;

        async Task SubmitAsync(string field, string text)
        {
            await map[$"[name={field}]"].FillAsync(text);
            await map.PressAsync("Enter");
        }
    }

    [LongFact]
    public async Task On_the_narrowest_phone_nothing_scrolls_sideways_and_a_tap_selects_the_node_under_it()
    {
        ScriptedSwarm swarm = ScriptedSwarm.Of(Scenario.Paper());
        await using MapPage map = await MapPage.OpenAsync(chromium, swarm);
        await map.Page.SetViewportSizeAsync(320, 640);
        await MapPage.UntilAsync(async () => (await map.BoxAsync("#walls")).Max.X < 320, "it fits");
        ICDPSession touch = await map.Page.Context.NewCDPSessionAsync(map.Page);
        Func<Point, Point> project = await map.ProjectionAsync(Scenario.Paper());

        IReadOnlyList<Agent> agents = Scenario.Paper().Agents;
        foreach (Agent agent in agents)
        {
            foreach (Agent next in agents.OrderBy(other => (other.Position - agent.Position).Length).Skip(1).Take(3))
            {
                await TapAsync(agent);
                await TapAsync(next);
            }
        }

        Assert.Empty(swarm.Commands);
        Assert.Equal(320, await map.Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));

        async Task TapAsync(Agent agent)
        {
            (double x, double y) = project(agent.Position);
            object[] finger = [new { x, y }];
            await TouchAsync("touchStart", finger);
            await TouchAsync("touchEnd", []);
            await map.Expect("#node-id").ToHaveTextAsync(agent.Id);
        }

        Task TouchAsync(string type, object[] fingers) =>
            touch.SendAsync("Input.dispatchTouchEvent", new() { ["type"] = type, ["touchPoints"] = fingers });
    }

    [SkippableFact]
    public async Task A_field_in_degrees_shows_its_rooms_units_sleepers_and_strays()
    {
        Scenario field = ScenarioFile.Parse(
            """
            {"rooms": [{"name": "west", "corners": [[11.500,48.1],[11.501,48.1],[11.501,48.101],[11.500,48.101]]},
                       {"name": "east", "corners": [[11.501,48.1],[11.502,48.1],[11.502,48.101],[11.501,48.101]]}],
             "agents": [
               {"id": "a", "lon": 11.5002, "lat": 48.1002, "range": 40, "readings": {"t": 68, "t.unit": "°F"}},
               {"id": "b", "lon": 11.5008, "lat": 48.1003, "range": 40, "readings": {"t": 20, "t.unit": "°C"}},
               {"id": "c", "lon": 11.5005, "lat": 48.1008, "range": 40, "readings": {"t": 22, "t.unit": "°C"}}]}
            """);
        ScriptedSwarm swarm = ScriptedSwarm.Of(field);
        swarm.Obeys = true;
        swarm.Change("c", node => node with
        {
            Report = new(600, DateTimeOffset.UtcNow.AddMinutes(-4), null, node.Readings),
        });
        swarm.Snapshot = swarm.Snapshot with
        {
            Readings = new Dictionary<string, ReadingSummary> { ["t"] = new(21, 20, 22, "°C") { IsComplete = false } },
        };
        await using MapPage map = await MapPage.OpenAsync(chromium, swarm);

        await map.Expect("#scale").ToHaveTextAsync(new Regex(@"^20\s+22 °C$"));
        await map.Expect("#row-a").ToContainTextAsync("another unit68 °F");
        await map.Expect("#means dd").ToHaveTextAsync(new Regex("^≈ 21 °C.*not complete$"));
        await map.Expect("#room-rows tr").ToHaveTextAsync([new Regex(@"^west\d+(\.\d)?%2[01]"), new("eastno living")]);
        await map.Expect("#room-rows .uncovered").ToHaveAttributeAsync("data-room", "east");
        await map.Expect("#census li").ToHaveTextAsync(["2 certified", "1 asleep"]);
        await map.SelectAsync("c");
        await map.ExpectFact("Last report").ToHaveTextAsync("4 min ago");
        await map.ExpectFact("Area").ToContainTextAsync("m²");
        await map.Expect("[name=range]").ToHaveValueAsync("40");
        await map.Expect("[name=y]").ToHaveValueAsync("48.1008");

        IDownload svg = await map.Page.RunAndWaitForDownloadAsync(() => map["[data-save=svg]"].ClickAsync());
        Assert.Equal(SavedLayout.AsSvg(swarm.Snapshot, "t").Text, await File.ReadAllTextAsync(await svg.PathAsync()));
        Assert.NotEqual(SavedLayout.AsSvg(swarm.Snapshot, "t").Text, SavedLayout.AsSvg(swarm.Snapshot, null).Text);

        await map["[name=x]"].FillAsync("11.51");
        await map.PressAsync("Enter");
        await map.Expect("#answer.failed").ToContainTextAsync("c is now off the floor");
        Point moved = field.Plane.ToDegrees(swarm.Snapshot.Find("c").Cell.Agent.Position);
        Assert.Equal(0, (moved - new Point(11.51, 48.1008)).Length, 1e-8);
        await map.Expect("#node-warning").ToContainTextAsync("off the floor");
        await map.Expect("#markers [data-node=c] use").ToBeInViewportAsync();

        await map.Page.SetViewportSizeAsync(320, 640);
        Assert.Equal(320, await map.Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
    }
}
