using System.Text.RegularExpressions;

namespace Hqvp.Cli.Provisioning;

/// <summary>One run of nanoff, and what its output must hold, since its exit code can be 0 after a failure.</summary>
internal sealed partial record NanoffStep(string Purpose, string[] Arguments, params string[] Proofs)
{
    public const string UnknownPort = "PORT";

    /// <summary>The steps for one board; a null target or image leaves out the runtime or the application.</summary>
    public static IEnumerable<NanoffStep> For(BoardFiles board, string? target, string? runtimeVersion, string? image)
    {
        string[] port = ["--serialport", board.Port ?? UnknownPort];
        if (target is not null)
        {
            string[] version = runtimeVersion is null ? [] : ["--fwversion", runtimeVersion];
            yield return new(
                "erase the board and install the runtime",
                ["--update", "--target", target, .. port, "--masserase", .. version]);
        }

        yield return new(
            "write the settings",
            ["--filedeployment", board.Manifest, .. board.Port is null ? port : []],
            [.. board.Files.Select(file => $" to {file.DestinationFilePath}...OK")]);

        // Last, because it reboots the board. --nanodevice asks the board where the application belongs; with
        // --target, nanoff assumes an address that is wrong on the classic ESP32 and reports success.
        if (image is not null)
        {
            yield return new(
                "deploy the application",
                ["--nanodevice", "--deploy", .. port, "--image", image],
                "Deploying managed application...OK");
        }
    }

    /// <summary>The command as it would be typed in this system's shell.</summary>
    public string ToCommandLine(string program) => string.Join(' ', Arguments.Prepend(program).Select(QuoteForShell));

    private static string QuoteForShell(string word) =>
        OperatingSystem.IsWindows() ? (PlainWord().IsMatch(word.Replace('\\', '/')) ? word : $"\"{word}\"")
        : PlainWord().IsMatch(word) ? word
        : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    [GeneratedRegex(@"^[\w./:-]+\z")]
    private static partial Regex PlainWord();
}
