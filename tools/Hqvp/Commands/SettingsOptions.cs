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

    private readonly Option<string?> _scenario =
        Text("--scenario", "FILE", "a file's floor, rooms, density and reference agent");

    private readonly Option<string?> _workspace =
        Text("--workspace", "X0,Y0,X1,Y1|POLYGON", "the floor, as a rectangle or a file with a polygon");

    private readonly Option<string?> _reference = Text("--reference", "none|mean|X,Y", "the reference agent's place");
    private readonly Option<string?> _goal = Text("--goal", "none|cover|balance", "the goal");
    private readonly Option<double?> _lambda = Number("--lambda", "NUMBER", "Swarm: the reference agent's lambda");
    private readonly Option<double?> _step = Number("--step", "LENGTH", "Swarm: the longest step when covering");
    private readonly RadiusOption _radius = new("Swarm: the robots' radius, which cover keeps clear; 0 for none");
    private readonly Option<double?> _heartbeat = Number("--heartbeat", "SECONDS", "Swarm: time between heartbeats");
    private readonly DensityOptions _density = new();

    public Option[] All =>
        [_scenario, _workspace, .. _density.All, _reference, _lambda, _goal, _step, _radius.Option, _heartbeat];

    /// <summary>How to read the files of --scenario and --workspace.</summary>
    public FormatOptions Format { get; } = new();

    public static string Describe(SettingsMessage settings)
    {
        SwarmSetup setup = settings.ToSetup();
        Scenario site = setup.Site;
        (string Name, object? Value)[] rows =
        [
            ("workspace", site.Floor is { } floor
                ? $"{floor.CornerCount} corners with {Names.Count(floor.Drawn.Obstacles.Count, "hole")}, area "
                    + $"{site.Area:G6}, between {site.Describe(site.Min)} and {site.Describe(site.Max)}"
                : string.Join(' ', site.Workspace.Select(site.Describe))),
            ("rooms", site.Rooms.Count > 0 ? Names.List([.. site.Rooms.Select(room => room.Name)]) : null),
            ("ranges", setup.HasRanges ? "each cell ends at its node's range" : null),
            ("density", site.Density is { } density ? DensityOptions.Describe(site, density) : null),
            ("reference", setup.Reference is not { } given ? "none"
                : $"at {(given.At is { } at ? site.Describe(at) : "the mean")}, "
                    + $"lambda {given.Lambda?.ToString() ?? "automatic"}, mu {given.Mu?.ToString() ?? "automatic"}"),
            ("goal", setup.Goal),
            ("step", settings.StepSize > 0 ? settings.StepSize : "automatic"),
            ("radius", settings.Radius > 0 ? settings.Radius : null),
            ("heartbeat", $"{settings.ToSettings().HeartbeatMillis / 1000.0} s"),
        ];
        return string.Concat(
            rows.Where(row => row.Value is not null).Select(row => $"{row.Name,-11}{row.Value}{Environment.NewLine}"));
    }

    public bool ReadsFile(ParseResult parsed) =>
        (parsed.GetValue(_scenario) ?? parsed.GetValue(_workspace)) is not null;

    /// <summary>The swarm's settings with the changes that the options ask for.</summary>
    public SettingsMessage Apply(ParseResult parsed, SwarmClient swarm)
    {
        SettingsMessage settings = ApplyFloor(parsed, swarm);
        SwarmSetup before = settings.ToSetup();
        Reference? reference = ApplyLambda(parsed, ApplyPlace(parsed, before), swarm.View.Snapshot);
        reference = reference == before.Reference ? reference : Admit(reference, before, swarm.View.Snapshot);
        DensityMap? density = _density.Apply(parsed, before);

        // What is not changed keeps its bits.
        settings = reference == before.Reference
            ? settings
            : settings with { Reference = reference?.ToNodes(before.Frame) };
        settings = density == before.Site.Density ? settings : settings.WithDensity(density);
        settings = settings.WithTuningOf(swarm.View.Settings ?? settings);
        settings = settings.WithGoal(
            parsed.GetValue(_goal) is { } goal ? ScenarioSettings.ParseGoal(goal) : settings.Goal);
        return settings with
        {
            Radius = _radius.Read(parsed, before.Site) ?? settings.Radius,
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

    /// <summary>A reference agent as the swarm's rooms and ranges allow it.</summary>
    private static Reference? Admit(Reference? reference, SwarmSetup setup, SwarmSnapshot swarm)
    {
        Agent[] agents = [.. swarm.Online.Select(node => node.Cell?.Agent).OfType<Agent>()];
        return reference is null ? null
            : setup.HasRanges ? throw new BadInputException("A swarm with ranges takes no reference agent.")
            : setup.Site.Rooms.Count == 0 ? reference
            : agents.Length > 0 ? (setup.Site with { Reference = reference, Agents = agents }).PinnedReference()
            : throw new BadInputException(
                "With rooms, the reference agent is placed by the nodes that are online, and none is.");
    }

    private SettingsMessage ApplyFloor(ParseResult parsed, SwarmClient swarm)
    {
        SettingsMessage? current = swarm.View.Settings;
        string? workspace = parsed.GetValue(_workspace);
        if (parsed.GetValue(_scenario) is { } path)
        {
            SettingsMessage settings = ScenarioSettings.For(Format.Read(parsed, path, workspace));
            if (current is not null && current.Frame() != settings.Frame())
            {
                Console.Error.WriteLine(
                    "warning: the nodes' frame has moved with the workspace. Provision the boards from this file, or "
                    + "set their positions again.");
            }

            if (current is not null && current.HasRanges != settings.HasRanges && swarm.View.Snapshot.Online.Any())
            {
                Console.Error.WriteLine(
                    "warning: the nodes keep their own matrices. Provision the boards from this file, or give each "
                    + $"its own with 'hqvp set ID {(settings.HasRanges ? "--range" : "--p")}'.");
            }

            return settings;
        }

        if (workspace is null)
        {
            return swarm.RequireSettings();
        }

        if (current?.Plan is not null || parsed.GetResult("--rooms") is not null)
        {
            throw new BadInputException("Rooms and the floor that they are cut from change together: give --scenario.");
        }

        ReadOptions options = Format.ToReadOptions(parsed);
        Walls walls = WorkspaceFile.Read(
            workspace, current?.InDegrees == true ? options with { InDegrees = true } : options);
        Scenario Fitted(Scenario site) => options.Simplify ? site.Simplified(Limits.SimplifiedCorners) : site;
        if (current is null)
        {
            return ScenarioSettings.For(Fitted(new Scenario([], null, []).WithWalls(walls)));
        }

        // The frame stays, because the nodes' positions are in it.
        SwarmSetup setup = current.ToSetup();
        Scenario site = setup.Site.WithWalls(walls.Select(corner => UserPlaces.ToPlane(corner, setup)));
        return ScenarioSettings.For(Fitted(site), setup.Frame) with { HasRanges = current.HasRanges };
    }

    private Reference? ApplyPlace(ParseResult parsed, SwarmSetup setup) => parsed.GetValue(_reference) switch
    {
        null => setup.Reference,
        "none" => null,
        "mean" => new(null, setup.Reference?.Lambda, setup.Reference?.Mu),
        string text => Parse(text) is [double x, double y]
            ? new(UserPlaces.Read(new(x, y), setup, "the reference"), setup.Reference?.Lambda, setup.Reference?.Mu)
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
