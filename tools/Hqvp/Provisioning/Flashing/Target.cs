using System.Text.RegularExpressions;
using Hqvp.Cli.Provisioning.Wiring;

namespace Hqvp.Cli.Provisioning.Flashing;

/// <summary>
/// A build of nanoFramework's runtime, and what it asks of a chip. nanoff checks none of this: it erases the board,
/// installs whatever is named, and reports success. The facts are from nf-interpreter's configurations at a3e8139.
/// </summary>
/// <param name="Series">Null for a name that is not known here and does not tell.</param>
internal sealed record Target(string Name, string? Series)
{
    private const string Classic = "ESP32";
    private const int LeastFlashMegabytes = 4;

    private static readonly Version Three = new(3, 0);

    // Each series in the order of preference: 240 MHz before 160, and the ordinary before the special.
    private static readonly Target[] General =
    [
        new("ESP32_REV0", Classic) { Mhz = 240 },
        new("ESP32_PSRAM_REV3", Classic) { Mhz = 240, LeastRevision = Three, UsesPsram = true },
        new("ESP32_REV3", Classic) { Mhz = 160, LeastRevision = Three },
        new("ESP32_PSRAM_REV0", Classic) { Mhz = 160, UsesPsram = true },
        new("ESP32_PSRAM_XTAL26_REV0", Classic) { Mhz = 160, UsesPsram = true, Needs26MhzCrystal = true },
        new("ESP32_PICO", Classic) { Mhz = 240, LeastRevision = new(1, 0) },
        new("ESP32_S3_QUAD", "ESP32-S3") { UsesPsram = true },
        new("ESP32_S3_OCTAL", "ESP32-S3") { UsesPsram = true },
        new("ESP32_C3", "ESP32-C3") { LeastRevision = new(0, 3) },
        new("ESP32_C3_BETA", "ESP32-C3") { LeastRevision = new(0, 2) },
        new("ESP32_C6_THREAD", "ESP32-C6"),
    ];

    // Makers' boards whose runtime's name does not tell the revision that it needs.
    private static readonly string[] RevisionThreeBoards =
        ["M5Core2", "LilygoTWatch2021", "ESP32_OLIMEX_WROVER", "ESP32_ETHERNET_KIT_1.2"];

    public bool UsesPsram { get; private init; }

    /// <summary>The chip, less the pins that this runtime takes; null if the name does not tell.</summary>
    public Chip? Chip => Name switch
    {
        "ESP32_S3_OCTAL" => Chip.S3.Without([33, 34, 35, 36, 37], $"{Name} takes for PSRAM"),
        "ESP32_PICO" => Chip.Classic.Without([16, 17], "is wired to the PICO's flash"),
        _ when UsesPsram && Series == Classic => Chip.Classic.Without([16, 17], $"{Name} takes for PSRAM"),
        _ => Series is null ? null : Chip.Named(Series),
    };

    private int? Mhz { get; init; }

    private Version LeastRevision { get; init; } = new(0, 0);

    private bool Needs26MhzCrystal { get; init; }

    public static Target Named(string name)
    {
        if (General.FirstOrDefault(one => one.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } general)
        {
            return general;
        }

        bool Matches(string pattern) => Regex.IsMatch(name, pattern, RegexOptions.IgnoreCase);
        Match series = Regex.Match(name.ToUpperInvariant(), @"(?:ESP32|^ATOM|_)(S[23]|C\d+|H2|P4)(?:_|$)");
        bool isClassic = Matches("^(ESP32_|ESP_WROVER|M5Core|M5Stack|M5StickC|LilygoTWatch)");
        return new(name, series.Success ? $"ESP32-{series.Groups[1]}" : isClassic ? Classic : null)
        {
            // What a C3's runtime calls revision 3, its bootloader calls v0.3.
            LeastRevision = Matches("REV3") ? series.Success ? new(0, 3) : Three
                : RevisionThreeBoards.Contains(name, StringComparer.OrdinalIgnoreCase) ? Three
                : new(0, 0),
            UsesPsram = Matches("PSRAM|WROVER|M5Core2|BLE_REV3"),
        };
    }

    /// <summary>The best runtime that fits the chip, or null if none is known to.</summary>
    public static Target? For(ChipDetails chip) => General
        .Where(target => target.FindMisfit(chip) is null)
        .OrderByDescending(target => target.Name switch
        {
            "ESP32_PICO" => chip.Description.Contains("PICO", StringComparison.Ordinal) && !chip.HasPsram,
            "ESP32_S3_QUAD" or "ESP32_S3_OCTAL" => target.UsesPsramOf(chip),
            _ => chip.HasPsram && target.UsesPsram,
        })
        .FirstOrDefault();

    public Chip ChipOf(ChipDetails details) => Chip ?? Chip.Named(details.Series);

    /// <summary>Why the runtime would not run the firmware on the chip, or null.</summary>
    public string? FindMisfit(ChipDetails chip) =>
        Series is not null && Series != chip.Series ? $"it is built for the {Series}"
        : chip.Revision < LeastRevision ? $"it needs revision v{LeastRevision} or later"
        : chip.FlashMegabytes < LeastFlashMegabytes
            ? $"the firmware needs {LeastFlashMegabytes} MB of flash, and the board has {chip.FlashMegabytes}"
        : chip.Series == "ESP32-H2" ? "the chip has no Wi-Fi"
        : chip.Series != Classic ? null
        : chip.Features.Contains("Single Core", StringComparison.Ordinal) ? "it needs two cores, and the chip has one"
        : chip.IsRatedFor160Mhz && Mhz > 160 ? $"it runs at {Mhz} MHz, and the chip is rated for 160"
        : Mhz is not null && Needs26MhzCrystal != chip.Has26MhzCrystal
            ? $"it needs a crystal of {(Needs26MhzCrystal ? 26 : 40)} MHz"
        : null;

    /// <summary>What the user should know about a runtime that fits: speed or memory that it leaves unused.</summary>
    public IEnumerable<string> NotesOn(ChipDetails chip)
    {
        Target? best = For(chip);
        if (Series is null)
        {
            yield return $"nothing is known of {Name}, so its fit to the chip is not checked";
        }
        else if (chip.HasPsram && !UsesPsramOf(chip) && best is not null && best.UsesPsramOf(chip))
        {
            yield return $"{Name} leaves the chip's PSRAM unused; --target {best.Name} uses it";
        }
        else if (chip.MayHavePsram && !UsesPsram && For(chip with { Psram = "4MB" }) is { UsesPsram: true } other)
        {
            yield return $"{Name} uses no PSRAM, and nanoff cannot see whether the board has any. "
                + $"If its module says WROVER, give --target {other.Name}";
        }

        if (Mhz < best?.Mhz && UsesPsram == best.UsesPsram)
        {
            yield return $"{Name} runs at {Mhz} MHz; --target {best.Name} fits too and runs at {best.Mhz}";
        }

        if (Name == "ESP32_PICO")
        {
            yield return "its console runs at 115200 baud, so give --baud 115200 to console and selftest";
        }
    }

    // An S3's PSRAM has eight lines from 8 MB on, and four below that.
    private bool UsesPsramOf(ChipDetails chip) => Name.StartsWith("ESP32_S3_", StringComparison.Ordinal)
        ? Name == (chip.Psram is "8MB" or "16MB" ? "ESP32_S3_OCTAL" : "ESP32_S3_QUAD")
        : UsesPsram;
}
