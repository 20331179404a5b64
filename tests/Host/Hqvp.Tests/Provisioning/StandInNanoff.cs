namespace Hqvp.Cli.Tests.Provisioning;

/// <summary>A copy of nanoff.sh in a test's folder, with the boards that are plugged in.</summary>
internal sealed class StandInNanoff
{
    public const string FittingNative = """
          mscorlib v100.5.0.24, checksum 0x1549C856
          System.Math v100.0.5.5, checksum 0x9F9E2A7E
          System.Net v100.2.0.14, checksum 0x8EFB9944

        """;

    private readonly TempFolder _folder;

    public StandInNanoff(TempFolder folder, string version = "2.5.162")
    {
        Skip.If(OperatingSystem.IsWindows(), "The stand-in for nanoff is a shell script.");
        _folder = folder;
        string script = Checkout.PathOf("tests/Host/Hqvp.Tests/Provisioning/nanoff.sh");
        Program = folder.Write("nanoff", File.ReadAllText(script));
        folder.Write("version", version);
        folder.Write("calls", "");
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(Program, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        }
    }

    public string Program { get; }

    /// <summary>The arguments of each run but the version's, joined by |.</summary>
    public string[] Calls => [.. File.ReadAllLines(_folder.PathOf("calls"))
        .Select(call => call.Replace("|--suppressnanoffversioncheck|", ""))];

    /// <summary>Returns the board's folder. Its drive/ is I:\, and its file `deployed` names its image.</summary>
    /// <param name="runtime">Its target and version, or null for a new board.</param>
    /// <param name="native">What its runtime has, before or after an update.</param>
    /// <param name="slow">How many attempts miss its port after each restart.</param>
    /// <param name="chip">One of <see cref="Chips"/>; by default the classic one in revision 3.</param>
    public string PlugIn(
        string port,
        string runtime = "ESP32_REV3 1.17.0.339",
        string native = FittingNative,
        int slow = 0,
        string chip = null)
    {
        string board = _folder.PathOf($"board-{Path.GetFileName(port)}");
        Directory.CreateDirectory(Path.Join(board, "drive"));
        File.WriteAllText(Path.Join(board, "native"), native);
        File.WriteAllText(Path.Join(board, "chip"), chip ?? Chips.RevisionThree);
        File.WriteAllText(Path.Join(board, "slow"), $"{slow}\n");
        File.WriteAllText(Path.Join(board, "away"), "0\n");
        if (runtime is not null)
        {
            File.WriteAllText(Path.Join(board, "runtime"), $"{runtime}\n");
        }

        return board;
    }
}
