using System.CommandLine;
using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using Hqvp.Cli.Map;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Recording;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Wire;

namespace Hqvp.Cli.Commands;

/// <summary>The options of the commands that can host the broker and the live map.</summary>
/// <param name="brokerFromEnvironment">Whether HQVP_BROKER stands in for --broker.</param>
internal sealed class HostOptions(bool brokerFromEnvironment)
{
    private readonly Option<IPEndPoint?> _map = MapOption.Create();
    private readonly Option<string?> _listen = new("--listen")
    {
        Description = "Where to run the embedded broker. 0.0.0.0 opens it to the boards, and needs a password",
        HelpName = "ADDRESS[:PORT]",
    };

    private readonly RadiusOption _radius = new();
    private readonly Option<string?> _record = new("--record")
    {
        Description = "Write what the swarm publishes as JSON Lines, for 'hqvp replay'",
        HelpName = "OUT",
    };

    public BrokerOptions Broker { get; } = new(brokerFromEnvironment);

    public void AddTo(Command command)
    {
        command.Add(_radius.Option);
        command.Add(_record);
        Broker.AddTo(command);
        command.Add(_listen);
        command.Add(_map);
    }

    public bool HasListen(ParseResult parsed) => parsed.GetValue(_listen) is not null;

    public bool HasMap(ParseResult parsed) => parsed.GetValue(_map) is not null;

    /// <summary>The settings to publish for a file; null for no file.</summary>
    [return: NotNullIfNotNull(nameof(scenario))]
    public SettingsMessage? ReadSettings(ParseResult parsed, Scenario? scenario) =>
        scenario is not null ? ScenarioSettings.For(scenario) with { Radius = _radius.Read(parsed, scenario) ?? 0 }
        : parsed.GetValue(_radius.Option) is null ? null
        : throw new BadInputException("--radius goes with a FILE. For a running swarm use 'hqvp set --radius'.");

    public Recorder? StartRecording(ParseResult parsed, Scenario? scenario) => parsed.GetValue(_record) is { } path
        ? Recorder.Create(path, Broker.ReadSwarm(parsed), scenario)
        : null;

    /// <summary>Connects to the embedded broker if there is one, and else to the one that the options name.</summary>
    public async Task<LiveSwarm> ConnectAsync(
        ParseResult parsed, EmbeddedBroker? embedded, Recorder? recorder, Scenario? file, CancellationToken cancel)
    {
        LiveSwarm swarm = await LiveSwarm.ConnectAsync(
            embedded?.Address ?? Broker.Read(parsed),
            Broker.ReadSwarm(parsed),
            cancel,
            tap: recorder is null ? null : recorder.Write);
        swarm.Client.View.Describe(file);
        try
        {
            // Only now, so that a broker that is down leaves an earlier recording where it is.
            recorder?.Open();
        }
        catch (BadInputException)
        {
            await swarm.DisposeAsync();
            throw;
        }

        // A recording should end with the swarm alive, not with the virtual nodes' wills.
        swarm.Stopping += () => recorder?.Dispose();
        return swarm;
    }

    /// <summary>
    /// The broker holds the file's settings from its first moment. Otherwise a tool that is left from an earlier run
    /// could reconnect first and publish its own.
    /// </summary>
    public async Task<EmbeddedBroker> StartBrokerAsync(ParseResult parsed, SettingsMessage? settings)
    {
        Message? retained =
            settings is null ? null : new(new SwarmTopics(Broker.ReadSwarm(parsed)).Settings, settings.Encode());
        (string? user, string? password) = Broker.ReadLogin(parsed);
        IPEndPoint? listen = parsed.GetValue(_listen) is { } text ? EmbeddedBroker.ParseListen(text) : null;
        return Broker.HasBroker(parsed)
            ? throw new BadInputException("--listen runs the embedded broker and --broker names another: choose one.")
            : await EmbeddedBroker.StartAsync(listen, user, password, retained);
    }

    public Task<MapServer> StartMapAsync(ParseResult parsed, ILiveSwarm swarm, CancellationToken cancel) =>
        MapServer.StartAsync(swarm, parsed.GetValue(_map), cancel);

    /// <summary>Says where the broker and the map can be reached.</summary>
    public static void Announce(SwarmSnapshot swarm, EmbeddedBroker? embedded, MapServer map)
    {
        Console.Error.WriteLine($"Broker: {swarm.Broker}{(embedded is null ? "" : " (embedded)")}");
        if (embedded is not null && embedded.EndPoint.Address.Equals(IPAddress.Any))
        {
            IEnumerable<string> urls = NetworkInterface.GetAllNetworkInterfaces()
                .Where(network => network.OperationalStatus == OperationalStatus.Up)
                .SelectMany(network => network.GetIPProperties().UnicastAddresses, (_, unicast) => unicast.Address)
                .Where(address => address.AddressFamily == AddressFamily.InterNetwork && !IPAddress.IsLoopback(address))
                .Select(address => $"mqtt://{address}:{embedded.EndPoint.Port}");
            Console.Error.WriteLine($"For boards: {string.Join(" or ", urls.DefaultIfEmpty("no network is up"))}");
        }

        Console.Error.WriteLine($"Live map: {map.Url}");
    }
}
