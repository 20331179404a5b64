using System.Net;
using System.Net.Sockets;
using Hqvp.Cli.Mqtt;
using MQTTnet;
using MQTTnet.Formatter;
using static Hqvp.Cli.Tests.Swarms.LiveSwarms;

namespace Hqvp.Cli.Tests.Swarms;

public class BrokerTests
{
    private const int Many = 1000;

    [Theory]
    [InlineData("mqtt://bench", "mqtt://bench:1883", null, null)]
    [InlineData("mqtts://bench/", "mqtts://bench:8883", null, null)]
    [InlineData("127.0.0.1:1884", "mqtt://127.0.0.1:1884", null, null)]
    [InlineData("mqtt://[::1]:1884", "mqtt://[::1]:1884", null, null)]
    [InlineData("mqtt://n1:a%40b:c@bench", "mqtt://bench:1883", "n1", "a@b:c")]
    public void An_address_prints_without_its_login(string text, string printed, string user, string password)
    {
        BrokerAddress address = BrokerAddress.Parse(text);
        Assert.Equal((printed, user, password), (address.ToString(), address.User, address.Password));
    }

    [Theory]
    [InlineData("")]
    [InlineData("http://u:secret@bench")]
    [InlineData("mqtt://u:secret@bench:99999")]
    [InlineData("mqtt://u:secret@bench:0")]
    [InlineData("mqtt://u:12/secret@bench")]
    [InlineData("mqtt://u:#secret@bench")]
    [InlineData("mqtt://u:secret")]
    public void A_bad_address_is_refused_without_being_repeated(string text) =>
        Assert.DoesNotContain("secret", Assert.Throws<BadInputException>(() => BrokerAddress.Parse(text)).Message);

    [Theory]
    [InlineData("swarm", "mqtt://u:secret@bench")]
    [InlineData("swarm", "--borker", "u:secret@bench")]
    [InlineData("set", "mqtt://u:secret@bench")]
    [InlineData("event", "1", "2", "--pasword", "secret")]
    [InlineData("check", "--passwd=secret")]
    public async Task A_mistyped_command_does_not_print_the_password(params string[] arguments)
    {
        CliResult result = await Cli.RunAsync(arguments);
        result.AssertRefused("***");
        Assert.DoesNotContain("secret", result.ToString());
    }

    [Fact]
    public async Task The_embedded_broker_is_not_opened_to_the_network_without_a_password()
    {
        BadInputException refusal = await Assert.ThrowsAsync<BadInputException>(
            () => EmbeddedBroker.StartAsync(new IPEndPoint(IPAddress.Any, 0), password: ""));
        Assert.Contains("needs a password", refusal.Message);
    }

    [Fact]
    public async Task With_a_password_it_lets_in_any_user_who_has_it_or_only_the_one_named()
    {
        await using EmbeddedBroker anyone = await EmbeddedBroker.StartAsync(password: "right");
        await using EmbeddedBroker named = await EmbeddedBroker.StartAsync(user: "bench", password: "right");
        (await ConnectAsync(anyone.Address with { User = "n7" })).Dispose();
        (await ConnectAsync(named.Address)).Dispose();
        BrokerAddress[] refused =
        [
            anyone.Address with { Password = "wrong" }, anyone.Address with { Password = null },
            anyone.Address with { User = null }, named.Address with { User = "n7" },
        ];
        foreach (BrokerAddress address in refused)
        {
            await AssertCannotConnectAsync(address, "login");
        }
    }

    [Fact]
    public async Task A_client_that_leaves_its_id_to_the_broker_gets_in()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        using IMqttClient client = new MqttClientFactory().CreateMqttClient();
        MqttClientConnectResult result = await client.ConnectAsync(new MqttClientOptionsBuilder()
            .WithEndPoint(broker.EndPoint).WithProtocolVersion(MqttProtocolVersion.V311).WithClientId("").Build());
        Assert.Equal(MqttClientConnectResultCode.Success, result.ResultCode);
    }

    [Fact]
    public async Task A_busy_port_and_a_closed_one_are_named()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        var busy = await Assert.ThrowsAsync<RunFailedException>(() => EmbeddedBroker.StartAsync(broker.EndPoint));
        Assert.Contains($"Cannot start the broker on {broker.EndPoint}", busy.Message);

        // Bound, so that nobody else gets the port, but not listening.
        using Socket closed = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        BrokerAddress gone = Loopback(((IPEndPoint)closed.LocalEndPoint).Port);
        CliResult result = await Cli.RunAsync("swarm", "--once", "--json", "--broker", $"{gone}");
        result.AssertFailed($"Cannot reach the broker at {gone}");
        Assert.Equal("", result.Output);
    }

    [Fact]
    public async Task A_new_subscriber_gets_a_thousand_retained_messages_but_no_oversized_one()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        await PublishAsync(broker.Address, new Message("hqvp/v1/big", new byte[EmbeddedBroker.MaxMessageBytes], true));
        await PublishAsync(broker.Address, Enumerable.Range(0, Many).Select(Retained));
        Assert.Equal(Many, (await ReadRetainedAsync(broker.Address)).Length);
    }

    [Fact]
    public async Task No_retained_message_slips_past_a_subscription_that_is_being_made()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        await PublishAsync(broker.Address, Enumerable.Range(0, Many).Select(Retained));
        HashSet<string> seen = [];
        using BrokerConnection publisher = await ConnectAsync(broker.Address);
        using BrokerConnection listener = await ConnectAsync(broker.Address, message => seen.Add(message.Topic));
        await publisher.AssertCatchesUpAsync();
        await listener.AssertCatchesUpAsync();

        // Matching many filters against many messages takes long enough for publications to fall within it.
        Task subscribing = listener.SubscribeAsync(
            [.. Enumerable.Range(0, Many).Select(i => $"hqvp/v1/a/+/{i}"), "hqvp/v1/a/+"], default);
        int count = Many;
        for (; !subscribing.IsCompleted; await Task.Delay(1))
        {
            await publisher.PublishAsync(Retained(count++), default);
        }

        await subscribing;
        await publisher.AssertCatchesUpAsync();
        await listener.AssertCatchesUpAsync();
        Assert.Equal(count, seen.Count);
    }

    [Fact]
    public async Task The_retain_flag_is_set_only_on_what_a_new_subscription_releases()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        await PublishAsync(broker.Address, Retained(1));
        List<(char, bool)> seen = [];
        using BrokerConnection listener =
            await ConnectAsync(broker.Address, message => seen.Add((message.Topic[^1], message.Retain)));
        await listener.FetchAsync(["hqvp/v1/a/+"], "hqvp/v1/test/", default);
        await PublishAsync(broker.Address, Retained(2));
        await listener.FetchAsync(["hqvp/v1/a/2"], "hqvp/v1/test/", default);

        Assert.Equal([('1', true), ('2', false), ('2', true)], seen);
    }

    private static Message Retained(int number) => new($"hqvp/v1/a/{number}", [1], Retain: true);
}
