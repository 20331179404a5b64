using System.Net;
using Hqvp.Cli.Mqtt;
using static Hqvp.Cli.Tests.Swarms.Bench;

namespace Hqvp.Cli.Tests.Swarms;

public class BrokerTests
{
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
    public async Task A_busy_port_and_a_closed_one_are_named()
    {
        BrokerAddress gone;
        await using (EmbeddedBroker broker = await EmbeddedBroker.StartAsync())
        {
            gone = broker.Address;
            var busy = await Assert.ThrowsAsync<RunFailedException>(() => EmbeddedBroker.StartAsync(broker.EndPoint));
            Assert.Contains($"Cannot start the broker on {broker.EndPoint}", busy.Message);
        }

        CliResult result = await Cli.RunAsync("swarm", "--once", "--json", "--broker", $"{gone}");
        result.AssertFailed($"Cannot reach the broker at {gone}");
        Assert.Equal("", result.Output);
    }

    [Fact]
    public async Task A_new_subscriber_gets_thousands_of_retained_messages_but_no_oversized_one()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        await PublishAsync(broker.Address, new Message("hqvp/v1/big", new byte[EmbeddedBroker.MaxMessageBytes], true));
        await PublishAsync(broker.Address, Retained(3000));
        Assert.Equal(3000, (await ReadRetainedAsync(broker.Address)).Length);
    }

    [Fact]
    public async Task No_retained_message_slips_past_a_subscription_that_is_being_made()
    {
        const int Count = 4000;
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        HashSet<string>[] seen = [.. Enumerable.Range(0, 16).Select(_ => new HashSet<string>())];
        BrokerConnection[] listeners = await Task.WhenAll(
            seen.Select(topics => ConnectAsync(broker.Address, message => topics.Add(message.Topic))));
        await Task.WhenAll(listeners.Select(listener => listener.AssertCatchesUpAsync()));

        // A subscription with many filters takes long enough for publications to fall within it.
        string[] filters = [.. Enumerable.Range(0, 40).Select(i => $"other/{i}/#"), "hqvp/v1/a/+"];
        Task publishing = Task.Run(() => PublishAsync(broker.Address, Retained(Count)));
        foreach (BrokerConnection listener in listeners)
        {
            await listener.SubscribeAsync(filters, default);
        }

        await publishing;
        foreach (BrokerConnection listener in listeners)
        {
            await listener.AssertCatchesUpAsync();
            listener.Dispose();
        }

        Assert.All(seen, topics => Assert.Equal(Count, topics.Count));
    }

    private static IEnumerable<Message> Retained(int count) =>
        Enumerable.Range(0, count).Select(i => new Message($"hqvp/v1/a/{i}", [1], Retain: true));
}
