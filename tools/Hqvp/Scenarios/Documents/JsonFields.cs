using System.Globalization;
using System.Text.Json;

namespace Hqvp.Cli.Scenarios.Documents;

/// <summary>A JSON object whose keys are known, so that a misspelt or repeated one is an error.</summary>
internal sealed class JsonFields
{
    private readonly Dictionary<string, JsonElement> _values = new(StringComparer.OrdinalIgnoreCase);

    public JsonFields(JsonElement element, params string[] keys)
        : this(element, allowOthers: false, keys)
    {
    }

    public JsonFields(JsonElement element, bool allowOthers, string[] keys)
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
                Others.Add(allowOthers ? property.Name : throw Unknown(property.Name, keys));
            }
            else if (!_values.TryAdd(property.Name, property.Value))
            {
                throw new BadInputException($"the key {Quote.Of(property.Name)} appears twice");
            }
        }
    }

    /// <summary>The keys that are not known, where those are allowed.</summary>
    public List<string> Others { get; } = [];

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

    public double? OptionalPositive(string key) => OptionalNumber(key) is var number && number <= 0
        ? throw new BadInputException($"\"{key}\" must be positive, not {number}")
        : number;

    /// <summary>A number counts as text, since YAML reads a room named 101 as one.</summary>
    public string Text(string key) => Required(key) switch
    {
        { ValueKind: JsonValueKind.String or JsonValueKind.Number } text => text.ToString(),
        var other => throw new BadInputException($"\"{key}\" must be text, not {Describe(other)}"),
    };

    public string? OptionalText(string key) => this[key] is null ? null : Text(key);

    /// <summary>False if the key is absent.</summary>
    public bool Flag(string key) => this[key] is { } value && (bool.TryParse(value.ToString(), out bool flag)
        ? flag
        : throw new BadInputException($"\"{key}\" must be true or false, not {Describe(value)}"));

    /// <summary>Reads x and y, or lon and lat. A scenario keeps to one of the two.</summary>
    public Point Position(bool inDegrees) => (inDegrees ? this["x"] ?? this["y"] : this["lat"] ?? this["lon"]) is null
        ? new(Number(inDegrees ? "lon" : "x"), Number(inDegrees ? "lat" : "y"))
        : throw new BadInputException(
            $"give {(inDegrees ? "\"lat\" and \"lon\"" : "\"x\" and \"y\"")}, as the first agent does");

    /// <summary>Refuses a key that is one slip of the finger from a known one that the object lacks.</summary>
    public static JsonElement RequireNoTypo(JsonElement element, string[] keys) =>
        element.Members().Select(member => member.Name).FirstOrDefault(name =>
            !keys.Contains(name, StringComparer.OrdinalIgnoreCase)
            && keys.Any(key => IsTypoOf(name.ToLowerInvariant(), key) && element.Member(key) is null)) is { } typo
            ? throw Unknown(typo, keys)
            : element;

    // Tools that turn tables into JSON write numbers as text.
    public static double? ParseNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : null;

    public static double ToNumber(JsonElement value, string name) =>
        Limits.RequireNumber(ParseNumber(value.ToString()), name, Describe(value));

    private static BadInputException Unknown(string key, string[] keys) =>
        new($"unknown key {Quote.Of(key)}; the keys here are {string.Join(", ", keys)}");

    // A misspelt id or position is missed anyway, and their near spellings (uid, z, lng) are other programs' keys.
    private static bool IsTypoOf(string name, string key)
    {
        int head = name.AsSpan().CommonPrefixLength(key);
        int tail = name[head..].Reverse().Zip(key[head..].Reverse())
            .TakeWhile(pair => pair.First == pair.Second).Count();
        (string typed, string meant) = (name[head..^tail], key[head..^tail]);
        return (key.Length > 3 || (key == "mu" && head > 0))
            && (Math.Max(typed.Length, meant.Length) == 1 || (typed.Length == 2 && meant == $"{typed[1]}{typed[0]}"));
    }
}
