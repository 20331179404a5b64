using System.Globalization;
using System.Text.Json;
using Hqvp.Cli.Map;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Output;
using Hqvp.Cli.Recording;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Tests.Mosquitto;
using Hqvp.Cli.Tests.Swarms;

namespace Hqvp.Cli.Tests.Recording;

/// <summary>A replay shows what the live map showed, also when the run went wrong.</summary>
public sealed class ReplayTruthTests
{
    [Fact]
    public void The_live_picture_the_replay_from_either_side_and_the_csv_agree() =>
        AssertAgreement(seed: 1, ScriptedRun.Released, settledBy: 1);

    [LongFact]
    public async Task They_agree_over_many_seeds_and_with_rooms()
    {
        using TempFolder folder = new();
        string rooms = folder.PathOf("rooms.jsonl");
        CliResult live =
            await Cli.RunAsync("swarm", Checkout.PathOf("examples/office.json"), "--once", "--json", "--record", rooms);

        Assert.Equal(live.Json.ToString(), (await Cli.RunAsync("replay", rooms, "--json")).Json.ToString());
        Assert.All(Enumerable.Range(2, 6), seed => AssertAgreement(seed, ScriptedRun.Released, settledBy: 1));
        Assert.All(Enumerable.Range(8, 4), seed => AssertAgreement(seed, rooms, settledBy: double.MaxValue));
    }

    [Fact]
    public void A_released_recording_shows_its_reconnect_in_both_directions_and_in_the_csv()
    {
        using RunFile file = RunFile.Open(ScriptedRun.Released);
        Player player = new(file, TimeProvider.System);

        foreach ((double seconds, Point post) in
            new (double, Point)[] { (8, new(8, 2)), (18, new(3, 1)), (file.Seconds, new(3, 1)), (18, new(3, 1)) })
        {
            player.Control(playing: false, seconds, speed: null);
            Assert.Equal(post, player.Snapshot.Find("post").Cell.Agent.Position);
            Assert.True(player.Snapshot.Connected);
        }

        player.Control(playing: false, 13, speed: null);
        Assert.False(player.Snapshot.Connected);
        Assert.Contains(["14.6", "post", "3", "1"], Export(file)["trajectories"].Select(row => row[..4]));
    }

    [Fact]
    public void A_released_recording_names_the_agents_that_never_came()
    {
        using TempFolder folder = new();
        string text = File.ReadAllText(ScriptedRun.Released)
            .Replace("\"version\":1,", "\"version\":1,\"agents\":[\"post\",\"shed\"],");
        using RunFile file = RunFile.Open(folder.Write("run.jsonl", text));

        NodeView missing = NodeView.OfMissing(Assert.Single(new RunCursor(file, 5).Snapshot.Missing));

        Assert.Equal(("shed", null), (missing.Id, missing.Agent));
    }

    [Fact]
    public void The_csv_dates_a_silent_death_at_its_timeout_and_keeps_a_numeric_id_as_text()
    {
        using ScriptedRun run = new();
        run.Write(1, LiveSwarms.Status("007", "certified"));
        run.Clock.Seconds = 60;
        run.Close();
        using RunFile file = RunFile.Open(run.Path);

        Assert.Equal(
            ["1,'007,1", "15,'007,0", "60,'007,0"],
            Export(file)["online"].Where(row => row[1] != "$broker").Select(row => string.Join(',', row)));
    }

    [Fact]
    public async Task A_frozen_broker_is_a_lost_link_and_not_the_death_of_every_node()
    {
        const int Heartbeat = 1000;
        Scenario scenario = LiveSwarms.Vector("collinear");
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        await using FaultyProxy proxy = new(broker.EndPoint.Port);
        await using LiveSwarm nodes = await LiveSwarms.StartAsync(broker.Address, scenario, Heartbeat);
        await using LiveSwarm watcher =
            await LiveSwarm.ConnectAsync(LiveSwarms.Loopback(proxy.Port), LiveSwarms.Swarm, default);
        await watcher.AssertSolvesAsync(scenario);

        proxy.Partitioned = true;
        await watcher.AssertComesToAsync(now => !now.Connected);
        Assert.Null(watcher.Client.View.UntilTimeOut);

        proxy.Partitioned = false;
        await watcher.AssertSolvesAsync(scenario);
    }

    [Fact]
    public async Task Recording_with_the_broker_down_leaves_an_earlier_recording_alone()
    {
        using ScriptedRun run = new();
        byte[] earlier = run.Close();
        int port;
        await using (EmbeddedBroker gone = await EmbeddedBroker.StartAsync())
        {
            port = gone.EndPoint.Port;
        }

        CliResult result =
            await Cli.RunAsync("swarm", "--once", "--record", run.Path, "--broker", $"mqtt://127.0.0.1:{port}");

        result.AssertFailed("Cannot reach the broker");
        Assert.Equal(earlier, File.ReadAllBytes(run.Path));
        Assert.False(File.Exists(run.Folder.PathOf("run.1.jsonl")));
    }

