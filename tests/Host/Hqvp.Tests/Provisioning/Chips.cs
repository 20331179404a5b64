namespace Hqvp.Cli.Tests.Provisioning;

/// <summary>What <c>nanoff --platform esp32 --devicedetails</c> prints, as its source at 2.5.162 words it.</summary>
internal static class Chips
{
    public const string DualCore = "Wi-Fi, BT, Dual Core + LP Core, 240MHz";

    public static string RevisionThree { get; } = Classic("ESP32-D0WD-V3 (revision v3.1)");

    public static string RevisionOne { get; } = Classic("ESP32-D0WDQ6 (revision v1.0)");

    public static string C3 { get; } = Other("ESP32-C3", "0.4");

    public static string C6 { get; } = Other("ESP32-C6", "0.1");

    public static string Classic(string part, string features = DualCore, int crystal = 40, int flash = 4) =>
        Print($"ESP32 ({part})", features, "undetermined", crystal, flash);

    public static string Other(string series, string revision, string psram = "not available") =>
        Print($"{series} ({series} (QFN32) (revision v{revision}))", "Wi-Fi, Single Core, 160MHz", psram, 40, 4);

    private static string Print(string chip, string features, string psram, int crystal, int flash) => $"""
        Reading details from chip...OK

        Connected to:
        {chip}
        Features {features}
        Flash size {flash}MB unknown from  (manufacturer 0x5E device 0x4016)
        PSRAM: {psram}
        Crystal {crystal}MHz
        MAC 00:00:5E:00:53:01

        """;
}
