using System.Net;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Provisioning.SelfTest;
using Hqvp.Cli.Provisioning.Wiring;
using Hqvp.Cli.Swarms;
using Hqvp.Firmware.Portable;
using Hqvp.SelfTest;
using Hqvp.Tests.Cases;

namespace Hqvp.Cli.Tests.Provisioning;

/// <summary>
/// The board is a stand-in: nanoff.sh takes its files, a pseudo-terminal carries its figures, and a desktop node
/// starts from its settings.
/// </summary>
public sealed class SelfTestTests : IDisposable
{
    private static readonly string Figures = new SolverFigures
    {
        FreeBytes = 61000,
        Cells = 24,
        Millis = 7200,
        AreaErrorPerBillion = 4200,
        PaperCells = 3,
        PaperMillis = 18000,
    }.ToString();

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task A_good_board_passes_and_its_report_holds_no_secret()
    {
        using PseudoTerminal terminal = new();
        StandInNanoff nanoff = new(_folder);
        string board = nanoff.PlugIn(terminal.Port, runtime: null);
        await using RunningCli selfTest = Start(nanoff, terminal, "--target", "auto");
        await selfTest.WaitForAsync("Listening to");
        terminal.Print(Survey(board, new SimulatedBus().WithSht3x().WithBh1750().On(0x3C, "00").On(0x76, "D0", "58")));
        terminal.Print(Figures.Remove(30, 9));
        terminal.Print(Figures);
        await selfTest.WaitForAsync("(?s)write the settings.*deploy the application");

        BoardSettings settings = new(File.ReadAllBytes(Path.Join(board, "drive", "node.json")));
        BrokerAddress broker = new("127.0.0.1", settings.Port) { User = settings.User, Password = settings.Password };
        await using VirtualNode node = new(broker, (transport, clock) => settings.CreateNode(1, transport, clock));
        node.Node.SetHealth(23456, -61);
        await node.StartAsync(default);
        Task<CliResult> exit = selfTest.ExitAsync();
        while (await Task.WhenAny(exit, Task.Delay(20)) != exit)
        {
            node.Tick();
        }

        CliResult result = await exit;
        Assert.True(result.ExitCode == 0, result.ToString());
        Assert.Equal((Provisioned.Host, "s3cret net"), (settings.Host, settings.Ssid));
        Assert.Matches(
            """
            ^nanoHqvp [\d.]+ self-test
            Chip       ESP32 \(ESP32-D0WD-V3 \(revision v3.1\)\); Flash size 4MB; PSRAM: undetermined
            Runtime    ESP32_REV0 1.17.0.339, with nanoff 2.5.162
            Sensors    sht3x at 0x44: temperature 25.00 °C, humidity 50.00 %
                       perhaps bme280 at 0x76: it is a BMP280
                       bh1750 at 0x23: illuminance 28066.67 lx
                       on SDA 21, SCL 22: 0x23 0x3C 0x44 0x76
            Solver     24 cells right, areas within 0.00042%
            Speed      300 ms a cell; the paper's algorithm takes 6000 ms, 20.0 times as long
            Free heap  61,000 bytes before the solver's test
            Bench      certified [\d.]+ s after joining the broker, and right
            Move       a new cell [\d.]+ s after a neighbour moved, and right
            Free heap  23,456 bytes with the firmware connected
            Link       0 reconnects, 0 messages dropped, signal -61 dBm
            Verdict    PASSED\n$
            """,
            result.Output);
        Assert.DoesNotContain(settings.Password, result.Error);
    }

    [SkippableFact]
    public async Task A_wrong_cell_on_the_board_fails()
    {
        using PseudoTerminal terminal = new();
        StandInNanoff nanoff = new(_folder);
        nanoff.PlugIn(terminal.Port);
        await using RunningCli selfTest = Start(nanoff, terminal);
        await selfTest.WaitForAsync("Listening to");
        terminal.Print(SolverFigures.Failure("n3 area error"));

        CliResult result = await selfTest.ExitAsync();
        Assert.Equal(1, result.ExitCode);
        Assert.EndsWith("Verdict    FAILED: the solver failed on the board: n3 area error\n", result.Output);
    }

