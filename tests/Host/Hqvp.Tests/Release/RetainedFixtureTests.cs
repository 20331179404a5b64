using System.Text.Json;
using Hqvp.Cli.Checking;
using Hqvp.Cli.HomeAssistant;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Tests.Release;

/// <summary>What release 0.2.0 left on a broker still means the same. See tests/fixtures.</summary>
public sealed class RetainedFixtureTests
{
    private static readonly string Folder = Checkout.PathOf("tests/fixtures/0.2.0");
    private static readonly SwarmTopics Topics = new("default");

    private static readonly Dictionary<string, byte[]> Retained = File.ReadLines(Path.Join(Folder, "retained.txt"))
        .Select(line => line.Split(' ')).ToDictionary(words => words[0], words => Convert.FromHexString(words[1]));

    private readonly SwarmView _view = new(Topics, "mqtt://test", TimeProvider.System);

    public RetainedFixtureTests()
    {
        _view.SetConnected(true);
        foreach ((string topic, byte[] payload) in Retained.OrderBy(message => message.Key.Length))
        {
            _view.Receive(new Message(topic, payload));
        }
    }

    [Fact]
    public void Its_scenario_gives_the_same_settings() => Assert.Equal(
        Retained[Topics.Settings],
        (ScenarioSettings.For(ScenarioFile.Read(Path.Join(Folder, "files/site.json"))) with { Radius = 0.2f })
            .Encode());

    [Fact]
    public void Its_nodes_pass_the_check_with_their_readings()
    {
        Assert.Equal(["ok", "ok", "ok"], SwarmCheck.Run(_view.Snapshot, null).Select(finding => finding.Verdict));
        Assert.Equal(new(4.2, "mm", false), _view.Snapshot.Require("a").Readings["rain"]);
    }

    [Fact]
    public void Among_rooms_its_nodes_are_named()
    {
        Scenario rooms = ScenarioFile.Read(Checkout.PathOf("examples/room-means.json"));
        _view.Receive(new(Topics.Settings, ScenarioSettings.For(rooms).Encode()));

        Assert.StartsWith("a, b, c (", Settling.AtLimits(_view.Snapshot));
        Assert.All(SwarmCheck.Run(_view.Snapshot, null), finding => Assert.Contains("knows no rooms", finding.Detail));
    }

    [Fact]
    public void Its_entities_in_Home_Assistant_keep_their_topics_ids_and_templates()
    {
        Dictionary<string, byte[]> now = new Discovery("homeassistant", Topics)
            .Describe(_view.Snapshot, Retained[Topics.Settings], _view.Heartbeat, hasAlarms: false)
            .ToDictionary(entity => entity.Topic, entity => entity.Payload);

        var then = Retained
            .Where(message => message.Key.StartsWith("homeassistant", StringComparison.Ordinal)).ToList();
        Assert.Equal(29, then.Count);
        Assert.All(then, entity => Assert.True(
            JsonElement.DeepEquals(JsonElement.Parse(entity.Value), JsonElement.Parse(now[entity.Key])), entity.Key));
    }
}
