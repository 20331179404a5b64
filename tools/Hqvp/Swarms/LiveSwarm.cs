using Hqvp.Cli.Bridging;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Wire;
using Hqvp.Protocol;

namespace Hqvp.Cli.Swarms;

/// <summary>A swarm on a broker, with the virtual nodes that this process adds, and removes when disposed.</summary>
internal sealed class LiveSwarm : ILiveSwarm, IAsyncDisposable
{
    // Within the 10 s that Ctrl+C allows.
    private static readonly TimeSpan CleanUpPatience = TimeSpan.FromSeconds(8);

    private readonly VirtualSwarm _virtual;
    private readonly LayoutEditor _editor;
    private Bridge? _bridge;
    private SettingsMessage? _found;
    private SettingsMessage? _joined;

    private LiveSwarm(SwarmClient client)
    {
        Client = client;
        _virtual = new VirtualSwarm(client.Topics.Swarm);
        _editor = new LayoutEditor(this, _virtual);
    }

    /// <summary>Raised on disposal, while the virtual nodes still run.</summary>
    public event Action? Stopping;

    public SwarmClient Client { get; }

    /// <summary>
    /// Whether this is a trial run. Its robots then start where the file says, and it leaves the broker as it was:
    /// with nothing of its nodes, and with the old settings if nobody else has a use for ours.
    /// </summary>
    public bool IsTrial { get; set; }

    /// <summary>The time by which devices' values age.</summary>
    public TimeProvider DeviceClock { get; set; } = TimeProvider.System;

    /// <summary>Ends before disposal only if something has failed that keeps the swarm going.</summary>
    public Task Running =>
        Task.WhenAny([Client.Running, _virtual.Running, _bridge?.Running ?? Client.Running]).Unwrap();

    public SwarmSnapshot Snapshot => Client.View.Snapshot;

    public static async Task<LiveSwarm> ConnectAsync(
        BrokerAddress broker, string swarm, CancellationToken cancel, Action<ViewInput>? tap = null) =>
        new(await SwarmClient.ConnectAsync(broker, swarm, cancel, tap));

    /// <summary>
    /// Gives the swarm the scenario's settings and starts the agents as virtual nodes. What an earlier run left is
    /// replaced; nodes that are running keep their ids and their settings.
    /// </summary>
    /// <param name="goal">Null keeps the goal of a swarm that is running.</param>
    /// <param name="devices">Further agents, whose nodes follow a device on the broker.</param>
    public async Task JoinAsync(
        SettingsMessage wanted,
        IReadOnlyList<Agent> agents,
        Goal? goal,
        CancellationToken cancel,
        IReadOnlyList<Agent>? devices = null)
    {
        devices ??= [];
        string[] running = await Client.FindRunningAsync(Snapshot.Nodes.Select(node => node.Id), cancel);
        string elsewhere = "or give this run a swarm of its own with --swarm NAME.";
        if (running.Intersect(agents.Concat(devices).Select(agent => agent.Id)).ToList() is [_, ..] taken)
        {
            throw new RunFailedException(
                $"The swarm \"{Snapshot.Name}\" already has {Names.List(taken)} running. To look at it, run "
                + $"'hqvp watch' with no FILE. Otherwise use other ids, {elsewhere}");
        }

        SettingsMessage? found = _found = Client.View.Settings;
        float radius = wanted.Radius;
        if (running.Length > 0 && found is not null)
        {
            wanted = wanted.WithTuningOf(found);
            if (!wanted.HasSiteOf(found))
            {
                throw new RunFailedException(
                    $"The swarm \"{Snapshot.Name}\" has {Names.List(running)} running with another workspace, "
                    + "density or reference agent, or other rooms or ranges. Change those with "
                    + $"'hqvp set --scenario FILE', {elsewhere}");
            }
        }

        _joined = wanted.WithGoal(goal ?? wanted.Goal) with { Radius = radius > 0 ? radius : wanted.Radius };
        await Client.PublishSettingsAsync(_joined, cancel);
        if (agents.Count + devices.Count > 0)
        {
            await Retirement.ForgetAsync(Client, agents.Select(agent => agent.Id), cancel);

            // Or the new nodes would take their records for news, and be unsure until those time out.
            IEnumerable<string> dead =
                Snapshot.Nodes.Where(node => node.Status?.Offline == true).Select(node => node.Id);
            await Retirement.WithdrawAsync(Client, dead, sendsWills: false, cancel);
            await Retirement.WithdrawAsync(Client, devices.Select(agent => agent.Id), sendsWills: true, cancel);
            await StartVirtualAsync(agents, cancel);
        }

        if (devices.Count > 0)
        {
            Device[] followed = [.. devices.Select(
                agent => Device.For(agent, Client.Topics, () => Client.View.Setup, SwarmLog.Warn, IsTrial))];
            _bridge = await Bridge.StartAsync(Client, _virtual, followed, DeviceClock, cancel);
        }
    }

