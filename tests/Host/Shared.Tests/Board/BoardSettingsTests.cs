using System.Text;
using System.Text.Json.Nodes;
using Hqvp.Firmware.Portable;
using Hqvp.Tests.Cases;

namespace Hqvp.Tests.Board;

public class BoardSettingsTests
{
    private const string Good = BoardCases.VersionOneFile;

    [Theory]
    [InlineData("version")]
    [InlineData("swarm")]
    [InlineData("id")]
    [InlineData("ssid")]
    [InlineData("host")]
    [InlineData("port")]
    [InlineData("tls")]
    [InlineData("user")]
    [InlineData("agent")]
    [InlineData("settings")]
    public void A_missing_key_is_named(string key) => Assert.Equal($"missing {key}", Refusal(Without(key)));

    [Theory]
    [InlineData("\"version\": 1", "\"colour\": 3, \"version\": 2", "unknown version")]
    [InlineData("\"host\"", "\"hots\"", "unknown or repeated key: hots")]
    [InlineData("\"tls\"", "\"port\": 1, \"tls\"", "unknown or repeated key: port")]
    [InlineData("8883", "0", "bad port")]
    [InlineData("8883", "65536", "bad port")]
    [InlineData("8883", "88.5", "bad port")]
    [InlineData("true", "\"yes\"", "bad tls")]
    [InlineData("\"tls\"", "\"every\": 0, \"tls\"", "bad every")]
    [InlineData("\"tls\"", "\"robot\": 1, \"tls\"", "bad robot")]
    [InlineData("\"tls\"", "\"sleep\": true, \"tls\"", "missing sensors")]
    [InlineData("\"agent\": \"", "\"agent\": \"AAAA", "bad agent")]
    [InlineData("\"settings\": \"", "\"settings\": \"!", "bad settings")]
    [InlineData("\"192.0.2.1\"", "[1]", "not whole, flat JSON")]
    [InlineData("\"192.0.2.1\"", "null", "missing host")]
    [InlineData("\\u2019", "\u2019", "not ASCII; use \\uXXXX")]
    public void A_bad_value_is_named(string good, string bad, string message) =>
        Assert.Equal(message, Refusal(Good.Replace(good, bad)));

    [Fact]
    public void An_open_network_and_an_anonymous_broker_need_no_secrets()
    {
        BoardSettings settings = new(Encoding.UTF8.GetBytes(Without("wifiPassword", "user", "password")));

        Assert.Equal(("", null, null), (settings.WifiPassword, settings.User, settings.Password));
    }

    [Fact]
    public void A_released_file_is_a_robot_that_is_awake_and_has_no_sensors() => Assert.All(
        [Good, Without("provisioned"), File.ReadAllText(Checkout.PathOf("tests/fixtures/0.1.0/boards/login.json"))],
        file =>
        {
            BoardSettings settings = new(Encoding.UTF8.GetBytes(file));
            Assert.Equal((true, false, null), (settings.IsRobot, settings.Sleeps, settings.Sensors));
        });

    [Fact]
    public void A_file_saved_by_a_Windows_editor_is_read() =>
        Assert.Null(Refusal("\uFEFF" + Good.ReplaceLineEndings("\r\n")));

    [Fact]
    public void A_file_in_UTF_16_is_refused_for_its_encoding()
    {
        byte[] file = [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Good)];

        Assert.StartsWith("not ASCII", Assert.Throws<ArgumentException>(() => new BoardSettings(file)).Message);
    }

    [Fact]
    public void A_byte_that_is_not_ASCII_is_found_wherever_it_is()
    {
        foreach (byte stray in new byte[] { 0, 0x80, 0x81, 0xFF })
        {
            for (int at = 3; at < Good.Length; at++)
            {
                byte[] file = Encoding.ASCII.GetBytes(Good);
                file[at] = stray;
                Assert.StartsWith("not ASCII", Assert.Throws<ArgumentException>(() => new BoardSettings(file)).Message);
            }
        }
    }

    [Fact]
    public void A_file_cut_at_any_byte_is_refused()
    {
        for (int length = 0; length < Good.Length; length++)
        {
            Assert.Equal("not whole, flat JSON", Refusal(Good[..length]));
        }
    }

    [Fact]
    public void Damage_gives_a_reason_and_never_a_password()
    {
        const string Characters = "\"\\{}[],: 019Au=-\0\n";
        Random random = new(1);
        for (int run = 0; run < 3000; run++)
        {
            char[] file = Good.ToCharArray();
            for (int damage = random.Next(1, 4); damage > 0; damage--)
            {
                file[random.Next(file.Length)] = Characters[random.Next(Characters.Length)];
            }

            Assert.DoesNotContain("secret", Refusal(new string(file)) ?? "");
        }
    }

    private static string Without(params string[] keys)
    {
        JsonObject file = JsonNode.Parse(Good).AsObject();
        Assert.All(keys, key => Assert.True(file.Remove(key)));
        return file.ToJsonString();
    }

    private static string Refusal(string file)
    {
        try
        {
            BoardCases.Unplugged unplugged = new();
            new BoardSettings(Encoding.UTF8.GetBytes(file)).CreateNode(1, unplugged, unplugged);
            return null;
        }
        catch (ArgumentException error)
        {
            return error.Message;
        }
    }
}
