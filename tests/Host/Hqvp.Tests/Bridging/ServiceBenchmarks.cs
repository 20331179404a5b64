using System.Diagnostics;
using System.Text.Json;
using Hqvp.Cli.HomeAssistant;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Tests.Mosquitto;
using Xunit.Abstractions;
using static Hqvp.Cli.Tests.Swarms.LiveSwarms;

namespace Hqvp.Cli.Tests.Bridging;

/// <summary>What it costs to leave <c>hqvp watch</c> running. docs/internals/watch.md has the figures.</summary>
[CollectionDefinition(nameof(ServiceBenchmarks), DisableParallelization = true)]
[Collection(nameof(ServiceBenchmarks))]
public sealed class ServiceBenchmarks(ITestOutputHelper output)
{
    private const int SensorsPerRoom = 4;

    [LongFact]
    public async Task Memory_is_flat_over_a_simulated_week()
    {
        const int Sensors = 12, StepsPerDay = 144;
        await using MosquittoBroker broker = await MosquittoBroker.StartAsync();
        Scenario building = ScenarioFile.Parse(Building(Sensors));
        SteppedClock clock = new();
        using CancellationTokenSource stop = new();
        await using LiveSwarm swarm = await LiveSwarm.ConnectAsync(Loopback(broker.Port), Swarm, default);
        swarm.DeviceClock = clock;
        swarm.Client.View.Expect(building.Agents);
        await swarm.JoinAsync(
            ScenarioSettings.For(building) with { HeartbeatMillis = 1000 }, [], null, default, building.Agents);
        SwarmLog log = new(swarm.AbsenceOf, () => null);
        Task duties = Task.WhenAll(
            Alarms.KeepAsync(swarm.Client, stop.Token),
            new DiscoveryPublisher(swarm.Client, "homeassistant").KeepCurrentAsync(true, Assert.Fail, stop.Token));

        List<long> heap = [];
        int lines = 0;
        for (int day = 0; day < 7; day++)
        {
            await broker.RestartAsync();
            using (Listener devices = await Listener.StartAsync(Loopback(broker.Port)))
            {
                for (int step = 0; step < StepsPerDay; step++)
                {
                    clock.Advance(TimeSpan.FromDays(1.0 / StepsPerDay));
                    await ReportAsync(
                        devices, Sensors, step, isSilent: sensor => (step / 12 % Sensors) / 2 == sensor / 2);
                    await Task.Delay(100);
                    lines += log.Look(swarm.Snapshot).Count;
                }

                // Each day is measured in the same state: all sensors are back, and have settled.
                await ReportAsync(devices, Sensors, 0, _ => false);
                await swarm.AssertSolvesAsync(building);
            }

            heap.Add(GC.GetTotalMemory(forceFullCollection: true));
        }

        await stop.CancelAsync();
        await duties;
        output.WriteLine(
            $"{lines} lines of log. Live heap after each day, in KB: {string.Join(", ", heap.Select(b => b >> 10))}");
        Assert.InRange(lines, 7 * Sensors, int.MaxValue);
        Assert.InRange(heap[^2..].Min() - heap[1..3].Max(), long.MinValue, 256 << 10);
    }

    [LongFact]
    public async Task What_200_sensors_cost()
    {
        const int Sensors = 200, Seconds = 60;
        using TempFolder folder = new();
        await using MosquittoBroker broker = await MosquittoBroker.StartAsync();
        using Listener devices = await Listener.StartAsync(Loopback(broker.Port), "hqvp/v1/default/alarms");
        await ReportAsync(devices, Sensors, 0, _ => false);
        folder.Write("building.json", Building(Sensors));
        await using RunningCli watch = Terminal.Start(folder.Path,
        [
            "sh", "-c", "echo process $$; exec \"$@\"", "sh", Terminal.Dotnet, Terminal.Tool,
            "watch", "building.json", "--broker", broker.Url, "--home-assistant", "--map", "0",
        ]);
        int id = int.Parse((await watch.WaitForAsync(@"process (\d+)")).Groups[1].Value, null);
        await devices.WaitForAlarmsAsync("", "");
        await Task.Delay(TimeSpan.FromSeconds(30));

        using Process process = Process.GetProcessById(id);
        TimeSpan before = process.TotalProcessorTime;
        Stopwatch wall = Stopwatch.StartNew();
        for (int second = 0; second < Seconds; second++)
        {
            await ReportAsync(devices, Sensors, second + 1, isSilent: sensor => sensor % Seconds != second);
            await Task.Delay(1000);
        }

        process.Refresh();
        output.WriteLine(
            $"{Sensors} sensors: {(process.TotalProcessorTime - before) / wall.Elapsed:P1} of one core, "
            + $"{process.WorkingSet64 >> 20} MB resident.");
        await devices.WaitForAlarmsAsync("", "");
    }

    private static string Building(int sensors) => JsonSerializer.Serialize(new
    {
        rooms = Enumerable.Range(0, sensors / SensorsPerRoom).Select(room => new
        {
            name = $"room{room}",
            corners = new[] { (0, 0), (6, 0), (6, 4), (0, 4) }
                .Select(corner => new[] { (room % 10 * 6) + corner.Item1, (room / 10 * 4) + corner.Item2 }),
        }),
        agents = Enumerable.Range(0, sensors).Select(sensor => new
        {
            id = $"s{sensor}",
            x = (sensor / SensorsPerRoom % 10 * 6) + 1 + (sensor % SensorsPerRoom * 1.3),
            y = (sensor / SensorsPerRoom / 10 * 4) + 1 + (sensor % 3),
            sensors = new[] { new { type = "mqtt", topic = $"zigbee2mqtt/s{sensor}", key = "co2", lifetime = 1800 } },
        }),
    });

    private static async Task ReportAsync(Listener devices, int sensors, int step, Func<int, bool> isSilent)
    {
        foreach (int sensor in Enumerable.Range(0, sensors).Where(sensor => !isSilent(sensor)))
        {
            await devices.PublishAsync(
                $"zigbee2mqtt/s{sensor}",
                step % 50 == 49 ? "unavailable" : $$"""{"co2":{{500 + sensor + step}}}""",
                retain: true);
        }
    }
}
