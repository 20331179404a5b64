using System.Collections.Concurrent;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Swarms;

/// <summary>Changes, adds and removes the nodes of a live swarm, and knows the way back to its scenario.</summary>
internal sealed class LayoutEditor(LiveSwarm swarm, VirtualSwarm virtuals)
{
    private readonly HashSet<string> _added = [];
    private readonly ConcurrentDictionary<string, double> _gainsSet = [];
    private Task _lastEdit = Task.CompletedTask;

    /// <summary>A board publishes only the gain in force, so its own is the last one set here, or the file's.</summary>
    public double? ConfiguredGainOf(string id) => virtuals.ConfiguredGainOf(id)
        ?? (_gainsSet.TryGetValue(id, out double gain)
            ? gain
            : swarm.Snapshot.File?.Agents.FirstOrDefault(agent => agent.Id == id)?.Mu);

    public async Task SetAsync(string id, NodeChange change, CancellationToken cancel)
    {
        await swarm.Client.SetAsync(id, change, SwarmClient.AnswerPatience, cancel);
        if (change.Mu is { } gain)
        {
            _gainsSet[id] = gain;
        }
    }

    public Task<string> AddAsync(Point at, CancellationToken cancel) => InTurnAsync(async () =>
    {
        SwarmSnapshot now = swarm.Snapshot;
        string[] taken =
            [.. now.Nodes.Select(node => node.Id), .. now.Missing.Select(agent => agent.Id), .. virtuals.Removed];
        string id = Enumerable.Range(1, taken.Length + 1).Select(number => $"n{number}").Except(taken).First();
        Agent? nearest = now.Nodes.Select(node => node.Cell?.Agent).OfType<Agent>()
            .MinBy(agent => (agent.Position - at).Length);
        Agent added = nearest is null
            ? new(id, at.X, at.Y)
            : nearest.Sibling(id, at) with { Mu = ConfiguredGainOf(nearest.Id) ?? nearest.Mu };
        LayoutRules.RequireOpens(now, added);
        await swarm.StartVirtualAsync([added], cancel);
        _added.Add(id);
        return id;
    });

    public Task RemoveAsync(string id, CancellationToken cancel) => InTurnAsync(() => TakeOutAsync(id, cancel));

    public Task RestoreAsync(string id, CancellationToken cancel) => InTurnAsync(async () =>
    {
        virtuals.Restore(id);
        await swarm.SetPowerAsync(id, on: true, cancel);
        return id;
    });

    /// <summary>The added nodes go, the others all run, and each has the values that it was set up with.</summary>
    public Task ResetNodesAsync(CancellationToken cancel) => InTurnAsync(async () =>
    {
        await Task.WhenAll(_added.Intersect(virtuals.Ids).ToList().Select(id => TakeOutAsync(id, cancel)));
        virtuals.Discard(_added);
        _added.Clear();
        _gainsSet.Clear();
        virtuals.Removed.ToList().ForEach(virtuals.Restore);
        string[] off = virtuals.ResetUnpowered();
        try
        {
            return await swarm.Client.ResetNodesAsync(SwarmClient.AnswerPatience, cancel);
        }
        finally
        {
            await Task.WhenAll(off.Select(id => swarm.SetPowerAsync(id, on: true, cancel)));
        }
    });

    private async Task<string> TakeOutAsync(string id, CancellationToken cancel)
    {
        await virtuals.RemoveAsync(id, cancel);
        await swarm.Client.WaitAsync(now => now.Find(id)?.IsOnline != true, Retirement.WillPatience, cancel);
        await Retirement.ForgetAsync(swarm.Client, [id], cancel);
        swarm.Client.View.Remove(id);
        return id;
    }

    /// <summary>Runs an edit when all earlier ones have ended.</summary>
    private async Task<T> InTurnAsync<T>(Func<Task<T>> edit)
    {
        TaskCompletionSource ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
        await Interlocked.Exchange(ref _lastEdit, ended.Task);
        try
        {
            return await edit();
        }
        finally
        {
            ended.SetResult();
        }
    }
}
