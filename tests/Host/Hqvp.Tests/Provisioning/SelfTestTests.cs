using System.Net;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Provisioning.SelfTest;
using Hqvp.Cli.Swarms;
using Hqvp.Firmware.Portable;
using Hqvp.SelfTest;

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
        await using RunningCli selfTest = Start(nanoff, terminal, "--target", "ESP32_REV3");
        await selfTest.WaitForAsync("Listening to");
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
            Chip       ESP32 \(ESP32-D0WD-V3 \(revision v3.1\)\); Flash size 4MB; PSRAM: not available
            Runtime    ESP32_REV3 1.17.0.339, with nanoff 2.5.162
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
    public async Task A_failed_step_is_reported_without_the_output_of_nanoff()
    {
        using PseudoTerminal terminal = new();
        StandInNanoff nanoff = new(_folder);
        await using RunningCli selfTest = Start(nanoff, terminal);

        CliResult result = await selfTest.ExitAsync();
        Assert.Equal(1, result.ExitCode);
        Assert.EndsWith("FAILED: could not deploy the application: nanoff failed with E2002\n", result.Output);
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

    private RunningCli Start(StandInNanoff nanoff, PseudoTerminal terminal, params string[] more)
    {
        TestImages.Write(_folder.PathOf("nanoHqvp.bin"));
        TestImages.Write(_folder.PathOf("nanoHqvp.SelfTest.bin"));
        return Cli.Start(
        [
            "selftest", terminal.Port, "--nanoff", nanoff.Program, "--images", _folder.Path, "--ssid", "s3cret net",
            "--wifi-password", Provisioned.WifiPassword, "--address", Provisioned.Host,
            "--listen", "127.0.0.1:0", .. more,
        ]);
    }
}
