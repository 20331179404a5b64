using System.Diagnostics;
using Hqvp.Cli.Provisioning;
using Hqvp.Cli.Provisioning.Flashing;

namespace Hqvp.Cli.Tests.Provisioning;

/// <summary>The whole of <c>hqvp provision</c>, against nanoff.sh.</summary>
public sealed class NanoffTests : IDisposable
{
    private readonly Provisioned _bench = new();

    public void Dispose() => _bench.Dispose();

    [SkippableFact]
    public async Task A_new_board_gets_the_runtime_its_settings_and_the_image_of_the_checkout()
    {
        StandInNanoff nanoff = new(_bench.Folder);
        string board = nanoff.PlugIn("COM5", runtime: null);
        string image = TestImages.Write(Path.Join(EnterCheckout(), "artifacts", "nanoHqvp.bin")).Path;
        File.SetLastWriteTimeUtc(image, DateTime.UtcNow.AddHours(-1));

        CliResult result =
            await _bench.SucceedAsync("--nanoff", nanoff.Program, "--board", "n2=COM5", "--target", "auto");

        Assert.Equal(
            [
                "--platform|esp32|--devicedetails|--serialport|COM5",
                "--update|--target|ESP32_REV0|--serialport|COM5|--masserase|--fwversion|1.17.0.339|--verbosity|m",
                $"--filedeployment|{_bench.Manifest("n2")}",
                $"--nanodevice|--deploy|--serialport|COM5|--image|{image}",
                "--nanodevice|--devicedetails|--serialport|COM5",
            ],
            nanoff.Calls);
        Assert.Equal(_bench.Deployed("n2"), File.ReadAllBytes(Path.Join(board, "drive", "node.json")));
        Assert.Equal("n2 on COM5: done", result.Output.Trim());
        Assert.Contains("nanoHqvp 0.1.0.0 runs on ESP32_REV0 1.17.0.339", result.Error);
        Assert.Contains("If its module says WROVER, give --target ESP32_PSRAM_REV3", result.Error);
        Assert.Contains("Sensor.cs is newer than the image", result.Error);
        Assert.False(File.Exists(_bench.Manifest("n1")));
    }

    [SkippableFact]
    public async Task Nothing_is_erased_without_a_sound_image()
    {
        StandInNanoff nanoff = new(_bench.Folder);
        string[] arguments = ["--nanoff", nanoff.Program, "--board", "n1=COM5", "--target", "ESP32_C3"];
        string checkout = EnterCheckout();
        (await _bench.ProvisionAsync(arguments)).AssertRefused("there is no nanoHqvp.bin", "dotnet build image");

        File.WriteAllBytes(Path.Join(checkout, "artifacts", "nanoHqvp.bin"), TestImages.App);
        (await _bench.ProvisionAsync(arguments)).AssertRefused("needs mscorlib");
        Assert.Empty(nanoff.Calls);
    }

    [SkippableFact]
    public async Task No_board_is_erased_if_the_target_does_not_fit_one_of_them()
    {
        StandInNanoff nanoff = new(_bench.Folder);
        nanoff.PlugIn("COM5");
        nanoff.PlugIn("COM6", chip: Chips.RevisionOne);

        string refusal = await _bench.RefusalAsync(
            [.. Flashing(nanoff), "--board", "n1=COM5", "--board", "n2=COM6", "--target", "ESP32_REV3"]);

        Assert.Equal(
            "n2 on COM6: ESP32_REV3 does not fit an ESP32 (ESP32-D0WDQ6 (revision v1.0)): it needs revision v3.0 or "
            + "later. Nothing was erased. Give --target auto, which chooses ESP32_REV0.",
            refusal);
        Assert.All(nanoff.Calls, call => Assert.StartsWith("--platform|esp32|--devicedetails", call));
        Assert.False(Directory.Exists(_bench.Out));
    }

    [SkippableFact]
    public async Task Each_chip_gets_its_runtime_and_its_pins_and_a_silent_one_fails_alone()
    {
        StandInNanoff nanoff = new(_bench.Folder);
        string[] boards = [nanoff.PlugIn("COM5", runtime: null), nanoff.PlugIn("COM6", runtime: null, chip: Chips.C6)];
        _bench.UseSensors("""{ "type": "sht4x" }""");

        CliResult result = await _bench.ProvisionAsync(
            [.. Flashing(nanoff), "--target", "auto", "--board", "c=COM7", "--board", "a=COM5", "--board", "b=COM6"]);

        Assert.EndsWith("not provisioned: c", result.Error.Trim());
        Assert.Contains("app.bin was built without drivers", result.Error);
        Assert.Equal(
            ["ESP32_REV0 1.17.0.339\n", "ESP32_C6_THREAD 1.17.0.999\n"],
            boards.Select(board => File.ReadAllText(Path.Join(board, "runtime"))));
        Assert.Equal(
            ("sht4x|1|21|22|68", "sht4x|1|23|22|68"), (_bench.Settings("a").Sensors, _bench.Settings("b").Sensors));
    }

    [SkippableFact]
    public async Task Pins_and_the_application_are_checked_against_the_board_before_it_is_changed()
    {
        StandInNanoff nanoff = new(_bench.Folder);
        nanoff.PlugIn("COM5", "ESP32_C3 1.17.0.999", chip: Chips.C3);
        _bench.UseSensors("""{ "type": "sht4x", "sda": 4, "scl": 22 }""");
        string[] board = ["--board", "a=COM5"];
        const string Fault = "on an ESP32-C3: scl cannot be pin 22, which does not exist";

        Assert.Contains(Fault, await _bench.RefusalAsync([.. Flashing(nanoff), .. board, "--target", "auto"]));
        Assert.Contains(Fault, await _bench.RefusalAsync([.. Flashing(nanoff), .. board]));
        Assert.Contains("Add --image", await _bench.RefusalAsync(["--nanoff", nanoff.Program, .. board]));
        Assert.All(nanoff.Calls, call => Assert.Contains("--devicedetails", call));
    }

