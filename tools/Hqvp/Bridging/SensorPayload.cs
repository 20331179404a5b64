using System.Globalization;
using System.Text;
using System.Text.Json;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Bridging;

/// <summary>Why a message holds no reading.</summary>
internal enum PayloadFault
{
    None,

    /// <summary>The sensor says that it has no value.</summary>
    NoValue,
    MissingKey,
    Junk,
}

/// <summary>What another maker's sensor says in one message.</summary>
/// <param name="Value">Meaningful only without a fault.</param>
internal sealed record SensorPayload(double Value, PayloadFault Fault = PayloadFault.None)
{
    // Home Assistant's two states, ESPHome's two spellings of NaN, JSON's null, and a topic that was cleared.
    private static readonly string[] NoValueWords = ["unavailable", "unknown", "nan", "none", "null", ""];

    /// <summary>Zigbee2MQTT's <c>last_seen</c>, which tells a message from its cache apart from a new one.</summary>
    public string? LastSeen { get; init; }

    /// <param name="key">A path with dots into a JSON payload; null for a number, bare or in quotes.</param>
    public static SensorPayload Read(byte[] payload, string? key)
    {
        if (key is null || payload.Length == 0)
        {
            return FromText(TextOf(payload));
        }

        using JsonDocument? json = Parse(payload);
        try
        {
            return json is null ? FromText(TextOf(payload)).AsFault()
                : Find(json.RootElement, key) is not { } found ? new(0, PayloadFault.MissingKey)
                : FromText(found.ToString()) with { LastSeen = LastSeenIn(json.RootElement) };
        }
        catch (InvalidOperationException)
        {
            // Broken Unicode in a JSON string.
            return new(0, PayloadFault.Junk);
        }
    }

    /// <summary>Whether an availability topic says online or offline; null if it says neither.</summary>
    public static bool? ReadAvailability(byte[] payload) =>
        (Swarms.FlatJson.Parse(payload)?.Text("state") ?? TextOf(payload)).ToLowerInvariant() switch
        {
            "online" or "true" or "1" => true,
            "offline" or "unavailable" or "false" or "0" => false,
            _ => null,
        };

    private static string TextOf(byte[] payload) => Encoding.UTF8.GetString(payload).Trim().Trim('"');

    private static SensorPayload FromText(string text) =>
        NoValueWords.Contains(text.Trim(), StringComparer.OrdinalIgnoreCase) ? new(0, PayloadFault.NoValue)
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && Math.Abs(value) <= Limits.Magnitude ? new(value)
        : new(0, PayloadFault.Junk);

    private static string? LastSeenIn(JsonElement message) =>
        Child(message, "last_seen")?.ToString() is [_, ..] date ? date : null;

    private static JsonDocument? Parse(byte[] payload)
    {
        try
        {
            return JsonDocument.Parse(payload);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    // A name may hold a dot itself, as Tasmota's "PM2.5" does, so each place to split the path is tried.
    private static JsonElement? Find(JsonElement parent, string path)
    {
        JsonElement? found = Child(parent, path);
        for (int dot = path.IndexOf('.'); found is null && dot >= 0; dot = path.IndexOf('.', dot + 1))
        {
            found = Child(parent, path[..dot]) is { } child ? Find(child, path[(dot + 1)..]) : null;
        }

        return found;
    }

    private static JsonElement? Child(JsonElement parent, string name) => parent.ValueKind switch
    {
        JsonValueKind.Object when parent.TryGetProperty(name, out JsonElement child) => child,
        JsonValueKind.Array when int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int index)
            && index < parent.GetArrayLength() => parent[index],
        _ => null,
    };

    private SensorPayload AsFault() => Fault == PayloadFault.None ? new(0, PayloadFault.Junk) : this;
}
