using System.Buffers;
using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using YamlDotNet.RepresentationModel;

namespace Hqvp.Cli.Scenarios.Documents;

/// <summary>Reads YAML as the JSON that says the same. Scalars become text, so an id such as 007 stays whole.</summary>
internal static partial class Yaml
{
    private const string MergeKey = "<<";

    /// <summary>Null for a text that is not YAML.</summary>
    public static JsonElement? Parse(string text)
    {
        // A table's title may hold a colon too, so a file counts as YAML only if most of its lines look like it.
        string[] lines = [.. Lines(text).Where(line => line.Trim() is [not '#', ..]).Take(Limits.TitleRows)];
        if (lines.Length == 0 || !Start().IsMatch(lines[0]) || 2 * lines.Count(Line().IsMatch) <= lines.Length)
        {
            return null;
        }

        try
        {
            // ROS takes pose:[2, 5] for a key and a list, as the readers of YAML 1.1 do.
            text = TightColon().Replace(text, found => found.Value == ":" ? ": " : found.Value);
            RequireSmall(text);
            YamlStream stream = [];
            stream.Load(new StringReader(text));
            YamlNode[] roots =
                [.. stream.Select(document => document.RootNode).Where(root => root is not YamlScalarNode)];
            return roots.Length == 0 ? null : ToJson(roots is [var only] ? only : new YamlSequenceNode(roots));
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or ArgumentException)
        {
            return HasTableRows(lines) ? null : throw new BadInputException(error is YamlException { Start: var at }
                ? $"line {at.Line}: not valid YAML at column {at.Column}: {error.Message}"
                : "not valid YAML: a bracket or a quote is never closed, or a key is repeated");
        }
    }

    private static IEnumerable<string> Lines(string text)
    {
        using StringReader reader = new(text);
        while (reader.ReadLine() is { } line)
        {
            yield return line;
        }
    }

    private static bool HasTableRows(string[] lines) => lines.Count(line => TableRow().IsMatch(line)) >= 2;

    // The library builds its tree slowly, and by recursion, which a deep enough file would overflow.
    private static void RequireSmall(string text)
    {
        Parser parser = new(new StringReader(text));
        Stack<(int Entries, int Limit)> open = new([(0, Limits.Agents)]);
        for (int values = 0; parser.MoveNext();)
        {
            ParsingEvent next = parser.Current!;
            if (next is SequenceEnd or MappingEnd)
            {
                open.Pop();
            }
            else if (next is NodeEvent or AnchorAlias)
            {
                (int entries, int limit) = open.Pop();
                open.Push((entries + 1, limit));
                if (entries == limit || ++values > Limits.Values)
                {
                    throw new BadInputException(
                        $"line {next.Start.Line}: the YAML is past the limits of {Limits.Agents} entries in a list " +
                        $"and {Limits.Values} values in all");
                }
            }

            if (next is SequenceStart or MappingStart)
            {
                open.Push((0, next is MappingStart ? 2 * Limits.Agents : Limits.Agents));
                RequireDepth(open.Count + 1, next.Start);
            }
        }
    }

    private static void RequireDepth(int depth, Mark at)
    {
        if (depth > Limits.GeoJsonDepth)
        {
            throw new BadInputException(
                $"line {at.Line}: the YAML is nested deeper than the limit of {Limits.GeoJsonDepth} levels");
        }
    }

    private static JsonElement ToJson(YamlNode root)
    {
        ArrayBufferWriter<byte> buffer = new();
        using (Utf8JsonWriter json = new(buffer))
        {
            Write(json, root);
        }

        return JsonElement.Parse(buffer.WrittenSpan);
    }

    private static void Write(Utf8JsonWriter json, YamlNode node)
    {
        // Aliases can make a small file loop, or unfold without end.
        RequireDepth(json.CurrentDepth, node.Start);
        if (json.BytesCommitted + json.BytesPending > 4L * Limits.FileMegabytes << 20)
        {
            throw new BadInputException("the YAML's aliases unfold to more than the limit on a file's size");
        }

        switch (node)
        {
            case YamlMappingNode mapping:
                json.WriteStartObject();
                foreach ((YamlNode key, YamlNode value) in Members(mapping, 0).DistinctBy(member => $"{member.Key}"))
                {
                    json.WritePropertyName($"{key}");
                    Write(json, value);
                }

                json.WriteEndObject();
                break;
            case YamlSequenceNode sequence:
                json.WriteStartArray();
                foreach (YamlNode item in sequence)
                {
                    Write(json, item);
                }

                json.WriteEndArray();
                break;
            case YamlScalarNode { Style: ScalarStyle.Plain, Value: null or "" or "~" or "null" or "Null" or "NULL" }:
                json.WriteNullValue();
                break;
            default:
                json.WriteStringValue(Convert.ToString(node, CultureInfo.InvariantCulture));
                break;
        }
    }

    /// <summary>A mapping's own members, and then those that it merges in.</summary>
    private static IEnumerable<KeyValuePair<YamlNode, YamlNode>> Members(YamlMappingNode mapping, int depth)
    {
        RequireDepth(depth, mapping.Start);
        IEnumerable<YamlNode> merged = mapping.Children.TryGetValue(MergeKey, out YamlNode? source)
            ? source as YamlSequenceNode ?? [source]
            : [];
        return mapping.Where(member => member.Key is YamlScalarNode { Value: not MergeKey })
            .Concat(merged.OfType<YamlMappingNode>().SelectMany(other => Members(other, depth + 1)));
    }

    [GeneratedRegex(@"^\s*(---|%YAML|-(\s|$)|[^,;|\t]+?:([\s\[{]|$))")]
    private static partial Regex Start();

    [GeneratedRegex(@"^\s*(---|%YAML|-(\s|$)|[^,;|\t]+?:([\s\[{]|$))|^\s+[\[\]{}]|^[\]}]")]
    private static partial Regex Line();

    [GeneratedRegex("""'[^'\n]*'|"[^"\n]*"|(?<=\w):(?=[\[{])""")]
    private static partial Regex TightColon();

    [GeneratedRegex(@"^[^\s:\[\]{}#-][^:\[\]{}]*[,;|\t ][^:\[\]{}]+$")]
    private static partial Regex TableRow();
}
