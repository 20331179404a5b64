using System.Text.Json;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Wire;
using Hqvp.Firmware.Portable;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Cli.Tests.Release;

/// <summary>What release 0.1.0 read and wrote still means the same. See tests/fixtures.</summary>
public sealed class FixtureTests
{
    private const string Root = "hqvp/v1/default/";

    private static readonly string Folder = Checkout.PathOf("tests/fixtures/0.1.0");

    private static readonly Dictionary<string, byte[]> Retained = File.ReadLines(Path.Join(Folder, "retained.txt"))
        .Select(line => line.Split(' ')).ToDictionary(words => words[0], words => Convert.FromHexString(words[1]));

    /// <summary>Of every release.</summary>
    public static TheoryData<string> Files =>
    [
        .. Directory.GetFiles(Checkout.PathOf("tests/fixtures"), "*.cells", SearchOption.AllDirectories)
            .Select(cells => Path.GetRelativePath(Checkout.Root, Path.ChangeExtension(cells, null))).Order(),
    ];

    [Theory]
    [MemberData(nameof(Files))]
    public async Task A_scenario_or_table_gives_the_cells_that_it_gave(string file) => AssertHolds(
        JsonElement.Parse(File.ReadAllBytes(Checkout.PathOf($"{file}.cells"))),
        (await Cli.RunAsync("solve", Checkout.PathOf(file), "--json")).Json);

    [Fact]
    public void A_board_reads_its_settings_file_with_a_login()
    {
        var settings = new BoardSettings(Read("boards/login.json"));

        Assert.Equal(
            ("lab", "not \"a\" secret", "192.0.2.1", 1884, false, "boards", "example"),
            (settings.Ssid, settings.WifiPassword, settings.Host, settings.Port, settings.UseTls, settings.User,
                settings.Password));
    }

    [Fact]
    public void A_board_with_no_login_reads_its_file_and_the_newer_of_its_saved_states()
    {
        byte[] file = Read("boards/no-login.json");
        var settings = new BoardSettings(file);
        var board = new Board();
        Node node = settings.CreateNode(1, board, board);
        Assert.Equal(("Café lab", null), (settings.Ssid, settings.User));
        Assert.Equal(("n2", 2f, 1f, 2f), (node.Id, node.X, node.Y, node.Share));

        Assert.True(new SavedState(board, file).Restore(node));

        Assert.Equal((1.5f, -2.25f, 3f, Goal.Balance), (node.X, node.Y, node.Share, node.Settings.Goal));
        Assert.Equal((5f, 1f, 4f, 0.75f), (node.Metric.Xx, node.Metric.Xy, node.Metric.Yy, node.Metric.Gain));
    }

    [Fact]
    public async Task Provision_gives_a_board_the_same_agent_and_settings()
    {
        using TempFolder folder = new();
        CliResult result = await Cli.RunAsync(
            "provision", Path.Join(Folder, "files/far-from-the-origin.json"), "--ssid", "lab", "--open-wifi",
            "--broker", $"mqtt://{Provisioning.Provisioned.Host}", "--out", folder.Path);
        Assert.True(result.ExitCode == 0, result.ToString());

        JsonElement then = JsonElement.Parse(Read("boards/login.json"));
        JsonElement now = JsonElement.Parse(File.ReadAllBytes(folder.PathOf("b/node.json")));
        Assert.All(["version", "agent", "settings"], key => AssertHolds(then.GetProperty(key), now.GetProperty(key)));
    }

    [Fact]
    public void A_node_publishes_its_record_and_its_part_in_the_same_bytes_on_the_same_topics()
    {
        const int SequenceAt = 12;
        var board = new Board();
        int boot = BitConverter.ToInt32(Retained[Root + "node/b/part/9"], 8);
        Node node = new BoardSettings(Read("boards/login.json")).CreateNode(boot, board, board);

        node.Connected();
        node.Tick();

        foreach (string topic in (string[])[Root + "node/b/at/1/1/2/1/0/1/2", Root + "node/b/part/9"])
        {
            Assert.Equal(Retained[topic][..SequenceAt], board.Published[topic][..SequenceAt]);
            Assert.Equal(Retained[topic][(SequenceAt + 4)..], board.Published[topic][(SequenceAt + 4)..]);
        }

        Assert.Equal($$"""{"state":"offline","certified":false,"boot":{{boot}}}""", node.Will);
    }

    [Fact]
    public void Settings_and_outlines_are_written_as_they_were()
    {
        Assert.Equal(Retained[Root + "settings"], SettingsMessage.Decode(Retained[Root + "settings"]).Encode());
        Assert.All("abc", id => Assert.Equal(
            Retained[$"{Root}node/{id}/outline"], OutlineCodec.Decode(Retained[$"{Root}node/{id}/outline"]).Encode()));
    }

    [Fact]
    public void The_tool_draws_a_released_swarm_from_its_messages()
    {
        SwarmView view = new(new SwarmTopics("default"), "mqtt://test", TimeProvider.System);
        view.SetConnected(true);
        foreach ((string topic, byte[] payload) in Retained.OrderBy(message => message.Key.Length))
        {
            view.Receive(new Message(topic, payload));
        }

        JsonElement cells = JsonElement.Parse(Read("files/far-from-the-origin.json.cells")).GetProperty("cells");
        Assert.All(cells.EnumerateArray(), cell =>
        {
            NodeSnapshot node = view.Snapshot.Require(cell.GetProperty("id").GetString());
            Assert.Equal("certified", node.Status.State);
            Assert.Equal(cell.GetProperty("area").GetDouble(), node.Cell.Area, tolerance: 0.01);
        });
    }

    private static byte[] Read(string name) => File.ReadAllBytes(Path.Join(Folder, name));

    // Objects may have gained keys, and numbers may differ by rounding. The radius is a bound, good to 1%.
    private static void AssertHolds(JsonElement then, JsonElement now, double tolerance = 1e-4)
    {
        switch (then.ValueKind)
        {
            case JsonValueKind.Object:
                Assert.All(then.EnumerateObject(), member => AssertHolds(
                    member.Value, now.GetProperty(member.Name), member.Name == "commRadius" ? 1e-2 : 1e-4));
                break;
            case JsonValueKind.Array:
                Assert.Equal(then.GetArrayLength(), now.GetArrayLength());
                Assert.All(then.EnumerateArray().Zip(now.EnumerateArray()), two => AssertHolds(two.First, two.Second));
                break;
            case JsonValueKind.Number:
                double size = Math.Clamp(Math.Abs(then.GetDouble()), 1, 100);
                Assert.Equal(then.GetDouble(), now.GetDouble(), tolerance * size);
                break;
            default:
                Assert.Equal(then.GetRawText(), now.GetRawText());
                break;
        }
    }

    private sealed class Board : ITransport, IClock, ISlots
    {
        public Dictionary<string, byte[]> Published { get; } = [];

        public int Milliseconds => 0;

        public void Publish(string topic, byte[] payload, bool retain) => Published[topic] = payload;

        public void Subscribe(string[] filters)
        {
        }

        public void Unsubscribe(string filter)
        {
        }

        public byte[] Read(int slot) => FixtureTests.Read($"boards/no-login.slot{slot}.bin");

        public bool Write(int slot, byte[] record) => false;
    }
}
