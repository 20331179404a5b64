using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json.Nodes;
using Hqvp.Cli.Tests.Mosquitto;
using Hqvp.Nodes;
using Hqvp.Protocol;
using MQTTnet;

namespace Hqvp.Cli.Tests.Firmware;

/// <summary>The firmware's link and its sleep cycle against a real broker.</summary>
public class BoardOnMosquittoTests
{
    private const string Root = "hqvp/v1/default/node/";

    // The triangle (-8, -4), (8, -4), (0, 4), with no reference agent.
    private static readonly SwarmSettings Triangle =
        new(Convert.FromBase64String("AQ" + new string('A', 62) + "AAAAwQAAgMAAAABBAACAwAAAAAAAAIBA"));

    [SkippableFact]
    public async Task Boards_settle_return_after_a_restart_outlast_a_flood_and_leave_a_will()
    {
        await using MosquittoBroker broker = await MosquittoBroker.StartAsync();
        using DesktopBoard first = new("a", broker.Port), second = new("b", broker.Port);
        Node a = first.StartNode(-1, 0, Triangle), b = second.StartNode(1, 0, Triangle);
        await UntilAsync(() => HasArea(a, 32) && HasArea(b, 32), first);

        await broker.RestartAsync();
        await UntilAsync(() => first.Console.Contains("link lost: connection closed\n") && HasArea(a, 32), first);

        using IMqttClient client = await ConnectAsync(broker);
        for (int i = 0; i < 200; i++)
        {
            await client.PublishBinaryAsync(Root + "a/set", new byte[i % 20 == 0 ? 100_000 : 50]);
        }

        await UntilAsync(() => a.Dropped >= 200, first);
        await client.PublishStringAsync(Root + "a/set", """{"x":-3}""");
        await UntilAsync(() => HasArea(a, 24.5f) && HasArea(b, 39.5f) && first.FlashWrites == 1, first);

        second.Dispose();
        await UntilAsync(() => HasArea(a, 64), first);
        Assert.Equal(b.Will, await ReadRetainedAsync(broker, b.StatusTopic));
        Assert.Equal(2, first.Console.Split("connected to").Length - 1);
    }

    [SkippableFact]
    public async Task A_probe_leaves_its_report_obeys_a_retained_command_and_outlasts_its_broker()
    {
        await using MosquittoBroker broker = await MosquittoBroker.StartAsync();
        using DesktopBoard probe = new("p", broker.Port);
        Assert.Equal((600, 600, 0), (probe.WakeAsProbe(), probe.WakeAsProbe(), probe.FlashWrites));
        JsonNode report = JsonNode.Parse(await ReadRetainedAsync(broker, Root + "p/report"));
        Assert.Equal("""{"moisture":50,"moisture.unit":"%"}""", report["readings"].ToJsonString());

        using (IMqttClient client = await ConnectAsync(broker))
        {
            await client.PublishStringAsync(
                Root + "p/sleep/set", """{"every":60}""", MQTTnet.Protocol.MqttQualityOfServiceLevel.AtLeastOnce, true);
        }

        Assert.Equal((60, 60, 1), (probe.WakeAsProbe(), probe.WakeAsProbe(), probe.FlashWrites));
        await broker.StopAsync();
        Assert.Equal([60, 60, 120], [probe.WakeAsProbe(), probe.WakeAsProbe(), probe.WakeAsProbe()]);

        await broker.RestartAsync();
        Assert.Equal(60, probe.WakeAsProbe());
        Assert.Matches("""^{"every":60,"time":\d+,"failures":3,""", await ReadRetainedAsync(broker, Root + "p/report"));
    }

    [SkippableTheory]
    [InlineData("allow_anonymous false", "the broker refused the user name or password")]
    [InlineData("allow_anonymous true\nacl_file read-only", "the broker did not pass the report on")]
    public async Task A_refusal_is_named(string rules, string reason)
    {
        await using MosquittoBroker broker = await MosquittoBroker.StartAsync(broker =>
        {
            File.WriteAllText(Path.Join(broker.Folder, "read-only"), "pattern read hqvp/#\n");
            return $"listener {broker.Port} 127.0.0.1\n{rules}";
        });
        using DesktopBoard probe = new("p", broker.Port) { Password = "wrong", LongestWaitMillis = 1000 };
        probe.WakeAsProbe();

        Assert.Contains($"cannot report: {reason}", probe.Console);
    }

    [SkippableFact]
    public async Task Tls_is_begun_with_a_live_broker_and_not_with_one_that_hangs()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        SubjectAlternativeNameBuilder names = new();
        names.AddIpAddress(IPAddress.Loopback);
        CertificateRequest request = new("CN=bench", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(names.Build());
        using X509Certificate2 certificate =
            request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        await using MosquittoBroker broker = await MosquittoBroker.StartAsync(broker =>
        {
            File.WriteAllText(Path.Join(broker.Folder, "crt"), certificate.ExportCertificatePem());
            File.WriteAllText(Path.Join(broker.Folder, "key"), key.ExportPkcs8PrivateKeyPem());
            return $"listener {broker.Port} 127.0.0.1\nallow_anonymous true\ncertfile crt\nkeyfile key";
        });
        using TcpListener hanging = new(IPAddress.Loopback, 0);
        hanging.Start();
        int hangingPort = ((IPEndPoint)hanging.LocalEndpoint).Port;
        using DesktopBoard served = new("a", broker.Port) { Authority = certificate };
        using DesktopBoard unserved = new("b", hangingPort) { Authority = certificate, LongestWaitMillis = 100 };

        Node node = served.StartNode(0, 0, Triangle);
        unserved.WakeAsProbe();

        await UntilAsync(() => HasArea(node, 64), served);
        Assert.Contains("nothing answers in TLS", unserved.Console);
    }

    private static bool HasArea(Node node, float area)
    {
        lock (node.SyncRoot)
        {
            return node.IsCertified && Math.Abs(node.Cell.Area - area) < 0.01f;
        }
    }

    private static async Task UntilAsync(Func<bool> holds, DesktopBoard board)
    {
        for (int waited = 0; !holds(); waited += 20)
        {
            Assert.True(waited < 60_000, board.Console);
            await Task.Delay(20);
        }
    }

    private static async Task<IMqttClient> ConnectAsync(MosquittoBroker broker)
    {
        IMqttClient client = new MqttClientFactory().CreateMqttClient();
        await client.ConnectAsync(new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", broker.Port).Build());
        return client;
    }

    private static async Task<string> ReadRetainedAsync(MosquittoBroker broker, string topic)
    {
        TaskCompletionSource<string> text = new(TaskCreationOptions.RunContinuationsAsynchronously);
        using IMqttClient client = await ConnectAsync(broker);
        client.ApplicationMessageReceivedAsync += message =>
            Task.FromResult(text.TrySetResult(Encoding.UTF8.GetString(message.ApplicationMessage.Payload)));
        await client.SubscribeAsync(topic);
        return await text.Task.WaitAsync(TimeSpan.FromSeconds(60));
    }
}
