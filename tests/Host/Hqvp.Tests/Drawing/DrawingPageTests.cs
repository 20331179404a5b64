using System.Text.RegularExpressions;
using Hqvp.Cli.Drawing;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Tests.Map;
using Microsoft.Playwright;

namespace Hqvp.Cli.Tests.Drawing;

/// <summary>The guide to drawing a site, in Chromium and with an unsteady hand.</summary>
[Collection(nameof(Chromium))]
public sealed class DrawingPageTests(Chromium chromium)
{
    [SkippableFact]
    public async Task A_flat_is_traced_from_its_picture_planned_and_saved()
    {
        SiteDrawing drawing = new("site", null, TimeProvider.System);
        await using MapPage map = await MapPage.OpenAsync(chromium, drawing);
        await map["#picture-file"].SetInputFilesAsync(Checkout.PathOf("examples/flat.svg"));
        await map.Expect("#tool-hint").ToContainTextAsync("both ends");
        await map.Expect("#picture").ToBeVisibleAsync();

        // The picture is 14 m wide, and the flat's lower left corner lies at (1, 1.4) in it.
        Box picture = await map.BoxAsync("#picture");
        Point At(double x, double y, double shake = 0) => new Point(picture.Min.X + shake, picture.Max.Y - shake)
            + new Point(x + 1, -y - 1.4) * ((picture.Max.X - picture.Min.X) / 14);
        await map.ClickAsync(At(0, -0.8));
        await map.ClickAsync(At(12, -0.8));
        await map["[name=metres]"].FillAsync("12");
        await map.PressAsync("Enter");
        await map.Expect("[data-place=room]").ToHaveAttributeAsync("aria-pressed", "true");
        await map.Expect("#rulers").Not.ToContainTextAsync("20 m");
        Assert.Equal(14, drawing.Snapshot.File.Backdrop.Max.X, 0.05);

        foreach (Point corner in new[] { At(0, 8), At(5, 8, 3), At(5, 0, -2), At(3, 0, 2), At(0, 3, 3), At(0, 8, 4) })
        {
            await map.ClickAsync(corner);
        }

        await NameAsync("living room");
        await map.DragAsync(At(5, 8, -4), At(12, 4.5));
        await NameAsync("bedroom");
        await map.DragAsync(At(12, 4.5, 4), At(5, 0, 5));
        await NameAsync("kitchen");
        await map["[data-place=obstacle]"].ClickAsync();
        await map.DragAsync(At(2.8, 3.3), At(3.6, 2.5));
        await map.Expect("#obstacle-key").ToBeVisibleAsync();

        // Snapping has made the walls square, and has left neither gap nor overlap.
        Scenario site = drawing.Unsaved;
        Assert.Empty(site.Warnings);
        Assert.Equal(5, site.Rings[0].Where((corner, i) => Turns(site.Rings[0], i)).Count());
        Assert.Equal(96 - 4.5 - 0.64, site.Area, 1.0);
        IReadOnlyList<Point> traced = site.DrawnRooms[0].Walls.Outlines[0];
        Assert.Equal(4, Enumerable.Range(0, 5).Count(i => (traced[(i + 1) % 5] - traced[i]) is { X: 0 } or { Y: 0 }));

        await map.PressAsync("Escape");
        await map.ClickAsync(At(9, 2));
        await map.Expect("[name=roomName]").ToHaveValueAsync("kitchen");
        await map.DragAsync(At(12, 0), At(10, 0, 3));
        await MapPage.UntilAsync(() => drawing.Unsaved.Area < site.Area - 4, "the corner has moved");
        await map["#undo"].ClickAsync();
        await MapPage.UntilAsync(() => drawing.Unsaved.Area == site.Area, "the corner is back");

        await map["[name=siteRange]"].FillAsync("5");
        await map["#add-node"].ClickAsync();
        await map.ClickAsync(At(4.6, 6));
        await map["[name=room]"].SelectOptionAsync("bedroom");
        await map.ExpectFact("Room").ToHaveTextAsync("bedroom");
        await map.Expect("#room-rows .uncovered").ToHaveCountAsync(2);
        await map["[name=amount]"].FillAsync("3");
        await map["#plan"].ClickAsync();
        await map.Expect("#plan-answer").ToHaveTextAsync(new Regex(@"^3 sensors cover \d"));
        await map.Expect("#room-rows .uncovered").ToHaveCountAsync(0);

        IDownload file = await map.Page.RunAndWaitForDownloadAsync(() => map["[data-save=json]"].ClickAsync());
        Scenario saved = ScenarioFile.Read(await file.PathAsync());
        Assert.Equal(["living room", "bedroom", "kitchen"], saved.Rooms.Select(room => room.Name));
        Assert.Equal(("bedroom", 5), (saved.Agents[0].Room, saved.Agents[0].Range.Value.Along));
        Assert.StartsWith("data:image/svg+xml", saved.Backdrop.Image);
        Assert.Equal(3, ScenarioSettings.For(saved).Rooms.Count);
        Assert.Null(drawing.Unsaved);

        async Task NameAsync(string name)
        {
            await map.Expect("[name=roomName]").ToBeFocusedAsync();
            await map.Page.Keyboard.TypeAsync(name + "\n");
            await map.Expect($"#room-rows [data-room='{name}']").ToBeVisibleAsync();
        }

        static bool Turns(IReadOnlyList<Point> ring, int i) =>
            (ring[(i + 1) % ring.Count] - ring[i]).Cross(ring[(i + ring.Count - 1) % ring.Count] - ring[i]) != 0;
    }

    [SkippableFact]
    public async Task A_name_that_is_typed_before_hqvp_has_answered_names_the_room()
    {
        SiteDrawing drawing = new("site", null, TimeProvider.System);
        await using MapPage map = await MapPage.OpenAsync(chromium, drawing);
        using SemaphoreSlim answers = new(0);
        await map.Page.RouteAsync("**/api/drawing", async route =>
        {
            await answers.WaitAsync();
            await route.ContinueAsync();
        });
        await map["[data-place=room]"].ClickAsync();
        Point corner = (await map.BoxAsync("#map")).Min + new Point(100, 100);

        // As keys of the map, these letters would undo the room and add a sensor.
        await map.DragAsync(corner, corner + new Point(100, 100));
        await map.Page.Keyboard.TypeAsync("sauna\n");
        answers.Release(2);
        await map.Expect("#room-rows [data-room=sauna]").ToBeVisibleAsync();

        await map.DragAsync(corner + new Point(200, 0), corner + new Point(300, 100));
        await map.Page.Keyboard.TypeAsync("lau");
        answers.Release(2);
        await map.Expect("[name=roomName]").ToBeFocusedAsync();
        await map.Page.Keyboard.TypeAsync("ndry");
        await map.PressAsync("Tab");
        await map.Expect("#room-rows [data-room=laundry]").ToBeVisibleAsync();
        Assert.Equal(["sauna", "laundry"], drawing.Unsaved.Rooms.Select(room => room.Name));
        Assert.Empty(drawing.Unsaved.Agents);
    }
}
