using System.Collections.Concurrent;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Wire;

namespace Hqvp.Cli.Swarms;

/// <summary>The tool's own connection to a swarm: it keeps <see cref="View"/> current and sends commands.</summary>
internal sealed class SwarmClient : IAsyncDisposable
{
    public static readonly TimeSpan AnswerPatience = TimeSpan.FromSeconds(5);
    public static readonly TimeSpan RollCallPatience = TimeSpan.FromSeconds(3);

    private const double LongestHeartbeatWaitSeconds = 10;

    // A recording keeps these too, for whoever reads the file.
    private static readonly string[] TappedLeaves = [Protocol.Topics.Cell, SwarmTopics.PositionLeaf];

    // Nodes subscribe at QoS 0, so a command can be lost. It is sent again, ever less often.
    private static readonly TimeSpan RepeatAfter = TimeSpan.FromSeconds(1);

    private readonly ConcurrentDictionary<(string Id, string Request), TaskCompletionSource<NodeAnswer>> _asked = [];
    private readonly CancellationTokenSource _stop = new();
    private readonly bool _isTapped;
    private BrokerConnection? _connection;
    private byte[] _published = [];

    private SwarmClient(BrokerAddress broker, string swarm, Action<ViewInput>? tap)
    {
        _isTapped = tap is not null;
        Broker = broker;
        Topics = new SwarmTopics(swarm);
        View = new SwarmView(Topics, broker.ToString(), TimeProvider.System);
        View.Applied += tap;
        View.Answered += (id, answer) => _asked.GetValueOrDefault((id, answer.Request))?.TrySetResult(answer);
    }

    public BrokerAddress Broker { get; }

    public SwarmTopics Topics { get; }

    public SwarmView View { get; }

    public Task Running { get; private set; } = Task.CompletedTask;

    /// <summary>Why the last attempt to reconnect failed, if waiting will not mend it.</summary>
    public string? Refusal { get; private set; }

    /// <summary>Whether the broker's settings are those that this client published last.</summary>
    public bool HoldsOwnSettings => _published.SequenceEqual(View.HasRetainedSettings ? View.Settings!.Encode() : []);

    public string NoSettings =>
        (View.SettingsFault is { } fault
            ? $"The broker's settings for the swarm \"{Topics.Swarm}\" cannot be read: {fault}. Replace them"
            : $"The broker holds no settings for the swarm \"{Topics.Swarm}\". Publish them")
        + " with 'hqvp set --scenario FILE'.";

    private BrokerConnection Connection =>
        _connection ?? throw new RunFailedException($"The connection to the broker at {Broker} is down.");

    /// <summary>Returns when the view holds what the broker has retained. Only this first attempt can fail.</summary>
    /// <param name="tap">Is handed every input of the view, and each node's cell and positions.</param>
    public static async Task<SwarmClient> ConnectAsync(
        BrokerAddress broker, string swarm, CancellationToken cancel, Action<ViewInput>? tap = null)
    {
        SwarmClient client = new(broker, swarm, tap);
        BrokerConnection first = await client.OpenAsync(cancel);
        client.Running = Reconnection.RunAsync(first, client.ReopenAsync, client.ServeAsync, client._stop.Token);
        return client;
    }

    public SettingsMessage RequireSettings() => View.Settings ?? throw new RunFailedException(NoSettings);

    /// <summary>Fails for a swarm of which the broker knows no node, and names the swarms that it does know.</summary>
    public async Task RequireNodesAsync(CancellationToken cancel)
    {
        if (View.Snapshot.Nodes.Count > 0)
        {
            return;
        }

        ConcurrentBag<string> names = [];
        using BrokerConnection connection = await BrokerConnection.ListenAsync(
            Broker, [new SwarmTopics("+").Settings], Topics.Root, seen => names.Add(seen.Topic.Split('/')[^2]), cancel);
        string[] others = [.. names.Where(Geometry.Ids.IsValid).Except([Topics.Swarm]).Order(StringComparer.Ordinal)];
        throw new RunFailedException(
            $"The broker knows no node of the swarm \"{Topics.Swarm}\"."
            + (others.Length == 0 ? "" : $" Its other swarms, for --swarm: {Names.List(others)}."));
    }

    /// <summary>The error for a broker that silently dropped what this client published.</summary>
    public RunFailedException NotAllowed(string? under = null) => new(
        $"The broker at {Broker} did not pass on a message. May this account publish under {under ?? Topics.Root}?");

