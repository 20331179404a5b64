using System.Diagnostics;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Tests.Swarms;
using static Hqvp.Cli.Tests.Swarms.LiveSwarms;

namespace Hqvp.Cli.Tests.Mosquitto;

/// <summary>Runs the files of deploy/mosquitto, with only the listener moved to a free loopback port.</summary>
public class ShippedConfigurationTests
{
    private static readonly string[] Accounts = ["operator", "homeassistant", "zigbee2mqtt", "n1", "n2", "n3", "n4"];

    [SkippableFact]
    public async Task Nodes_with_their_own_accounts_settle_and_the_operator_commands_them()
    {
        await using MosquittoBroker broker = await StartShippedAsync();
        Scenario scenario = Vector("collinear") with { Reference = new(null, null, null) };
        await using LiveSwarm swarm = await StartAsync(As("operator", broker), scenario.Only());
        foreach (Agent agent in scenario.Agents)
        {
            await swarm.StartVirtualAsync([agent], default, As(agent.Id, broker));
        }

        await swarm.AssertSolvesAsync(scenario);
        await swarm.SetNodeAsync("n1", new NodeChange { X = 2, Y = -3 }, default);
        await swarm.SetPowerAsync("n4", on: false, default);
        await swarm.AssertSolvesAsync(scenario.Moved("n1", 2, -3).Without("n4"));
    }

    [SkippableFact]
    public async Task A_node_can_publish_only_as_itself()
    {
        await using MosquittoBroker broker = await StartShippedAsync();
        string own = "hqvp/v1/default/node/n1/status";
        string[] others = ["node/n2/status", "node/n2/set", "node/n11/status", "settings", "event"];
        using BrokerConnection node = await ConnectAsync(As("n1", broker));
        foreach (string topic in others.Select(leaf => $"hqvp/v1/default/{leaf}").Append(own))
        {
            await node.PublishAsync(new Message(topic, [1], Retain: true), default);
        }

        Assert.True(await node.CatchUpAsync("hqvp/v1/default/node/n1/", default));
        Assert.Equal(own, Assert.Single(await ReadRetainedAsync(As("operator", broker))).Topic);
    }

    [SkippableFact]
    public async Task Home_Assistant_reads_its_discovery_and_the_swarm_and_writes_only_the_settings()
    {
        await using MosquittoBroker broker = await StartShippedAsync();
        string[] topics = ["homeassistant/select/a/goal/config", "hqvp/v1/a/node/n1/status"];
        await PublishAsync(As("operator", broker), topics.Select(topic => new Message(topic, [1], Retain: true)));
        using BrokerConnection assistant = await ConnectAsync(As("homeassistant", broker));
        await assistant.PublishAsync(new("hqvp/v1/a/settings", [1], Retain: true), default);
        await assistant.PublishAsync(new("hqvp/v1/a/node/n2/status", [1], Retain: true), default);
        Assert.True(await assistant.CatchUpAsync("homeassistant/", default));

        List<string> seen = [];
        using BrokerConnection reader = await ConnectAsync(As("homeassistant", broker), one => seen.Add(one.Topic));
        await reader.FetchAsync(["homeassistant/+/+/+/config", "hqvp/v1/#"], "homeassistant/", default);

        Assert.Equal([.. topics, "hqvp/v1/a/settings"], seen.Order(StringComparer.Ordinal));
    }

    [SkippableFact]
    public async Task Another_makers_sensor_is_read_by_Home_Assistant_and_by_the_operator_who_cannot_publish_for_it()
    {
        await using MosquittoBroker broker = await StartShippedAsync();
        using BrokerConnection zigbee = await ConnectAsync(As("zigbee2mqtt", broker));
        await zigbee.PublishAsync(new("zigbee2mqtt/desk", [1], Retain: true), default);
        Assert.True(await zigbee.CatchUpAsync("zigbee2mqtt/", default));
        await PublishAsync(As("operator", broker), new Message("zigbee2mqtt/desk", [2], Retain: true));

        Assert.Equal([1], Assert.Single(await ReadRetainedAsync(As("operator", broker), "zigbee2mqtt/desk")).Payload);
        List<Message> seen = [];
        using BrokerConnection assistant = await ConnectAsync(As("homeassistant", broker), seen.Add);
        await assistant.FetchAsync(["zigbee2mqtt/desk"], "homeassistant/", default);
        Assert.Single(seen);
    }

    [SkippableFact]
    public async Task A_packet_over_the_limit_ends_the_connection_and_reaches_nobody()
    {
        await using MosquittoBroker broker = await StartShippedAsync();
        using BrokerConnection client = await ConnectAsync(As("operator", broker));
        await client.PublishAsync(new("hqvp/v1/a", new byte[EmbeddedBroker.MaxMessageBytes - 20], true), default);
        await client.PublishAsync(new("hqvp/v1/b", new byte[EmbeddedBroker.MaxMessageBytes], true), default);

        await client.Closed.WaitAsync(Patience);
        Assert.Equal("hqvp/v1/a", Assert.Single(await ReadRetainedAsync(As("operator", broker))).Topic);
    }

