using System.Text.RegularExpressions;

namespace Hqvp.Cli.Provisioning.Wiring;

/// <summary>A series of ESP32, and what its GPIO pins are good for.</summary>
/// <param name="Name">As nanoff prints it.</param>
internal sealed record Chip(string Name)
{
    private const string Absent = "does not exist";
    private const string Flash = "is wired to the flash";
    private const string Usb = "is the USB port";
    private const string Serial = "is the serial port";

    public static Chip Classic { get; } = new("ESP32")
    {
        UsualI2c = (21, 22),
        AdcPins = (32, 39),
        Objection = pin => pin switch
        {
            20 or 24 or (>= 28 and <= 31) or > 39 => Absent,
            >= 6 and <= 11 => Flash,
            1 or 3 => Serial,
            12 => "sets the flash's voltage, and a pull-up on it keeps the board from starting",
            >= 34 => "is an input only",
            _ => null,
        },
    };

    public static Chip S3 { get; } = new("ESP32-S3")
    {
        UsualI2c = (8, 9),
        AdcPins = (1, 10),
        Objection = pin => pin switch
        {
            (>= 22 and <= 25) or > 48 => Absent,
            >= 26 and <= 32 => Flash,
            19 or 20 => Usb,
            43 or 44 => Serial,
            _ => null,
        },
    };

    public static Chip C3 { get; } = new("ESP32-C3")
    {
        UsualI2c = (8, 9),
        I2cControllers = 1,
        AdcPins = (0, 4),
        Objection = pin => pin switch
        {
            > 21 => Absent,
            >= 11 and <= 17 => Flash,
            18 or 19 => Usb,
            20 or 21 => Serial,
            _ => null,
        },
    };

    public static Chip C6 { get; } = new("ESP32-C6")
    {
        UsualI2c = (23, 22),
        I2cControllers = 1,
        AdcPins = (0, 6),
        Objection = pin => pin switch
        {
            > 30 => Absent,
            >= 24 => Flash,
            12 or 13 => Usb,
            16 or 17 => Serial,
            _ => null,
        },
    };

    public static IReadOnlyList<Chip> Known { get; } = [Classic, S3, C3, C6];

    /// <summary>The pins that development boards label SDA and SCL; null for a series that is not known here.</summary>
    public (int Sda, int Scl)? UsualI2c { get; private init; }

    public int I2cControllers { get; private init; } = 2;

    /// <summary>Those of ADC1. ADC2 does not work beside Wi-Fi.</summary>
    public (int First, int Last) AdcPins { get; private init; } = (0, int.MaxValue);

    /// <summary>Why a pin cannot carry I²C, or null if it can.</summary>
    public Func<int, string?> Objection { get; private init; } = _ => null;

    /// <summary>Any pin passes on a series that is not known here.</summary>
    public static Chip Named(string name) => Known.FirstOrDefault(chip => chip.Name == name) ?? new(name);

    /// <summary>Whether a user means this chip by a name such as esp32-s3, ESP32_S3 or s3.</summary>
    public bool IsCalled(string name) => Regex.IsMatch(
        name, $"^{Name.Replace("ESP32-", "(ESP32[-_]?)?", StringComparison.Ordinal)}$", RegexOptions.IgnoreCase);

    /// <summary>The same chip with some pins taken by its module or its runtime.</summary>
    public Chip Without(int[] pins, string reason) =>
        this with { Objection = pin => pins.Contains(pin) ? reason : Objection(pin) };
}
