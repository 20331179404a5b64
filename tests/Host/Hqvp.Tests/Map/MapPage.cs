using System.Collections.Concurrent;
using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using Hqvp.Cli.Map;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Microsoft.Playwright;

namespace Hqvp.Cli.Tests.Map;

/// <summary>
/// The map in the browser. Disposing of it fails the test if a script threw, the content security policy was broken,
/// or the page asked for anything from another server.
/// </summary>
internal sealed class MapPage : IAsyncDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private readonly ConcurrentQueue<string> _faults = [];
    private MapServer _server;

    static MapPage() => Assertions.SetDefaultExpectTimeout((float)Patience.TotalMilliseconds);

    public IPage Page { get; private init; }

    public ILocator this[string selector] => Page.Locator(selector);

    public static async Task<MapPage> OpenAsync(Chromium chromium, ILiveSwarm swarm)
    {
        await chromium.GetAsync();
        MapServer server = await MapServer.StartAsync(swarm, new(IPAddress.Loopback, 0), default);
        MapPage map = await OpenAsync(chromium, server.Url);
        map._server = server;
        return map;
    }

    public static async Task<MapPage> OpenAsync(Chromium chromium, Uri url)
    {
        IBrowser browser = await chromium.GetAsync();
        ViewportSize window = new() { Width = 1400, Height = 900 };
        MapPage map = new() { Page = await browser.NewPageAsync(new() { ViewportSize = window }) };
        map.Page.PageError += (_, error) => map._faults.Enqueue(error);
        map.Page.Console += (_, message) =>
        {
            // The browser logs every refused command and lost connection, which some tests bring about.
            if (message.Type == "error" && !message.Text.StartsWith("Failed to load", StringComparison.Ordinal))
            {
                map._faults.Enqueue(message.Text);
            }
        };
        map.Page.Request += (_, request) =>
        {
            if (!url.IsBaseOf(new(request.Url)))
            {
                map._faults.Enqueue($"The page asked for {request.Url}");
            }
        };
        await map.Page.GotoAsync(url.ToString());
        await map.Expect("#link").ToHaveTextAsync(new Regex("^(Live|Replay|Drawing)$"));
        return map;
    }

    public static async Task UntilAsync(Func<Task<bool>> condition, string what)
    {
        using CancellationTokenSource deadline = new(Patience);
        while (!await condition())
        {
            Assert.False(deadline.IsCancellationRequested, $"Waited in vain until {what}.");
            await Task.Delay(50);
        }
    }

    public static Task UntilAsync(Func<bool> condition, string what) =>
        UntilAsync(() => Task.FromResult(condition()), what);

    public ILocatorAssertions Expect(string selector) => Assertions.Expect(this[selector]);

    /// <summary>A value in the selected node's panel.</summary>
    public ILocatorAssertions ExpectFact(string name) => Expect($"#inspector dt:text-is('{name}') + dd");

    public async Task SelectAsync(string id)
    {
        await this[$"#roster [data-node='{id}']"].ClickAsync();
        await Expect("#node-id").ToHaveTextAsync(id);
    }

    public async Task PressAsync(params string[] keys)
    {
        foreach (string key in keys)
        {
            await Page.Keyboard.PressAsync(key);
        }
    }

    /// <summary>Where an element's geometry lies in the window, without its stroke.</summary>
    public async Task<Box> BoxAsync(string selector)
    {
        double[] sides = await Page.EvaluateAsync<double[]>(
            "s => ['left', 'top', 'right', 'bottom'].map(to => document.querySelector(s).getBoundingClientRect()[to])",
            selector);
        return new(new(sides[0], sides[1]), new(sides[2], sides[3]));
    }

    public async Task<Point> CenterAsync(string selector)
    {
        (Point min, Point max) = await BoxAsync(selector);
        return (min + max) * 0.5;
    }

    /// <summary>Where a point lies in the window, going by the drawn walls and not by the page's code.</summary>
    public async Task<Func<Point, Point>> ProjectionAsync(Scenario scenario)
    {
        (Point min, Point max) = await BoxAsync("#walls");
        double scale = (max - min).Length / scenario.Size;
        return at => new(min.X + (at.X - scenario.Min.X) * scale, max.Y - (at.Y - scenario.Min.Y) * scale);
    }

    /// <summary>For each pixel, the drawn shapes that hold it: their nodes or ids, joined by commas.</summary>
    public Task<string[]> ShapesAtAsync(string selector, IEnumerable<Point> pixels) => Page.EvaluateAsync<string[]>(
        """
        ([selector, pixels]) => JSON.parse(pixels).map(([x, y]) => [...document.querySelectorAll(selector)]
          .filter(shape => shape.isPointInFill(new DOMPoint(x, y).matrixTransform(shape.getScreenCTM().inverse())))
          .map(shape => shape.dataset.node ?? shape.id).join())
        """,
        new[] { selector, JsonSerializer.Serialize(pixels.Select(pixel => new[] { pixel.X, pixel.Y })) });

    public Task ClickAsync(Point pixel) => Page.Mouse.ClickAsync((float)pixel.X, (float)pixel.Y);

    public async Task DragAsync(Point from, Point to)
    {
        await Page.Mouse.MoveAsync((float)from.X, (float)from.Y);
        await Page.Mouse.DownAsync();
        await Page.Mouse.MoveAsync((float)to.X, (float)to.Y, new() { Steps = 6 });
        await Page.Mouse.UpAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await Page.CloseAsync();
        await (_server?.DisposeAsync() ?? default);
        Assert.True(_faults.IsEmpty, string.Join('\n', _faults));
    }
}
