using System.CommandLine;
using Hqvp.Cli.Output;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Commands;

internal static class SolveCommand
{
    private const double AreaTolerance = 1e-3;

    public static Command Create()
    {
        Command command = new("solve", "Work out every agent's cell with the boards' solver, with no network.");
        ScenarioOptions input = new(fileRequired: true);
        OutputOptions output = new();
        input.AddTo(command);
        output.AddTo(command);

        command.SetAction(async (parsed, cancellation) =>
        {
            // On a thread of its own, so that Ctrl+C ends the wait even while a large file is being read.
            Partition partition = await Task.Run(() =>
            {
                Scenario scenario = input.Read(parsed);
                output.Check(parsed, scenario);
                using SolveProgress progress = new(scenario.Agents.Count, Console.Error, !Console.IsErrorRedirected);
                return SwarmSolver.Solve(scenario, progress, cancellation);
            }).WaitAsync(cancellation);
            if (partition.Mismatch > AreaTolerance)
            {
                Console.Error.WriteLine(
                    $"warning: the areas miss the workspace's by {partition.Mismatch:0.0%}, so some cells are wrong; " +
                    "very thin metrics or workspaces can be beyond single precision");
            }

            output.Write(parsed, partition);
        });
        return command;
    }
}