    [SkippableFact]
    public async Task A_board_does_not_keep_a_firmware_that_cannot_read_its_rooms()
    {
        StandInNanoff nanoff = new(_bench.Folder);
        string image = TestImages.Write(_bench.Folder.PathOf("old.bin")).Path;
        File.WriteAllText(Path.Join(nanoff.PlugIn("COM5"), "deployed"), image);
        _bench.Scenario = _bench.Folder.Write("rooms.json", """
            {"rooms": [{"name": "lab", "corners": [[0, 0], [4, 0], [4, 3]]}], "agents": [{"id": "a", "x": 3, "y": 1}]}
            """);

        Assert.Contains(
            "it runs nanoHqvp 0.1.0.0, which cannot read these settings. Add --image",
            await _bench.RefusalAsync("--nanoff", nanoff.Program, "--board", "a=COM5"));
        Assert.Contains("--devicedetails", Assert.Single(nanoff.Calls));
    }

    [SkippableFact]
    public async Task A_failed_file_fails_its_board_alone_and_settings_alone_leave_the_application()
    {
        StandInNanoff nanoff = new(_bench.Folder);
        Directory.Delete(Path.Join(nanoff.PlugIn("COM5"), "drive"));
        nanoff.PlugIn("COM6");
        TestImages.Write(Path.Join(EnterCheckout(), "artifacts", "nanoHqvp.bin"));

        CliResult result =
            await _bench.ProvisionAsync("--nanoff", nanoff.Program, "--board", "n1=COM5", "--board", "n2=COM6");

        Assert.Equal(1, result.ExitCode);
        Assert.Contains("nanoff exited with 0 but did not report success", result.Error);
        Assert.EndsWith("not provisioned: n1", result.Error.Trim());
        Assert.Equal("n2 on COM6: done; reset the board", result.Output.Trim());
        Assert.All(nanoff.Calls, call => Assert.StartsWith("--filedeployment", call));
    }

    [SkippableFact]
    public async Task The_printed_commands_do_in_a_shell_what_a_run_does()
    {
        StandInNanoff nanoff = new(_bench.Folder);
        nanoff.PlugIn("COM5", chip: Chips.C3);
        string image = TestImages.Write(_bench.Folder.PathOf("it's.bin")).Path;
        string[] arguments =
        [
            "--nanoff", nanoff.Program, "--board", "n1=COM5", "--image", image, "--target", "ESP32_C3",
            "--flash-baud", "115200",
        ];
        CliResult printed = await _bench.SucceedAsync([.. arguments, "--dry-run"]);
        Assert.Contains("No version of ESP32_C3 is known to fit", printed.Error);
        Assert.Empty(nanoff.Calls);

        using Process shell = Process.Start(new ProcessStartInfo("sh", ["-c", printed.Output])
        {
            RedirectStandardOutput = true,
            Environment = { ["DOTNET_ROLL_FORWARD"] = "Major" },
        });
        await shell.WaitForExitAsync();
        await _bench.SucceedAsync(arguments);

        Assert.Equal(10, nanoff.Calls.Length);
        Assert.Equal(nanoff.Calls[..5], nanoff.Calls[5..]);
        Assert.All(nanoff.Calls[..2], call => Assert.Contains("|--baud|115200", call));
    }

    // No port of that name exists, so nanoff stops before it would download anything.
    [SkippableFact]
    public async Task The_real_nanoff_takes_every_step_as_far_as_the_port()
    {
        string program = Environment.GetEnvironmentVariable("HQVP_NANOFF");
        Skip.If(string.IsNullOrEmpty(program), "Set HQVP_NANOFF to the path of nanoff.");
        string port = _bench.Folder.PathOf("no-port");
        BoardFiles files =
            BoardFiles.Write(new(_bench.Folder.PathOf("n1")), "n1", port, [.. "{}"u8], null);
        NanoffStep install = NanoffStep.InstallRuntime(port, "ESP32_REV0", "1.17.0.339", baud: 115200);
        FlashPlan plan = new(install, TestImages.Write(_bench.Folder.PathOf("app.bin")));
        Nanoff nanoff = await Nanoff.FindAsync(program, default);

        foreach (NanoffStep step in plan.StepsFor(files).Append(NanoffStep.AskChip(port, baud: 115200)))
        {
            NanoffResult result = await nanoff.RunAsync(step.Arguments, default);
            Assert.True(result.FoundNoBoard, result.ToString());
        }
    }

    private string[] Flashing(StandInNanoff nanoff) =>
        ["--nanoff", nanoff.Program, "--image", TestImages.Write(_bench.Folder.PathOf("app.bin")).Path];

    /// <summary>Runs hqvp from a subfolder of what looks like a checkout, and returns the checkout.</summary>
    private string EnterCheckout()
    {
        string checkout = _bench.Folder.PathOf("checkout");
        Directory.CreateDirectory(Path.Join(checkout, "artifacts"));
        _bench.CurrentFolder = Directory.CreateDirectory(Path.Join(checkout, "firmware")).FullName;
        File.WriteAllText(Path.Join(checkout, "firmware", "Firmware.nfproj"), "");
        File.WriteAllText(Path.Join(checkout, "firmware", "Sensor.cs"), "");
        return checkout;
    }
}
