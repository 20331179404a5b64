using Hqvp.Cli.Provisioning.Flashing;

namespace Hqvp.Cli.Tests.Provisioning;

public sealed class TargetTests
{
    private const string V3 = "ESP32-D0WD-V3 (revision v3.0)", V1 = "ESP32-D0WD (revision v1.0)";
    private const string Slow = "Wi-Fi, BT, Dual Core + LP Core, 160MHz";

    private static readonly string WithPsram =
        Chips.Classic("ESP32-D0WDR2-V3 (revision v3.1)", $"{Chips.DualCore}, Embedded PSRAM");

    public static TheoryData<string, string> Choices => new()
    {
        { Chips.RevisionThree, "ESP32_REV0" },
        { Chips.RevisionOne.ReplaceLineEndings("\r\n"), "ESP32_REV0" },
        { WithPsram, "ESP32_PSRAM_REV3" },
        { Chips.RevisionOne.Replace("undetermined", "4MB"), "ESP32_PSRAM_REV0" },
        { Chips.Classic(V3, Slow), "ESP32_REV3" },
        { Chips.Classic(V1, Slow), "ESP32_PSRAM_REV0" },
        { Chips.Classic(V1, crystal: 26), "ESP32_PSRAM_XTAL26_REV0" },
        { Chips.Classic("ESP32-PICO-D4 (revision v1.0)"), "ESP32_PICO" },
        { Chips.C3, "ESP32_C3" },
        { Chips.Other("ESP32-C3", "1.1"), "ESP32_C3" },
        { Chips.Other("ESP32-C3", "0.2"), "ESP32_C3_BETA" },
        { Chips.C6, "ESP32_C6_THREAD" },
        { Chips.Other("ESP32-S3", "0.2", psram: "undetermined"), "ESP32_S3_QUAD" },
        { Chips.Other("ESP32-S3", "0.2", psram: "2MB"), "ESP32_S3_QUAD" },
        { Chips.Other("ESP32-S3", "0.2", psram: "8MB"), "ESP32_S3_OCTAL" },
    };

    public static TheoryData<string, string, string> Misfits => new()
    {
        { Chips.RevisionOne, "esp32_psram_rev3", "needs revision v3.0" },
        { Chips.RevisionOne, "ESP32_BLE_REV3", "needs revision v3.0" },
        { Chips.RevisionOne, "M5Core2", "needs revision v3.0" },
        { Chips.RevisionThree, "ESP32_S3_OCTAL", "built for the ESP32-S3" },
        { Chips.RevisionThree, "XIAO_ESP32C3", "built for the ESP32-C3" },
        { Chips.RevisionOne, "esp32_ble_rev3", "needs revision v3.0" },
        { Chips.Other("ESP32-C3", "0.2"), "ESP32_C3_REV3", "needs revision v0.3" },
        { Chips.RevisionThree, "AtomS3", "built for the ESP32-S3" },
        { Chips.RevisionThree, "ESP32_PSRAM_XTAL26_REV0", "crystal of 26 MHz" },
        { Chips.C6, "ESP32_C61", "built for the ESP32-C61" },
        { Chips.C6, "ESP32_REV0", "built for the ESP32. Nothing was erased. Give --target auto" },
        { Chips.Classic(V3, Slow), "ESP32_REV0", "rated for 160" },
        { Chips.Classic(V3, flash: 2), "ESP32_REV0", "needs 4 MB of flash, and the board has 2" },
        { Chips.Classic(V3, "Wi-Fi, BT, Single Core + LP Core"), "ESP32_REV3", "two cores" },
        { Chips.Other("ESP32-H2", "0.1"), "ESP32_H2_THREAD", "no Wi-Fi" },
        { Chips.Other("ESP32-S2", "1.0"), null, "no runtime is known to fit an ESP32-S2" },
    };

    public static TheoryData<string, string, string> Notes => new()
    {
        { Chips.RevisionOne, "ESP32_REV0", "If its module says WROVER, give --target ESP32_PSRAM_REV0" },
        { Chips.RevisionThree, "ESP32_REV3", "--target ESP32_REV0 fits too and runs at 240" },
        { WithPsram, "ESP32_REV0", "leaves the chip's PSRAM unused; --target ESP32_PSRAM_REV3 uses it" },
        { Chips.Other("ESP32-S3", "0.2", psram: "8MB"), "ESP32_S3_QUAD", "--target ESP32_S3_OCTAL uses it" },
        { Chips.C3, "MyBoard", "is not checked" },
    };

    [Theory]
    [MemberData(nameof(Choices))]
    public void The_fastest_runtime_that_fits_and_uses_known_psram_is_chosen(string chip, string target) =>
        Assert.Equal(target, Target.For(ChipDetails.Parse(chip)).Name);

    [Theory]
    [MemberData(nameof(Misfits))]
    public void A_runtime_that_would_not_start_is_refused_with_the_cause(string chip, string target, string words)
    {
        RuntimeRequest request = new(target is null ? null : Target.Named(target), null, null);

        Assert.Contains(
            words, Assert.Throws<BadInputException>(() => request.Choose(ChipDetails.Parse(chip), "n1")).Message);
    }

    [Theory]
    [MemberData(nameof(Notes))]
    public void Speed_or_memory_is_not_lost_in_silence(string chip, string target, string words) =>
        Assert.Contains(words, string.Join('\n', Target.Named(target).NotesOn(ChipDetails.Parse(chip))));

    [Fact]
    public void A_runtime_that_uses_all_of_the_chip_needs_no_note()
    {
        Assert.Empty(Target.Named("ESP32_PSRAM_REV3").NotesOn(ChipDetails.Parse(Chips.RevisionThree)));
        Assert.Empty(Target.Named("ESP32_C3").NotesOn(ChipDetails.Parse(Chips.C3)));
    }
}
