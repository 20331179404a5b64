using System.Collections.Concurrent;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Sensing;
using Hqvp.Cli.Wire;
using Hqvp.Goals;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Cli.Swarms;

/// <summary>The virtual nodes of this process, with their power switches and the one timer that ticks them.</summary>
internal sealed class VirtualSwarm : IAsyncDisposable
{
    private const int ConnectingAtOnce = 16;
    private static readonly TimeSpan TickPeriod = TimeSpan.FromMilliseconds(20);

    private readonly ConcurrentDictionary<string, Bay> _bays = [];
    private readonly ConcurrentDictionary<string, Bay> _removed = [];
    private readonly PeriodicTimer _timer = new(TickPeriod);
    private readonly SemaphoreSlim _switching = new(1);
    private readonly string _swarm;
    private readonly Task _ticking;
    private volatile int _rounds;

    public VirtualSwarm(string swarm)
    {
        _swarm = swarm;
        _ticking = Task.Run(TickAsync);
    }

    public ICollection<string> Ids => _bays.Keys;

    /// <summary>The nodes that <see cref="Restore"/> can bring back.</summary>
    public ICollection<string> Removed => _removed.Keys;

    /// <summary>Null for a node that does not run here.</summary>
    public double? ConfiguredGainOf(string id) =>
        _bays.GetValueOrDefault(id)?.Running?.Node is { } node ? ScenarioSettings.AsWritten(node.ConfiguredGain) : null;

    /// <summary>Makes nodes that are not yet started.</summary>
    public void Add(IEnumerable<Agent> agents, SettingsMessage settings, BrokerAddress broker)
    {
        foreach (Bay bay in agents.Select(agent => new Bay(agent, settings, broker)))
        {
            try
            {
                bay.Running = Boot(bay);
            }
            catch (ArgumentException error)
            {
                throw new BadInputException($"A node cannot run the agent {bay.Agent.Id}: {error.Message}");
            }

            _bays[bay.Agent.Id] = bay;
        }
    }

    /// <summary>Fails if any node cannot connect. No node ticks before all have connected.</summary>
    public async Task StartAsync(IEnumerable<string> ids, CancellationToken cancel)
    {
        Bay[] bays = [.. ids.Select(id => _bays[id])];
        await Parallel.ForEachAsync(
            bays,
            new ParallelOptions { MaxDegreeOfParallelism = ConnectingAtOnce, CancellationToken = cancel },
            async (bay, token) => await bay.Running!.StartAsync(token));
        Array.ForEach(bays, bay => bay.IsPowered = true);
    }

    public async Task SetPowerAsync(string id, bool on, CancellationToken cancel)
    {
        Bay bay = _bays.GetValueOrDefault(id)
            ?? throw new BadInputException($"{Quote.Of(id)} is not a virtual node of this process.");
        await _switching.WaitAsync(cancel);
        try
        {
            if (on && !bay.IsPowered)
            {
                bay.Running = Boot(bay);
                bay.Running.Start();
            }

            bay.IsPowered = on;
            if (!on)
            {
                await bay.Running!.DisposeAsync();
            }
        }
        finally
        {
            _switching.Release();
        }
    }

    public async Task RemoveAsync(string id, CancellationToken cancel)
    {
        await SetPowerAsync(id, on: false, cancel);
        if (_bays.TryRemove(id, out Bay? bay))
        {
            _removed[id] = bay;
        }
    }

    /// <summary>Brings back a removed node, switched off.</summary>
    public void Restore(string id) => _bays[id] = _removed.TryRemove(id, out Bay? bay)
        ? bay
        : throw new BadInputException($"No virtual node {Quote.Of(id)} has been removed.");

    /// <summary>Lets go of removed nodes for good.</summary>
    public void Discard(IEnumerable<string> ids) => ids.ToList().ForEach(id => _removed.TryRemove(id, out _));

    /// <summary>Nodes that are off cannot hear a reset, so they start afresh when switched on. Returns them.</summary>
    public string[] ResetUnpowered()
    {
        Bay[] off = [.. _bays.Values.Where(bay => !bay.IsPowered)];
        Array.ForEach(off, bay => bay.IsReset = true);
        return [.. off.Select(bay => bay.Agent.Id)];
    }

    /// <summary>Waits for as many ticks as the time should hold, which takes longer on a busy machine.</summary>
    public async Task RunForAsync(TimeSpan time, CancellationToken cancel)
    {
        for (int first = _rounds; _rounds - first <= time / TickPeriod;)
        {
            await Task.Delay(TickPeriod, cancel);
        }
    }

    /// <summary>Cuts every node's power.</summary>
    public async ValueTask DisposeAsync()
    {
        _timer.Dispose();
        await _ticking;
        await Task.WhenAll(_bays.Values.Select(bay => bay.Running!.DisposeAsync().AsTask()));
    }

    /// <summary>The one place where a virtual node gets what a board's firmware would attach to its node.</summary>
    private static void AttachAddOns(Node node, Bay bay)
    {
        bay.Sensor = new VirtualSensor(node, bay.Sensor?.Values ?? ReadingsOf(bay.Agent));
        _ = new Cover(node, drive: node.SetPosition, new PositionStream(node));
        _ = new Balance(node);
        _ = new EventOwner(node, claimed: null);
    }

    private static Dictionary<string, Reading> ReadingsOf(Agent agent) => agent.Readings.ToDictionary(
        reading => reading.Key,
        reading => new Reading(reading.Value, agent.Units.GetValueOrDefault(reading.Key, ""), StandsOut: false));

    /// <summary>
    /// Like a board, a node keeps what it was set to across a power cut. Like a robot, it stays where it had got to.
    /// That place is passed as a saved command, so that a reset still leads back to the file's.
    /// </summary>
    private static byte[] SavedWithPosition(Node node)
    {
        float[] values = new float[SetCodec.Count];
        int mask = 0;
        byte[] settings = node.Saved is { } saved ? SavedCodec.Decode(saved, values, out mask)! : [];
        (values[SetCodec.X], values[SetCodec.Y]) = (node.X, node.Y);
        return SavedCodec.Encode(mask | (1 << SetCodec.X) | (1 << SetCodec.Y), values, settings);
    }

    private VirtualNode Boot(Bay bay) => new(bay.Broker, (transport, clock) =>
    {
        (float x, float y) = bay.Settings.Frame().ToLocal(bay.Agent.Position);
        Node node = new(
            _swarm, bay.Agent.Id, x, y, bay.Agent.ToMetric(), bay.Settings.ToSettings(), Random.Shared.Next(),
            transport, clock);
        node.SetShare((float)bay.Agent.Share);

        if (bay.Running?.Node is { } before && !bay.IsReset)
        {
            node.Restore(SavedWithPosition(before));
        }

        bay.IsReset = false;
        AttachAddOns(node, bay);
        return node;
    });

    private async Task TickAsync()
    {
        while (await _timer.WaitForNextTickAsync())
        {
            foreach ((_, Bay bay) in _bays)
            {
                if (bay.IsPowered)
                {
                    bay.Running!.Tick();
                }
            }

            _rounds++;
        }
    }

    /// <summary>What outlasts a node's power cuts.</summary>
    private sealed record Bay(Agent Agent, SettingsMessage Settings, BrokerAddress Broker)
    {
        public volatile VirtualNode? Running;
        public volatile VirtualSensor? Sensor;
        public volatile bool IsPowered;
        public volatile bool IsReset;
    }
}
