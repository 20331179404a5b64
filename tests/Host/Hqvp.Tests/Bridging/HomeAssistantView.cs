using System.Text;
using System.Text.Json;

namespace Hqvp.Cli.Tests.Bridging;

/// <summary>What Home Assistant would show: the entities' templates, rendered in Jinja.</summary>
internal static class HomeAssistantView
{
    private const string Script = """
        import datetime, json, sys
        from jinja2 import StrictUndefined
        from jinja2.sandbox import SandboxedEnvironment
        jinja = SandboxedEnvironment(undefined=StrictUndefined)
        jinja.globals["as_datetime"] = lambda time: datetime.datetime.fromtimestamp(time, datetime.timezone.utc)
        messages = json.load(open(sys.argv[1]))
        def render(template, topic):
            known = {"value_json": json.loads(messages[topic])} if messages.get(topic) else {}
            return jinja.from_string(template).render(known)
        shown = {}
        for entity in (json.loads(text) for topic, text in messages.items() if topic.endswith("/config") and text):
            if "command_topic" not in entity and entity["state_topic"] in messages:
                up = render(entity.get("availability_template", "online"), entity.get("availability_topic"))
                json.loads(render(entity.get("json_attributes_template", "{}"), entity.get("json_attributes_topic")))
                state = render(entity["value_template"], entity["state_topic"]) if up == "online" else "unavailable"
                shown[entity["device"]["name"] + ": " + entity["name"]] = state
        print(json.dumps(shown))
        """;

    /// <summary>The states by "device: entity".</summary>
    public static async Task<Dictionary<string, string>> RenderAsync(IReadOnlyDictionary<string, byte[]> topics)
    {
        using TempFolder folder = new();
        string messages = folder.Write("messages.json", JsonSerializer.Serialize(
            topics.ToDictionary(message => message.Key, message => Encoding.UTF8.GetString(message.Value))));
        CliResult result =
            await Terminal.RunAsync(folder.Path, [await Python.FindAsync("jinja2"), "-c", Script, messages]);
        return result.Json.Deserialize<Dictionary<string, string>>();
    }
}
