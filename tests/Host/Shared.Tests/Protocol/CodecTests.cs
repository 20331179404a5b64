using System.Text;
using System.Text.Json;
using Hqvp.Cli.Wire;
using Hqvp.Geometry;
using Hqvp.Protocol;
using Hqvp.Tests.Simulation;

namespace Hqvp.Tests.Protocol;

public class CodecTests
{
    private const string One = "0000803F", Two = "00000040", Zero = "00000000";

    private static readonly SettingsMessage Extended = new([0, 0, 2, 0, 2, 2, 0, 2])
    {
        Floor = new Floor([[0, 0, 2, 0, 0, 2]]),
        Density = new Density(0.5f, [1, 0, 2, 1, 0, 1]),
        Radius = 0.25f,
        InDegrees = true,
    };

    [Fact]
    public void Extended_settings_have_their_layout()
    {
        Assert.Equal(
            "02000000" + "00300000" + string.Concat(Enumerable.Repeat(Zero, 10)) + "0000803E" + "0000003F"
            + "04000000" + "01000000" + "03000000" + "01000000"
            + Zero + Zero + Two + Zero + Two + Two + Zero + Two
            + "03000000" + Zero + Zero + Two + Zero + Zero + Two
            + One + Zero + Two + One + Zero + One,
            Convert.ToHexString(Extended.Encode()));
        Assert.Equal(Extended.Encode(), SettingsMessage.Decode(Extended.Encode())!.Encode());

        SwarmSettings settings = Extended.ToSettings();
        Workspace workspace = settings.Workspace;
        Assert.Equal((2, 0.25f, 2.5f), (workspace.Area, settings.Radius, workspace.Density!.At(1, 0)));
    }

    [Fact]
    public void Damaged_extended_settings_are_refused_or_usable()
    {
        var random = new Random(1);
        byte[] good = Extended.Encode();
        SettingsMessage?[] read =
            [.. Enumerable.Range(0, 10_000).Select(_ => SettingsMessage.Decode(Mutations.Of(good, random)))];

        Assert.InRange(read.Count(settings => settings is null), 2500, 9500);
        Assert.All(
            read.OfType<SettingsMessage>(),
            settings => Assert.InRange(settings.ToSettings().Workspace.Area, float.Epsilon, float.MaxValue));
    }

    [Theory]
    [InlineData("Küche")]
    [InlineData("say \"hi\" \\ \n")]
    [InlineData("台所 🍳")]
    public void Text_survives_both_ways_whatever_it_holds(string text)
    {
        using var written = JsonDocument.Parse(new JsonWriter().Text("id", text).ToBytes());
        var escaped = new JsonReader(JsonSerializer.SerializeToUtf8Bytes(new { id = text }));
        var plain = new JsonReader(Encoding.UTF8.GetBytes($$"""{"id":"{{text.Split('"')[0]}}"}"""));

        Assert.Equal(text, written.RootElement.GetProperty("id").GetString());
        Assert.Equal((true, text), (escaped.Next(), escaped.Text));
        Assert.Equal((true, text.Split('"')[0]), (plain.Next(), plain.Text));
    }

    [Theory]
    [InlineData("FC")]
    [InlineData("C3")]
    [InlineData("C080")]
    [InlineData("EDA080")]
    public void Bytes_that_are_not_UTF8_read_as_a_question_mark(string hex)
    {
        var json = new JsonReader([.. "{\"a\":\"x"u8, .. Convert.FromHexString(hex), .. "y\"}"u8]);

        Assert.Equal((true, "x?y"), (json.Next(), json.Text));
    }

    [Fact]
    public void Status_health_and_answers_read_back_as_they_were_written()
    {
        StatusCodec status = StatusCodec.Decode(Bytes.Of(new StatusCodec("certified", int.MaxValue, "é").ToString()))!;
        int[] counts = [123_456_789, 2, 0, -60, 5, 6, 7];
        SetCodec answer = SetCodec.DecodeAnswer(SetCodec.EncodeAnswer("r", [1, 2, 3, 0, 5, -6, 7], "far"))!;
        SetCodec refusal = SetCodec.DecodeAnswer(SetCodec.EncodeRefusal("s", "no"))!;

        Assert.Equal(("certified", int.MaxValue, "é"), (status.State, status.Boot, status.Note));
        Assert.Equal(counts, HealthCodec.Decode(HealthCodec.Encode("solving", counts)));
        Assert.Equal([1, 2, 3, 0, 5, -6, 7], answer.Values[..SetCodec.Count]);
        Assert.Equal(("r", null, "far"), (answer.Request, answer.Error, answer.Warning));
        Assert.Equal(("s", "no"), (refusal.Request, refusal.Error));
        Assert.Null(SetCodec.DecodeAnswer("""{"request":"r","ok":true,"x":1}"""u8.ToArray()));
    }

    [Fact]
    public void The_protocol_pages_record_is_the_one_that_a_node_would_send()
    {
        byte[] record = NodeRecord.Encode(
            Ids.Hash("a"), boot: 7, sequence: 1, Swarms.Square(4).ToSettings().Digest, [1, -2, 1, 0, 1, 0], null);
        string page = File.ReadAllText(Checkout.PathOf("docs/internals/protocol.md"))
            .Replace(" ", "").ReplaceLineEndings("");

        Assert.Contains(Convert.ToHexString(Swarms.Square(4).Encode()), page);
        Assert.Contains(Convert.ToHexString(record), page);
        Assert.Contains("node/a/" + Tiles.Path(80, 32, 1), page);
    }
}
