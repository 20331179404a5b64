using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Serialization;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Geometry;

namespace Hqvp.Cli.Recording;

/// <summary>
/// What the tool knew besides the swarm's messages. A note is written like a message on a topic that starts with $, so
/// that whatever reads the messages of a recording can pass over it.
/// </summary>
internal static class RunNotes
{
    private const string Link = "$link";
    private const string Expected = "$expected";
    private const string Virtual = "$virtual";
    private const string Removed = "$removed";
    private const string Time = "$time";

    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false) },
    };

    public static Message ToMessage(ViewInput input, SwarmTopics topics) => input switch
    {
        ViewInput.Received(var message) => message with { Topic = message.Topic[topics.Root.Length..] },
        ViewInput.Linked(var link) => Write(Link, new(State: link)),
        ViewInput.Expected(var agents) => Write(Expected, new(Ids: [.. agents.Select(agent => agent.Id)])),
        ViewInput.Switched(var id, var powered) => Write(Virtual, new(Id: id, Powered: powered)),
        ViewInput.Removed(var id) => Write(Removed, new(Id: id)),
        ViewInput.Waited => Write(Time, new()),
        _ => throw new UnreachableException(),
    };

    /// <summary>A note that cannot be read only passes the time.</summary>
    public static ViewInput ToInput(Message message, SwarmTopics topics, Scenario? file) =>
        !message.Topic.StartsWith('$')
            ? new ViewInput.Received(message with { Topic = topics.Root + message.Topic })
            : (message.Topic, Read(message.Payload)) switch
            {
                (Link, { State: { } link }) => new ViewInput.Linked(link),
                (Expected, { Ids: { } ids }) => Expecting(ids, file),
                (Virtual, { Id: { } id, Powered: { } on }) when Ids.IsValid(id) => new ViewInput.Switched(id, on),
                (Removed, { Id: { } id }) => new ViewInput.Removed(id),
                _ => new ViewInput.Waited(),
            };

    /// <summary>An agent that the file does not hold has NaN for its position.</summary>
    public static ViewInput Expecting(IEnumerable<string?> ids, Scenario? file)
    {
        Dictionary<string, Agent> known = (file?.Agents ?? []).ToDictionary(agent => agent.Id);
        return new ViewInput.Expected([.. ids.OfType<string>().Where(Ids.IsValid).Distinct()
            .Select(id => known.GetValueOrDefault(id) ?? new(id, double.NaN, double.NaN))]);
    }

    private static Message Write(string topic, Note note) =>
        new(topic, JsonSerializer.SerializeToUtf8Bytes(note, Options));

    private static Note? Read(byte[] payload)
    {
        try
        {
            return JsonSerializer.Deserialize<Note>(payload, Options);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private sealed record Note(
        BrokerLink? State = null, string?[]? Ids = null, string? Id = null, bool? Powered = null);
}