    private static void AssertAgreement(int seed, string source, double settledBy)
    {
        Scenario site = new(Polygon.Rectangle(default, new(9, 9)), null, [new(FaultyRun.NeverStarted, 1, 2)]);
        using ScriptedRun run = new(site);
        SwarmView view = new(new(LiveSwarms.Swarm), "run.jsonl", run.Clock);
        view.Applied += run.Recorder.Write;
        view.Describe(site);
        FaultyRun faults = new(seed, view, source, settledBy);
        List<(double Seconds, SwarmSnapshot Swarm, string Picture)> live = [];
        for (int second = 0; second <= FaultyRun.Seconds; second++)
        {
            run.Clock.Seconds = second + 0.123;
            faults.Step(second);
            run.Clock.Seconds = second + 0.5;
            string picture = Picture(view.Snapshot, run.Clock.GetUtcNow(), SwarmMeasures.Of(view.Snapshot));
            live.Add((run.Clock.Seconds, view.Snapshot, picture));
        }

        run.Close();
        using RunFile file = RunFile.Open(run.Path);
        Player player = new(file, run.Clock);
        Dictionary<string, string[][]> tables = Export(file);
        Dictionary<double, Sample[]> plots = [];
        var shuffled = live.ToArray();
        new Random(seed).Shuffle(shuffled);
        foreach ((double seconds, _, string picture) in live.Concat(Enumerable.Reverse(live)).Concat(shuffled[..40]))
        {
            player.Control(playing: false, seconds, speed: null);
            (SwarmSnapshot swarm, Plots shown, DateTimeOffset time) = player.Moment;
            SwarmMeasures? measures = shown.IsCurrent ? new(shown.Samples[^1].Cost, shown.Samples[^1].Spread) : null;
            Assert.Equal(picture, Picture(swarm, time, measures));
            plots.TryAdd(seconds, [.. shown.Samples]);
            Assert.Equal(plots[seconds], shown.Samples);
        }

        foreach (Series series in Series.All)
        {
            var read = series.NewReader();
            Assert.All(live, moment => Assert.Equal(
                read(moment.Swarm).Select(Text).Order(), InForce(tables[series.Name], series, moment.Seconds).Order()));
        }

        Assert.Equal(live[^1].Seconds, file.Seconds);
        Assert.Empty(live[^1].Swarm.Online);
        Assert.Equal(FaultyRun.NeverStarted, Assert.Single(live[^1].Swarm.Missing).Id);
        Assert.Contains(live, moment => !moment.Swarm.Connected && moment.Swarm.Online.Any());
        Assert.Contains(live, moment => SwarmMeasures.Of(moment.Swarm) is not null);
        Assert.True(file.Length > 3 << 16, "The run is too short to have bookmarks.");
    }

    /// <summary>All that the page is sent.</summary>
    private static string Picture(SwarmSnapshot swarm, DateTimeOffset time, SwarmMeasures? measures) =>
        JsonSerializer.Serialize((object[])[new SwarmOverview(swarm, time), new NodeViews().Of(swarm), measures]);

    private static Dictionary<string, string[][]> Export(RunFile file)
    {
        var texts = Series.All.ToDictionary(series => series, _ => new StringWriter());
        SeriesWriter.Export(file, texts.Select(text => (text.Key, (TextWriter)text.Value)), 0.1);
        return texts.ToDictionary(
            text => text.Key.Name,
            text => text.Value.ToString().Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
                .Skip(1).Select(line => line.Split(',')).ToArray());
    }

    /// <summary>The rows that hold at a time, as a reader of the table finds them.</summary>
    private static IEnumerable<string> InForce(string[][] rows, Series series, double seconds)
    {
        int keys = series.Columns.TakeWhile(column => column is "id" or "room" or "name" or "unit").Count();
        return rows.Where(row => double.Parse(row[0], CultureInfo.InvariantCulture) <= seconds)
            .GroupBy(row => string.Join(',', row[1..(1 + keys)])).Select(same => same.Last())
            .Where(row => row[1 + keys] != "").Select(row => string.Join(',', row[1..]));
    }

    private static string Text(SeriesRow row) => string.Join(
        ',',
        row.Key.Select((key, i) => i == 0 ? CsvReport.AsText(key) : key)
            .Concat(row.Values.Select(value => value?.ToString(CultureInfo.InvariantCulture))));
}
