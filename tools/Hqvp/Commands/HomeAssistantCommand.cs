using System.CommandLine;
using Hqvp.Cli.HomeAssistant;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Commands;

internal sealed class HomeAssistantCommand : Command
{
    private readonly BrokerOptions _broker = new();
    private readonly Option<bool> _remove = new("--remove") { Description = "Take the swarm out of Home Assistant" };
    private readonly PrefixOption _prefix = new();

    public HomeAssistantCommand()
        : base("home-assistant", "Make the swarm, its rooms and its nodes appear in Home Assistant, by MQTT discovery.")
    {
        Add(_remove);
        Add(_prefix.Option);
        _broker.AddTo(this);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancel)
    {
        string prefix = _prefix.Read(parsed);
        bool remove = parsed.GetValue(_remove);
        await using SwarmClient swarm = await _broker.ConnectAsync(parsed, cancel);
        if (!remove)
        {
            await swarm.RequireNodesAsync(cancel);
        }

        SwarmSnapshot now = swarm.View.Snapshot;
        (int published, int removed) = await new DiscoveryPublisher(swarm, prefix).PublishOnceAsync(remove, cancel);
        static string Entities(int count) => count == 1 ? "1 entity" : $"{count} entities";
        string nodes = Names.Count(now.Nodes.Count, "node");
        Console.WriteLine(remove
            ? $"Removed {Entities(removed)} of the swarm \"{now.Name}\"."
            : $"Published {Entities(published)} for the swarm \"{now.Name}\" and its {nodes}"
                + (removed == 0 ? "." : $", and removed {removed} of forgotten nodes or rooms."));
    }
}
