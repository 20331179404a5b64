using Hqvp.Cli.Provisioning;
using Hqvp.Cli.Provisioning.Flashing;
using Hqvp.Cli.Provisioning.Images;

namespace Hqvp.Cli.Tests.Provisioning;

/// <summary>One board's steps, against nanoff.sh.</summary>
public sealed class FlasherTests : IDisposable
{
    private const string Port = "COM5";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [InlineData("2.5.156")]
    [InlineData("3.0.0-preview.1")]
    public async Task A_nanoff_with_other_options_is_refused(string version)
    {
        StandInNanoff nanoff = new(_folder, version);

        await AssertFailsAsync(Nanoff.FindAsync(nanoff.Program, default), version[..5], "--version 2.5.162");
    }

    [Fact]
    public async Task A_missing_nanoff_says_how_to_install_it() => await AssertFailsAsync(
        Nanoff.FindAsync(_folder.PathOf("none"), default), "dotnet tool install -g nanoff", "--allow-roll-forward");

    [SkippableFact]
    public async Task The_stand_in_erases_a_board_and_then_fails_at_normal_verbosity()
    {
        StandInNanoff nanoff = new(_folder);
        string settings = Path.Join(nanoff.PlugIn(Port), "drive", "node.json");
        File.WriteAllText(settings, "{}");
        NanoffStep loud = new("update", ["--update", "--target", "ESP32_C3", "--serialport", Port, "--masserase"]);

        await AssertFailsAsync((await FlasherAsync(nanoff)).RunAsync(loud, default), "E4000");
        Assert.False(File.Exists(settings));
    }

    [SkippableFact]
    public async Task A_port_that_is_reappearing_is_waited_for()
    {
        StandInNanoff nanoff = new(_folder);
        nanoff.PlugIn(Port, runtime: null, slow: 1);

        BoardDetails board = await FlashAsync(nanoff, "ESP32_C3");

        Assert.Equal(("ESP32_C3", "1.17.0.999"), (board.Target, board.RuntimeVersion));
        Assert.Equal(["mscorlib", "System.Net", "nanoHqvp"], board.Loaded.Select(assembly => assembly.Name));
        Assert.Equal(6, nanoff.Calls.Length);
    }

    [SkippableFact]
    public async Task A_port_that_never_returns_is_given_up()
    {
        StandInNanoff nanoff = new(_folder);
        nanoff.PlugIn(Port, slow: 1000);
        Flasher flasher = new(await Nanoff.FindAsync(nanoff.Program, default), Port, "n1")
        {
            RestartPatience = TimeSpan.FromMilliseconds(100),
        };

        await AssertFailsAsync(flasher.DeployAsync(Image(), default), "E2001", "Press reset");
    }

    [SkippableFact]
    public async Task A_board_with_no_runtime_is_not_waited_for()
    {
        StandInNanoff nanoff = new(_folder);
        nanoff.PlugIn(Port, runtime: null);

        await AssertFailsAsync(FlashAsync(nanoff), "E2000", "A new board needs --target");
        Assert.Single(nanoff.Calls);
    }

    [SkippableFact]
    public async Task A_bare_error_number_is_explained()
    {
        StandInNanoff nanoff = new(_folder);
        await AssertFailsAsync(FlashAsync(nanoff, "ESP32_C3"), "E4005", "dialout");

        nanoff.PlugIn(Port);
        await AssertFailsAsync(FlashAsync(nanoff, "ESP32_C3", "0.0.0.0"), "E9005", "not erased");
    }

    [SkippableTheory]
    [InlineData("ESP32_REV3 1.17.0.200", "100.2.0.12", "with --target ESP32_REV3 --fwversion 1.17.0.339")]
    [InlineData("ESP32_REV3 1.17.0.339", "100.2.0.15", "--fwversion older than 1.17.0.339")]
    [InlineData("ESP32_C3 1.17.0.200", "100.2.0.12", "--fwversion newer than 1.17.0.200")]
    public async Task A_runtime_that_does_not_fit_is_named_with_what_to_try(string runtime, string has, string advice)
    {
        StandInNanoff nanoff = new(_folder);
        nanoff.PlugIn(Port, runtime, StandInNanoff.FittingNative.Replace("100.2.0.14", has).Replace("8EFB", "6DFA"));

        await AssertFailsAsync(
            FlashAsync(nanoff),
            $"System.Net needs native 100.2.0.14 (checksum 0x8EFB9944), and the board has {has} (0x6DFA9944)",
            advice);
    }

    [Fact]
    public void A_library_that_the_runtime_lacks_is_named()
    {
        DeploymentImage image = Image(TestImages.Assembly("Camera 1.0.0.0", 0xC0FFEE, false));
        string fault = RuntimeFit.FindFault(image, Details(image, "  nanoHqvp, 0.1.0.0"));

        Assert.Contains("Camera needs native (checksum 0x00C0FFEE), and the board has none", fault);
        Assert.Contains("another --target", fault);
    }

    [Fact]
    public void A_board_that_runs_something_else_is_noticed()
    {
        Assert.Null(RuntimeFit.FindFault(Image(), Details(Image(), "  nanoHqvp, 0.1.0.0")));
        Assert.Contains("not loaded nanoHqvp", RuntimeFit.FindFault(Image(), Details(Image(), "  Blink, 1.0.0.0")));
        Assert.Contains("not loaded nanoHqvp", RuntimeFit.FindFault(Image(), Details(Image(), "  nanoHqvp, 0.0.9.0")));
    }

    [Fact]
    public void The_default_runtime_holds_only_for_its_targets_and_the_pinned_packages()
    {
        Assert.Equal("1.17.0.339", RuntimeFit.BestVersion("ESP32_REV3", Image()));
        Assert.Equal("1.17.0.339", RuntimeFit.BestVersion("ESP32_REV0", Image()));
        Assert.Null(RuntimeFit.BestVersion("ESP32_C3", Image()));
        Assert.Null(RuntimeFit.BestVersion("ESP32_REV3", Image(TestImages.Assembly("System.Math 1.6.0.0", 1, false))));
    }

    // With Windows' line ends.
    private static BoardDetails Details(DeploymentImage image, string application) => BoardDetails.Parse(string.Join(
        "\r\n",
        [
            .. image.Assemblies.Where(one => !one.HasEntryPoint)
                .Select(one => $"  {one.Identity.Name}, {one.Identity.Version}"),
            application,
            .. StandInNanoff.FittingNative.Split('\n'),
        ]));

    private static async Task<Flasher> FlasherAsync(StandInNanoff nanoff) =>
        new(await Nanoff.FindAsync(nanoff.Program, default), Port, "n1");

    private static async Task AssertFailsAsync(Task task, params string[] words)
    {
        string message = (await Assert.ThrowsAsync<RunFailedException>(() => task)).Message;
        Assert.All(words, word => Assert.Contains(word, message));
    }

    private DeploymentImage Image(params byte[][] more) =>
        TestImages.Write(_folder.PathOf("app.bin"), [TestImages.Mscorlib, TestImages.Net, .. more, TestImages.App]);

    private async Task<BoardDetails> FlashAsync(StandInNanoff nanoff, string target = null, string version = null)
    {
        BoardFiles files = BoardFiles.Write(new PrivateFolder(_folder.PathOf("n1")), "n1", Port, [.. "{}"u8], null);
        NanoffStep install = target is null ? null : NanoffStep.InstallRuntime(Port, target, version, baud: null);
        return await new FlashPlan(install, Image()).RunAsync(await FlasherAsync(nanoff), files, default);
    }
}
