using System.Text.Json;
using System.Text.RegularExpressions;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Tests.Mosquitto;
using Hqvp.Cli.Tests.Swarms;
using static Hqvp.Cli.Tests.Swarms.LiveSwarms;

namespace Hqvp.Cli.Tests.Bridging;

/// <summary>The real <c>hqvp watch</c> and Mosquitto, with the test in the part of the devices.</summary>
public sealed class WatchTests : IDisposable
{
    // The cells' areas are 3 and 5.
    private const string Strip = """
        {"workspace": [[0, 0], [8, 0], [8, 1], [0, 1]],
         "agents": [{"id": "a", "x": 1, "y": 0.5, KEYS}, {"id": "b", "x": 5, "y": 0.5, KEYS}]}
        """;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task It_waits_for_its_broker_gives_room_means_from_four_makers_sensors_and_ends_cleanly()
    {
        await using MosquittoBroker broker = await MosquittoBroker.StartAsync();
        await broker.StopAsync();
        await using RunningCli watch = Watch(Checkout.PathOf("examples/room-means.json"), broker, "--home-assistant");
        await watch.WaitForAsync("Waiting for it");
        await broker.RestartAsync();
        using Listener user = await Listener.StartAsync(Loopback(broker.Port));
        await user.PublishAsync("shelf/sensor/co2/state", "1000.0", retain: true);
        await watch.WaitForAsync("Watching");
        await user.QuickenHeartbeatAsync();

        await user.PublishAsync("zigbee2mqtt/desk", """{"co2":700,"linkquality":87}""");
        await user.PublishAsync("tele/screen/SENSOR", """{"SCD30":{"CarbonDioxide":1500}}""");
        await user.PublishAsync("shelf/sensor/co2/state", "nan");
        await user.PublishAsync("shelf/sensor/co2/state", "nan");
        await user.WaitForMeanAsync("node/+/room/office/mean/co2", 900);
        await user.WaitForMeanAsync("node/+/mean/co2", ((45 * 900) + (20 * 1500)) / 65.0);
        await user.WaitForAlarmsAsync("\"fridge\"", "\"kitchen\"");
        await watch.WaitForAsync(@"fridge: missing \(no value on v3/office@ttn/devices/fridge/up yet\)");

        await user.PublishAsync(
            "v3/office@ttn/devices/fridge/up", """{"uplink_message":{"decoded_payload":{"co2":500}}}""");
        await user.PublishAsync("tele/screen/LWT", "Offline", retain: true);
        await user.PublishAsync("shelf/status", "offline", retain: true);
        await user.WaitForMeanAsync("node/+/room/office/mean/co2", 700);
        await user.WaitForAlarmsAsync("\"screen\",\"shelf\"", "\"meeting\"");
        await watch.WaitForAsync("room meeting: uncovered");
        JsonElement kitchen = await user.WaitForAsync("homeassistant/sensor/hqvp_default/room_kitchen_mean_co2/config");
        Assert.Equal("kitchen", kitchen.GetProperty("device").GetProperty("suggested_area").GetString());
        Dictionary<string, string> shown = await HomeAssistantView.RenderAsync(user.Latest);
        Assert.Equal(
            ("700", "OFF", "ON"), (shown["office: Mean co2"], shown["office: Uncovered"], shown["meeting: Uncovered"]));
        Assert.Equal(("ON", "OFF"), (shown["default shelf: Dead"], shown["default desk: Dead"]));
        Assert.Equal(("unavailable", "ON"), (shown["default shelf: co2"], shown["default swarm: Dead node"]));

        watch.Interrupt();
        CliResult result = await watch.ExitAsync();
        Assert.True(result.ExitCode == 0, result.ToString());
        Assert.Single(Regex.Matches(result.Error, "warning: shelf: no co2"));
        Assert.Single(Regex.Matches(result.Error, @"shelf: offline \(shelf/status says offline\)"));
        await user.WaitForAsync("alarms", json => !json.GetProperty("watching").GetBoolean());
        await user.WaitForAsync("node/desk/status", json => json.GetProperty("state").GetString() == "offline");
    }

