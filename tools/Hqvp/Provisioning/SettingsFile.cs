using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using Hqvp.Cli.Provisioning.Wiring;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Wire;
using Hqvp.Geometry;

namespace Hqvp.Cli.Provisioning;

/// <summary>Writes what the firmware's BoardSettings reads; the tests read it back with that class.</summary>
/// <param name="settings">Those of <paramref name="site"/>.</param>
internal sealed class SettingsFile(
    string swarm, Scenario site, SettingsMessage settings, BoardNetwork network, Logins logins)
{
    private const int MaxBytes = 4096;
    private const int UsualSleepSeconds = 600;

    // The default encoder escapes all but ASCII, as a board needs, and writes byte arrays as base64.
    private static readonly JsonSerializerOptions Layout = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    // Makes the file differ from every earlier one, so that a board drops what it saved under those. The writer's name
    // tells a firmware that a board is no robot unless the file says so.
    private readonly string _provisioned = $"{DateTime.UtcNow:O} by hqvp";

    public bool MeasuresSignal { get; init; }

    /// <summary>A key that is new since 0.2.0 is written only if it is needed, since that refuses it.</summary>
    public byte[] For(Agent agent, BoardWiring wiring)
    {
        if (agent.Sleep && wiring.Entries is null)
        {
            throw new BadInputException($"agent \"{agent.Id}\" sleeps, and has no \"sensors\" to wake for");
        }

        (float x, float y) = settings.Frame().ToLocal(agent.Position);
        Metric metric = agent.ToMetric();
        float[] values = [x, y, metric.Xx, metric.Xy, metric.Yy, metric.Gain, (float)agent.Share];
        (string? user, string? password) = logins.Of(agent.Id);
        var fields = new
        {
            version = 1,
            provisioned = _provisioned,
            swarm,
            id = agent.Id,
            ssid = network.Ssid,
            wifiPassword = network.WifiPassword,
            host = network.Broker.Host,
            port = network.Broker.Port,
            tls = network.Broker.UseTls,
            user,
            password,
            agent = agent.Sleep ? null : MemoryMarshal.AsBytes(values.AsSpan()).ToArray(),
            settings = agent.Sleep ? null : settings.ForNodeOf(agent, site).Message,
            room = agent.Sleep ? null : site.PinnedRoomOf(agent),
            sensors = wiring.Entries,
            every = wiring.Entries is null ? null : SecondsBetweenReadings(agent),
            sleep = IfTrue(agent.Sleep),
            robot = IfTrue(agent.Robot),
            scan = IfTrue(MeasuresSignal && !agent.Sleep),
        };
        byte[] file = [.. JsonSerializer.SerializeToUtf8Bytes(fields, Layout), (byte)'\n'];
        return file.Length <= MaxBytes
            ? file
            : throw new BadInputException(
                $"the settings of {agent.Id} take {file.Length} bytes and a board reads {MaxBytes}: "
                + "shorten the user name or password" + (site.Floor is null ? "" : ", or give --simplify"));
    }

    private static bool? IfTrue(bool flag) => flag ? true : null;

    private static int? SecondsBetweenReadings(Agent agent)
    {
        int shortest = agent.Sleep ? SleepReport.ShortestEvery : 1;
        return agent.Every is not { } every ? (agent.Sleep ? UsualSleepSeconds : null)
            : every >= shortest && every <= SleepReport.LongestEvery && double.IsInteger(every) ? (int)every
            : throw new BadInputException(
                $"agent \"{agent.Id}\": a board{(agent.Sleep ? " that sleeps" : "")} takes an \"every\" of "
                + $"{shortest} to {SleepReport.LongestEvery} whole seconds, not {every}");
    }
}
