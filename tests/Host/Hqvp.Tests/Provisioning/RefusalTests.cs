using System.Text.Json;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Provisioning;

namespace Hqvp.Cli.Tests.Provisioning;

public sealed class RefusalTests : IDisposable
{
    private readonly Provisioned _bench = new();

    public void Dispose() => _bench.Dispose();

    [Theory]
    [InlineData("--board n9=COM5", "no agent \"n9\"")]
    [InlineData("--board n1", "ID=PORT, such as n1=COM5, not \"n1\". Serial ports: ")]
    [InlineData("--board n1=COM5 --board n2=COM5", "COM5 is given twice")]
    [InlineData("--board n1=COM5 --board n1=COM6", "each board once")]
    [InlineData("--fwversion 1.2", "needs --target")]
    [InlineData("--image missing.bin", "missing.bin")]
    public async Task Bad_options_write_nothing(string arguments, string words) =>
        await AssertRefusedAsync(words, [.. arguments.Split(' '), "--dry-run"]);

    [Fact]
    public async Task A_forgotten_wifi_password_is_not_taken_for_an_open_network()
    {
        _bench.Variables["HQVP_WIFI_PASSWORD"] = "";
        (await _bench.ProvisionAsync()).AssertRefused("HQVP_WIFI_PASSWORD");
        Assert.False(Directory.Exists(_bench.Out));
    }

    [Fact]
    public async Task A_workspace_with_too_many_corners_is_refused()
    {
        WriteScenario(Circle(97, 9), Circle(3, 1));
        await AssertRefusedAsync("at most 96. Give --simplify");
    }

    [Fact]
    public async Task A_node_with_more_neighbours_than_a_board_holds_is_named()
    {
        WriteScenario(Circle(4, 9), [[0, 0], .. Circle(70, 4)]);
        await AssertRefusedAsync("boards cannot hold this scenario: n0");
    }

    [Fact]
    public async Task A_folder_of_the_user_is_left_alone()
    {
        string mine = Path.Join(Directory.CreateDirectory(Path.Join(_bench.Out, "n2")).FullName, "node.json");
        File.WriteAllText(mine, "mine");

        Assert.Contains("another --out", await _bench.RefusalAsync());
        Assert.Equal([mine], Directory.GetFiles(_bench.Out, "*", SearchOption.AllDirectories));
        Assert.Equal("mine", File.ReadAllText(mine));
    }

    [Theory]
    [InlineData("lab", "", "localhost", "the board itself")]
    [InlineData("lab", "", "127.0.0.1", "the board itself")]
    [InlineData("lab", "", "0.0.0.0", "the board itself")]
    [InlineData("lab", "", "[2001:db8::1]", "IPv6")]
    [InlineData("lab", "", "Laptop.LOCAL", ".local")]
    [InlineData("lab", "", "mqtts://" + Provisioned.Host, "--ca")]
    [InlineData("lab", "1234567", Provisioned.Host, "8 to 63")]
    [InlineData("éééééééééééééééé", "", Provisioned.Host, "31 bytes")]
    public void An_unusable_network_is_refused(string ssid, string password, string broker, string words) =>
        AssertThrows(words, () => new BoardNetwork(ssid, password, BrokerAddress.Parse(broker)));

    [Fact]
    public void A_ca_file_without_a_certificate_is_refused() => AssertThrows(
        "cannot read a certificate",
        () => new BoardNetwork(
            "lab", "", new(Provisioned.Host, 8883, true) { CaFile = _bench.Folder.Write("ca", "text") }));

    [Theory]
    [InlineData("n2:s3cret", "no password for n1")]
    [InlineData("n2:a\ns3cret", "line 2: expected id:password")]
    [InlineData("n1:s3cret\nn1:b", "line 2: repeated id")]
    [InlineData("n1:$7$101$s3cret", "already hashed")]
    public void A_bad_password_file_is_explained_but_not_quoted(string text, string words) =>
        AssertThrows(words, () => new Logins(new(Provisioned.Host, 1883), _bench.Folder.Write("pw", text)).Of("n1"));

    private static void AssertThrows(string words, Func<object> action)
    {
        string message = Assert.Throws<BadInputException>(action).Message;
        Assert.Contains(words, message);
        Assert.DoesNotContain("s3cret", message);
    }

    private static double[][] Circle(int count, double radius) => [.. Enumerable.Range(0, count)
        .Select(i => double.SinCosPi(2.0 * i / count)).Select(at => new[] { radius * at.CosPi, radius * at.SinPi })];

    private void WriteScenario(double[][] workspace, double[][] positions) => _bench.Scenario = _bench.Folder.Write(
        "scenario.json",
        JsonSerializer.Serialize(
            new { workspace, agents = positions.Select((at, i) => new { id = $"n{i}", x = at[0], y = at[1] }) }));

    private async Task AssertRefusedAsync(string words, params string[] arguments)
    {
        Assert.Contains(words, await _bench.RefusalAsync(arguments));
        Assert.False(Directory.Exists(_bench.Out));
    }
}
