using System.Text.Json.Nodes;
using Hqvp.Cli.Tests.Bridging;
using Hqvp.Cli.Tests.Map;
using Hqvp.Cli.Tests.Mosquitto;
using Microsoft.Playwright;
using static Hqvp.Cli.Tests.Swarms.LiveSwarms;

namespace Hqvp.Cli.Tests.NodeRed;

/// <summary>The flows of deploy/node-red in real Node-RED. It needs <c>npm ci</c> to have run in this folder.</summary>
[Collection(nameof(Chromium))]
public sealed class NodeRedTests(Chromium chromium)
{
    [LongFact]
    public async Task The_flows_import_as_valid_and_give_the_room_means_and_the_alarms()
    {
        string program = Checkout.PathOf("tests/Host/Hqvp.Tests/NodeRed/node_modules/node-red/red.js");
        Assert.True(File.Exists(program), "Run 'npm ci --prefix tests/Host/Hqvp.Tests/NodeRed'.");
        await using MosquittoBroker broker = await MosquittoBroker.StartAsync();
        using TempFolder folder = new();
        int port = MosquittoBroker.FreePort();
        folder.Write("flows.json", ReadFlows(broker.Port));
        folder.Write("settings.js", $$"""
            module.exports = {
              uiHost: "127.0.0.1", uiPort: {{port}}, flowFile: "flows.json", credentialSecret: false,
              telemetry: { enabled: false }, editorTheme: { tours: false, palette: { catalogues: [] } },
            };
            """);
        await using RunningCli red = Terminal.Start(
            folder.Path, [ExternalTool.Find("HQVP_NODE", "node"), program, "--userDir", folder.Path]);
        await red.WaitForAsync("Connected to broker");
        Assert.Empty(await FindInvalidNodesAsync(port));

        using Listener devices = await Listener.StartAsync(Loopback(broker.Port));
        await devices.PublishAsync("zigbee2mqtt/desk", """{"co2":600}""", retain: true);
        await devices.PublishAsync("shelf/sensor/co2/state", "900", retain: true);
        await using RunningCli watch =
            Cli.Start("watch", Checkout.PathOf("examples/room-means.json"), "--broker", broker.Url, "--map", "0");
        await red.WaitForAsync(@"(?s)topic: 'office/co2',\s+payload: 800\b");
        await red.WaitForAsync("Alarm: the room kitchen is uncovered");
        await red.WaitForAsync("Alarm: the node screen is dead");

        await devices.PublishAsync("tele/screen/SENSOR", """{"SCD30":{"CarbonDioxide":1500}}""");
        await red.WaitForAsync("Cleared: the room meeting is uncovered");
        watch.Interrupt();
        await red.WaitForAsync("Alarm: hqvp watch is not running");
        Assert.DoesNotContain("[error]", red.Output);
    }

    /// <summary>The shipped flows, with only the port changed and the debug nodes printing to the console.</summary>
    private static string ReadFlows(int brokerPort)
    {
        JsonNode[] nodes = [.. Directory.GetFiles(Checkout.PathOf("deploy/node-red"), "*.json")
            .SelectMany(file => JsonNode.Parse(File.ReadAllText(file)).AsArray())
            .DistinctBy(node => (string)node["id"]).Select(node => node.DeepClone())];
        nodes.Single(node => (string)node["type"] == "mqtt-broker")["port"] = $"{brokerPort}";
        foreach (JsonNode debug in nodes.Where(node => (string)node["type"] == "debug"))
        {
            (debug["console"], debug["complete"]) = (true, "true");
        }

        return new JsonArray(nodes).ToJsonString();
    }

    // Only the editor validates a flow.
    private async Task<string[]> FindInvalidNodesAsync(int port)
    {
        IPage page = await (await chromium.GetAsync()).NewPageAsync();
        page.SetDefaultTimeout((float)Patience.TotalMilliseconds);
        await page.GotoAsync($"http://127.0.0.1:{port}/");
        await page.WaitForFunctionAsync("() => window.RED?.nodes.node('hqvp-alarms-show')?.valid !== undefined");
        string[] invalid = await page.EvaluateAsync<string[]>("""
            () => {
              const invalid = [];
              const check = node => {
                if (!RED.editor.validateNode(node)) invalid.push(`${node.id}: ${node.validationErrors}`);
              };
              RED.nodes.eachNode(check);
              RED.nodes.eachConfig(node => { if (node.type !== "global-config") check(node); });
              return invalid;
            }
            """);
        await page.CloseAsync();
        return invalid;
    }
}
