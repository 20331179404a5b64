using System.Text.Json;
using System.Text.RegularExpressions;
using Hqvp.Cli.Recording;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Tests.Recording;
using Microsoft.Playwright;

namespace Hqvp.Cli.Tests.Map;

/// <summary>The page in Chromium: readings, floors, densities, saving and replays.</summary>
[Collection(nameof(Chromium))]
public sealed class LayoutPageTests(Chromium chromium)
{
    private readonly ScriptedSwarm _swarm = ScriptedSwarm.Of(Scenario.Paper());

    [SkippableFact]
    public async Task A_small_laptop_takes_keys_at_once_and_shows_ids_and_the_set_button()
    {
        _swarm.Change("n1", node => node with
        {
            Status = new("certified", true, $"unreachable: {new string('x', 100)}"),
            Cell = node.Cell with { Agent = node.Cell.Agent with { Xx = 0.1, Xy = 0, Yy = 1 } },
        });
        await using MapPage map = await MapPage.OpenAsync(chromium, _swarm);
        await map.Page.SetViewportSizeAsync(1366, 680);

        await map.PressAsync("?");
        await map.Expect("#keys").ToBeVisibleAsync();
        await map.PressAsync("Escape", "n");

        await map.Expect("#node-id").ToHaveTextAsync("n1");
        await map.Expect("#parameters button").ToBeInViewportAsync(new() { Ratio = 1 });
        await map.Expect("#no-bounds").ToContainTextAsync("P along (0.1) is not above the reference agent's lambda");
        Assert.True(await map["#row-n1 b"].EvaluateAsync<bool>("id => id.scrollWidth <= id.clientWidth"));
    }

    [SkippableFact]
    public async Task Pinching_zooms_about_the_fingers_and_sends_nothing()
    {
        await using MapPage map = await MapPage.OpenAsync(chromium, _swarm);
        ICDPSession touch = await map.Page.Context.NewCDPSessionAsync(map.Page);
        Box before = await map.BoxAsync("#walls");
        Point middle = (before.Min + before.Max) * 0.5;

        await TouchAsync("touchStart", -40, 40);
        await TouchAsync("touchMove", -80, 80);
        await TouchAsync("touchEnd");

        await MapPage.UntilAsync(
            async () => await map.BoxAsync("#walls") is var (min, max)
                && (max - min - (before.Max - before.Min) * 2).Length < 4 && ((min + max) * 0.5 - middle).Length < 3,
            "the map is twice the size");
        Assert.Empty(_swarm.Commands);

        Task TouchAsync(string type, params double[] offsets) => touch.SendAsync("Input.dispatchTouchEvent", new()
        {
            ["type"] = type,
            ["touchPoints"] = offsets.Select((offset, id) => new { x = middle.X + offset, y = middle.Y, id }).ToArray(),
        });
    }

    [SkippableFact]
    public async Task Cells_lighten_with_their_reading_and_a_missing_board_is_marked()
    {
        foreach ((string id, double rain) in new[] { ("n1", 2), ("n2", 3.5), ("n3", 5), ("n4", 12) })
        {
            Dictionary<string, Reading> readings = new() { ["rain"] = new(rain, "mm", StandsOut: rain > 10) };
            _swarm.Change(id, node => node with { Readings = readings });
        }

        _swarm.Snapshot = _swarm.Snapshot with
        {
            Readings = new Dictionary<string, ReadingSummary> { ["rain"] = new(4.25, 2, 12, "mm") },
            Missing = [new("shed", 0, 0)],
        };
        await using MapPage map = await MapPage.OpenAsync(chromium, _swarm);

        await map.Expect("#scale").ToHaveTextAsync(new Regex(@"^2\s+12 mm$"));
        await map.Expect("#means b").ToHaveTextAsync("4.25 mm");
        await map.Expect("#markers :has(.alert)").ToHaveAttributeAsync("data-node", "n4");
        await map.Expect("#no-reading").ToBeVisibleAsync();
        double[] lightness = await map["#cells path:not(.blank)"].EvaluateAllAsync<double[]>(
            "cells => cells.map(cell => Number(/^oklab.([0-9.]+)/.exec(getComputedStyle(cell).fill)[1]))");
        Assert.Equal(4, lightness.Length);
        Assert.All(lightness.Zip(lightness.Skip(1)), pair => Assert.True(pair.Second > pair.First + 0.05));
        await map["#color-by"].SelectOptionAsync(new SelectOptionValue { Index = 0 });
        await map.Expect("#scale").ToBeHiddenAsync();

        await map.Expect("#markers [data-node=shed] use").ToHaveAttributeAsync("href", "#missing");
        await map.SelectAsync("shed");
        await map.Expect("#node-warning").ToContainTextAsync("The file expects this board");
        await map.Expect("#parameters button").ToBeDisabledAsync();
    }

