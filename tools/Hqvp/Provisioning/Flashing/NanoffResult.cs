using System.Text.RegularExpressions;

namespace Hqvp.Cli.Provisioning.Flashing;

/// <summary>How a run of nanoff ended. Outside Windows the exit code is only the error number's last byte.</summary>
internal sealed record NanoffResult(int ExitCode, string Printed)
{
    /// <summary>Whether nothing answered, as while a board restarts. Nothing was changed on it.</summary>
    public bool FoundNoBoard => Error is "E2000" or "E2001" or "E4005" or "E6000"
        || (Error == "E2002" && Printed.Contains("Missing details from", StringComparison.Ordinal));

    /// <summary>What to do about the error. At minimal verbosity nanoff prints only its number.</summary>
    public string? Advice => Error switch
    {
        "E4005" or "E6000" or "E6002" =>
            "The port cannot be opened. Close other programs on it, and on Linux join the group dialout.",
        _ when FoundNoBoard =>
            "No nanoFramework runtime answers at that port. Press reset, which also wakes a sleeping board, and try "
            + "again. A new board needs --target auto.",
        "E4000" or "E4002" or "E4003" or "E4004" =>
            "The chip's bootloader stopped answering. Hold BOOT while nanoff connects, try another cable, or lower "
            + "the speed with --flash-baud 115200.",
        "E4001" => "The runtime does not support this size of flash; it needs 4 MB.",
        "E9005" =>
            "No runtime of that --target and --fwversion is published; try --fwversion latest. "
            + "The board was not erased.",
        "E9006" or "E9007" => "The runtime could not be downloaded. The board was not erased.",
        _ => null,
    };

    private string? Error => ExitCode == 0
        ? null
        : Regex.Matches(Printed, @"(?:^|Error |\.\.\.)(E\d{4})\b", RegexOptions.Multiline).LastOrDefault()
            ?.Groups[1].Value;

    /// <summary>Null if the step succeeded.</summary>
    public string? FindFault(NanoffStep step) =>
        ExitCode != 0 ? $"nanoff failed with {Error ?? $"exit code {ExitCode}"}"
        : step.Proofs.All(Printed.Contains) ? null
        : "nanoff exited with 0 but did not report success";
}
