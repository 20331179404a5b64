using System.Diagnostics;
using System.Text;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Tests.Swarms;
using Xunit.Abstractions;
using static Hqvp.Cli.Tests.Swarms.LiveSwarms;

namespace Hqvp.Cli.Tests.Mosquitto;

/// <summary>A real Mosquitto that holds or drops what could leave a node certified and wrong.</summary>
public class TrustTests(ITestOutputHelper output)
{
    [SkippableFact]
    public Task Three_of_30_that_return_after_a_power_cut_share_the_whole_floor() => CutPowerAsync(30, heartbeat: 1000);

    [LongFact]
    public Task Three_of_160_do_so_at_the_default_heartbeat() => CutPowerAsync(160, heartbeat: 4000);

    [SkippableFact]
    public async Task A_node_whose_publishes_are_dropped_is_not_certified()
    {
        static string Access(string board) => $"user operator\ntopic readwrite #\nuser n2\ntopic {board} #\n";
        await using MosquittoBroker broker = await MosquittoBroker.StartAsync(broker =>
        {
            File.WriteAllText(Path.Join(broker.Folder, "acl"), Access("readwrite"));
            return $"listener {broker.Port} 127.0.0.1\nallow_anonymous true\nacl_file acl";
        });
        Scenario scenario = Vector("collinear");
        BrokerAddress address = Loopback(broker.Port);
        await using LiveSwarm swarm =
            await StartAsync(address with { User = "operator" }, scenario.Without("n2"), QuickHeartbeat);
        Agent agent = scenario.Agents.Single(agent => agent.Id == "n2");
        await using VirtualNode board = new(address with { User = "n2" }, (transport, clock) => new(
            Swarm, agent.Id, (float)agent.X, (float)agent.Y, agent.ToMetric(),
            swarm.Client.RequireSettings().ToSettings(), 1, transport, clock));
        await board.StartAsync(default);
        await TickUntilAsync(() => board.Node.IsCertified && swarm.Snapshot.Find("n2")?.IsOnline == true);

        File.WriteAllText(Path.Join(broker.Folder, "acl"), Access("read"));
        broker.Reload();
        await TickUntilAsync(() => !board.Node.IsCertified && !swarm.Snapshot.Find("n2").IsOnline);

        // It still hears its neighbours' heartbeats, which must not reassure it.
        Stopwatch muted = Stopwatch.StartNew();
        await TickUntilAsync(() => board.Node.IsCertified || muted.ElapsedMilliseconds > 5 * QuickHeartbeat);
        Assert.False(board.Node.IsCertified);
        await swarm.AssertSolvesAsync(scenario.Without("n2"));

        Task TickUntilAsync(Func<bool> done) => swarm.AssertComesToAsync(_ =>
        {
            board.Tick();
            return done();
        });
    }

    [SkippableFact]
    public async Task A_retained_command_or_event_is_obeyed_once_and_not_at_each_power_up()
    {
        await using MosquittoBroker broker = await MosquittoBroker.StartAsync();
        Scenario scenario = Vector("two-agents");
        await using LiveSwarm swarm = await StartAsync(Loopback(broker.Port), scenario);
        await swarm.AssertSolvesAsync(scenario);
        int claims = 0;
        using BrokerConnection witness = await ConnectAsync(Loopback(broker.Port), _ => claims++);
        await witness.FetchAsync(["hqvp/v1/+/node/+/claim"], "hqvp/v1/test/", default);

        await PublishAsync(
            Loopback(broker.Port),
            Retained("event", """{"id":"e1","x":-3,"y":0}"""),
            Retained("node/n1/set", """{"x":-2,"y":1}"""));
        await swarm.AssertSolvesAsync(scenario.Moved("n1", -2, 1));
        await swarm.SetNodeAsync("n1", new NodeChange { X = -3, Y = -1 }, default);
        await swarm.SetPowerAsync("n1", on: false, default);
        await swarm.AssertSolvesAsync(scenario.Without("n1"));
        await swarm.SetPowerAsync("n1", on: true, default);

        await swarm.AssertSolvesAsync(scenario.Moved("n1", -3, -1));
        SwarmSnapshot settled = await swarm.Settle(["n1"]).WaitAsync(Patience, default);
        Assert.Equal(new Point(-3, -1), settled.Find("n1").Cell.Agent.Position);
        await witness.AssertCatchesUpAsync();
        Assert.Equal(1, claims);
    }

    private static Message Retained(string topic, string json) =>
        new($"hqvp/v1/{Swarm}/{topic}", Encoding.UTF8.GetBytes(json), Retain: true);

    /// <summary>Also prints how long the three took from power-up to right and certified cells.</summary>
    private async Task CutPowerAsync(int count, int heartbeat)
    {
        Random random = new(count);
        double Anywhere() => random.Next(1000) / 10.0;
        Scenario all = new(
            WorkspaceRules.ParseRectangle("0,0,100,100"),
            new Reference(null, null, null),
            [.. Enumerable.Range(1, count).Select(i => new Agent($"n{i}", Anywhere(), Anywhere()))]);
        await using MosquittoBroker broker = await MosquittoBroker.StartAsync(persistence: true);
        await using LiveSwarm swarm = await StartAsync(Loopback(broker.Port), all, heartbeat);
        await swarm.AssertSolvesAsync(all);

        await broker.CutPowerAsync();
        await swarm.AssertComesToAsync(now => !now.Connected);
        await Task.WhenAll(all.Agents.Select(agent => swarm.SetPowerAsync(agent.Id, on: false, default)));
        await broker.RestartAsync();
        Message[] statuses = await ReadRetainedAsync(Loopback(broker.Port), "hqvp/v1/+/node/+/status");
        Assert.Equal(count, statuses.Count(status => !NodeMessages.ReadStatus(status.Payload).Offline));

        Scenario returned = all.Only("n1", "n2", "n3");
        Stopwatch healing = Stopwatch.StartNew();
        await Task.WhenAll(returned.Agents.Select(agent => swarm.SetPowerAsync(agent.Id, on: true, default)));
        await swarm.AssertSolvesAsync(returned, among: node => node.IsPowered);
        output.WriteLine($"3 of {count} were right and certified {healing.Elapsed.TotalSeconds:F1} s after power-up.");
    }
}