    [SkippableFact]
    public async Task A_sensor_of_the_agent_that_does_not_work_fails_and_what_is_there_is_named()
    {
        using PseudoTerminal terminal = new();
        using Provisioned bench = new();
        bench.UseSensors("""
            { "type": "sht4x", "sda": 4, "scl": 5 },
            { "type": "adc", "pin": 34, "name": "moisture", "unit": "%", "calibration": [[3000, 0], [1000, 100]] }
            """);
        StandInNanoff nanoff = new(_folder);
        string board = nanoff.PlugIn(terminal.Port);
        await using RunningCli selfTest =
            Cli.Start([.. Offline(nanoff, terminal), "--scenario", bench.Scenario, "--agent", "b"]);
        await selfTest.WaitForAsync("Listening to");
        terminal.Print(Survey(board, new SimulatedBus { AdcPin = 34, AdcCount = 1500 }.WithSht3x()));
        terminal.Print(Figures);

        CliResult result = await selfTest.ExitAsync();
        Assert.Equal(1, result.ExitCode);
        Assert.Contains(
            """
            Sensors    FAILED sht4x at 0x44: no answer
                       adc on pin 34: moisture 75.00 %
                       adc on pin 34: raw 1500.00
                       sht3x at 0x44: temperature 25.00 °C, humidity 50.00 %
                       on SDA 4, SCL 5: 0x44
            """,
            result.Output);
        Assert.EndsWith("Verdict    FAILED: sht4x at 0x44: no answer\n", result.Output);
    }

    [Fact]
    public void An_empty_bus_is_told_from_a_shorted_one()
    {
        string plan = new SensorTest(Chip.S3, agent: null, pins: null).Plan;

        Assert.EndsWith("sensors: on SDA 8, SCL 9: nothing. End.", SensorSurvey.Run(plan, new SimulatedBus()));
        Assert.EndsWith(
            "sensors: on SDA 8, SCL 9: the bus is held low. End.",
            SensorSurvey.Run(plan, new SimulatedBus { IsHeldLow = true }));
    }

    [SkippableFact]
    public async Task A_target_that_does_not_fit_is_refused_before_the_board_is_erased()
    {
        using PseudoTerminal terminal = new();
        StandInNanoff nanoff = new(_folder);
        nanoff.PlugIn(terminal.Port, chip: Chips.RevisionOne);
        await using RunningCli selfTest = Cli.Start([.. Offline(nanoff, terminal), "--target", "ESP32_REV3"]);

        CliResult result = await selfTest.ExitAsync();
        Assert.Equal(2, result.ExitCode);
        Assert.Contains("it needs revision v3.0 or later. Nothing was erased.", result.Error);
        Assert.Contains("--devicedetails", Assert.Single(nanoff.Calls));
    }

    [SkippableFact]
    public async Task A_failed_step_is_reported_without_the_output_of_nanoff()
    {
        using PseudoTerminal terminal = new();
        StandInNanoff nanoff = new(_folder);
        await using RunningCli selfTest = Start(nanoff, terminal);

        CliResult result = await selfTest.ExitAsync();
        Assert.Equal(1, result.ExitCode);
        Assert.EndsWith("FAILED: could not ask the board what it runs: nanoff failed with E2001\n", result.Output);
        Assert.Contains("A new board needs --target", result.Error);
    }

    [Fact]
    public void The_board_is_sent_to_the_likeliest_address_or_the_user_is_asked()
    {
        OwnAddress wifi = new(IPAddress.Parse("192.0.2.1"), IsWifi: true, HasGateway: true);
        OwnAddress cable = new(IPAddress.Parse("192.0.2.2"), IsWifi: false, HasGateway: true);
        OwnAddress bridge = new(IPAddress.Parse("192.0.2.3"), IsWifi: false, HasGateway: false);

        Assert.Equal(wifi.Address, OwnAddress.Choose([bridge, cable, wifi]));
        Assert.Equal(cable.Address, OwnAddress.Choose([bridge, cable]));
        OwnAddress[] two = [cable, bridge with { HasGateway = true }];
        Assert.EndsWith("192.0.2.2, 192.0.2.3", Assert.Throws<BadInputException>(() => OwnAddress.Choose(two)).Message);
        Assert.Throws<RunFailedException>(() => OwnAddress.Choose([]));
    }

    /// <summary>What the image prints for the plan that a board was given.</summary>
    private static string Survey(string board, SimulatedBus bus) =>
        SensorSurvey.Run(File.ReadAllText(Path.Join(board, "drive", SensorSurvey.Path[3..])), bus);

    private string[] Offline(StandInNanoff nanoff, PseudoTerminal terminal)
    {
        TestImages.Write(_folder.PathOf("nanoHqvp.bin"));
        TestImages.Write(_folder.PathOf("nanoHqvp.SelfTest.bin"));
        return ["selftest", terminal.Port, "--nanoff", nanoff.Program, "--images", _folder.Path];
    }

    private RunningCli Start(StandInNanoff nanoff, PseudoTerminal terminal, params string[] more) => Cli.Start(
    [
        .. Offline(nanoff, terminal), "--ssid", "s3cret net", "--wifi-password", Provisioned.WifiPassword,
        "--address", Provisioned.Host, "--listen", "127.0.0.1:0", .. more,
    ]);
}
