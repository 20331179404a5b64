using System.Diagnostics;
using Hqvp.Cli.Checking;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Provisioning.Flashing;
using Hqvp.Cli.Provisioning.Images;
using Hqvp.Cli.Provisioning.Serial;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Provisioning.SelfTest;

/// <summary>
/// The steps of docs/guides/bench.md with one board. It joins two virtual nodes on the embedded broker, and its cell is
/// checked before and after one of them moves.
/// </summary>
/// <param name="network">How the board reaches <paramref name="broker"/>.</param>
/// <param name="patience">For each thing that the board must do.</param>
internal sealed class BenchTest(EmbeddedBroker broker, BoardNetwork network, TimeSpan patience)
{
    private const string Swarm = "selftest";
    private const string Board = "n1";
    private const string Mover = "n2";
    private const double Move = -0.5;

    private static readonly Scenario Bench = ReadBench();

    public async Task RunAsync(
        Flasher flasher,
        BoardConsole console,
        DeploymentImage firmware,
        BoardReport report,
        CancellationToken cancellation)
    {
        await using LiveSwarm swarm = await LiveSwarm.ConnectAsync(broker.Address, Swarm, cancellation);
        await swarm.JoinAsync(
            ScenarioSettings.For(Bench), [.. Bench.Agents.Where(agent => agent.Id != Board)], null, cancellation);

        using CancellationTokenSource running = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task<TimeSpan> firstCell = TimeFirstCellAsync(swarm, running.Token);
        Task log = Task.CompletedTask;
        try
        {
            await ProvisionAsync(flasher, firmware, cancellation);
            log = console.FollowAsync(reset: false, line => Console.Error.WriteLine($"  {line}"), running.Token);
            await Task.WhenAny(firstCell, Task.Delay(patience, running.Token));
            cancellation.ThrowIfCancellationRequested();
            if (!firstCell.IsCompleted)
            {
                throw NeverCertified(swarm.Snapshot);
            }

            await CheckAsync(swarm, cancellation);
            report.Add("Bench", $"certified {(await firstCell).TotalSeconds:F1} s after joining the broker, and right");
            TimeSpan move = await TimeMoveAsync(swarm, cancellation);
            await CheckAsync(swarm, cancellation);
            report.Add("Move", $"a new cell {move.TotalSeconds:F1} s after a neighbour moved, and right");
            await AddHealthAsync(swarm, report, cancellation);
        }
        finally
        {
            // The log only helps the user, so a port that cannot be read fails nothing.
            await running.CancelAsync();
            await Task.WhenAll(firstCell, log).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static Scenario ReadBench()
    {
        using StreamReader reader = new(typeof(BenchTest).Assembly.GetManifestResourceStream("bench.json")!);
        return ScenarioFile.Parse(reader.ReadToEnd());
    }

    private static bool IsCertified(SwarmSnapshot swarm) =>
        swarm.Find(Board) is { Status.Certified: true, Cell: not null };

    // Started before the flashing, since the board may be done before nanoff is.
    private static async Task<TimeSpan> TimeFirstCellAsync(LiveSwarm swarm, CancellationToken cancellation)
    {
        await swarm.Client.WaitAsync(now => now.Find(Board) is not null, Timeout.InfiniteTimeSpan, cancellation);
        Stopwatch joined = Stopwatch.StartNew();
        await swarm.Client.WaitAsync(IsCertified, Timeout.InfiniteTimeSpan, cancellation);
        return joined.Elapsed;
    }

    private RunFailedException NeverCertified(SwarmSnapshot swarm) => new(swarm.Find(Board)?.Status is { } status
        ? $"the board reached the broker, but after {patience.TotalSeconds} s its state is {status.State}"
        : $"the board did not reach the broker in {patience.TotalSeconds} s. See docs/reference/flashing.md.");

    private async Task ProvisionAsync(Flasher flasher, DeploymentImage firmware, CancellationToken cancellation)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("hqvp-selftest-");
        try
        {
            Provisioner provisioner = new(Bench, Swarm, network, new(network.Broker, null)) { MeasuresSignal = true };
            PlannedBoard board = new(Bench.Agents.Single(agent => agent.Id == Board), flasher.Port);
            BoardFiles files = provisioner.Write(folder.FullName, [board], cancellation)[0];
            await new FlashPlan(Install: null, firmware).RunAsync(flasher, files, cancellation);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private async Task CheckAsync(LiveSwarm swarm, CancellationToken cancellation)
    {
        string[] ids = [.. Bench.Agents.Select(agent => agent.Id)];
        Settling settling = swarm.Settle(ids);
        SwarmSnapshot settled = await settling.WaitAsync(patience, cancellation)
            ?? throw new RunFailedException($"the swarm did not settle: {settling.Obstacle}");
        if (SwarmCheck.Run(settled, ids).Find(finding => finding.Verdict != Finding.Ok) is { } fault)
        {
            throw new RunFailedException($"{fault.Id} is {fault.Verdict}: {fault.Detail}");
        }
    }

    private async Task<TimeSpan> TimeMoveAsync(LiveSwarm swarm, CancellationToken cancellation)
    {
        double before = swarm.Snapshot.Require(Board).Cell!.Area;
        Agent mover = Bench.Agents.Single(agent => agent.Id == Mover);
        Stopwatch moved = Stopwatch.StartNew();
        await swarm.SetNodeAsync(Mover, new NodeChange { X = mover.X + Move, Y = mover.Y }, cancellation);
        return await swarm.Client.WaitAsync(
            now => IsCertified(now) && now.Require(Board).Cell!.Area != before, patience, cancellation)
            ? moved.Elapsed
            : throw new RunFailedException("the board did not follow a neighbour's move");
    }

    private async Task AddHealthAsync(LiveSwarm swarm, BoardReport report, CancellationToken cancellation)
    {
        if (!await swarm.Client.WaitAsync(now => now.Find(Board)?.Health?.FreeHeap > 0, patience, cancellation))
        {
            throw new RunFailedException("the board did not report its free heap");
        }

        NodeHealth health = swarm.Snapshot.Require(Board).Health!;
        string signal = health.Signal is { } dbm ? $", signal {dbm} dBm" : "";
        report.Add("Free heap", $"{health.FreeHeap:N0} bytes with the firmware connected");
        report.Add("Link", $"{health.Reconnects ?? 0} reconnects, {health.Dropped ?? 0} messages dropped{signal}");
    }
}
