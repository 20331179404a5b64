using Hqvp.Cli.Provisioning.Images;

namespace Hqvp.Cli.Provisioning.Flashing;

/// <summary>
/// Which runtime an image needs. A board drops each library whose native checksum differs from the runtime's, and then
/// runs nothing, without a word on its console.
/// </summary>
internal static class RuntimeFit
{
    private const string BestNightly = "1.17.0.339";

    // An assembly holds only its checksum. These are nf-interpreter's versions for them, at commit a3e8139.
    private static readonly NativeAssembly[] PinnedPackages =
    [
        new("mscorlib", new(100, 5, 0, 24), 0x1549C856),
        new("nanoFramework.Hardware.Esp32", new(100, 0, 10, 0), 0x6A20A689),
        new("nanoFramework.Runtime.Events", new(100, 0, 8, 0), 0x0EAB00C9),
        new("nanoFramework.Runtime.Native", new(100, 0, 10, 0), 0x0EAE898B),
        new("nanoFramework.System.Collections", new(100, 0, 2, 0), 0x40DC251F),
        new("nanoFramework.System.Text", new(100, 0, 0, 1), 0x8E6EB73D),
        new("System.Device.Adc", new(100, 0, 0, 0), 0xE5B80F0B),
        new("System.Device.I2c", new(100, 0, 0, 2), 0xFA806D33),
        new("System.Device.Wifi", new(100, 0, 6, 6), 0xEE721CDA),
        new("System.IO.FileSystem", new(1, 1, 0, 4), 0x1777E2FE),
        new("System.Math", new(100, 0, 5, 5), 0x9F9E2A7E),
        new("System.Net", new(100, 2, 0, 14), 0x8EFB9944),
    ];

    // One nightly job builds these under one number, so the evidence for ESP32_REV3 holds for all of them. Other
    // targets are numbered apart. docs/internals/flashing.md has the evidence.
    private static readonly string[] NightlyTargets =
        ["ESP32_REV0", "ESP32_REV3", "ESP32_PSRAM_REV3", "ESP32_PSRAM_XTAL26_REV0", "ESP32_PICO", "ESP32_C3_BETA"];

    /// <summary>The runtime version that is likeliest to fit, or null if none is known.</summary>
    public static string? BestVersion(string target, DeploymentImage image) =>
        NightlyTargets.Contains(target) && !image.Assemblies.Any(IsOtherThanPinned) ? BestNightly : null;

    /// <summary>Null if the board has loaded the whole image; otherwise why not, and what to try.</summary>
    public static string? FindFault(DeploymentImage image, BoardDetails board)
    {
        ImageAssembly[] named = [.. image.Assemblies.Where(assembly => assembly.Identity.HasKnownName)];
        (ImageAssembly Needed, NativeAssembly? Present)[] misfits = [.. named
            .Select(needed => (needed, present: board.Native.FirstOrDefault(one => one.Name == needed.Identity.Name)))
            .Where(pair => pair.needed.NativeChecksum != (pair.present?.Checksum ?? 0))];
        if (misfits.Length > 0)
        {
            return string.Join(Environment.NewLine, [
                $"the runtime {board.Target} {board.RuntimeVersion} does not fit the image:",
                .. misfits.Select(misfit => $"  {Describe(misfit.Needed, misfit.Present)}"),
                Advise(image, board, misfits),
            ]);
        }

        string[] absent = [.. named.Select(assembly => assembly.Identity).Except(board.Loaded).Select(one => one.Name)];
        return absent.Length == 0 ? null
            : $"the board has not loaded {string.Join(", ", absent)}, though its runtime fits. "
                + $"Erase it and start again: add --target {board.Target}.";
    }

    private static bool IsOtherThanPinned(ImageAssembly assembly) =>
        PinnedPackages.Any(pinned => pinned.Name == assembly.Identity.Name) && NativeVersionOf(assembly) is null;

    private static Version? NativeVersionOf(ImageAssembly assembly) => PinnedPackages.FirstOrDefault(
        pinned => pinned.Name == assembly.Identity.Name && pinned.Checksum == assembly.NativeChecksum)?.Version;

    private static string Describe(ImageAssembly needed, NativeAssembly? present)
    {
        string version = NativeVersionOf(needed) is { } known ? $"{known} " : "";
        return $"{needed.Identity.Name} needs native {version}(checksum 0x{needed.NativeChecksum:X8}), and the board "
            + (present is null ? "has none" : $"has {present.Version} (0x{present.Checksum:X8})");
    }

    private static string Advise(
        DeploymentImage image, BoardDetails board, (ImageAssembly Needed, NativeAssembly? Present)[] misfits)
    {
        if (misfits.All(misfit => misfit.Present is null))
        {
            return $"{board.Target} is built without that: choose another --target, or leave the library out.";
        }

        if (BestVersion(board.Target, image) is { } best && best != board.RuntimeVersion)
        {
            return $"Provision again with --target {board.Target} --fwversion {best}.";
        }

        int[] leads = [.. misfits
            .Where(misfit => misfit.Present is not null && NativeVersionOf(misfit.Needed) is not null)
            .Select(misfit => misfit.Present!.Version.CompareTo(NativeVersionOf(misfit.Needed))).Distinct()];
        string which = leads switch { [> 0] => "older than", [< 0] => "newer than", _ => "other than" };
        string dates = image.Assemblies.Any(IsOtherThanPinned) ? "" : " Builds of 10 to 24 July 2026 fit.";
        return $"No fitting runtime version is known for {board.Target}. Try --target {board.Target} with a "
            + $"--fwversion {which} {board.RuntimeVersion}.{dates}";
    }
}
