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
    private volatile int _rounds;

    public VirtualSwarm(string swarm)
    {
        _swarm = swarm;
        Running = Task.Run(TickAsync);
    }

    public Task Running { get; }

    public ICollection<string> Ids => _bays.Keys;

    /// <summary>The nodes that <see cref="Restore"/> can bring back.</summary>
    public ICollection<string> Removed => _removed.Keys;

    /// <summary>Null for a node that does not run here.</summary>
    public double? ConfiguredGainOf(string id) =>
        _bays.GetValueOrDefault(id)?.Running?.Node is { } node ? ScenarioSettings.AsWritten(node.ConfiguredGain) : null;

    /// <summary>Makes nodes that are not yet started.</summary>
    public void Add(IEnumerable<Agent> agents, SwarmClient swarm, BrokerAddress broker)
    {
        SettingsMessage settings = swarm.RequireSettings();
        Scenario site = swarm.View.Setup!.Site;

        // Only the file knows the outlines as they were drawn, which decide for a sensor on a cupboard.
        if (swarm.View.Snapshot.File is { } file
            && file.Rooms.Select(room => room.Id).SequenceEqual(site.Rooms.Select(room => room.Id)))
        {
            site = file;
        }

        foreach (Agent agent in agents)
        {
            try
            {
                Bay bay =
                    new(agent, settings.ForNodeOf(agent, site), site.PinnedRoomOf(agent), settings.Frame(), broker);
                bay.Running = Boot(bay);
                _bays[agent.Id] = bay;
            }
            catch (ArgumentException error)
            {
                throw new BadInputException($"A node cannot run the agent {agent.Id}: {error.Message}");
            }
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

    /// <summary>Replaces all of a node's readings, whether it is on or off.</summary>
    public void Report(string id, IReadOnlyDictionary<string, Reading> readings) => _bays[id].Sensor.Replace(readings);

    /// <summary>Ties a node to a device: it cannot be removed, nor switched on while the device is absent.</summary>
    /// <param name="absence">Why the device is absent; null while it is alive.</param>
    public void Follow(string id, string? absence) => (_bays[id].IsDevice, _bays[id].Absence) = (true, absence);

    public string? AbsenceOf(string id) => _bays.GetValueOrDefault(id)?.Absence;

    public bool IsDevice(string id) => _bays.GetValueOrDefault(id)?.IsDevice == true;

    /// <param name="at">Where a robot has got to while its node was off.</param>
    public async Task SetPowerAsync(string id, bool on, CancellationToken cancel, Point? at = null)
    {
        Bay bay = _bays.GetValueOrDefault(id)
            ?? throw new BadInputException($"{Quote.Of(id)} is not a virtual node of this process.");
        if (on && bay.Absence is { } absence)
        {
            throw new BadInputException($"{id} comes back by itself when its device does: {absence}.");
        }

        await _switching.WaitAsync(cancel);
        try
        {
            if (on && !bay.IsPowered)
            {
                bay.Running = Boot(bay, at);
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
        if (IsDevice(id))
        {
            throw new BadInputException($"{id} stands for a real device. Take it out of the scenario file.");
        }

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
        Bay[] off = [.. _bays.Values.Where(bay => bay is { IsPowered: false, Absence: null })];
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
        await Running;
        await Task.WhenAll(_bays.Values.Select(bay => bay.Running!.DisposeAsync().AsTask()));
    }

    /// <summary>The one place where a virtual node gets what a board's firmware would attach to its node.</summary>
    private static void AttachAddOns(Node node, Bay bay)
    {
        bay.Sensor.AttachTo(node);

        // An agent that the scenario says nothing about stands in for a robot, and jumps to each waypoint.
        PositionStream positions = new(node);
        _ = bay.Agent switch
        {
            { Robot: true } => new Cover(node, drive: null, positions),
            { Sleep: true } or { Sensors.Count: > 0 } => new Cover(node),
            _ => new Cover(node, drive: node.SetPosition, positions),
        };
        _ = new Balance(node);
        _ = new EventOwner(node, claimed: null);
    }

    /// <summary>
    /// Like a board, a node keeps what it was set to across a power cut. Like a robot, it stays where it had got to.
    /// That place is passed as a saved command, so that a reset still leads back to the file's.
    /// </summary>
    private static byte[] SavedWithPosition(Node node, (float, float) home, (float, float)? at)
    {
        float[] values = new float[SetCodec.Count];
        int mask = 0;
        string? room = null;
        byte[] settings = node.Saved is { } saved ? SavedCodec.Decode(saved, values, out mask, out room)! : [];
        (values[SetCodec.X], values[SetCodec.Y]) = at ?? (node.X, node.Y);

        // A saved position would loosen the node from the room that the scenario names.
        bool hasMoved = (values[SetCodec.X], values[SetCodec.Y]) != home;
        return SavedCodec.Encode(mask | (hasMoved ? (1 << SetCodec.X) | (1 << SetCodec.Y) : 0), values, room, settings);
    }

    private VirtualNode Boot(Bay bay, Point? at = null) => new(bay.Broker, (transport, clock) =>
    {
        (float x, float y) = bay.Frame.ToLocal(bay.Agent.Position);
        Node node = new(
            _swarm, bay.Agent.Id, x, y, bay.Agent.ToMetric(), bay.Settings, Random.Shared.Next(), transport, clock);
        node.SetRoom(bay.Room);
        node.SetSpeed(int.MaxValue);
        node.SetShare((float)bay.Agent.Share);

        Node? before = bay.IsReset ? null : bay.Running?.Node;
        if (before is not null || at is not null)
        {
            node.Restore(SavedWithPosition(before ?? node, (x, y), at is { } place ? bay.Frame.ToLocal(place) : null));
        }

        bay.IsReset = false;
        AttachAddOns(node, bay);
        return node;
    })
    {
        IsRobot = bay.Agent.Robot,
    };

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
    /// <param name="Room">The id of the room that the node is told to stay in, if any.</param>
    private sealed record Bay(Agent Agent, SwarmSettings Settings, string? Room, LocalFrame Frame, BrokerAddress Broker)
    {
        public volatile VirtualNode? Running;
        public volatile bool IsPowered;
        public volatile bool IsReset;
        public volatile bool IsDevice;
        public volatile string? Absence;

        public VirtualSensor Sensor { get; } = new(Agent);
    }
}
