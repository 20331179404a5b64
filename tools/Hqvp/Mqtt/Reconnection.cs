using Hqvp.Board;

namespace Hqvp.Cli.Mqtt;

/// <summary>Keeps a connection up, with the back-off that boards use.</summary>
internal static class Reconnection
{
    /// <summary>Serves <paramref name="first"/> and each later connection until it closes. Ends only on stop.</summary>
    public static async Task RunAsync(
        BrokerConnection? first,
        Func<CancellationToken, Task<BrokerConnection>> open,
        Func<BrokerConnection, CancellationToken, Task> serve,
        CancellationToken stop)
    {
        Backoff backoff = new(Random.Shared);
        for (; !stop.IsCancellationRequested; first = null)
        {
            long? since = null;
            try
            {
                using BrokerConnection connection = first ?? await open(stop);
                since = Environment.TickCount64;
                await serve(connection, stop);
            }
            catch (Exception error) when (error is RunFailedException or OperationCanceledException)
            {
                // The link is down, which is what this loop is for.
            }

            int upMillis = int.CreateSaturating(Environment.TickCount64 - since ?? 0);
            await Task.Delay(backoff.NextDelay(upMillis), stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        first?.Dispose();
    }
}
