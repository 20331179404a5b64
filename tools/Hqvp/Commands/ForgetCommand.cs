using System.CommandLine;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Commands;

internal sealed class ForgetCommand : Command
{
    private readonly BrokerOptions _broker = new();
    private readonly Argument<string[]> _ids = new("ID")
    {
        Description = "The nodes to forget",
        Arity = ArgumentArity.OneOrMore,
    };

    public ForgetCommand()
        : base("forget", "Clear everything that the broker retains of nodes that have been retired.")
    {
        Add(_ids);
        _broker.AddTo(this);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancel)
    {
        string[] ids = [.. parsed.GetRequiredValue(_ids).Distinct()];
        Array.ForEach(ids, AgentRules.RequireId);
        await using SwarmClient swarm = await _broker.ConnectAsync(parsed, cancel);
        if (await swarm.FindRunningAsync(ids, cancel) is [_, ..] running)
        {
            throw new RunFailedException(
                $"Still running: {Names.List(running)}. Switch a node off first, or it publishes everything again.");
        }

        List<string> cleared = await Retirement.RetireAsync(swarm, ids, cancel);
        Dictionary<string, int> counts = cleared.CountBy(topic => swarm.Topics.Split(topic)!.Value.Id).ToDictionary();
        foreach (string id in ids.Where(counts.ContainsKey))
        {
            Console.WriteLine($"{id}: cleared {Names.Count(counts[id], "retained topic")}");
        }

        if (ids.Except(counts.Keys).ToList() is [_, ..] unknown)
        {
            throw new RunFailedException(
                $"The broker retains nothing of {Names.List(unknown)} in the swarm \"{swarm.Topics.Swarm}\".");
        }
    }
}
