using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Bridging;

/// <summary>
/// Listens to the devices that run no node, on one connection, and makes a virtual node follow each: it has the
/// device's values, and has power only while the device is alive.
/// </summary>
internal sealed class Bridge : IAsyncDisposable
{
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(250);

    private readonly SwarmClient _swarm;
    private readonly VirtualSwarm _nodes;
    private readonly TimeProvider _clock;
    private readonly Device[] _devices;
    private readonly ILookup<string, Device> _listeners;
    private readonly Dictionary<string, DeviceState> _applied = [];
    private readonly Lock _lock = new();
    private readonly CancellationTokenSource _stop = new();
    private Task[] _loops = [];
    private volatile bool _hasReconnected;

    private Bridge(SwarmClient swarm, VirtualSwarm nodes, Device[] devices, TimeProvider clock)
    {
        (_swarm, _nodes, _devices, _clock) = (swarm, nodes, devices, clock);
        _listeners = devices.SelectMany(device => device.Topics.Distinct(), (device, topic) => (device, topic))
            .ToLookup(pair => pair.topic, pair => pair.device);
    }

    public Task Running => Task.WhenAny(_loops).Unwrap();

    /// <summary>Returns when the nodes of the devices with a fresh retained value are starting.</summary>
    public static async Task<Bridge> StartAsync(
        SwarmClient swarm, VirtualSwarm nodes, Device[] devices, TimeProvider clock, CancellationToken cancel)
    {
        Bridge bridge = new(swarm, nodes, devices, clock);
        nodes.Add(devices.Select(device => device.Agent), swarm, swarm.Broker);
        BrokerConnection first = await bridge.OpenAsync(cancel);
        await bridge.ApplyAsync();
        CancellationToken stop = bridge._stop.Token;
        bridge._loops =
        [
            Reconnection.RunAsync(first, bridge.ReopenAsync, (up, token) => up.Closed.WaitAsync(token), stop),
            bridge.FollowAsync(stop),
        ];
        return bridge;
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await Task.WhenAll(_loops);
        _stop.Dispose();
    }

    private Task<BrokerConnection> OpenAsync(CancellationToken cancel) => BrokerConnection.ListenAsync(
        _swarm.Broker, _listeners.Select(topic => topic.Key), _swarm.Topics.Root, Receive, cancel);

    private async Task<BrokerConnection> ReopenAsync(CancellationToken cancel)
    {
        BrokerConnection connection = await OpenAsync(cancel);
        _hasReconnected = true;
        return connection;
    }

    private void Receive(Message message)
    {
        lock (_lock)
        {
            foreach (Device device in _listeners[message.Topic])
            {
                device.Receive(message, Moment.Of(_clock));
            }
        }
    }

    private async Task FollowAsync(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            await ApplyAsync();
            if (_hasReconnected)
            {
                await SendLostWillsAsync(stop);
            }

            await Task.Delay(Period, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    // A broker that lost power comes back with its old statuses, and would show a device that has died meanwhile as
    // alive for good. This runs between the switchings, so that none of these nodes can be starting.
    private async Task SendLostWillsAsync(CancellationToken stop)
    {
        _hasReconnected = false;
        try
        {
            string[] absent = [.. _applied.Where(one => one.Value.Absence is not null).Select(one => one.Key)];
            await Retirement.WithdrawAsync(_swarm, absent, sendsWills: true, stop);
        }
        catch (Exception error) when (error is RunFailedException or OperationCanceledException)
        {
            // The broker has gone again, and the next reconnection comes back here.
        }
    }

    // Power is switched only on a change, so a node that somebody has switched off on the map stays off.
    private async Task ApplyAsync()
    {
        foreach (Device device in _devices)
        {
            string id = device.Agent.Id;
            DeviceState? before = _applied.GetValueOrDefault(id);
            DeviceState state;
            lock (_lock)
            {
                state = _applied[id] = device.StateAt(Moment.Of(_clock));
            }

            (bool wasAlive, bool isAlive) = (before is { Absence: null }, state.Absence is null);
            _nodes.Follow(id, state.Absence);
            if (isAlive && state.Readings is { } readings && !(wasAlive && readings.SequenceEqual(before!.Readings!)))
            {
                _nodes.Report(id, readings);
            }

            // What an earlier run left of a node must not pass for a board's.
            if (isAlive != wasAlive || (before is null && _swarm.View.Snapshot.Find(id) is not null))
            {
                await _nodes.SetPowerAsync(id, isAlive, CancellationToken.None, state.Position);
                _swarm.View.SetVirtual(id, isAlive);
            }
        }
    }
}
