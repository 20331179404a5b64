using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Hqvp.Cli.Scenarios.Documents;

/// <summary>Tells JSON and YAML from a table, and parses either into one kind of tree.</summary>
internal static partial class Document
{
    private static readonly JsonReaderOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = Limits.JsonDepth,
    };

    public static bool IsJson(string text) => JsonStart().IsMatch(text);

    /// <summary>Null for a text that is neither.</summary>
    public static JsonElement? Parse(string text) => IsJson(text) ? ParseJson(text) : Yaml.Parse(text);

    private static JsonElement ParseJson(string text)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        JsonReaderOptions options = Lenient with
        {
            AllowMultipleValues = JsonLines().IsMatch(text),
            MaxDepth = text.Contains("\"coordinates\"", StringComparison.Ordinal)
                ? Limits.GeoJsonDepth
                : Limits.JsonDepth,
        };
        try
        {
            Utf8JsonReader reader = new(bytes, options);
            List<JsonElement> values = [];
            while (reader.Read())
            {
                values.Add(JsonElement.ParseValue(ref reader));
            }

            return values switch
            {
                [] => throw new BadInputException("the JSON stops before its end; is the file cut off?"),
                [var only] => only,
                _ => JsonElement.Parse($"[{string.Join(',', values.Select(line => line.GetRawText()))}]", new()
                {
                    AllowTrailingCommas = true,
                    CommentHandling = JsonCommentHandling.Skip,
                }),
            };
        }
        catch (JsonException error)
        {
            throw new BadInputException($"line {error.LineNumber + 1}: {Explain(error, bytes, options)}");
        }
    }

    private static string Explain(JsonException error, byte[] bytes, JsonReaderOptions options)
    {
        // A reader that expects more to come fails only on a real mistake, not on a missing end.
        Utf8JsonReader reader = new(bytes, isFinalBlock: false, new(options));
        try
        {
            while (reader.Read())
            {
            }

            return "the JSON stops before its end; is the file cut off?";
        }
        catch (JsonException)
        {
            string cause = error.Message.Split(" LineNumber:")[0];
            return cause.Contains("depth", StringComparison.Ordinal)
                ? $"the JSON is nested deeper than the limit of {options.MaxDepth} levels"
                : $"not valid JSON at column {error.BytePositionInLine + 1}: {cause}";
        }
    }

    // After any comments, an object or a list; but not a title such as [draft].
    [GeneratedRegex(@"\A(?>(\s+|//.*|/\*(?s:.*?)\*/)*)(\{|/\*|\[\s*([\[\]{]|/[/*]))")]
    private static partial Regex JsonStart();

    // One record to a line.
    [GeneratedRegex(@"\A\s*\{.*\}[ \t]*\n\s*\{")]
    private static partial Regex JsonLines();
}
