using System.Text;
using Hqvp.Cli.Bridging;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Tests.Bridging;

/// <summary>When a device's agent is in the swarm, and with which values. Times are in seconds.</summary>
public class DeviceTests
{
    private const string Desk = """
        "sensors": [
          {"type": "mqtt", "topic": "desk", "key": "co2", "lifetime": 100, "availability": "desk/up"},
          {"type": "mqtt", "topic": "desk", "key": "heat", "lifetime": 300, "scale": 0.5, "offset": -1}]
        """;

    private const string Report = "hqvp/v1/default/node/a/report";
    private const string Position = "hqvp/v1/default/node/a/position";

    private static readonly DateTimeOffset Start = DateTimeOffset.FromUnixTimeSeconds(1_800_000_000);

    private readonly List<string> _warnings = [];
    private Device _device;

    [Fact]
    public void An_agent_is_in_the_swarm_while_one_of_its_values_is_fresh()
    {
        Given(Desk);
        Assert.Equal("no value on desk yet", At(0));

        Send(10, "desk", """{"co2": 600, "heat": 44}""");
        Assert.Equal(("co2=600 heat=21", "heat=21"), (At(109), At(110)));
        Assert.Equal("no value on desk for 100 s", At(310));

        Send(400, "desk", """{"co2": 0}""");
        Assert.Equal("co2=0", At(400));
    }

    [Fact]
    public void A_retained_value_holds_for_one_lifetime_however_often_the_broker_sends_it()
    {
        Given(Desk);
        Send(0, "desk", """{"co2": 600}""", retained: true);
        Send(50, "desk", """{"co2": 600}""", retained: true);
        Assert.StartsWith("no value", At(100));

        // The broker retains the first of these two, and then the second.
        Send(200, "desk", """{"co2": 700}""");
        Send(290, "desk", """{"co2": 600}""", retained: true);
        Send(295, "desk", """{"co2": 700}""", retained: true);
        Assert.Equal(("co2=700", "no value on desk for 100 s"), (At(299), At(300)));

        Send(400, "desk", """{"co2": 700}""");
        Assert.Equal("co2=700", At(499));
    }

    [Fact]
    public void A_message_from_the_cache_of_Zigbee2MQTT_renews_nothing()
    {
        Given(Desk);
        Send(0, "desk", """{"co2": 600, "last_seen": 1, "linkquality": 80}""");
        Send(90, "desk", """{"co2": 600, "last_seen": 1}""");
        Assert.StartsWith("no value", At(100));

        Send(110, "desk", """{"co2": 600, "last_seen": 2}""");
        Assert.Equal("co2=600", At(110));

        Send(120, "desk", """{"co2": 600, "last_seen": null}""");
        Send(200, "desk", """{"co2": 600, "last_seen": null}""");
        Assert.Equal("co2=600", At(299));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_device_that_is_offline_is_out_until_its_next_value(bool valueFirst)
    {
        Given(Desk);
        (string Topic, string Payload)[] retained = [("desk/up", "offline"), ("desk", """{"co2": 600, "heat": 44}""")];
        foreach ((string topic, string payload) in valueFirst ? retained.Reverse() : retained)
        {
            Send(0, topic, payload, retained: true);
        }

        Assert.Equal("desk/up says offline", At(1));

        Send(2, "desk", """{"co2": 610}""");
        Send(3, "desk/up", "offline", retained: true);
        Assert.Equal("co2=610", At(3));
    }

    [Fact]
    public void Junk_is_no_reading_and_each_kind_gets_one_warning_that_names_the_sensor()
    {
        Given(""" "sensors": [{"type": "mqtt", "topic": "desk", "key": "co2", "lifetime": 100}] """);
        Send(0, "desk", """{"co2": 600}""");
        for (int second = 1; second < 100; second++)
        {
            Send(second, "desk", """{"co2": null}""");
            Send(second, "desk", "{}");
            Send(second, "desk", "\u001b[2J");
        }

        Assert.Equal(("co2=600", "no value on desk for 100 s"), (At(99), At(100)));
        Assert.Equal(3, _warnings.Count);
        Assert.All(_warnings, warning => Assert.Matches(@"^a: no co2 in a message on desk\P{C}+$", warning));
    }

    [Fact]
    public void A_robot_is_in_the_swarm_while_its_positions_come()
    {
        Given(""" "robot": true """);
        Send(0, Position, """{"x": 1, "y": 2}""", retained: true);
        Send(0, Position, """{"x": 1}""");
        Send(0, Position, "1, 2");
        Assert.Equal($"no position on {Position} yet", At(0));
        Assert.StartsWith("a: no position", Assert.Single(_warnings));

        Send(1, Position, """{"x": 1.5, "y": 2, "userX": 1.5, "userY": 2}""");
        Assert.Equal(new Point(1.5, 2), _device.StateAt(Time(1)).Position);
        Assert.Equal(("", "no position for 10 s"), (At(10.9), At(11)));
    }

    [Fact]
    public void A_sleeping_board_is_dead_after_two_and_a_half_of_the_periods_that_it_states()
    {
        Given(""" "sleep": true, "every": 600, "sensors": [{"type": "sht4x"}] """);

        // The board's clock is a year behind, which does not matter for a report that has just come.
        Send(0, Report, """{"every": 100, "time": 1770000000, "readings": {"wet": 41.5, "heat": null}}""");

        Assert.Equal(("wet=41.5", "no report for 250 s"), (At(249), At(250)));
    }

    [Theory]
    [InlineData(""" "time": 1799999800, """, 50)]
    [InlineData(""" "time": 1900000000, """, 250)]
    [InlineData("", 250)]
    public void A_retained_report_is_as_old_as_its_date_says(string time, double death)
    {
        Given(""" "sleep": true, "every": 100, "sensors": [{"type": "sht4x"}] """);
        string report = $$$"""{"every": 100, {{{time}}} "readings": {"wet": 1}}""";
        Send(0, Report, report, retained: true);
        Send(40, Report, report, retained: true);

        Assert.Equal(("wet=1", "no report for 250 s"), (At(death - 1), At(death)));
    }

    private static Moment Time(double seconds) => new(seconds, Start.AddSeconds(seconds));

    private void Given(string keys) => _device = Device.For(
        ScenarioFile.Parse($$"""{"workspace": [[0,0],[4,0],[4,4]], "agents": [{"id":"a","x":1,"y":1,{{keys}}}]}""")
            .Agents[0],
        new SwarmTopics("default"),
        () => null,
        _warnings.Add);

    private void Send(double seconds, string topic, string payload, bool retained = false)
    {
        Assert.Contains(topic, _device.Topics);
        _device.Receive(new Message(topic, Encoding.UTF8.GetBytes(payload), retained), Time(seconds));
    }

    private string At(double seconds) => _device.StateAt(Time(seconds)) is var state && state.Absence is null
        ? string.Join(' ', state.Readings?.Select(one => $"{one.Key}={one.Value.Value}") ?? [])
        : state.Absence;
}
