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
            await _bench.SucceedAsync("--nanoff", nanoff.Program, "--board", "n2=COM5", "--target", "ESP32_REV3");

        Assert.Equal(
            [
                "--update|--target|ESP32_REV3|--serialport|COM5|--masserase|--fwversion|1.17.0.339|--verbosity|m",
                $"--filedeployment|{_bench.Manifest("n2")}",
                $"--nanodevice|--deploy|--serialport|COM5|--image|{image}",
                "--nanodevice|--devicedetails|--serialport|COM5",
            ],
            nanoff.Calls);
        Assert.Equal(_bench.Deployed("n2"), File.ReadAllBytes(Path.Join(board, "drive", "node.json")));
        Assert.Equal("n2 on COM5: done", result.Output.Trim());
        Assert.Contains("nanoHqvp 0.1.0.0 runs on ESP32_REV3 1.17.0.339", result.Error);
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
        nanoff.PlugIn("COM5");
        string image = TestImages.Write(_bench.Folder.PathOf("it's.bin")).Path;
        string[] arguments =
            ["--nanoff", nanoff.Program, "--board", "n1=COM5", "--image", image, "--target", "ESP32_C3"];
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

        Assert.Equal(8, nanoff.Calls.Length);
        Assert.Equal(nanoff.Calls[..4], nanoff.Calls[4..]);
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
        FlashPlan plan = new("ESP32_REV3", "1.17.0.339", TestImages.Write(_bench.Folder.PathOf("app.bin")));
        Nanoff nanoff = await Nanoff.FindAsync(program, default);

        foreach (NanoffStep step in plan.StepsFor(files).Append(NanoffStep.AskChip(port)))
        {
            NanoffResult result = await nanoff.RunAsync(step.Arguments, default);
            Assert.True(result.FoundNoBoard, result.ToString());
        }
    }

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