    [SkippableFact]
    public async Task Sleeping_boards_keep_the_mean_whole_until_one_misses_its_reports()
    {
        await using MosquittoBroker broker = await MosquittoBroker.StartAsync();
        using Listener user = await Listener.StartAsync(Loopback(broker.Port));
        long now = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        Task ReportAsync(string id, double every, int value) => user.PublishAsync(
            $"hqvp/v1/default/node/{id}/report",
            $$$"""{"every":{{{every}}},"time":{{{now}}},"readings":{"humidity":{{{value}}}}}""",
            retain: true);
        await ReportAsync("a", 600, 80);
        await ReportAsync("b", 600, 40);
        string file = Write("""
            "sleep": true, "every": 600, "sensors": [{"type": "sht4x"}], "readings": {"sample": 1}
            """);
        await using RunningCli watch = Watch(file, broker, "--home-assistant");
        await watch.WaitForAsync("Watching");
        await user.QuickenHeartbeatAsync();
        await user.WaitForMeanAsync("node/+/mean/humidity", 55);
        await watch.WaitForAsync("a: asleep");
        Assert.Equal("""{"humidity":80}""", $"{await user.WaitForAsync("node/a/readings")}");

        await ReportAsync("a", 0.2, 80);
        await user.WaitForMeanAsync("node/+/mean/humidity", 40);
        await watch.WaitForAsync(@"a: offline \(no report for 0.5 s\)");
        await user.WaitForAsync("homeassistant/sensor/hqvp_default/node_b_report/config");
        Dictionary<string, string> shown = await HomeAssistantView.RenderAsync(user.Latest);
        Assert.Equal(("offline", "asleep"), (shown["default a: State"], shown["default b: State"]));
        Assert.Equal(now, DateTimeOffset.Parse(shown["default b: Last report"], null).ToUnixTimeSeconds());
        Assert.Equal(0, (await Cli.RunAsync("set", "b", "--every", "1800", "--broker", broker.Url)).ExitCode);

        watch.Interrupt();
        await watch.ExitAsync();
        string[] kept = [.. (await ReadRetainedAsync(Loopback(broker.Port))).Select(message => message.Topic)];
        Assert.All(["report", "sleep/set"], leaf => Assert.Contains($"hqvp/v1/default/node/b/{leaf}", kept));
        Assert.Equal("""{"every":1800}""", $"{await user.WaitForAsync("node/b/sleep/set")}");
        Assert.Equal(0, (await Cli.RunAsync("forget", "b", "--broker", broker.Url)).ExitCode);
        Assert.Empty(await ReadRetainedAsync(Loopback(broker.Port), "hqvp/v1/default/node/b/#"));
    }

    [SkippableFact]
    public async Task A_robot_is_sent_waypoints_moves_only_by_its_positions_and_leaves_when_they_stop()
    {
        await using MosquittoBroker broker = await MosquittoBroker.StartAsync();
        using Listener user = await Listener.StartAsync(Loopback(broker.Port));
        string run = _folder.PathOf("run.jsonl");
        await using RunningCli watch =
            Watch(Write(""" "robot": true, "every": 0.8 """), broker, "--goal", "cover", "--record", run);
        Task StandAsync() => user.PublishAsync("hqvp/v1/default/node/a/position", """{"x": 2, "y": 0.5}""");

        JsonElement waypoint = await user.WaitForAsync("node/a/waypoint", meanwhile: StandAsync);
        Assert.Equal(2.8, waypoint.GetProperty("userX").GetDouble(), 1e-3);
        await user.WaitForAsync("alarms", json => $"{json.GetProperty("dead")}" == "[\"b\"]", StandAsync);
        await user.PublishAsync("hqvp/v1/default/node/a/set", """{"x": 7}""");
        await user.WaitForAsync("node/a/answer", json => !json.GetProperty("ok").GetBoolean(), StandAsync);
        Assert.Equal(2, (await user.WaitForAsync("node/a/cell")).GetProperty("x").GetDouble());

        await watch.WaitForAsync(@"a: offline \(no position for 2 s\)");
        watch.Interrupt();
        await watch.ExitAsync();
        Assert.All(["node/a/waypoint", "node/a/position"], topic => Assert.Contains(topic, File.ReadAllText(run)));
    }

    [LongFact]
    public async Task Swarm_runs_sensors_on_their_sample_readings_and_cover_does_not_move_them()
    {
        string file = _folder.Write("mixed.json", """
            {"workspace": [[0, 0], [8, 0], [8, 1], [0, 1]], "agents": [
              {"id": "a", "x": 1, "y": 0.5, "readings": {"rain": 4}, "sleep": true, "every": 600,
               "sensors": [{"type": "sht4x"}]},
              {"id": "b", "x": 5, "y": 0.5, "readings": {"rain": 4},
               "sensors": [{"type": "mqtt", "topic": "desk", "name": "rain"}]}]}
            """);
        CliResult run = await Cli.RunAsync("swarm", file, "--goal", "cover", "--once", "--json");

        Assert.Equal(4, run.Json.GetProperty("readings").GetProperty("rain").GetProperty("mean").GetDouble());
        Assert.Equal(
            [1, 5], run.Json.GetProperty("cells").EnumerateArray().Select(cell => cell.GetProperty("x").GetDouble()));
    }

    /// <summary>Robots drive in real time, so CI runs this in a step of its own.</summary>
    [LongFact]
    public async Task The_Python_robots_reach_the_goal_without_touching_anything()
    {
        string python = await Python.FindAsync("paho.mqtt.client");
        await using MosquittoBroker broker = await MosquittoBroker.StartAsync();
        await using RunningCli watch =
            Watch(Checkout.PathOf("examples/robots.json"), broker, "--goal", "cover", "--radius", "0.22");

        CliResult robots = await Terminal.RunAsync(
            _folder.Path,
            [python, Checkout.PathOf("examples/robots.py"), "--port", $"{broker.Port}", "--seconds", "150"]);

        Assert.True(robots.ExitCode == 0, $"{robots}\n{watch.Error}");
        Match cost = Regex.Match(robots.Output, @"fell from ([\d.]+) to ([\d.]+)");
        Assert.InRange(double.Parse(cost.Groups[2].Value, null) / double.Parse(cost.Groups[1].Value, null), 0, 0.3);
        Assert.Contains("<polyline", File.ReadAllText(_folder.PathOf("cost.svg")));
    }

    private static RunningCli Watch(string file, MosquittoBroker broker, params string[] more) =>
        Cli.Start(["watch", file, "--broker", broker.Url, "--map", "0", .. more]);

    private string Write(string keys) => _folder.Write("strip.json", Strip.Replace("KEYS", keys));
}
