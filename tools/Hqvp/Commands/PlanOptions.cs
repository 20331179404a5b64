using System.CommandLine;
using Hqvp.Cli.Output;
using Hqvp.Cli.Planning;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Commands;

/// <summary>Works a plan out, and shows its progress.</summary>
internal delegate Plan Planner(Scenario scenario, SolveProgress progress, CancellationToken cancellation);

/// <summary>The options that say what `solve` should plan.</summary>
internal sealed class PlanOptions
{
    private readonly Option<string?> _goal = new("--goal")
    {
        Description = "Plan where the agents should stand (cover), or what gains give each its share (balance)",
        HelpName = "cover|balance",
    };

    private readonly Option<double?> _count = NumberOptions.Number(
        "--count", "N", "With --goal cover: place N sensors, beside any that FILE has");

    private readonly Option<double?> _covered = NumberOptions.Number(
        "--covered",
        "PERCENT",
        "With --goal cover and --range: add the fewest sensors that cover this much of each room");

    public void AddTo(Command command)
    {
        foreach (Option option in (Option[])[_goal, _count, _covered])
        {
            command.Add(option);
        }
    }

    /// <summary>Whether sensors are to be placed, so that the file needs none.</summary>
    public bool Places(ParseResult parsed) => (parsed.GetValue(_count) ?? parsed.GetValue(_covered)) is not null;

    /// <summary>Null if nothing is to be planned.</summary>
    /// <param name="range">The range that was given for agents that have none.</param>
    public Planner? Read(ParseResult parsed, double? range) => (parsed.GetValue(_goal), Places(parsed)) switch
    {
        (null or "none", false) => null,
        ("cover", false) => (site, progress, cancellation) => CoverPlanner.Run(site, progress.ReportStep, cancellation),
        ("balance", false) =>
            (site, progress, cancellation) => BalancePlanner.Run(site, progress.ReportStep, cancellation),
        (null or "cover", true) when new PlacementRequest(Count(parsed), parsed.GetValue(_covered) / 100, range) is
            var request => (site, progress, cancellation) => Placement.Run(site, request, progress.Show, cancellation),
        ("none" or "balance", true) => throw new BadInputException(
            "--count and --covered go with --goal cover. To balance the sensors, save them and solve that file."),
        var (other, _) => throw new BadInputException($"The goal is cover or balance, not {Quote.Of(other!)}."),
    };

    private int? Count(ParseResult parsed) => parsed.GetValue(_count) switch
    {
        null => null,
        double count when double.IsInteger(count) && Math.Abs(count) <= int.MaxValue => (int)count,
        var other => throw new BadInputException($"--count takes 1 to {Placement.MostPlaced} sensors, not {other}"),
    };
}
