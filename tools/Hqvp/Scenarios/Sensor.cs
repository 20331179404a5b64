using System.Collections.ObjectModel;

namespace Hqvp.Cli.Scenarios;

/// <summary>An entry of an agent's "sensors": a chip on its board, or a topic on the broker.</summary>
/// <param name="Type">In lower case.</param>
internal sealed record Sensor(string Type)
{
    public const string Mqtt = "mqtt";
    public const string Adc = "adc";

    public int? Sda { get; init; }

    public int? Scl { get; init; }

    public int? Address { get; init; }

    public int? Pin { get; init; }

    /// <summary>The reading's name. Never null for the type mqtt.</summary>
    public string? Name { get; init; }

    public string? Unit { get; init; }

    /// <summary>Added to the value, after any calibration or scale.</summary>
    public double? Offset { get; init; }

    public double? Scale { get; init; }

    /// <summary>Raw values and what they stand for, in the file's order.</summary>
    public IReadOnlyList<(double Raw, double Value)> Calibration { get; init; } = [];

    /// <summary>New names for a chip's readings. A null leaves the reading out.</summary>
    public IReadOnlyDictionary<string, string?> Names { get; init; } = ReadOnlyDictionary<string, string?>.Empty;

    /// <summary>What is added to each of a chip's readings.</summary>
    public IReadOnlyDictionary<string, double> Offsets { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    public string? Topic { get; init; }

    /// <summary>A path with dots into a JSON payload; null if the payload is a bare number.</summary>
    public string? Key { get; init; }

    /// <summary>The seconds for which a value holds.</summary>
    public double? Lifetime { get; init; }

    /// <summary>The topic on which the device is said to be online or offline.</summary>
    public string? Availability { get; init; }
}
