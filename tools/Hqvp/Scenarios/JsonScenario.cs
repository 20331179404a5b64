using System.Text.Json;
using static Hqvp.Cli.Scenarios.ScenarioFile;

namespace Hqvp.Cli.Scenarios;

/// <summary>Reads the JSON scenario format.</summary>
internal static class JsonScenario
{
    private static readonly JsonDocumentOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = Limits.JsonDepth,
    };

    /// <summary>The scenario as written: its workspace is unchecked, and empty if the file has none.</summary>
    public static Scenario Parse(string text)
    {
        try
        {
            using JsonDocument document = JsonDocument.Parse(text, Lenient);
            JsonFields root = new(document.RootElement, "workspace", "reference", "agents");
            List<Agent> agents = [.. Items(root.Required("agents"), "agents", Limits.Agents).Select(ReadAgent)];
            SwarmRules.RequireDistinctIds(agents, index => $"agent {index + 1}");
            Point[] corners = root["workspace"] is { } workspace
                ? [.. Items(workspace, "workspace", Limits.Corners)
                    .Select((corner, i) => ReadPoint(corner, $"workspace corner {i + 1}"))]
                : [];
            return new(corners, root["reference"] is { } at ? At("reference", () => ReadReference(at)) : null, agents);
        }
        catch (JsonException error)
        {
            throw new BadInputException($"line {error.LineNumber + 1}: {Explain(error, text)}");
        }
        catch (InvalidOperationException)
        {
            throw new BadInputException("a key or text holds a \\u escape that is half a character");
        }
    }

    private static string Explain(JsonException error, string text)
    {
        // A reader that expects more to come fails only on a real mistake, not on a missing end.
        Utf8JsonReader reader = new(System.Text.Encoding.UTF8.GetBytes(text), isFinalBlock: false, new(new()
        {
            AllowTrailingCommas = Lenient.AllowTrailingCommas,
            CommentHandling = Lenient.CommentHandling,
            MaxDepth = Lenient.MaxDepth,
        }));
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
                ? $"the JSON is nested deeper than the limit of {Limits.JsonDepth} levels"
                : $"not valid JSON at column {error.BytePositionInLine + 1}: {cause}";
        }
    }

    private static JsonElement.ArrayEnumerator Items(JsonElement list, string key, int limit)
    {
        if (list.ValueKind != JsonValueKind.Array)
        {
            throw new BadInputException($"\"{key}\" must be a list, not {JsonFields.Describe(list)}");
        }

        int count = list.GetArrayLength();
        return count > 0 && count <= limit
            ? list.EnumerateArray()
            : throw new BadInputException(
                count == 0 ? $"\"{key}\" is empty" : $"\"{key}\" has {count} entries; the limit is {limit}");
    }

    private static Point ReadPoint(JsonElement value, string name)
    {
        double[] xy = JsonFields.Numbers(value, name, "x", "y");
        return new(xy[0], xy[1]);
    }

    private static Reference ReadReference(JsonElement element)
    {
        JsonFields fields = new(element, "at", "lambda", "mu");
        Point? at = fields["at"] switch
        {
            null => null,
            { ValueKind: JsonValueKind.Array } place => ReadPoint(place, "\"at\""),
            { } word when word.ToString().Trim().Equals("mean", StringComparison.OrdinalIgnoreCase) => null,
            { } other => throw new BadInputException(
                $"\"at\" must be \"mean\" or [x, y], not {JsonFields.Describe(other)}"),
        };
        return new(at, fields.OptionalNumber("lambda"), fields.OptionalNumber("mu"));
    }

    private static Agent ReadAgent(JsonElement element, int index)
    {
        bool named = element.ValueKind == JsonValueKind.Object && element.TryGetProperty("id", out JsonElement id)
            && id.ValueKind == JsonValueKind.String;
        string place = named ? $"agent {Quote.Of(element.GetProperty("id").GetString()!)}" : $"agent {index + 1}";
        return At(place, () => ReadAgent(new(element, "id", "x", "y", "p", "axes", "covariance", "mu", "share")));
    }

    private static Agent ReadAgent(JsonFields fields)
    {
        string id = fields.Required("id") switch
        {
            { ValueKind: JsonValueKind.String } text => text.GetString()!,
            { ValueKind: JsonValueKind.Number } number => number.GetRawText(),
            var other => throw new BadInputException($"\"id\" must be text, not {JsonFields.Describe(other)}"),
        };
        AgentRules.RequireId(id);
        double? mu = fields.OptionalNumber("mu");
        Agent agent = new Agent(id, fields.Number("x"), fields.Number("y"), Mu: mu ?? 0)
            .WithShare(fields.OptionalNumber("share") ?? 1);
        switch (fields["p"], fields["axes"], fields["covariance"])
        {
            case (null, null, null):
                return agent;
            case ({ } matrix, null, null):
                double[] p = JsonFields.Numbers(matrix, "\"p\"", "xx", "xy", "yy");
                return agent.WithMatrix(p[0], p[1], p[2]);
            case (null, { } element, null):
                return At("axes", () =>
                {
                    JsonFields axes = new(element, "along", "across", "degrees");
                    return agent.WithAxes(
                        axes.Number("along"), axes.Number("across"), axes.OptionalNumber("degrees") ?? 0);
                });
            case (null, null, { } covariance) when mu is null:
                double[] sigma = JsonFields.Numbers(covariance, "\"covariance\"", "xx", "xy", "yy");
                return agent.WithCovariance(sigma[0], sigma[1], sigma[2]);
            case (null, null, _):
                throw new BadInputException("\"covariance\" sets the gain too, so leave out \"mu\"");
            default:
                throw new BadInputException("give only one of \"p\", \"axes\" and \"covariance\"");
        }
    }
}
