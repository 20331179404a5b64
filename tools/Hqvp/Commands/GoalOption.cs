using System.CommandLine;
using Hqvp.Cli.Swarms;
using Hqvp.Protocol;

namespace Hqvp.Cli.Commands;

/// <summary>The option that gives a swarm its goal from the start.</summary>
internal sealed class GoalOption
{
    public Option<string?> Option { get; } = new("--goal")
    {
        Description = "Move to cover the workspace, or adjust gains to balance the areas",
        HelpName = "cover|balance",
    };

    public Goal? Read(ParseResult parsed) =>
        parsed.GetValue(Option) is { } name ? ScenarioSettings.ParseGoal(name) : null;
}