    /// <summary>Why a device's agent is not in the swarm; null if it is, or if the id is no device's.</summary>
    public string? AbsenceOf(string id) => _virtual.AbsenceOf(id);

    public Task PublishSettingsAsync(SettingsMessage settings, CancellationToken cancel) =>
        Client.PublishSettingsAsync(settings, cancel);

    /// <param name="through">Where the nodes connect, if not where this client does.</param>
    public async Task StartVirtualAsync(
        IReadOnlyList<Agent> agents, CancellationToken cancel, BrokerAddress? through = null)
    {
        _virtual.Add(agents, Client, through ?? Client.Broker);
        foreach (Agent agent in agents)
        {
            Client.View.SetVirtual(agent.Id, powered: true);
        }

        await _virtual.StartAsync(agents.Select(agent => agent.Id), cancel);
    }

    /// <summary>Decides when these nodes, and all others that are online, have settled and ended their goal.</summary>
    public Settling Settle(IEnumerable<string> expected) =>
        new(Client, [.. expected]) { AwaitsGoal = true, Pause = _virtual.RunForAsync };

    public Task SetNodeAsync(string id, NodeChange change, CancellationToken cancel) =>
        _editor.SetAsync(id, change, cancel);

    public double? ConfiguredGainOf(string id) => _editor.ConfiguredGainOf(id);

    public Task SetGoalAsync(string goal, CancellationToken cancel) =>
        PublishSettingsAsync(Client.RequireSettings().WithGoal(ScenarioSettings.ParseGoal(goal)), cancel);

    public Task SetDensityAsync(DensityMap? density, CancellationToken cancel) =>
        PublishSettingsAsync(Client.RequireSettings().WithDensity(density), cancel);

    /// <summary>Also puts back the file's floor and density, if this process published them.</summary>
    public async Task ResetAsync(CancellationToken cancel)
    {
        SettingsMessage now = Client.RequireSettings();
        SettingsMessage site = _joined?.Frame() == now.Frame() ? _joined.WithTuningOf(now) : now;
        await PublishSettingsAsync(site with { Goal = Goal.None }, cancel);
        await _editor.ResetNodesAsync(cancel);
    }

    public async Task SetPowerAsync(string id, bool on, CancellationToken cancel)
    {
        await _virtual.SetPowerAsync(id, on, cancel);
        Client.View.SetVirtual(id, on);
    }

    public async Task<string> PublishEventAsync(double x, double y, CancellationToken cancel)
    {
        string id = RandomName.Next();
        await Client.PublishEventAsync(id, new Point(x, y), cancel);
        return id;
    }

    public Task<string> AddNodeAsync(Point at, CancellationToken cancel) => _editor.AddAsync(at, cancel);

    public Task RemoveNodeAsync(string id, CancellationToken cancel) => _editor.RemoveAsync(id, cancel);

    public Task RestoreNodeAsync(string id, CancellationToken cancel) => _editor.RestoreAsync(id, cancel);

    public async ValueTask DisposeAsync()
    {
        Stopping?.Invoke();
        await (_bridge?.DisposeAsync() ?? ValueTask.CompletedTask);
        await _virtual.DisposeAsync();
        try
        {
            using CancellationTokenSource deadline = new(CleanUpPatience);
            await CleanUpAsync(deadline.Token);
        }
        catch (Exception error) when (error is RunFailedException or OperationCanceledException)
        {
            Console.Error.WriteLine(
                "warning: the broker may still hold the virtual nodes' retained messages; 'hqvp forget' clears them.");
        }

        await Client.DisposeAsync();
    }

    private async Task CleanUpAsync(CancellationToken cancel)
    {
        if (_virtual.Ids.Count == 0)
        {
            return;
        }

        await Client.WaitAsync(swarm => !swarm.Online.Any(node => node.IsVirtual), Retirement.WillPatience, cancel);

        // A device still exists, so its node stays on the broker as offline.
        await Retirement.ForgetAsync(Client, _virtual.Ids.Where(id => IsTrial || !_virtual.IsDevice(id)), cancel);
        if (IsTrial && Client.HoldsOwnSettings && Snapshot.Online.All(node => node.IsVirtual))
        {
            await Client.PublishSettingsAsync(_found, cancel);
        }
    }
}