    /// <summary>Also publishes the swarm's settings again whenever a restarted broker has lost them.</summary>
    /// <param name="settings">Null clears them.</param>
    public async Task PublishSettingsAsync(SettingsMessage? settings, CancellationToken cancel)
    {
        byte[] payload = settings?.Checked().Encode() ?? [];
        await (View.HoldsPlanOf(settings)
            ? PublishAsync()
            : PlanPublisher.ReplaceAsync(this, settings, PublishAsync, cancel));
        if (!HoldsOwnSettings)
        {
            throw NotAllowed();
        }

        Task PublishAsync() =>
            PublishAndSeeAsync(new Message(Topics.Settings, _published = payload, Retain: true), cancel);
    }

    /// <summary>Returns the node's values after the change, with a room if it has been told to stay in one.</summary>
    public async Task<Agent> SetAsync(string id, NodeChange change, TimeSpan patience, CancellationToken cancel)
    {
        NodeSnapshot node = View.Snapshot.Require(id);
        if (!node.IsOnline)
        {
            throw new RunFailedException($"{id} is offline.");
        }

        NodeAnswer answer = await AskAsync(id, change, patience, cancel) ?? throw new RunFailedException(
            $"{id} did not answer in {patience.TotalSeconds} s. " + (node.IsLeastPeer
                ? "It publishes only its status and its record."
                : "It is off or out of reach, or this account may not publish commands."));
        return answer.Values ?? throw new RunFailedException($"{id} refused: {answer.Error}.");
    }

    /// <summary>Gives every node that is online the values that it was configured with, and returns how many.</summary>
    public async Task<int> ResetNodesAsync(TimeSpan patience, CancellationToken cancel)
    {
        string[] ids = [.. View.Snapshot.Answering];
        NodeAnswer?[] answers =
            await Task.WhenAll(ids.Select(id => AskAsync(id, new NodeChange { Reset = true }, patience, cancel)));
        string? failed = Names.ByReason(ids.Zip(answers, (id, answer) => (id, answer switch
        {
            null => "no answer",
            { Values: null } => $"refused, as older firmware does: {answer.Error}",
            _ => null,
        })));
        return failed is null ? ids.Length : throw new RunFailedException($"These nodes were not reset: {failed}.");
    }

    /// <summary>Returns when the node has published the readings. A null withdraws one.</summary>
    /// <param name="lifetime">The seconds after which they age out; null for never.</param>
    public async Task SetReadingsAsync(
        string id,
        IReadOnlyDictionary<string, Reading?> readings,
        TimeSpan patience,
        CancellationToken cancel,
        double? lifetime = null)
    {
        bool Reports(NodeSnapshot? node) =>
            readings.All(wanted => ReadingMessages.Obeys(node?.Readings.GetValueOrDefault(wanted.Key), wanted.Value));

        byte[] command = ReadingMessages.WriteSet(readings, lifetime);
        await PublishAndSeeAsync(new Message(Topics.Node(id, ReadingMessages.SetLeaf), command), cancel);
        if (!await WaitAsync(swarm => Reports(swarm.Find(id)), patience, cancel))
        {
            throw new RunFailedException(
                $"{id} did not report those readings in {patience.TotalSeconds} s. Only a virtual node can be told "
                + "what to report, and it takes eight names.");
        }
    }

    /// <summary>Leaves a sleeping board its period, for its next wake. Null restores the provisioned one.</summary>
    public async Task SetPeriodAsync(string id, int? every, CancellationToken cancel)
    {
        Message command = new(Topics.Node(id, SleepReport.SetLeaf), SleepReport.WriteSet(every), Retain: true);
        RetainedTopics held = new(this);
        using BrokerConnection connection = await held.ListenAsync([command.Topic], cancel);
        await held.PublishAsync(connection, [command], Topics.Root, cancel);
    }

    /// <summary>
    /// Asks each node for its values, and returns those that stay silent. An answer also shows that the node has
    /// received all that was sent to it before, and that all it published before has arrived here.
    /// </summary>
    public async Task<string[]> CallRollAsync(IEnumerable<string> ids, TimeSpan patience, CancellationToken cancel)
    {
        string?[] silent = await Task.WhenAll(
            ids.Select(async id => await AskAsync(id, new NodeChange(), patience, cancel) is null ? id : null));
        return [.. silent.OfType<string>()];
    }

