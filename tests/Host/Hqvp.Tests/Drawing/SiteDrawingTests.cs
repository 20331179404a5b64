using System.Net;
using System.Net.Http.Json;
using System.Text;
using Hqvp.Cli.Drawing;
using Hqvp.Cli.Map;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Tests.Recording;
using static Hqvp.Cli.Map.DrawingCommand;

namespace Hqvp.Cli.Tests.Drawing;

public sealed class SiteDrawingTests
{
    private const string Picture = "data:image/png;base64,AAAA";

    private readonly ScriptedRun.SetClock _clock = new();
    private SiteDrawing _drawing;

    public SiteDrawingTests() => _drawing = new("site", null, _clock);

    [LongFact]
    public Task Many_more_random_edits_do_the_same() => Assert.AllAsync(
        Enumerable.Range(6, 10), Any_edit_is_refused_whole_or_gives_a_scenario_that_opens_and_can_be_undone);

    [Theory]
    [InlineData(5)]
    public async Task Any_edit_is_refused_whole_or_gives_a_scenario_that_opens_and_can_be_undone(int seed)
    {
        Random random = new(seed);
        _drawing = new("site", null, _clock);
        await RunAsync(Box(0, 0, 9, 9));
        List<string> history = [Saved()];
        int refused = 0;
        for (int round = 0; round < 80; round++)
        {
            _clock.Seconds += 10;
            try
            {
                await EditAtRandomAsync(random);
                history.Add(Saved());
            }
            catch (BadInputException)
            {
                refused++;
                Assert.Equal(history[^1], Saved());
            }
        }

        Assert.InRange(refused, 10, 70);
        foreach (string earlier in Enumerable.Reverse(history).Skip(1))
        {
            _drawing.Undo();
            Assert.Equal(earlier, Saved());
        }

        history.Skip(1).ToList().ForEach(_ => _drawing.Redo());
        Assert.Equal(history[^1], Saved());
    }

    [Fact]
    public void A_file_is_saved_as_it_was_opened()
    {
        Scenario office = ScenarioFile.Read(Checkout.PathOf("examples/office.json"));
        _drawing = new("office", office, _clock);

        Assert.Equal(ScenarioWriter.Render(office), Saved());
        Assert.Null(_drawing.Unsaved);
    }

    [Fact]
    public async Task The_scale_grows_what_was_traced_and_no_range()
    {
        await RunAsync(new SetBackdrop(Picture, new(0, 0, 30, 20)), Box(3, 3, 9, 6), new SetRange(4));
        await _drawing.AddNodeAsync(new(6, 4.5), default);

        await RunAsync(new Scale(1 / 3.0));

        Scenario site = ScenarioFile.Parse(Saved());
        Assert.Equal((new Point(1, 1), new Point(3, 2), 10), (site.Min, site.Max, site.Backdrop.Max.X));
        Assert.Equal((new Point(2, 1.5), 4), (site.Agents[0].Position, site.Agents[0].Range.Value.Along));
    }

    [Fact]
    public async Task A_sensor_follows_its_rooms_name_and_a_drag_is_one_step()
    {
        await RunAsync(Box(0, 0, 4, 4), Box(4, 0, 8, 4));
        string id = await _drawing.AddNodeAsync(new(1, 1), default);
        foreach (int x in (int[])[2, 3, 4])
        {
            await _drawing.SetNodeAsync(id, new() { X = x, Y = 1 }, default);
        }

        await RunAsync(new SetSensor(id, Room: "room 2"), new Rename(2, "cold store"));
        await _drawing.SetNodeAsync(id, new() { X = 3.9, Y = 2 }, default);
        Assert.Equal("cold store", _drawing.Snapshot.Find(id).Room);
        await RunAsync(new Erase(2));
        Assert.Equal("room 1", _drawing.Snapshot.Find(id).Room);

        await RunAsync([.. Enumerable.Repeat(new Undo(), 5)]);
        Assert.Equal(1, _drawing.Snapshot.Find(id).Cell.Agent.X);
    }

