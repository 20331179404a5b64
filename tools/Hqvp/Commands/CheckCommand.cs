using System.CommandLine;
using System.Text.Json;
using Hqvp.Cli.Checking;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Wire;

namespace Hqvp.Cli.Commands;

internal sealed class CheckCommand : Command
{
    private static readonly JsonSerializerOptions JsonStyle = new(JsonSerializerOptions.Web) { WriteIndented = true };

    private readonly ScenarioOptions _scenario = new(fileRequired: false);
    private readonly BrokerOptions _broker = new();
    private readonly Option<bool> _json = new("--json") { Description = "Print JSON in place of the list" };

    // Longer than the default peer timeout, after which a node that left no will is known to be gone.
    private readonly Option<double> _timeout = NumberOptions.Timeout(20, "How long to wait for the swarm to settle");

    public CheckCommand()
        : base("check", "Recompute every live node's cell in double precision. FILE says which nodes to expect.")
    {
        _scenario.AddTo(this);
        Add(_json);
        Add(_timeout);
        _broker.AddTo(this);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancel)
    {
        Scenario? scenario = _scenario.ReadIfGiven(parsed);
        await using SwarmClient swarm = await _broker.ConnectAsync(parsed, cancel);
        if (scenario is not null)
        {
            UseFile(swarm, ScenarioSettings.For(scenario));
        }
        else
        {
            await swarm.RequireNodesAsync(cancel);
        }

        swarm.RequireSettings();
        Settling settling = new(swarm, []);
        SwarmSnapshot? settled = await settling.WaitAsync(parsed.GetTime(_timeout), cancel);
        if (settled is null)
        {
            Console.Error.WriteLine($"warning: the swarm has not settled: {settling.Obstacle}");

            // However short the timeout, no node is called silent before it has had the chance to speak.
            await swarm.FindRunningAsync(
                swarm.View.Snapshot.Online.Where(node => !node.WasHeard).Select(node => node.Id), cancel);
        }

        SwarmSnapshot now = settled ?? swarm.View.Snapshot;
        foreach (Agent agent in now.Online.Select(node => node.Cell?.Agent).OfType<Agent>())
        {
            UserPlaces.WarnIfFarOff(agent.Position, now.Settings!.Site, agent.Id);
        }

        if (now.Rooms.Where(room => room.IsUncovered).Select(room => room.Room.Name).ToList() is [_, ..] empty)
        {
            Console.Error.WriteLine($"warning: uncovered, with no living node: {Names.List(empty)}");
        }

        List<Finding> findings = SwarmCheck.Run(now, scenario?.Agents.Select(agent => agent.Id));
        string[] faults = [.. findings.Where(finding => finding.Verdict != Finding.Ok)
            .GroupBy(finding => finding.Verdict, finding => finding.Id)
            .Select(ids => $"{ids.Key}: {Names.List([.. ids])}")];
        Print(findings, faults.Length == 0, parsed.GetValue(_json));
        if (faults.Length > 0)
        {
            throw new RunFailedException($"The check failed; {string.Join("; ", faults)}.");
        }
    }

    /// <summary>The nodes follow the broker's settings, so the file's count only where the broker has none.</summary>
    private static void UseFile(SwarmClient swarm, SettingsMessage file)
    {
        if (swarm.View.SettingsFault is not null)
        {
            Console.Error.WriteLine($"warning: {swarm.NoSettings}");
        }
        else if (swarm.View.Settings is { } live && !file.HasSiteOf(live))
        {
            Console.Error.WriteLine(
                "warning: the swarm has another floor, density or reference agent, or other rooms or ranges, than "
                + "the file, and is judged by its own. 'hqvp set --scenario FILE' gives it the file's.");
        }

        swarm.View.Assume(file);
    }

    private static void Print(List<Finding> findings, bool ok, bool json)
    {
        if (json)
        {
            Console.WriteLine(JsonSerializer.Serialize(new { ok, nodes = findings }, JsonStyle));
            return;
        }

        foreach (Finding finding in findings)
        {
            Console.WriteLine(string.Join(
                "  ",
                finding.Id.PadRight(findings.Max(other => other.Id.Length)),
                finding.Verdict.PadRight(findings.Max(other => other.Verdict.Length)),
                finding.Detail));
        }

        int right = findings.Count(finding => finding.Verdict == Finding.Ok);
        Console.WriteLine();
        Console.WriteLine($"{right} of {Names.Count(findings.Count, "node")} certified and right.");
    }
}