    [SkippableFact]
    public async Task A_floor_is_drawn_and_a_peak_is_added_dragged_undone_and_removed()
    {
        Point[] room = [new(0, 0), new(10, 0), new(10, 4), new(4, 4), new(4, 10), new(0, 10)];
        Scenario site = new Scenario(room, null, [new("a", 3, 8), new("b", 8, 1)])
            .WithWalls(new([room], [Polygon.Rectangle(new(1, 1), new(2, 2))]));
        ScriptedSwarm swarm = ScriptedSwarm.Of(site);
        await using MapPage map = await MapPage.OpenAsync(chromium, swarm);
        await map.Expect("#obstacle-key").ToBeVisibleAsync();
        Func<Point, Point> project = await map.ProjectionAsync(site);
        Point[] places = [new(3, 3), new(1.5, 1.5), new(6, 6)];
        Assert.Equal(
            ["workspace", "obstacles", ""], await map.ShapesAtAsync("#workspace, #obstacles", places.Select(project)));

        await map["[data-place=peak]"].ClickAsync();
        await map.ClickAsync(project(new(2, 6)));
        await PeakComesToAsync(new(2, 6));
        await map.Expect("#shade ellipse").ToHaveCountAsync(1);

        project = await map.ProjectionAsync(site);
        await map.DragAsync(project(new(2, 6)), project(new(6, 2)));
        await PeakComesToAsync(new(6, 2));
        await map["#undo"].ClickAsync();
        await PeakComesToAsync(new(2, 6));

        await map["[name=sigma]"].FillAsync("2");
        await map.PressAsync("Enter");
        await MapPage.UntilAsync(() => Density().Peaks[0].Sigma == 2, "the peak is wider");
        await map["#remove-peak"].ClickAsync();
        await MapPage.UntilAsync(() => Density() is null, "the density is gone");
        Assert.DoesNotContain(swarm.Commands, command => command is Point);

        DensityMap Density() => swarm.Snapshot.Settings.Site.Density;

        Task PeakComesToAsync(Point at) => MapPage.UntilAsync(
            () => Density()?.Peaks is [var peak] && (peak.Position - at).Length < 0.05, $"the peak is at {at}");
    }

    [SkippableFact]
    public async Task The_layout_is_saved_and_a_reset_asks_first()
    {
        await using MapPage map = await MapPage.OpenAsync(chromium, _swarm);

        Assert.Equal(
            Scenario.Paper().Agents.Select(agent => (agent.Id, agent.Position)).ToHashSet(),
            ScenarioFile.Parse(await SaveAsync("json"), null).Agents.Select(a => (a.Id, a.Position)).ToHashSet());
        Assert.Contains("<svg", await SaveAsync("svg"));
        JsonElement features = JsonDocument.Parse(await SaveAsync("geojson")).RootElement.GetProperty("features");
        Assert.True(features.GetArrayLength() >= 24);

        await map["#ask-reset"].ClickAsync();
        Assert.Empty(_swarm.Commands);
        await map["#reset"].ClickAsync();
        await map.Expect("#answer").ToContainTextAsync("restored");
        Assert.Equal(["reset"], _swarm.Commands);

        _swarm.Snapshot = _swarm.Snapshot with { Nodes = [] };
        await map["[data-save=svg]"].ClickAsync();
        await map.Expect("#answer.failed").ToContainTextAsync("No node");

        async Task<string> SaveAsync(string format)
        {
            IDownload download =
                await map.Page.RunAndWaitForDownloadAsync(() => map[$"[data-save={format}]"].ClickAsync());
            Assert.Equal($"scripted.{format}", download.SuggestedFilename);
            return await File.ReadAllTextAsync(await download.PathAsync());
        }
    }

    [SkippableFact]
    public async Task A_recording_has_a_slider_and_takes_no_commands()
    {
        using ScriptedRun run = new();
        await run.WriteDeathAsync();
        using RunFile file = RunFile.Open(run.Path);
        Player player = new(file, run.Clock);
        await using MapPage map = await MapPage.OpenAsync(chromium, player);
        await map.Expect("#edit").ToBeHiddenAsync();
        await map.Expect("#goal [value=cover]").ToBeDisabledAsync();
        Assert.True((await map["#time"].BoundingBoxAsync()).Width > 400);

        await map["#play"].ClickAsync();
        await map.Expect("#play").ToHaveTextAsync("Pause");
        run.Clock.Seconds += 6;
        await map.Expect("#census li").ToHaveTextAsync(["23 certified", "1 offline"]);

        await map["#time"].FillAsync("1.5");
        await map.Expect("#clock").ToHaveTextAsync("1.5 s of 8.0 s");
        await map.Expect("#census li").ToHaveTextAsync(["24 certified"]);
        await map.Expect("#play").ToHaveTextAsync("Play");
    }
}
