using System.Globalization;
using System.Text;
using System.Text.Json;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Recording;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Tests.Swarms;

namespace Hqvp.Cli.Tests.Recording;

public sealed class RecordingTests : IDisposable
{
    private readonly ScriptedRun _run = new();

    public void Dispose() => _run.Dispose();

    [Fact]
    public void Any_payload_comes_back_byte_for_byte_from_one_line_of_json()
    {
        Random random = new(1);
        string[] texts = ["", "{}", "{ \"a\": 1.50 }", "{\"a\":\n1}", "{\"a\":}", " {}", "{}{}", "{\"ü\":\"\\ud800\"}"];
        byte[][] payloads =
        [
            .. texts.Select(Encoding.UTF8.GetBytes),
            [.. "{\"a\":\""u8, 0xFF, .. "\"}"u8],
            .. Enumerable.Range(1, 20).Select(size => random.GetItems<byte>("{}\"a:1,\n\0"u8, size * size * size)),
        ];
        Array.ForEach(payloads, payload => _run.Write(1, new Message(ScriptedRun.Root + "event", payload)));

        using RunFile file = RunFile.Open(_run.Path);
        Assert.Equal(payloads, Messages(file).Select(message => message.Payload));
        Assert.Equal(1 + payloads.Length, File.ReadLines(_run.Path).Select(line => JsonDocument.Parse(line)).Count());
    }

    [Fact]
    public void A_file_cut_at_any_byte_keeps_its_whole_lines()
    {
        _run.Write(1, LiveSwarms.Status("a", "certified"));
        long whole = new FileInfo(_run.Path).Length;
        _run.Write(2, LiveSwarms.Status("b", "certified"));
        byte[] bytes = _run.Close();

        for (int length = (int)whole + 1; length < bytes.Length - 1; length++)
        {
            File.WriteAllBytes(_run.Path, bytes[..length]);
            using RunFile file = RunFile.Open(_run.Path);
            Assert.Equal(ScriptedRun.Root + "node/a/status", Assert.Single(Messages(file)).Topic);
            Assert.Contains("cut short", file.Warning);
        }
    }

    [Fact]
    public void Damaged_lines_are_named_and_left_out()
    {
        _run.Write(1, LiveSwarms.Status("a", "certified"));
        _run.Close();
        string good = File.ReadLines(_run.Path).Last();
        File.AppendAllLines(_run.Path, ["null", good.Replace(":1,", ":-1,"), "", good.Replace("topic", "t"), good]);

        using RunFile file = RunFile.Open(_run.Path);
        Assert.Equal(2, Messages(file).Count());
        Assert.Contains("3 lines", file.Warning);
        Assert.Contains("from line 3", file.Warning);
    }

    [Theory]
    [InlineData("", "not a recording")]
    [InlineData("id,x,y", "not a recording")]
    [InlineData("""{"format":"hqvp-run","version":2,"swarm":"a","started":"2030-01-01T00:00:00Z"}""", "version 2")]
    [InlineData("""{"format":"hqvp-run","version":1,"swarm":"#","started":"2030-01-01T00:00:00Z"}""", "no valid swarm")]
    public void Another_kind_of_file_is_refused_with_the_cause(string text, string cause)
    {
        string path = _run.Folder.Write("other", text);

        Assert.Contains(cause, Assert.Throws<BadInputException>(() => RunFile.Open(path)).Message);
    }

    [Fact]
    public void Recording_never_destroys_a_file()
    {
        byte[] earlier = _run.Close();
        string scenario = _run.Folder.Write("room.json", "{}");

        using (Recorder second = Recorder.Create(_run.Path, "second"))
        {
            second.Open();
        }

        Assert.Equal(earlier, File.ReadAllBytes(_run.Folder.PathOf("run.1.jsonl")));
        Assert.Throws<BadInputException>(() => Recorder.Create(scenario, "second"));
        Assert.Equal("{}", File.ReadAllText(scenario));
    }

    [Fact]
    public async Task A_player_plays_pauses_seeks_and_stops_at_the_end()
    {
        await _run.WriteDeathAsync();
        using RunFile file = RunFile.Open(_run.Path);
        Player player = new(file, _run.Clock);

        player.Control(playing: true, null, speed: 2);
        Assert.Equal(24, After(2).Online.Count());
        Assert.Equal(23, After(1).Online.Count());
        player.Control(playing: false, null, null);
        After(100);
        Assert.Equal(6, player.Moment.Playback.Seconds);

        player.Control(playing: true, seconds: 1, null);
        Assert.Equal(24, After(0).Online.Count());
        After(100);
        Assert.Equal((8, false), (player.Moment.Playback.Seconds, player.Moment.Playback.Playing));
        player.Control(playing: true, null, null);
        Assert.Equal(0, player.Moment.Playback.Seconds);
        await Assert.ThrowsAsync<BadInputException>(() => player.SetGoalAsync("cover", default));

        SwarmSnapshot After(double seconds)
        {
            _run.Clock.Seconds += seconds;
            return player.Snapshot;
        }
    }

