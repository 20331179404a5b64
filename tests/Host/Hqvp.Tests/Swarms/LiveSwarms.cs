using System.Collections.Concurrent;
using System.Text.Json;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Tests.Swarms;

/// <summary>What the tests of live swarms share. Every wait is for a condition, with time to spare.</summary>
internal static class LiveSwarms
{
    public const string Swarm = "default";

    /// <summary>So long that no time-out or periodic repair can be what a test observes.</summary>
    public const int NoHeartbeat = 600_000;

    /// <summary>Lets time-outs and repairs happen within seconds.</summary>
    public const int QuickHeartbeat = 400;

    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(120);

    public static Scenario Vector(string name) => ScenarioFile.Read(Cli.Vector(name));

    public static BrokerAddress Loopback(int port) => new("127.0.0.1", port);

    public static Scenario Without(this Scenario scenario, params string[] ids) =>
        scenario with { Agents = [.. scenario.Agents.Where(agent => !ids.Contains(agent.Id))] };

    public static Scenario Only(this Scenario scenario, params string[] ids) =>
        scenario with { Agents = [.. scenario.Agents.Where(agent => ids.Contains(agent.Id))] };

    public static Scenario Moved(this Scenario scenario, string id, double x, double y) =>
        scenario with { Agents = [.. scenario.Agents.Select(a => a.Id == id ? a with { X = x, Y = y } : a)] };

    /// <summary>Publishes the scenario's settings and runs its agents as virtual nodes.</summary>
    public static async Task<LiveSwarm> StartAsync(
        BrokerAddress broker, Scenario scenario, int heartbeat = NoHeartbeat, BrokerAddress through = null)
    {
        LiveSwarm swarm = await LiveSwarm.ConnectAsync(broker, Swarm, default);
        await swarm.PublishSettingsAsync(ScenarioSettings.For(scenario) with { HeartbeatMillis = heartbeat }, default);
        await swarm.StartVirtualAsync(scenario.Agents, default, through);
        return swarm;
    }

    /// <summary>Waits until exactly the scenario's agents are online, certified, and have the cells of solve.</summary>
    /// <param name="among">The nodes to look at, where the dead have left no will and are not yet timed out.</param>
    public static async Task AssertSolvesAsync(
        this LiveSwarm swarm, Scenario scenario, Func<NodeSnapshot, bool> among = null)
    {
        Partition solved = SwarmSolver.Solve(scenario);
        string difference = null;
        await swarm.Client.WaitAsync(
            now => (difference = FindDifference(
                solved, among is null ? now : now with { Nodes = [.. now.Nodes.Where(among)] })) is null,
            Patience,
            default);
        Assert.True(difference is null, difference);
    }

    public static async Task AssertComesToAsync(this LiveSwarm swarm, Func<SwarmSnapshot, bool> condition) =>
        Assert.True(
            await swarm.Client.WaitAsync(condition, Patience, default),
            string.Join("; ", swarm.Snapshot.Nodes.Select(node => $"{node.Id} {node.Status} {node.Health}")));

    /// <summary>The run ended as a failure does, with a message that holds all the words.</summary>
    public static void AssertFailed(this CliResult result, params string[] words)
    {
        Assert.True(result.ExitCode == 1, result.ToString());
        Assert.All(words, word => Assert.Contains(word, result.Error));
    }

    public static Message Status(string id, string state, int boot = 1) => new(
        $"hqvp/v1/{Swarm}/node/{id}/status",
        JsonSerializer.SerializeToUtf8Bytes(new { state, certified = state == "certified", boot }),
        Retain: true);

    public static Task<BrokerConnection> ConnectAsync(BrokerAddress broker, Action<Message> received = null) =>
        BrokerConnection.OpenAsync(broker, "test", null, received ?? (_ => { }), default);

    public static async Task AssertCannotConnectAsync(BrokerAddress broker, string words) =>
        Assert.Contains(words, (await Assert.ThrowsAsync<RunFailedException>(() => ConnectAsync(broker))).Message);

    /// <summary>The first time has little patience, so do it once before there is a backlog.</summary>
    public static async Task AssertCatchesUpAsync(this BrokerConnection connection) =>
        Assert.True(await connection.CatchUpAsync("hqvp/v1/test/", default));

    /// <summary>Returns when the broker has dealt with the messages.</summary>
    public static async Task PublishAsync(BrokerAddress broker, params IEnumerable<Message> messages)
    {
        using BrokerConnection connection = await ConnectAsync(broker);
        await connection.AssertCatchesUpAsync();
        foreach (Message message in messages)
        {
            await connection.PublishAsync(message, default);
        }

        await connection.AssertCatchesUpAsync();
    }

    public static async Task<Message[]> ReadRetainedAsync(BrokerAddress broker, string filter = "hqvp/v1/#")
    {
        ConcurrentQueue<Message> seen = [];
        using BrokerConnection connection = await ConnectAsync(broker, seen.Enqueue);
        await connection.AssertCatchesUpAsync();
        await connection.FetchAsync([filter], "hqvp/v1/test/", default);
        return [.. seen.Where(message => message.Retain)];
    }

    private static string FindDifference(Partition solved, SwarmSnapshot swarm)
    {
        string[] online = [.. swarm.Online.Select(node => node.Id)];
        if (!swarm.Connected || !online.ToHashSet().SetEquals(solved.Cells.Select(cell => cell.Agent.Id)))
        {
            return $"connected: {swarm.Connected}, online: {string.Join(' ', online)}";
        }

        double tolerance = 1e-4 * solved.Scenario.Area / online.Length;
        return solved.Cells.Select(cell => (Solved: cell, Node: swarm.Find(cell.Agent.Id)))
            .Where(pair => pair.Node.Cell is not { Certified: true } cell
                || Math.Abs(cell.Area - pair.Solved.Area) > tolerance
                || !cell.Neighbors.ToHashSet().SetEquals(pair.Solved.Neighbors))
            .Select(pair => $"{pair.Node.Id}: {pair.Node.Status}, area {pair.Node.Cell?.Area} for {pair.Solved.Area}")
            .FirstOrDefault();
    }
}
