using System.Globalization;
using System.Text.Json;

namespace Hqvp.Cli.Scenarios;

/// <summary>A JSON object whose keys are known, so that a misspelt or repeated one is an error.</summary>
internal sealed class JsonFields
{
    private readonly Dictionary<string, JsonElement> _values = new(StringComparer.OrdinalIgnoreCase);

    public JsonFields(JsonElement element, params string[] keys)
    {
        if (element.ValueKind != JsonValueKind.Object)
        {
            throw new BadInputException(
                $"expected an object with the keys {string.Join(", ", keys)}, not {Describe(element)}");
        }

        foreach (JsonProperty property in element.EnumerateObject())
        {
            if (!keys.Contains(property.Name, StringComparer.OrdinalIgnoreCase))
            {
                throw new BadInputException(
                    $"unknown key {Quote.Of(property.Name)}; the keys here are {string.Join(", ", keys)}");
            }

            if (!_values.TryAdd(property.Name, property.Value))
            {
                throw new BadInputException($"the key {Quote.Of(property.Name)} appears twice");
            }
        }
    }

    /// <summary>The value of a key; null if the key is absent or its value is null.</summary>
    public JsonElement? this[string key] =>
        _values.TryGetValue(key, out JsonElement value) && value.ValueKind != JsonValueKind.Null ? value : null;

    public static string Describe(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Object => "an object",
        JsonValueKind.Array => $"a list of {value.GetArrayLength()}",
        JsonValueKind.String => $"the text {Quote.Of(value.GetString()!)}",
        _ => Quote.Of(value.GetRawText()).Trim('"'),
    };

    /// <summary>Reads a list with one number for each of <paramref name="parts"/>.</summary>
    public static double[] Numbers(JsonElement value, string name, params string[] parts) =>
        value.ValueKind == JsonValueKind.Array && value.GetArrayLength() == parts.Length
            ? [.. value.EnumerateArray().Select((item, i) => ToNumber(item, $"{parts[i]} in {name}"))]
            : throw new BadInputException($"{name} must be [{string.Join(", ", parts)}], not {Describe(value)}");

    public JsonElement Required(string key) => this[key] ?? throw new BadInputException($"\"{key}\" is missing");

    public double Number(string key) => ToNumber(Required(key), $"\"{key}\"");

    public double? OptionalNumber(string key) => this[key] is null ? null : Number(key);

    // Tools that turn tables into JSON write numbers as text.
    private static double ToNumber(JsonElement value, string name) => Limits.RequireNumber(
        double.TryParse(value.ToString(), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : null,
        name,
        Describe(value));
}
