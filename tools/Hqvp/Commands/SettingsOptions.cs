using System.CommandLine;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Wire;
using static Hqvp.Cli.Commands.NumberOptions;

namespace Hqvp.Cli.Commands;

/// <summary>The options of <c>set</c> that change the swarm's settings.</summary>
internal sealed class SettingsOptions
{
    private const double ShortestHeartbeat = 0.1;
    private const double LongestHeartbeat = 600;

    private readonly Option<string?> _scenario = Text("--scenario", "FILE", "a file's workspace and reference agent");
    private readonly Option<string?> _workspace = Text("--workspace", "X0,Y0,X1,Y1", "the workspace");
    private readonly Option<string?> _reference = Text("--reference", "none|mean|X,Y", "the reference agent's place");
    private readonly Option<string?> _goal = Text("--goal", "none|cover|balance", "the goal");
    private readonly Option<double?> _lambda = Number("--lambda", "NUMBER", "Swarm: the reference agent's lambda");
    private readonly Option<double?> _step = Number("--step", "LENGTH", "Swarm: the longest step when covering");
    private readonly Option<double?> _heartbeat = Number("--heartbeat", "SECONDS", "Swarm: time between heartbeats");

    public Option[] All => [_scenario, _workspace, _reference, _lambda, _goal, _step, _heartbeat];

    public static string Describe(SettingsMessage settings)
    {
        SwarmSetup setup = settings.ToSetup();
        string reference = setup.Reference is not { } given ? "none"
            : $"at {given.At?.ToString() ?? "the mean"}, lambda {given.Lambda?.ToString() ?? "automatic"}, "
                + $"mu {given.Mu?.ToString() ?? "automatic"}";
        return $"""
            workspace  {string.Join(' ', setup.Workspace)}
            reference  {reference}
            goal       {setup.Goal}
            step       {(settings.StepSize > 0 ? settings.StepSize : "automatic")}
            heartbeat  {settings.ToSettings().HeartbeatMillis / 1000.0} s

            """;
    }

    /// <summary>The swarm's settings with the changes that the options ask for.</summary>
    public SettingsMessage Apply(ParseResult parsed, SwarmClient swarm)
    {
        SettingsMessage settings = ApplyGeometry(parsed, swarm);
        settings = settings.WithTuningOf(swarm.View.Settings ?? settings);
        return settings with
        {
            Goal = parsed.GetValue(_goal) is { } goal ? ScenarioSettings.ParseGoal(goal) : settings.Goal,
            StepSize = parsed.GetValue(_step) switch
            {
                null => settings.StepSize,
                >= 0 and double step => (float)step,
                _ => throw new BadInputException("--step must be positive, or 0 for automatic."),
            },
            HeartbeatMillis = parsed.GetValue(_heartbeat) switch
            {
                null => settings.HeartbeatMillis,
                >= ShortestHeartbeat and <= LongestHeartbeat and double seconds => (int)Math.Round(seconds * 1000),
                _ => throw new BadInputException($"--heartbeat takes {ShortestHeartbeat} to {LongestHeartbeat} s."),
            },
        };
    }

    private static Option<string?> Text(string name, string shape, string description) =>
        new(name) { HelpName = shape, Description = $"Swarm: {description}" };

    private SettingsMessage ApplyGeometry(ParseResult parsed, SwarmClient swarm)
    {
        SettingsMessage? current = swarm.View.Settings;
        var workspace = parsed.GetValue(_workspace) is { } corners ? WorkspaceRules.ParseRectangle(corners) : null;
        SettingsMessage settings;
        if (parsed.GetValue(_scenario) is { } path)
        {
            settings = ScenarioSettings.For(ScenarioFile.Read(path, workspace));
            if (current is not null && current.Frame() != settings.Frame())
            {
                Console.Error.WriteLine(
                    "warning: the nodes' frame has moved with the workspace. Provision the boards from this file, or "
                    + "set their positions again.");
            }
        }
        else if (workspace is not null)
        {
            // The frame stays, because the nodes' positions are in it.
            settings = ScenarioSettings.For(
                workspace, current?.ToSetup().Reference, current is null ? LocalFrame.For(workspace) : current.Frame());
        }
        else
        {
            settings = swarm.RequireSettings();
        }

        Reference? before = settings.ToSetup().Reference;
        Reference? after = ApplyLambda(parsed, ApplyPlace(parsed, before), swarm.View.Snapshot);
        return after == before ? settings : settings with { Reference = after?.ToNodes(settings.Frame()) };
    }

    private Reference? ApplyPlace(ParseResult parsed, Reference? reference) => parsed.GetValue(_reference) switch
    {
        null => reference,
        "none" => null,
        "mean" => new(null, reference?.Lambda, reference?.Mu),
        string text => Parse(text) is [double x, double y]
            ? new(new Point(x, y), reference?.Lambda, reference?.Mu)
            : throw new BadInputException($"--reference takes none, mean or X,Y, not {Quote.Of(text)}."),
    };

    private Reference? ApplyLambda(ParseResult parsed, Reference? reference, SwarmSnapshot swarm)
    {
        if (parsed.GetValue(_lambda) is not { } lambda)
        {
            return reference;
        }

        Agent? flattest = swarm.Online.Select(node => node.Cell?.Agent).MinBy(agent => agent?.LeastEigenvalue);
        return reference is null ? throw new BadInputException("--lambda needs a reference agent: add --reference.")
            : lambda < Limits.Smallest ? throw new BadInputException("--lambda must be positive.")
            : lambda >= flattest?.LeastEigenvalue ? throw new BadInputException(
                $"--lambda must be below the least eigenvalue, {flattest.LeastEigenvalue:G4} at {flattest.Id}.")
            : reference with { Lambda = lambda };
    }
}
