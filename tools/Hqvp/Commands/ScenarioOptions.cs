using System.CommandLine;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Commands;

/// <summary>The FILE argument and the --workspace option of every command that reads a scenario.</summary>
internal sealed class ScenarioOptions(bool fileRequired)
{
    private readonly Argument<string?> _file = new("FILE")
    {
        Description = "A scenario (JSON) or a table of positions (CSV and the like)",
        Arity = fileRequired ? ArgumentArity.ExactlyOne : ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string?> _workspace = new("--workspace")
    {
        Description = "A rectangle to use in place of the file's workspace",
        HelpName = "X0,Y0,X1,Y1",
    };

    public void AddTo(Command command)
    {
        // The parser would take a misspelt option for the file's name.
        _file.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: ['-', '-', ..] name }])
            {
                result.AddError($"Unrecognized option '{name}'.");
            }
        });
        command.Add(_file);
        command.Add(_workspace);
    }

    /// <summary>For the commands to which no FILE means no scenario, not the paper's.</summary>
    public Scenario? ReadIfGiven(ParseResult parsed) => parsed.GetValue(_file) is not null ? Read(parsed)
        : parsed.GetValue(_workspace) is null ? null
        : throw new BadInputException("--workspace goes with a FILE. For a running swarm use 'hqvp set --workspace'.");

    /// <summary>Reads the file, or the paper's scenario if none is named, and prints its warnings.</summary>
    public Scenario Read(ParseResult parsed)
    {
        var workspace = parsed.GetValue(_workspace) is { } corners ? WorkspaceRules.ParseRectangle(corners) : null;
        Scenario scenario =
            parsed.GetValue(_file) is { } path ? ScenarioFile.Read(path, workspace) : Scenario.Paper(workspace);
        foreach (string warning in scenario.Warnings)
        {
            Console.Error.WriteLine($"warning: {warning}");
        }

        return scenario;
    }
}
