using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Hqvp.Cli.HomeAssistant;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Tests.Bridging;
using Hqvp.Cli.Wire;
using Hqvp.Protocol;
using static Hqvp.Cli.Tests.Swarms.LiveSwarms;

namespace Hqvp.Cli.Tests.Swarms;

/// <summary>The discovery messages, held against what the nodes publish. Home Assistant itself is not run.</summary>
public class HomeAssistantTests
{
    [Fact]
    public async Task Entities_name_fields_that_the_nodes_publish_and_are_removed_again()
    {
        Scenario scenario = Vector("two-agents");
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        await using LiveSwarm swarm = await StartAsync(broker.Address, scenario);
        await swarm.AssertSolvesAsync(scenario);
        Message other = new("homeassistant/sensor/hqvp_other/goal/config", [1], Retain: true);
        byte[] rain = """{"rain":4.2,"rain.unit":"mm","rain.outlier":true}"""u8.ToArray();
        await PublishAsync(broker.Address, other, new("hqvp/v1/default/node/n1/readings", rain, Retain: true));

        Assert.StartsWith("Published 24 entities", await RunAsync());
        Dictionary<string, byte[]> published = (await ReadRetainedAsync(broker.Address))
            .ToDictionary(message => message.Topic, message => message.Payload);
        JsonElement[] sensors = [.. (await ReadRetainedAsync(broker.Address, "homeassistant/+/hqvp_default/#"))
            .Select(message => JsonSerializer.Deserialize<JsonElement>(message.Payload))
            .Where(config => Text(config, "state_topic").Contains("/node/n", StringComparison.Ordinal))
            .Where(config => Text(config, "name") is not ("Dead" or "Sensors"))];
        Assert.Equal(16, sensors.Length);
        Assert.All(sensors, config => Assert.Contains(
            Regex.Match(Text(config, "value_template"), @"get\('(.+?)'\)").Groups[1].Value,
            FlatJson.Parse(published[Text(config, "state_topic")]).Keys));
        Assert.Equal("mm", Text(sensors.Single(config => Text(config, "name") == "rain"), "unit_of_measurement"));

        await swarm.RemoveNodeAsync("n2", default);
        Assert.Contains("removed 9 of forgotten nodes", await RunAsync());
        Assert.StartsWith("Removed 15 entities", await RunAsync("--remove"));
        Assert.Equal(other.Topic, Assert.Single(await ReadRetainedAsync(broker.Address, "homeassistant/#")).Topic);

        async Task<string> RunAsync(params string[] more)
        {
            CliResult result = await Cli.RunAsync(["home-assistant", .. more, "--broker", $"{broker.Address}"]);
            Assert.True(result.ExitCode == 0, result.ToString());
            return result.Output;
        }
    }

    [Fact]
    public void Names_that_run_together_still_give_each_entity_its_own_topic_and_id()
    {
        string[] names = ["a", "a_reading_b", "a-ureading-ub", "reading_b", "b", "b_reading_b", "state"];
        Dictionary<string, Reading> readings = names.ToDictionary(name => name, _ => new Reading(1, "°C", false));
        NodeSnapshot[] nodes = [.. names.Select(id => new NodeSnapshot(id) { Readings = readings })];

        Message[] entities = [.. new Discovery("homeassistant", new SwarmTopics(Swarm))
            .Describe(new(1, Swarm, "", true, null, nodes, [], 0), [1], TimeSpan.FromSeconds(4), true)];

        Assert.Distinct(entities.Select(entity => FlatJson.Parse(entity.Payload).Text("unique_id")));
        Assert.Distinct(entities.Select(entity => entity.Topic));
        Assert.All(entities, entity => Assert.Matches(@"^homeassistant/\w+/[\w-]+/[\w-]+/config$", entity.Topic));
    }

    [SkippableTheory]
    [InlineData(1, "OFF")]
    [InlineData(20, "None")]
    public async Task With_no_hqvp_running_the_nodes_say_which_rooms_are_uncovered(int count, string unlisted)
    {
        IReadOnlyList<Room> rooms = ScenarioFile.Read(Checkout.PathOf("examples/room-means.json")).Rooms;
        SwarmSnapshot swarm = new(1, Swarm, "", true, null, [], [], 0)
        {
            Rooms = [.. rooms.Select(room => new RoomSnapshot(room, [], 0, new Dictionary<string, ReadingSummary>()))],
        };
        Dictionary<string, byte[]> topics = new Discovery("homeassistant", new SwarmTopics(Swarm))
            .Describe(swarm, [1], TimeSpan.FromSeconds(4), hasAlarms: false)
            .ToDictionary(entity => entity.Topic, entity => entity.Payload);
        topics["hqvp/v1/default/node/+/uncovered"] =
            Encoding.UTF8.GetBytes($$"""{"count":{{count}},"rooms":["kitchen"]}""");

        Dictionary<string, string> shown = await HomeAssistantView.RenderAsync(topics);

        Assert.Equal(("ON", unlisted), (shown["kitchen: Uncovered"], shown["office: Uncovered"]));
    }

    [SkippableFact]
    public async Task The_alarms_of_a_dead_building_fit_a_message_and_call_no_room_covered()
    {
        Room first = ScenarioFile.Read(Checkout.PathOf("examples/room-means.json")).Rooms[0];
        SwarmSnapshot swarm = new(1, Swarm, "", true, null, [], [], 0)
        {
            Missing = [.. Enumerable.Range(0, 600).Select(number => new Agent($"{number:D32}", 0, 0))],
            Rooms = [.. Enumerable.Range(0, 200).Select(number => new RoomSnapshot(
                new($"{number}", $"{number:D32}", first.Workspace, null),
                [],
                0,
                new Dictionary<string, ReadingSummary>()))],
        };
        SwarmTopics own = new(Swarm);
        Dictionary<string, byte[]> topics = new Discovery("homeassistant", own)
            .Describe(swarm with { Rooms = [swarm.Rooms[0], swarm.Rooms[^1]] }, [1], TimeSpan.FromSeconds(4), true)
            .ToDictionary(entity => entity.Topic, entity => entity.Payload);
        byte[] alarms = topics[own.Alarms] = Alarms.Write(swarm);

        Dictionary<string, string> shown = await HomeAssistantView.RenderAsync(topics);

        Assert.InRange(alarms.Length, 0, EmbeddedBroker.MaxMessageBytes - 64);
        JsonElement json = JsonElement.Parse(alarms);
        Assert.Equal(600, json.GetProperty("dead").GetArrayLength() + json.GetProperty("moreDead").GetInt32());
        Assert.Equal(("ON", "None"), (shown["0: Uncovered"], shown["199: Uncovered"]));
    }

    [Theory]
    [InlineData(1, Goal.Cover)]
    [InlineData(2, Goal.Balance)]
    public void The_byte_that_the_selector_changes_is_the_goal(byte option, Goal goal)
    {
        SettingsMessage settings = ScenarioSettings.For(Scenario.Paper());
        byte[] changed = settings.Encode();
        changed[GoalSelector.GoalAt] = option;

        Assert.Equal((settings with { Goal = goal }).Encode(), changed);
    }

    private static string Text(JsonElement config, string key) => config.GetProperty(key).GetString();
}
