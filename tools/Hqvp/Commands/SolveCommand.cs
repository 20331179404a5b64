using System.CommandLine;
using Hqvp.Cli.Output;
using Hqvp.Cli.Planning;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Commands;

internal sealed class SolveCommand : Command
{
    private const double AreaTolerance = 1e-3;

    private readonly ScenarioOptions _input = new(fileRequired: true);
    private readonly OutputOptions _output = new();

    private readonly Option<string?> _goal = new("--goal")
    {
        Description = "Plan where the agents should stand (cover), or what gains give each its share (balance)",
        HelpName = "cover|balance",
    };

    private SolveCommand()
        : base("solve", "Work out every agent's cell with the boards' solver, or plan a goal, with no network.")
    {
        _input.AddTo(this);
        Add(_goal);
        _output.AddTo(this);
        SetAction(RunAsync);
    }

    private delegate Plan Planner(Scenario scenario, PlanProgress progress, CancellationToken cancellation);

    public static Command Create() => new SolveCommand();

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        Planner? planner = parsed.GetValue(_goal) switch
        {
            null or "none" => null,
            "cover" => CoverPlanner.Run,
            "balance" => BalancePlanner.Run,
            string other => throw new BadInputException($"The goal is cover or balance, not {Quote.Of(other)}."),
        };

        // On a thread of its own, so that Ctrl+C ends the wait even while a large file is being read.
        Plan plan = await Task.Run(() =>
        {
            Scenario scenario = _input.Read(parsed);
            _output.Check(parsed, scenario);
            using SolveProgress progress = new(scenario.Agents.Count, Console.Error, !Console.IsErrorRedirected);
            return planner?.Invoke(scenario, progress.ReportStep, cancellation)
                ?? new(SwarmSolver.Solve(scenario, progress, cancellation), Error: 0, Steps: 0, Sweeps: 1);
        }).WaitAsync(cancellation);
        if (plan.Partition.Mismatch > AreaTolerance)
        {
            Console.Error.WriteLine(
                $"warning: the areas miss the floor's by {plan.Partition.Mismatch:0.0%}, so some cells are wrong; " +
                "very thin metrics or workspaces can be beyond single precision");
        }

        foreach (string warning in plan.Warnings.Concat(Means.Warnings(plan.Partition.Scenario.Agents)))
        {
            Console.Error.WriteLine($"warning: {warning}");
        }

        _output.Write(parsed, plan.Partition);
        if (plan.Obstacle is not null)
        {
            throw new RunFailedException($"The goal was not reached: {plan.Obstacle}.");
        }

        if (planner is not null)
        {
            Console.Error.WriteLine(
                $"The goal is reached to {plan.Error:0.000%} in {plan.Steps} step{(plan.Steps == 1 ? "" : "s")}, " +
                $"which solved each cell {plan.Sweeps:0.#} times.");
        }
    }
}
