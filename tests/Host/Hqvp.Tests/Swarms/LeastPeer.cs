using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Wire;

namespace Hqvp.Cli.Tests.Swarms;

/// <summary>A peer written from docs/internals/protocol.md alone: only a status and a record.</summary>
internal sealed class LeastPeer : IAsyncDisposable
{
    private const int Boot = 7;

    private readonly CancellationTokenSource _stop = new();
    private readonly Task _running;

    public LeastPeer(BrokerAddress broker, Agent agent, SettingsMessage settings) =>
        _running = RunAsync(broker, agent, settings);

    public static Message Record(Agent agent, SettingsMessage settings, int sequence = 1)
    {
        (Point min, Point max) = Polygon.Bounds(settings.ToSetup().Workspace);
        double side = Math.Max(max.X - min.X, max.Y - min.Y);
        (int column, int row) = ((int)((agent.X - min.X) / side * 128), (int)((agent.Y - min.Y) / side * 128));
        IEnumerable<int> digits =
            Enumerable.Range(0, 7).Reverse().Select(bit => (2 * ((row >> bit) & 1)) + ((column >> bit) & 1));
        int[] head = [1, Hash(agent.Id.Select(letter => (byte)letter)), Boot, sequence, Hash(settings.Encode())];
        double[] values = [agent.X, agent.Y, agent.Xx, agent.Xy, agent.Yy, agent.Mu];
        return new(
            $"hqvp/v1/{LiveSwarms.Swarm}/node/{agent.Id}/at/{string.Join('/', digits)}",
            [.. head.SelectMany(BitConverter.GetBytes), .. values.SelectMany(v => BitConverter.GetBytes((float)v))],
            Retain: true);
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => _running);
        _stop.Dispose();
    }

    private static int Hash(IEnumerable<byte> bytes) =>
        (int)bytes.Aggregate(2166136261, (hash, next) => unchecked((hash ^ next) * 16777619));

    private async Task RunAsync(BrokerAddress broker, Agent agent, SettingsMessage settings)
    {
        using BrokerConnection connection = await LiveSwarms.ConnectAsync(broker);
        await connection.PublishAsync(LiveSwarms.Status(agent.Id, "certified", Boot), default);
        for (int sequence = 1; ; sequence++)
        {
            await connection.PublishAsync(Record(agent, settings, sequence), default);
            await Task.Delay(200, _stop.Token);
        }
    }
}
