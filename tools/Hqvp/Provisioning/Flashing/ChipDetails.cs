using System.Globalization;
using System.Text.RegularExpressions;

namespace Hqvp.Cli.Provisioning.Flashing;

/// <summary>What a chip's bootloader says of it. The MAC address is left out.</summary>
/// <param name="Series">Such as ESP32 or ESP32-C3.</param>
/// <param name="Description">The series with the part's name and revision.</param>
internal sealed record ChipDetails(string Series, string Description, Version Revision)
{
    public const string Heading = "Connected to:";

    public string Features { get; init; } = "";

    /// <summary>Null if nanoff did not say.</summary>
    public int? FlashMegabytes { get; init; }

    public bool Has26MhzCrystal { get; init; }

    /// <summary>As nanoff words it: a size, "not available" or "undetermined".</summary>
    public string Psram { get; init; } = "undetermined";

    /// <summary>Only PSRAM inside the chip's package is seen, so not a WROVER's.</summary>
    public bool HasPsram =>
        char.IsAsciiDigit(Psram[0]) || Features.Contains("Embedded PSRAM", StringComparison.Ordinal);

    public bool MayHavePsram => HasPsram || Psram == "undetermined";

    public bool IsRatedFor160Mhz => Features.Contains("160MHz", StringComparison.Ordinal);

    /// <summary>Reads the output of <c>nanoff --platform esp32 --devicedetails</c>.</summary>
    public static ChipDetails Parse(string printed)
    {
        string? Find(string pattern) =>
            Regex.Match(printed.ReplaceLineEndings("\n"), pattern, RegexOptions.Multiline) is { Success: true } match
                ? match.Groups[1].Value.Trim()
                : null;

        string description = Find($@"^{Heading}\s+(\S.*)")
            ?? throw new RunFailedException($"nanoff did not name the chip:{Environment.NewLine}{printed}");
        return new(description.Split(' ')[0], description, new(Find(@"revision v(\d{1,4}\.\d{1,4})") ?? "0.0"))
        {
            Features = Find("^Features (.*)") ?? "",
            FlashMegabytes = Find(@"^Flash size (\d{1,4})MB") is { } size
                ? int.Parse(size, CultureInfo.InvariantCulture)
                : null,
            Has26MhzCrystal = Find("^Crystal (26)") is not null,
            Psram = Find(@"^PSRAM: (\S.*)") ?? "undetermined",
        };
    }

    public override string ToString() =>
        $"{Description}{(FlashMegabytes is { } size ? $"; Flash size {size}MB" : "")}; PSRAM: {Psram}";
}