    [Fact]
    public async Task A_new_plan_replaces_the_last_but_for_what_the_user_has_touched()
    {
        await RunAsync(Box(0, 0, 4, 4), Box(4, 0, 8, 4), Box(8, 0, 12, 4), new AskPlanner(Count: 3));
        Assert.All(_drawing.Snapshot.Rooms, room => Assert.Single(room.Living));
        string moved = _drawing.Snapshot.Rooms[0].Living[0];
        await _drawing.SetNodeAsync(moved, new() { X = 1, Y = 1 }, default);

        await RunAsync(new AskPlanner(Count: 2));

        Assert.Equal(2, _drawing.Snapshot.Nodes.Count);
        Assert.Equal(new Point(1, 1), _drawing.Snapshot.Find(moved).Cell.Agent.Position);
        var refusal = await Assert.ThrowsAsync<BadInputException>(() => RunAsync(new AskPlanner(null, 90)));
        Assert.Contains("range", refusal.Message);
    }

    [Fact]
    public async Task A_large_picture_is_taken_and_served_so_that_no_script_in_it_can_run()
    {
        await using MapServer server = await MapServer.StartAsync(_drawing, new(IPAddress.Loopback, 0), default);
        using HttpClient client = new() { BaseAddress = server.Url };
        byte[] svg = Encoding.UTF8.GetBytes($"<svg>{new string(' ', 1 << 20)}</svg>");

        Assert.Equal(HttpStatusCode.BadRequest, await PostAsync("data:text/html;base64,AAAA"));
        Assert.Equal(HttpStatusCode.OK, await PostAsync($"data:image/svg+xml;base64,{Convert.ToBase64String(svg)}"));

        using HttpResponseMessage served = await client.GetAsync("api/backdrop");
        Assert.Equal(svg, await served.Content.ReadAsByteArrayAsync());
        Assert.EndsWith("sandbox", Assert.Single(served.Headers.GetValues("Content-Security-Policy")));

        async Task<HttpStatusCode> PostAsync(string image) => (await client.PostAsJsonAsync(
            "api/drawing", new { @do = "backdrop", image, box = new BoxView(0, 0, 2, 1) })).StatusCode;
    }

    private static PutShape Box(
        double left, double bottom, double right, double top, ShapeKind kind = ShapeKind.Room) =>
        new([.. Polygon.Rectangle(new(left, bottom), new(right, top)).Select(PointView.Of)], Kind: kind);

    private Task EditAtRandomAsync(Random random)
    {
        double Any() => random.Next(-2, 24) / 2.0;
        (int shape, string sensor) = (random.Next(2, 7), $"s{random.Next(1, 5)}");
        return random.Next(11) switch
        {
            0 => RunAsync(Box(Any(), Any(), Any(), Any())),
            1 => RunAsync(Box(Any(), Any(), Any(), Any(), ShapeKind.Obstacle)),
            2 => RunAsync(new PutShape([.. Enumerable.Range(0, 4).Select(_ => new PointView(Any(), Any()))], shape)),
            3 => RunAsync(new Rename(shape, random.GetItems(["lab", "$x", "", "Küche \"2\""], 1)[0])),
            4 => RunAsync(new Erase(shape)),
            5 => RunAsync(new SetRange(random.Next(4) == 0 ? null : Any())),
            6 => RunAsync(new SetSensor(sensor, random.Next(4) == 0 ? "no id" : null, $"room {random.Next(1, 4)}")),
            7 => _drawing.SetNodeAsync(sensor, new() { X = Any(), Y = Any(), Mu = random.Next(-1, 2) / 4.0 }, default),
            8 => RunAsync(random.Next(2) == 0 ? new SetBackdrop(Picture, new(0, 0, Any(), Any())) : new Scale(1.1)),
            _ => _drawing.AddNodeAsync(new(Any(), Any()), default),
        };
    }

    private async Task RunAsync(params DrawingCommand[] commands)
    {
        foreach (DrawingCommand command in commands)
        {
            await command.RunAsync(_drawing, default);
        }
    }

    /// <summary>Fails the test if the file would not open.</summary>
    private string Saved()
    {
        string text = null;
        Assert.Null(Record.Exception(() => text = SavedLayout.AsScenario(_drawing.Snapshot, true).Text));
        return text;
    }
}
