using Hqvp.Cli.Wire;
using Hqvp.Geometry;
using Hqvp.Protocol;
using Hqvp.Tests.Simulation;
using Hqvp.Topology;

namespace Hqvp.Tests.Protocol;

/// <summary>The bytes that docs/internals/protocol.md promises. Boards in the field depend on them.</summary>
public class LayoutTests
{
    private const string One = "0000803F";
    private const string Zero = "00000000";

    private static readonly SettingsMessage Settings = new([0, 0, 4, 0, 0, 2])
    {
        Goal = Goal.Balance,
        Reference = new ReferenceAgent(false, 1, -2, true, 0.5f, true, 3),
        HeartbeatMillis = 1000,
        StepSize = 0.25f,
        OriginX = 470121.25,
        OriginY = -1,
    };

    [Fact]
    public void Settings_have_their_layout()
    {
        Assert.Equal(
            "01000000" + "020D0000" + "E8030000" + "0000803E" + One + "000000C0" + "0000003F" + "00004040"
            + "00000000A5B11C41" + "000000000000F0BF" + Zero + Zero + "00008040" + Zero + Zero + "00000040",
            Convert.ToHexString(Settings.Encode()));
        Assert.Equal(Settings.Encode(), SettingsMessage.Decode(Settings.Encode())!.Encode());
    }

    [Fact]
    public void A_workspace_alone_gives_the_bytes_that_the_tool_gives()
    {
        SettingsMessage plain = Swarms.Square(4);

        Assert.Equal(plain.Encode(), new SwarmSettings(new Workspace(plain.Corners)).Message);
    }

    [Theory]
    [InlineData(0, 4, "version")]
    [InlineData(4, 3, "goal")]
    [InlineData(9, 0x80_000, "heartbeat")]
    [InlineData(15, 0xBE, "number")]
    [InlineData(27, 0xBF, "lambda")]
    public void Bad_settings_are_refused_by_name(int offset, int value, string cause)
    {
        byte[] message = Settings.Encode();
        BitConverter.GetBytes(value).AsSpan(0, value > 255 ? 3 : 1).CopyTo(message.AsSpan(offset));

        Exception refusal = Assert.Throws<ArgumentException>(() => new SwarmSettings(message));
        Assert.Equal("bad settings: " + cause, refusal.Message);
    }

    [Fact]
    public void A_node_publishes_these_topics_and_records()
    {
        var swarm = new SimulatedSwarm(1, Swarms.Square(4) with { Reference = Swarms.MeanReference });
        swarm.Add("a", 1, -2, new Metric(2, 0, 4, -1));
        swarm.Settle();

        IReadOnlyDictionary<string, byte[]> retained = swarm.Broker.Retained(SimulatedSwarm.TopicOf("a", "#"));
        string Values(string leaf) => Convert.ToHexString(retained[SimulatedSwarm.TopicOf("a", leaf)][20..]);

        Assert.Equal(
            ["at/1/2/1/0/0/0/0", "cell", "health", "least", "outline", "part/0", "status", "total", "total/all"],
            retained.Keys.Select(topic => topic[SimulatedSwarm.TopicOf("a", "").Length..]).Order());
        Assert.Equal(One + "000000C0" + "00000040" + Zero + "00008040" + "000080BF", Values("at/1/2/1/0/0/0/0"));
        Assert.Equal(Zero + Zero + "00000040" + Zero + "00000040" + "000080BF", Values("least"));
        Assert.Equal(One + "000000C0" + One + Zero + One + Zero, Values("part/0"));
        Assert.Equal(Values("part/0"), Values("total"));
    }