    [SkippableFact]
    public async Task A_missing_or_wrong_login_and_an_account_that_may_not_write_are_explained()
    {
        await using MosquittoBroker broker = await StartShippedAsync();
        string withLogin = broker.Url.Replace("//", "//operator:not-the-secret@");
        CliResult[] runs = await Task.WhenAll(
            Cli.RunAsync("check", "--broker", broker.Url),
            Cli.RunAsync("check", "--broker", withLogin),
            Cli.RunAsync("set", "--workspace=0,0,1,1", "--broker", broker.Url, "--user=n1", "--password=n1-secret"));

        Assert.All(runs, run => Assert.DoesNotContain("secret", run.ToString()));
        runs[0].AssertFailed("wants a login");
        runs[1].AssertFailed("refused the login");
        runs[2].AssertFailed("May this account publish");
    }

    [SkippableFact]
    public async Task Over_TLS_a_swarm_runs_only_with_the_authority_that_signed_this_host()
    {
        await using MosquittoBroker broker = await StartShippedAsync(tls: true);
        BrokerAddress secure = As("operator", broker) with { UseTls = true, CaFile = $"{broker.Folder}/ca.crt" };
        await using RunningCli run = Cli.Start(
            new Dictionary<string, string> { ["HQVP_PASSWORD"] = secure.Password },
            "swarm", Cli.Vector("two-agents"), "--once", "--json", "--broker", $"{secure}", "--ca", secure.CaFile);
        CliResult result = await run.ExitAsync();
        Assert.Equal(32, result.Json.GetProperty("cells")[0].GetProperty("area").GetDouble(), 1e-3);
        Assert.DoesNotContain("secret", result.ToString());

        using TempFolder other = new();
        WriteCertificates(other.Path, IPAddress.Loopback);
        await AssertCannotConnectAsync(secure with { CaFile = other.PathOf("ca.crt") }, "TLS failed");
        await AssertCannotConnectAsync(secure with { CaFile = null }, "TLS failed");
        await AssertCannotConnectAsync(secure with { UseTls = false }, "without TLS");

        WriteCertificates(broker.Folder, IPAddress.Parse("127.0.0.2"));
        await broker.RestartAsync();
        await AssertCannotConnectAsync(secure, "names 127.0.0.1");
    }

    private static BrokerAddress As(string user, MosquittoBroker broker) =>
        Loopback(broker.Port) with { User = user, Password = $"{user}-secret" };

    private static Task<MosquittoBroker> StartShippedAsync(bool tls = false) => MosquittoBroker.StartAsync(broker =>
    {
        string shipped = Path.Join(AppContext.BaseDirectory, "mosquitto");
        File.Copy(Path.Join(shipped, "acl"), Path.Join(broker.Folder, "acl"), overwrite: true);
        string passwords = Path.Join(broker.Folder, "passwords");
        File.WriteAllLines(passwords, Accounts.Select(user => $"{user}:{user}-secret"));
        using Process hashing =
            Process.Start(ExternalTool.Find("HQVP_MOSQUITTO_PASSWD", "mosquitto_passwd"), ["-U", passwords]);
        hashing.WaitForExit();

        string text = File.ReadAllText(Path.Join(shipped, "mosquitto.conf"));
        if (tls)
        {
            WriteCertificates(broker.Folder, IPAddress.Loopback);
            text = Regex.Replace(text, @"^listener .*$|^#(?=\w)", "", RegexOptions.Multiline);
        }

        Regex listener = new(@"^listener \d+$", RegexOptions.Multiline);
        Assert.Single(listener.Matches(text));
        return listener.Replace(text, $"listener {broker.Port} 127.0.0.1");
    });

    private static void WriteCertificates(string folder, IPAddress host)
    {
        (DateTimeOffset from, DateTimeOffset to) = (DateTimeOffset.Now.AddDays(-1), DateTimeOffset.Now.AddDays(1));
        using ECDsa authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        CertificateRequest root = new("CN=Test authority", authorityKey, HashAlgorithmName.SHA256);
        root.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        using X509Certificate2 authority = root.CreateSelfSigned(from, to);

        using ECDsa key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        CertificateRequest request = new("CN=Test broker", key, HashAlgorithmName.SHA256);
        SubjectAlternativeNameBuilder names = new();
        names.AddIpAddress(host);
        request.CertificateExtensions.Add(names.Build());
        using X509Certificate2 server = request.Create(authority, from, to, [1]);

        File.WriteAllText(Path.Join(folder, "ca.crt"), authority.ExportCertificatePem());
        File.WriteAllText(Path.Join(folder, "server.crt"), server.ExportCertificatePem());
        File.WriteAllText(Path.Join(folder, "server.key"), key.ExportPkcs8PrivateKeyPem());
    }
}
