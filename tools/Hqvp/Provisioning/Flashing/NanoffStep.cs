using System.Text.RegularExpressions;

namespace Hqvp.Cli.Provisioning.Flashing;

/// <summary>One run of nanoff, and what its output must hold, since its exit code can be 0 after a failure.</summary>
internal sealed partial record NanoffStep(string Purpose, string[] Arguments, params string[] Proofs)
{
    public const string UnknownPort = "PORT";
    public const string UnknownTarget = "TARGET";

    // Otherwise every run first asks GitHub for a newer nanoff, and recommends one that we cannot use.
    private const string NoUpdateCheck = "--suppressnanoffversioncheck";

    /// <summary>Whether the board restarts afterwards, and with native USB takes its port away for a while.</summary>
    public bool Restarts { get; private init; }

    // At normal verbosity nanoff moves the cursor after flashing, which throws when its output is redirected.
    public static NanoffStep InstallRuntime(string port, string target, string? version, int? baud) => new(
        "erase the board and install the runtime",
        [
            "--update", "--target", target, "--serialport", port, "--masserase",
            .. version is null ? [] : (string[])["--fwversion", version], .. Speed(baud),
            "--verbosity", "m", NoUpdateCheck,
        ])
    { Restarts = true };

    public static NanoffStep WriteFiles(BoardFiles board) => new(
        "write the settings",
        [
            "--filedeployment", board.Manifest,
            .. board.Port is null ? (string[])["--serialport", UnknownPort] : [], NoUpdateCheck,
        ],
        [.. board.Files.Select(file => $" to {file.DestinationFilePath}...OK")]);

    // --nanodevice asks the board where the application belongs. With --target, nanoff assumes an address that is wrong
    // on the classic ESP32, and reports success.
    public static NanoffStep Deploy(string port, string image) => new(
        "deploy the application",
        ["--nanodevice", "--deploy", "--serialport", port, "--image", image, NoUpdateCheck],
        "Deploying managed application...OK")
    { Restarts = true };

    public static NanoffStep AskRuntime(string port) => new(
        "ask the board what it runs",
        ["--nanodevice", "--devicedetails", "--serialport", port, NoUpdateCheck],
        BoardDetails.NativeHeading);

    // It changes nothing on the board, as --checkpsram would.
    public static NanoffStep AskChip(string port, int? baud) => new(
        "identify the chip",
        ["--platform", "esp32", "--devicedetails", "--serialport", port, .. Speed(baud), NoUpdateCheck],
        ChipDetails.Heading)
    { Restarts = true };

    /// <summary>The command as it would be typed in this system's shell.</summary>
    public string ToCommandLine(string program) => string.Join(' ', Arguments.Prepend(program).Select(QuoteForShell));

    private static string[] Speed(int? baud) => baud is null ? [] : ["--baud", $"{baud}"];

    private static string QuoteForShell(string word) =>
        OperatingSystem.IsWindows() ? (PlainWord().IsMatch(word.Replace('\\', '/')) ? word : $"\"{word}\"")
        : PlainWord().IsMatch(word) ? word
        : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    [GeneratedRegex(@"^[\w./:-]+\z")]
    private static partial Regex PlainWord();
}
