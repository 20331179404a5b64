using System.Text;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Recording;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Tests.Swarms;

namespace Hqvp.Cli.Tests.Recording;

/// <summary>A recording whose messages and times a test chooses.</summary>
internal sealed class ScriptedRun : IDisposable
{
    public ScriptedRun(Scenario file = null)
    {
        Recorder = Recorder.Create(Path, LiveSwarms.Swarm, file, Clock);
        Recorder.Open();
    }

    /// <summary>A run of release 0.2.0, in which the node "post" is moved while the recorder is cut off.</summary>
    public static string Released { get; } = Checkout.PathOf("tests/fixtures/0.2.0/reconnect.jsonl");

    public static string Root { get; } = new SwarmTopics(LiveSwarms.Swarm).Root;

    public Recorder Recorder { get; }

    public TempFolder Folder { get; } = new();

    public SetClock Clock { get; } = new();

    public string Path => Folder.PathOf("run.jsonl");

    public void Write(double seconds, params Message[] messages)
    {
        Clock.Seconds = seconds;
        Array.ForEach(messages, message => Recorder.Write(new ViewInput.Received(message with { Retain = false })));
    }

    /// <summary>Eight seconds of the paper's swarm. n1 reports rain at 2 and at 8, and n2 dies at 5.</summary>
    public async Task WriteDeathAsync()
    {
        Write(0, await PublishedSwarm.Messages);
        Write(2, Rain("4.5"));
        Write(5, LiveSwarms.Status("n2", "offline"));
        Write(8, Rain("6"));

        static Message Rain(string value) =>
            new(Root + "node/n1/readings", Encoding.UTF8.GetBytes($$"""{"rain":{{value}},"rain.unit":"mm"}"""));
    }

    /// <summary>Ends the recording and returns its bytes.</summary>
    public byte[] Close()
    {
        Recorder.Dispose();
        return File.ReadAllBytes(Path);
    }

    public void Dispose()
    {
        Recorder.Dispose();
        Folder.Dispose();
    }

    internal sealed class SetClock : TimeProvider
    {
        public double Seconds { get; set; }

        public override long TimestampFrequency => 1000;

        public override long GetTimestamp() => (long)Math.Round(1000 * Seconds);

        public override DateTimeOffset GetUtcNow() => DateTimeOffset.UnixEpoch.AddMilliseconds(GetTimestamp());

        public override ITimer CreateTimer(TimerCallback callback, object state, TimeSpan dueTime, TimeSpan period) =>
            base.CreateTimer(callback, state, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }
}
