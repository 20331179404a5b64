using System.Runtime.InteropServices;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Unicode;
using Hqvp.Cli.Mqtt;

namespace Hqvp.Cli.Recording;

/// <summary>A message as the file holds it. Its topic leaves out the swarm's root.</summary>
internal sealed record RunLine(double Seconds, Message Message);

/// <summary>The lines of a recording: a header, then one message to a line.</summary>
internal static class RunFormat
{
    public const string Name = "hqvp-run";
    public const int Version = 1;

    /// <summary>Ten years, so that a time always fits a clock's ticks.</summary>
    private const double LongestSeconds = 3.2e8;

    private static readonly JsonSerializerOptions Options = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        RespectRequiredConstructorParameters = true,
        RespectNullableAnnotations = true,
    };

    public static byte[] Write(RunHeader header) =>
        [.. JsonSerializer.SerializeToUtf8Bytes(header, Options), (byte)'\n'];

    public static byte[] Write(RunLine entry)
    {
        (string topic, byte[] payload, bool retained) = entry.Message;
        using MemoryStream line = new();
        using (Utf8JsonWriter json = new(line, new() { Encoder = Options.Encoder }))
        {
            json.WriteStartObject();
            json.WriteNumber("seconds", Math.Round(entry.Seconds, 3));
            json.WriteString("topic", topic);
            if (retained)
            {
                json.WriteBoolean("retained", true);
            }

            if (IsOneLineOfJson(payload))
            {
                json.WritePropertyName("json");
                json.WriteRawValue(payload, skipInputValidation: true);
            }
            else
            {
                json.WriteBase64String("base64", payload);
            }

            json.WriteEndObject();
        }

        line.WriteByte((byte)'\n');
        return line.ToArray();
    }

    /// <summary>Null if the line is not a recording's header.</summary>
    public static RunHeader? ReadHeader(ReadOnlySpan<byte> line) =>
        Read<RunHeader>(line.StartsWith("\uFEFF"u8) ? line[3..] : line) is { Format: Name } header ? header : null;

    /// <summary>Null if the line is damaged.</summary>
    public static RunLine? ReadLine(ReadOnlySpan<byte> line) =>
        Read<Line>(line) is { Seconds: >= 0 and <= LongestSeconds } read
        && (read.Json is { } json ? JsonMarshal.GetRawUtf8Value(json).ToArray() : read.Base64) is { } payload
            ? new(read.Seconds, new(read.Topic, payload, read.Retained))
            : null;

    private static T? Read<T>(ReadOnlySpan<byte> line)
        where T : class
    {
        try
        {
            return JsonSerializer.Deserialize<T>(line, Options);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    // Only such a payload can stand in a line as it is, and be read back byte for byte.
    private static bool IsOneLineOfJson(byte[] payload)
    {
        const int DeepestNesting = 8;
        if (payload is not [(byte)'{', .., (byte)'}']
            || payload.AsSpan().ContainsAny("\r\n"u8) || !Utf8.IsValid(payload))
        {
            return false;
        }

        try
        {
            JsonDocument.Parse(payload, new() { MaxDepth = DeepestNesting }).Dispose();
            return true;
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private sealed record Line(
        double Seconds, string Topic, bool Retained = false, JsonElement? Json = null, byte[]? Base64 = null);
}
