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
    private readonly PlanOptions _plan = new();

    private SolveCommand()
        : base("solve", "Work out every agent's cell and weight, or plan how many sensors go where, with no network.")
    {
        _input.AddTo(this);
        _plan.AddTo(this);
        _output.AddTo(this);
        SetAction(RunAsync);
    }

    public static Command Create() => new SolveCommand();

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        Planner? planner = _plan.Read(parsed, _input.Range(parsed));

        // On a thread of its own, so that Ctrl+C ends the wait even while a large file is being read.
        Plan plan = await Task.Run(() =>
        {
            Scenario scenario = _input.Read(parsed, allowNoAgents: _plan.Places(parsed));
            _output.Check(parsed, scenario);
            using SolveProgress progress = new(scenario.Agents.Count, Console.Error, !Console.IsErrorRedirected);
            return planner?.Invoke(scenario, progress, cancellation)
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
            Console.Error.WriteLine(plan.Summary ??
                $"The goal is reached to {plan.Error:0.000%} in {plan.Steps} step{(plan.Steps == 1 ? "" : "s")}, " +
                $"which solved each cell {plan.Sweeps:0.#} times.");
        }
    }
}
