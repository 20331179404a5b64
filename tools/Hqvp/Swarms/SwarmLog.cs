namespace Hqvp.Cli.Swarms;

/// <summary>Tells the terminal when the broker or a board comes and goes.</summary>
internal static class SwarmLog
{
    // Also keeps the brief states of a board that is solving out of the log.
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(500);

    /// <summary>Returns on <paramref name="stop"/>, which is how the commands that call it are meant to end.</summary>
    public static async Task FollowAsync(ILiveSwarm swarm, CancellationToken stop)
    {
        Dictionary<string, string> before = [], told = new() { ["the broker"] = "connected" };
        while (!stop.IsCancellationRequested)
        {
            SwarmSnapshot snapshot = swarm.Snapshot;
            Dictionary<string, string> now = snapshot.Nodes.Where(node => snapshot.Connected && !node.IsVirtual)
                .ToDictionary(node => node.Id, node => node.IsOnline ? node.Status!.State : "offline");
            now["the broker"] = snapshot.Connected ? "connected" : "out of reach; trying again";
            foreach ((string name, string state) in now.Intersect(before).Except(told).ToList())
            {
                told[name] = state;
                Console.Error.WriteLine($"{DateTime.Now:HH:mm:ss} {name}: {state}");
            }

            before = now;
            await Task.Delay(Period, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
