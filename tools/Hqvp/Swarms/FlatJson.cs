using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Hqvp.Cli.Swarms;

/// <summary>A JSON object from the broker. It gives out only finite numbers and text that is safe to print.</summary>
internal sealed class FlatJson
{
    private const int LongestText = 120;

    private readonly Dictionary<string, object> _fields = [];

    /// <summary>Writes letters beyond ASCII as they are, which is shorter and what other clients do.</summary>
    public static JsonSerializerOptions Style { get; } =
        new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public IEnumerable<string> Keys => _fields.Keys;

    /// <summary>Null if the payload is no JSON object.</summary>
    public static FlatJson? Parse(byte[] payload)
    {
        try
        {
            using JsonDocument document = JsonDocument.Parse(payload);
            FlatJson json = new();
            foreach (JsonProperty field in document.RootElement.EnumerateObject())
            {
                json._fields[field.Name] = field.Value.ValueKind switch
                {
                    JsonValueKind.String => field.Value.GetString()!,
                    JsonValueKind.Number => field.Value.GetDouble(),
                    JsonValueKind.Object or JsonValueKind.Array => field.Value.Clone(),
                    var kind => kind,
                };
            }

            return json;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException)
        {
            // The last two: JSON that is no object, or holds broken Unicode.
            return null;
        }
    }

    /// <summary>Cuts the text short, and puts ? for whatever could steer a terminal or reorder a line.</summary>
    public static string Printable(string text) => string.Concat(text.EnumerateRunes().Take(LongestText).Select(
        letter => Rune.GetUnicodeCategory(letter) is UnicodeCategory.Control or UnicodeCategory.Format
            or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator ? new Rune('?') : letter));

    public bool IsTrue(string key) => _fields.GetValueOrDefault(key) is JsonValueKind.True;

    public double? Number(string key) =>
        _fields.GetValueOrDefault(key) is double number && float.IsFinite((float)number) ? number : null;

    public bool IsNull(string key) => _fields.GetValueOrDefault(key) is JsonValueKind.Null;

    /// <summary>The payload of an object that stands under a key.</summary>
    public byte[]? Nested(string key) =>
        _fields.GetValueOrDefault(key) is JsonElement inner ? JsonMarshal.GetRawUtf8Value(inner).ToArray() : null;

    public string? Text(string key) => _fields.GetValueOrDefault(key) is string text ? Printable(text) : null;
}