    /// <summary>Those of the nodes that show a sign of life. A retained status may be left from long ago.</summary>
    public async Task<string[]> FindRunningAsync(IEnumerable<string> ids, CancellationToken cancel)
    {
        NodeSnapshot[] listed = [.. View.Snapshot.Online.IntersectBy(ids, node => node.Id)];
        string[] peers = [.. listed.Where(node => node.IsLeastPeer).Select(node => node.Id)];
        string[] asked = [.. listed.Select(node => node.Id).Except(peers)];

        // A least peer answers nothing, so only its heartbeat shows that it runs.
        Task heartbeats = WaitAsync(
            now => peers.All(id => now.Find(id) is not { WasHeard: false, IsOnline: true }),
            TimeSpan.FromSeconds(Math.Min(1.25 * View.Heartbeat.TotalSeconds, LongestHeartbeatWaitSeconds)),
            cancel);
        string[] silent = await CallRollAsync(asked, RollCallPatience, cancel);
        await heartbeats;
        return [.. asked.Except(silent), .. peers.Where(id => View.Snapshot.Find(id)?.WasHeard == true)];
    }

    public Task PublishEventAsync(string id, Point at, CancellationToken cancel) =>
        PublishAndSeeAsync(new Message(Topics.Event, NodeMessages.WriteEvent(id, at, View.Settings.Frame())), cancel);

    /// <summary>Whether the swarm came to meet the condition in time.</summary>
    public async Task<bool> WaitAsync(Func<SwarmSnapshot, bool> condition, TimeSpan patience, CancellationToken cancel)
    {
        for (Task over = Task.Delay(patience, cancel); !condition(View.Snapshot); await Task.Delay(20, cancel))
        {
            if (over.IsCompletedSuccessfully)
            {
                return false;
            }
        }

        return true;
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await Running;
        _stop.Dispose();
    }

    /// <summary>Returns when the message has come back into the view, if the broker lets it through.</summary>
    private async Task PublishAndSeeAsync(Message message, CancellationToken cancel)
    {
        await Connection.PublishAsync(message, cancel);
        await Connection.CatchUpAsync(Topics.Root, cancel);
    }

    private async Task<NodeAnswer?> AskAsync(string id, NodeChange change, TimeSpan patience, CancellationToken cancel)
    {
        string request = RandomName.Next();
        Message set = new(
            Topics.Node(id, Protocol.Topics.Set), NodeMessages.WriteSet(request, change, View.Settings.Frame()));
        TaskCompletionSource<NodeAnswer> answer = new(TaskCreationOptions.RunContinuationsAsynchronously);
        _asked[(id, request)] = answer;
        try
        {
            Task over = Task.Delay(patience, cancel);
            for (int sent = 1; !answer.Task.IsCompleted && !over.IsCompleted; sent++)
            {
                await Connection.PublishAsync(set, cancel);
                await Task.WhenAny(answer.Task, over, Task.Delay(RepeatAfter * sent, cancel));
            }

            cancel.ThrowIfCancellationRequested();
            return answer.Task.IsCompleted ? await answer.Task : null;
        }
        finally
        {
            _asked.TryRemove((id, request), out _);
        }
    }

    private Task<BrokerConnection> OpenAsync(CancellationToken cancel) => BrokerConnection.ListenAsync(
        Broker,
        View.Filters.Union(TappedLeaves.Where(_ => _isTapped).Select(leaf => Topics.Node("+", leaf))),
        Topics.Root,
        View.Receive,
        cancel);

    private async Task<BrokerConnection> ReopenAsync(CancellationToken cancel)
    {
        try
        {
            BrokerConnection connection = await OpenAsync(cancel);
            Refusal = null;
            return connection;
        }
        catch (RunFailedException failure)
        {
            Refusal = failure.IsTransient ? null : failure.Message;
            throw;
        }
    }

    private async Task ServeAsync(BrokerConnection connection, CancellationToken stop)
    {
        _connection = connection;
        View.SetConnected(true);
        try
        {
            if (_published.Length > 0 && !View.HasRetainedSettings)
            {
                await PublishSettingsAsync(View.Settings, stop);
            }

            await connection.WatchAsync(
                () => View.Heartbeat,
                answers => View.Apply(new ViewInput.Linked(answers ? BrokerLink.Up : BrokerLink.Stalled)),
                stop);
        }
        finally
        {
            _connection = null;
            View.SetConnected(false);
        }
    }
}
