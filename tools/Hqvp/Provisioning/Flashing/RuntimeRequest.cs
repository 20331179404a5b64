using Hqvp.Cli.Provisioning.Images;

namespace Hqvp.Cli.Provisioning.Flashing;

/// <summary>The runtime that the user asks for, before any chip has been seen.</summary>
/// <param name="Target">Null chooses by the chip.</param>
/// <param name="Version">Null chooses the likeliest to fit the image.</param>
/// <param name="Baud">The speed of flashing, or null for nanoff's.</param>
internal sealed record RuntimeRequest(Target? Target, string? Version, int? Baud)
{
    public const string Auto = "auto";
    public const string Newest = "latest";

    private readonly HashSet<string> _explained = [];

    /// <summary>The target for a board, with what the user should know about it.</summary>
    /// <param name="label">Names the board.</param>
    /// <exception cref="BadInputException">The runtime does not fit the chip.</exception>
    public Target Choose(ChipDetails chip, string label)
    {
        Target? best = Target.For(chip);
        Target target = Target ?? best ?? throw new BadInputException(
            $"{label}: no runtime is known to fit an {chip}. The firmware is made for the ESP32, S3, C3 and C6, with "
            + "4 MB of flash. Nothing was erased. --target NAME tries a runtime that you know.");
        if (target.FindMisfit(chip) is { } misfit)
        {
            throw new BadInputException(
                $"{label}: {target.Name} does not fit an {chip.Description}: {misfit}. Nothing was erased."
                + (best is null ? "" : $" Give --target {Auto}, which chooses {best.Name}."));
        }

        Console.Error.WriteLine($"{label}: {chip.Description} gets {target.Name}");
        foreach (string note in target.NotesOn(chip))
        {
            Console.Error.WriteLine($"{label}: note: {note}");
        }

        return target;
    }

    /// <summary>The step that erases the board. Says once for each target on what a default version rests.</summary>
    /// <param name="target">Null leaves a blank for the user to fill in.</param>
    public NanoffStep Install(string port, Target? target, DeploymentImage image)
    {
        string name = target?.Name ?? NanoffStep.UnknownTarget;
        string? version = Version is null ? RuntimeFit.BestVersion(name, image) : Version == Newest ? null : Version;
        if (Version is null && target is not null && _explained.Add(name))
        {
            Console.Error.WriteLine(version is null
                ? $"No version of {name} is known to fit this image. The newest is installed, and its fit checked."
                : $"{name} {version} is the runtime likeliest to fit this image; --fwversion chooses another.");
        }

        return NanoffStep.InstallRuntime(port, name, version, Baud);
    }
}