    [Fact]
    public void An_outline_has_its_layout()
    {
        (byte[] bytes, SimulatedSwarm swarm) = Outline();
        Cell cell = swarm.Boards[0].Node!.Cell;
        int[] Words(int offset, int count) =>
            [.. Enumerable.Range(0, count).Select(i => BitConverter.ToInt32(bytes, offset + (4 * i)))];
        float[] Floats(int offset, int count) => [.. Words(offset, count).Select(BitConverter.Int32BitsToSingle)];

        Assert.Equal([1, swarm.FirstSettings.Digest], Words(0, 2));
        Assert.Equal([-1, 0, 1, 0, 1, 0, /* no reference agent */ 0, 0, 0, 0, 0, 0], Floats(8, 12));
        Assert.Equal([1, 1, 0, cell.Area, cell.CentroidX, cell.CentroidY, 0], Floats(56, 7));
        Assert.Equal([0, 0, 127, 127, /* peers */ 1, 1, 0, /* counts */ 1, 1, cell.EdgeCount], Words(84, 10));
        Assert.Equal([(byte)'b', .. new byte[31]], bytes[124..156]);
        byte[] values = Convert.FromHexString("01000000" + One + Zero + One + Zero + One + Zero);
        Assert.Equal([Bytes.Hash(values, 28)], Words(156, 1));
        Assert.Equal([cell.EdgeCount], Words(160, 1));
        Assert.Equal(cell.Edges[..5], Floats(164, 5));
        Assert.Equal([cell.GetEdgeOwner(0)], Words(184, 1));
        Assert.Equal(164 + (24 * cell.EdgeCount), bytes.Length);
    }

    [Fact]
    public void A_hole_survives_the_trip()
    {
        var swarm = new SimulatedSwarm(1, Swarms.Square(4));
        swarm.Add("wide", -1, 0);
        swarm.Add("narrow", 1, 0, new Metric(20, 0, 20, 0));
        swarm.Settle();

        OutlineMessage outline = new Referee(swarm).OutlineOf("wide")!;

        Assert.Equal([false, true], outline.Rings.Select(ring => ring.IsHole).Order());
        Assert.All(outline.Rings.Single(ring => ring.IsHole).Edges, edge => Assert.Equal(0, edge.Owner));
        Assert.Equal((-4, -4, 4, 4), outline.Listening.ToBox(swarm.FirstSettings.Workspace));
    }

    [Fact]
    public void Damaged_outlines_and_settings_are_refused_or_usable()
    {
        byte[] good = Outline().Bytes;
        var random = new Random(1);
        int refused = 0;
        for (int i = 0; i < 10_000; i++)
        {
            OutlineMessage? outline = OutlineMessage.Decode(Mutations.Of(good, random));
            SettingsMessage? settings = SettingsMessage.Decode(Mutations.Of(Settings.Encode(), random));
            refused += (outline is null ? 1 : 0) + (settings is null ? 1 : 0);

            Assert.All(
                outline?.Rings.SelectMany(ring => ring.Edges) ?? [],
                e => Assert.True(float.IsFinite(e.X) && e.Weight > 0 && e.Owner < outline!.Neighbors.Count));
            Assert.True(outline?.Agent is not { } a || Metric.IsValid(a.Xx, a.Xy, a.Yy, a.Mu));
            Assert.True(settings is null || settings.ToSettings().Workspace.Area is > 0 and < float.PositiveInfinity);
        }

        Assert.InRange(refused, 5000, 19_000);
    }

    [Fact]
    public void Outlines_show_what_is_out_of_step()
    {
        SimulatedSwarm swarm = Swarms.Settled(1, 3, Swarms.MeanReference);
        var referee = new Referee(swarm);
        var settled = swarm.Nodes.ToDictionary(node => node.Id, node => referee.OutlineOf(node.Id)!);
        OutlineMessage first = settled["n1"];
        string? Judge(OutlineMessage changed) => Agreement.FindDisagreement(
            new Dictionary<string, OutlineMessage>(settled) { ["n1"] = changed }, swarm.FirstSettings);

        Assert.Null(Judge(first));
        Assert.Contains("other swarm settings", Judge(first with { SettingsDigest = 0 }));
        Assert.Contains("least", Judge(first with { LeastGain = -1 }));
        Assert.Contains("reference agent", Judge(first with { Agent = first.Agent with { X = 9 } }));
        Assert.Contains("not there", Judge(first with { Neighbors = [new("gone", 0)] }));
        Assert.Contains("other values than n2", Judge(first with { Neighbors = [new("n2", 0)] }));
    }

    private static (byte[] Bytes, SimulatedSwarm Swarm) Outline()
    {
        var swarm = new SimulatedSwarm(1, Swarms.Square(4));
        swarm.Add("a", -1, 0);
        swarm.Add("b", 1, 0);
        swarm.Settle();
        return (swarm.Broker.Retained(SimulatedSwarm.TopicOf("a", Topics.Outline)).Values.Single(), swarm);
    }
}
