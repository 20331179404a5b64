using System.Text;
using System.Text.Json;
using Hqvp.Cli.Checking;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Tests.Swarms;

public class SwarmViewTests
{
    [Theory]
    [InlineData("node/n1/status", "not json")]
    [InlineData("node/n1/status", "[1]")]
    [InlineData("node/n1/status", """{"state":5}""")]
    [InlineData("node/n1/status", """{"state":"\ud800"}""")]
    [InlineData("node/n1/health", """{"solveMillis":""")]
    [InlineData("node/n1/outline", "{}")]
    [InlineData("node/n1/answer", """{"request":"r","ok":true}""")]
    [InlineData("node/\u001b[2J/status", """{"state":"certified"}""")]
    [InlineData("node//status", """{"state":"certified"}""")]
    [InlineData("settings", "{}")]
    [InlineData("event", """{"id":"e","x":1e999,"y":0}""")]
    [InlineData("event", """{"x":1,"y":0}""")]
    public async Task A_malformed_message_is_counted_and_changes_nothing(string topic, string payload)
    {
        SwarmView view = await PublishedSwarm.ViewAsync();
        SwarmSnapshot before = view.Snapshot;
        view.Receive(Say(topic, payload));

        Assert.Equal(before.Nodes, view.Snapshot.Nodes);
        Assert.Equal(before.Settings.Workspace, view.Snapshot.Settings.Workspace);
        Assert.Equal((0, 1, 0), (before.Ignored, view.Snapshot.Ignored, view.Snapshot.Events.Count));
    }

    [Fact]
    public async Task Damaged_messages_leave_only_finite_numbers_and_printable_text()
    {
        Message[] messages = await PublishedSwarm.Messages;
        SwarmView view = await PublishedSwarm.ViewAsync();
        Random random = new(20);
        for (int round = 1; round <= 20_000; round++)
        {
            Message message = messages[round % 5 == 0 ? 0 : random.Next(messages.Length)];
            byte[] payload = message.Payload[..(round % 7 == 0 ? random.Next(1, message.Payload.Length) : ^0)];
            for (int damage = random.Next(1, 4); damage > 0; damage--)
            {
                payload[random.Next(payload.Length)] = random.Next(2) == 0 ? (byte)0x7F : (byte)random.Next(256);
            }

            view.Receive(message with { Payload = payload });
            if (round % 500 == 0)
            {
                // The serialiser refuses NaN and infinity.
                Assert.DoesNotMatch(@"\\u00([01]|7F|[89])", JsonSerializer.Serialize(view.Snapshot));
            }
        }

        Assert.InRange(view.Snapshot.Ignored, 1000, 19_000);
        Assert.Contains(SwarmCheck.Run(view.Snapshot, null), finding => finding.Verdict != Finding.Ok);
    }

    [Fact]
    public async Task A_silent_node_goes_offline_after_the_peer_timeout_and_a_retained_message_does_not_revive_it()
    {
        ManualClock clock = new();
        SwarmView view = await PublishedSwarm.ViewAsync(clock);
        clock.Millis = 3.4 * LiveSwarms.NoHeartbeat;
        Assert.Equal(24, view.Snapshot.Online.Count());
        Assert.Same(view.Snapshot, view.Snapshot);

        clock.Millis = 3.6 * LiveSwarms.NoHeartbeat;
        view.Receive(Say("node/n1/health", "{}"));
        view.Receive(Say("node/n2/health", "{}") with { Retain = true });
        Assert.Equal("n1", Assert.Single(view.Snapshot.Online).Id);
    }

    [Fact]
    public async Task Claims_join_their_event_once_and_only_recent_events_are_kept()
    {
        SwarmView view = await PublishedSwarm.ViewAsync();
        for (int i = 0; i < 100; i++)
        {
            view.Receive(Say("event", $$"""{"id":{{i}},"x":1.5,"y":-2}"""));
        }

        view.Receive(Say("node/n2/claim", """{"id":"98","x":1.5,"y":-2,"certified":true}"""));
        view.Receive(Say("node/n2/claim", """{"id":98,"x":1.5,"y":-2,"certified":true}"""));

        Assert.Equal(20, view.Snapshot.Events.Count);
        SwarmEvent claimed = Assert.Single(view.Snapshot.Events, seen => seen.Claims.Count > 0);
        Assert.Equal(("98", new Point(1.5, -2)), (claimed.Id, claimed.At));
        Assert.Equal([new EventClaim("n2", true)], claimed.Claims);
    }

    [Fact]
    public async Task A_retained_message_that_comes_late_does_not_replace_a_live_one_until_the_next_connection()
    {
        SwarmView view = await PublishedSwarm.ViewAsync();
        view.Receive(LiveSwarms.Status("n1", "offline"));
        Assert.True(view.Snapshot.Find("n1").IsOnline);

        view.SetConnected(false);
        view.Receive(LiveSwarms.Status("n1", "offline"));
        Assert.False(view.Snapshot.Find("n1").IsOnline);
    }

    [Fact]
    public async Task The_files_agents_are_missing_until_the_broker_knows_them()
    {
        SwarmView view = await PublishedSwarm.ViewAsync();
        view.Expect([new("n1", 0, 0), new("late", 1, 2)]);
        Assert.Equal([new Agent("late", 1, 2)], view.Snapshot.Missing);

        view.Receive(LiveSwarms.Status("late", "solving"));
        Assert.Empty(view.Snapshot.Missing);
    }

    [Fact]
    public async Task The_means_lapse_together_when_nobody_publishes_them()
    {
        ManualClock clock = new();
        SwarmView view = await PublishedSwarm.ViewAsync(clock);
        view.Receive(Say("node/n1/mean/rain", """{"mean":2,"min":1,"max":3,"nodes":24}"""));
        view.Receive(Say("node/n1/mean/wind", """{"mean":5,"min":5,"max":5,"nodes":1}"""));

        clock.Millis = 5.9 * LiveSwarms.NoHeartbeat;
        Assert.Equal(["rain", "wind"], view.Snapshot.Readings.Keys);
        clock.Millis = 6.1 * LiveSwarms.NoHeartbeat;
        Assert.Empty(view.Snapshot.Readings);
    }

    private static Message Say(string topic, string payload) =>
        new($"hqvp/v1/{LiveSwarms.Swarm}/{topic}", Encoding.UTF8.GetBytes(payload));

    private sealed class ManualClock : TimeProvider
    {
        public double Millis { get; set; }

        public override long TimestampFrequency => 1000;

        public override long GetTimestamp() => (long)Millis;
    }
}