    [Fact]
    public async Task Series_have_a_row_for_each_change_and_for_the_end()
    {
        await _run.WriteDeathAsync();
        using RunFile file = RunFile.Open(_run.Path);
        var texts = Series.All.ToDictionary(series => series.Name, _ => new StringWriter());

        SeriesWriter.Export(file, Series.All.Select(series => (series, (TextWriter)texts[series.Name])), 0.1);

        CellResult n1 = SwarmSolver.Solve(Scenario.Paper()).Cells[0];
        Assert.Equal(["0", "8"], Rows("areas", ",n1,").Select(row => row[0]));
        Assert.Equal(1, double.Parse(Rows("areas", ",n1,")[0][2], CultureInfo.InvariantCulture) / n1.Area, 0.001);
        Assert.Equal(["5", "n2", ""], Rows("areas", ",n2,")[^1]);
        Assert.Equal(["0", "n1", $"{n1.Agent.X}", $"{n1.Agent.Y}", "0", "", ""], Rows("trajectories", ",n1,")[0]);
        Assert.True(double.Parse(Rows("cost", "")[1][1], CultureInfo.InvariantCulture) > 0);
        Assert.Equal(
            ["seconds,id,name,unit,value", "2,n1,rain,mm,4.5", "8,n1,rain,mm,6"],
            Rows("readings", "").Select(row => string.Join(',', row)));

        string[][] Rows(string series, string holding) => [.. texts[series].ToString()
            .Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
            .Where(line => line.Contains(holding)).Select(line => line.Split(','))];
    }

    [Fact]
    public async Task Replay_prints_the_cells_that_swarm_printed_and_the_file_holds_no_login()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync(null, "operator", "correct-horse");
        string path = _run.Folder.PathOf("live.jsonl");
        CliResult live = await Cli.RunAsync(
            "swarm", "--once", "--json", "--record", path, "--broker", $"mqtt://127.0.0.1:{broker.EndPoint.Port}",
            "--user", "operator", "--password", "correct-horse");

        CliResult replayed = await Cli.RunAsync("replay", path, "--once", "--json", "--areas", path + ".csv");

        Assert.Equal(live.Json.ToString(), replayed.Json.ToString());
        Assert.DoesNotMatch("operator|correct-horse|127.0.0.1", File.ReadAllText(path));
        Assert.StartsWith("seconds,id,area", File.ReadAllText(path + ".csv"));
        (await Cli.RunAsync("replay", path, "--cost", path)).AssertRefused("it is the input file");
    }

    [Fact]
    public async Task A_robots_positions_and_waypoints_are_recorded()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        await using LiveSwarm swarm =
            await LiveSwarm.ConnectAsync(broker.Address, LiveSwarms.Swarm, default, _run.Recorder.Write);

        await LiveSwarms.PublishAsync(
            broker.Address,
            new Message(ScriptedRun.Root + "node/r/position", """{"x":1,"y":2}"""u8.ToArray()),
            new Message(ScriptedRun.Root + "node/r/waypoint", """{"x":3,"y":4,"userX":3,"userY":4}"""u8.ToArray()),
            LiveSwarms.Status("r", "certified"));
        await swarm.AssertComesToAsync(now => now.Online.Any());

        Assert.Contains("""node/r/position","json":{"x":1,"y":2}""", Encoding.UTF8.GetString(_run.Close()));
        using RunFile file = RunFile.Open(_run.Path);
        Assert.Equal(new Point(3, 4), new RunCursor(file, file.Seconds).Snapshot.Find("r").Waypoint);
    }

    [LongFact]
    public async Task A_day_is_replayed_in_a_heap_far_smaller_than_its_file()
    {
        Message[] messages = await PublishedSwarm.Messages;
        for (int second = 0; second <= 24 * 3600; second += 12)
        {
            _run.Write(second, messages);
        }

        Dictionary<string, string> heap = new() { ["DOTNET_GCHeapHardLimit"] = $"{32 << 20:X}" };
        await using RunningCli hqvp = Cli.Start(heap, "replay", _run.Path, "--json", "--areas", _run.Path + ".csv");

        Assert.True(new FileInfo(_run.Path).Length > 150 << 20);
        Assert.Equal(24, (await hqvp.ExitAsync()).Json.GetProperty("cells").GetArrayLength());
        Assert.StartsWith("86400,", File.ReadLines(_run.Path + ".csv").Last());
    }

    private static IEnumerable<Message> Messages(RunFile file) =>
        file.ReadFrom(file.Start).Select(entry => Assert.IsType<ViewInput.Received>(entry.Input).Message);
}
