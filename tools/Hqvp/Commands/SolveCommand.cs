using System.CommandLine;
using Hqvp.Cli.Output;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Commands;

internal static class SolveCommand
{
    public static Command Create()
    {
        Command command = new("solve", "Work out every agent's cell with the boards' solver, with no network.");
        ScenarioOptions input = new(fileRequired: true);
        OutputOptions output = new();
        input.AddTo(command);
        output.AddTo(command);

        // On a thread of its own, so that Ctrl+C ends the wait even while a large file is being read.
        command.SetAction(async (parsed, cancellation) => output.Write(parsed, await Task.Run(() =>
        {
            Scenario scenario = input.Read(parsed);
            output.Check(parsed, scenario);
            using SolveProgress progress = new(scenario.Agents.Count, Console.Error, !Console.IsErrorRedirected);
            return SwarmSolver.Solve(scenario, progress, cancellation);
        }).WaitAsync(cancellation)));
        return command;
    }
}
