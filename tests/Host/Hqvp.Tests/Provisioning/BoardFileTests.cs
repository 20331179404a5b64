using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Firmware.Portable;
using Hqvp.Nodes;

namespace Hqvp.Cli.Tests.Provisioning;

public sealed class BoardFileTests : IDisposable
{
    private readonly Provisioned _bench = new();

    public void Dispose() => _bench.Dispose();

    [Theory]
    [InlineData("paper-1.7")]
    [InlineData("map-coordinates")]
    public async Task Boards_start_with_the_bits_that_virtual_nodes_get(string vector)
    {
        _bench.Scenario = Cli.Vector(vector);
        CliResult result = await _bench.SucceedAsync("--swarm", "hall");

        Scenario scenario = ScenarioFile.Read(_bench.Scenario);
        var settings = ScenarioSettings.For(scenario);
        foreach (Agent agent in scenario.Agents)
        {
            Node node = _bench.Boot(agent.Id);
            Assert.Equal($"hqvp/v1/hall/node/{agent.Id}/status", node.StatusTopic);
            Assert.Equal(settings.Encode(), node.Settings.Message);
            Assert.Equal(settings.Frame().ToLocal(agent.Position), (node.X, node.Y));
            Assert.InRange((settings.Frame().ToFile(node.X, node.Y) - agent.Position).Length, 0, 1e-6 * scenario.Size);
            Assert.Equal(
                ((float)agent.Xx, (float)agent.Xy, (float)agent.Yy, (float)agent.Mu, (float)agent.Share),
                (node.Metric.Xx, node.Metric.Xy, node.Metric.Yy, node.Metric.Gain, node.Share));
        }

        Assert.DoesNotContain("not certified", result.Error);
    }

    [Fact]
    public async Task The_largest_site_reaches_a_board_whole_with_the_longest_names()
    {
        static double[][] Ring(int corners, double radius) => [.. Enumerable.Range(0, corners)
            .Select(i => double.SinCosPi(2.0 * i / corners))
            .Select(at => new[] { 8.5 + radius * at.CosPi, 47.4 + radius * at.SinPi })];

        string id = new('n', 32);
        var peaks = Ring(8, 5e-4).Select(at => new { lon = at[0], lat = at[1], weight = 2, sigma = 9 });
        _bench.Scenario = _bench.Folder.Write("site.json", JsonSerializer.Serialize(new
        {
            workspace = Ring(92, 1e-3),
            obstacles = new[] { Ring(4, 1e-4) },
            density = new { peaks },
            agents = new[] { new { id, lon = 8.5005, lat = 47.4 }, new { id = "b", lon = 8.4995, lat = 47.4 } },
        }));
        _bench.Variables["HQVP_WIFI_PASSWORD"] = new('w', 63);
        _bench.Variables["HQVP_PASSWORD"] = new('p', 64);
        CliResult result = await _bench.SucceedAsync("--radius", "0.25", "--swarm", id, "--ssid", new('s', 31));

        Node node = _bench.Boot(id);
        Assert.Equal(
            (ScenarioSettings.For(ScenarioFile.Read(_bench.Scenario)) with { Radius = 0.25f }).Encode(),
            node.Settings.Message);
        Assert.Equal((96, 8), (node.Settings.Workspace.Floor.CornerCount, node.Settings.Workspace.Density.PeakCount));
        Assert.InRange(node.X, 37.6, 37.9);
        Assert.DoesNotContain("not certified", result.Error);
    }

    [Fact]
    public async Task A_board_holds_its_own_room_and_its_range_and_one_on_a_wall_is_told_which()
    {
        _bench.Scenario = _bench.Folder.Write("rooms.json", """
            { "rooms": [
                { "name": "lab", "corners": [[0, 0], [6, 0], [6, 4], [0, 4]] },
                { "name": "Store room", "corners": [[6, 0], [9, 0], [9, 4], [7, 4], [7, 2], [6, 2]] } ],
              "agents": [
                { "id": "a", "x": 1, "y": 1, "range": 4 },
                { "id": "b", "x": 5, "y": 3, "range": 2 },
                { "id": "wall", "x": 6, "y": 1, "range": 4, "room": "Store room" } ] }
            """);
        CliResult result = await _bench.SucceedAsync();

        (Node a, Node wall) = (_bench.Boot("a"), _bench.Boot("wall"));
        string store = ScenarioFile.Read(_bench.Scenario).FindRoom("Store room").Id;
        Assert.Equal(("lab", true, 1 / 16f), (a.Settings.Room, a.Settings.HasRanges, a.Metric.Xx));
        Assert.Equal(store, wall.Settings.Room);
        Assert.Equal(24, a.Settings.Workspace.Area, 1e-3);
        Assert.Equal(10, wall.Settings.Workspace.Area, 1e-3);
        Assert.Null(JsonNode.Parse(_bench.Deployed("a"))["room"]);
        Assert.Equal(store, (string)JsonNode.Parse(_bench.Deployed("wall"))["room"]);
        Assert.DoesNotContain("not certified", result.Error);
    }

    [Fact]
    public async Task Names_and_passwords_arrive_unchanged_from_a_table_and_the_environment()
    {
        _bench.Scenario = _bench.Folder.Write("site.csv", "node;X (m);Y (m)\na;0,5;1\nb;3;2,25\n");
        _bench.Variables["HQVP_PASSWORD"] = "<s3cret>&'+";
        await _bench.SucceedAsync(
            "--ssid", "Ann’s 📶", "--user", "fleet", "--broker", $"mqtt://{Provisioned.Host}:1999");

        BoardSettings settings = _bench.Settings("b");
        Assert.Equal(("Ann’s 📶", Provisioned.WifiPassword), (settings.Ssid, settings.WifiPassword));
        Assert.Equal((Provisioned.Host, 1999, false), (settings.Host, settings.Port, settings.UseTls));
        Assert.Equal(("fleet", "<s3cret>&'+"), (settings.User, settings.Password));
        Assert.Equal(2.25f, _bench.Boot("b").Y);
    }

    [Fact]
    public async Task A_password_that_makes_the_file_too_long_for_a_board_is_refused() => Assert.Contains(
        $"a board reads {BoardSettings.MaxBytes}",
        await _bench.RefusalAsync("--password", new string('p', BoardSettings.MaxBytes)));

    [Fact]
    public async Task With_a_password_file_each_board_holds_only_its_own()
    {
        _bench.Variables["HQVP_PASSWORD"] = "operator-s3cret";
        await _bench.SucceedAsync(
            "--open-wifi", "--passwords", _bench.Folder.Write("pw", "# bench\r\nn1:one:s3cret\r\n\r\nn2:two\r\n"));

        Assert.Equal(("n1", "one:s3cret"), (_bench.Settings("n1").User, _bench.Settings("n1").Password));
        Assert.Equal(("n2", "two"), (_bench.Settings("n2").User, _bench.Settings("n2").Password));
        Assert.DoesNotContain("s3cret", Encoding.ASCII.GetString(_bench.Deployed("n2")));
    }

    [Fact]
    public async Task Tls_deploys_the_certificate_but_not_a_key_beside_it()
    {
        using ECDsa key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using X509Certificate2 authority = new CertificateRequest("CN=bench", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow, DateTimeOffset.UtcNow.AddDays(1));
        string pem = authority.ExportCertificatePem() + "\n";
        string path = _bench.Folder.Write("ca.crt", pem + key.ExportPkcs8PrivateKeyPem());
        await _bench.SucceedAsync("--broker", $"mqtts://{Provisioned.Host}", "--ca", path);

        Assert.Equal((true, 8883), (_bench.Settings("n1").UseTls, _bench.Settings("n1").Port));
        Assert.Equal(pem, Encoding.ASCII.GetString(_bench.Deployed("n1", BoardSettings.CaPath)));
    }

    [Fact]
    public async Task Provisioning_again_gives_a_new_file_that_only_its_owner_can_read()
    {
        await _bench.SucceedAsync();
        byte[] first = _bench.Deployed("n1");
        string path = Path.Join(_bench.Out, "n1", "node.json");
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, File.GetUnixFileMode(path) | UnixFileMode.OtherRead);
        }

        await _bench.SucceedAsync();

        Assert.NotEqual(first, _bench.Deployed("n1"));
        Assert.Contains("*", File.ReadAllLines(Path.Join(_bench.Out, "n1", ".gitignore")));
        if (!OperatingSystem.IsWindows())
        {
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(path));
        }
    }
}
