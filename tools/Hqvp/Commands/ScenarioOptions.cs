using System.CommandLine;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Commands;

/// <summary>The FILE argument of every command that reads a scenario, and the options on how to read it.</summary>
internal sealed class ScenarioOptions(bool fileRequired)
{
    private readonly Argument<string?> _file = new("FILE")
    {
        Description = "A scenario, or positions as a table, a workbook, JSON, YAML, GeoJSON, KML, GPX or a shapefile",
        Arity = fileRequired ? ArgumentArity.ExactlyOne : ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string?> _workspace = new("--workspace")
    {
        Description = "A rectangle, or a file with polygons (GeoJSON, shapefile, KML, WKT, SVG, ROS map), in " +
            "place of FILE's workspace",
        HelpName = "X0,Y0,X1,Y1|POLYGON",
    };

    private readonly Option<double?> _range = NumberOptions.Number(
        "--range", "R", "How far an agent can sense, for every agent that has no range; its cell ends there");

    private readonly FormatOptions _format = new();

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
        command.Add(_range);
        _format.AddTo(command);
    }

    /// <summary>For the commands to which no FILE means no scenario, not the paper's.</summary>
    public Scenario? ReadIfGiven(ParseResult parsed)
    {
        if (parsed.GetValue(_file) is not null)
        {
            return Read(parsed);
        }

        _format.RequireNone(parsed);
        if (Range(parsed) is not null)
        {
            throw new BadInputException("--range goes with a FILE. For a running node use 'hqvp set ID --range'.");
        }

        return parsed.GetValue(_workspace) is null
            ? null
            : throw new BadInputException(
                "--workspace goes with a FILE. For a running swarm use 'hqvp set --workspace'.");
    }

    /// <summary>Reads the file, or the paper's scenario if none is named, and prints its warnings.</summary>
    /// <param name="allowNoAgents">Whether the file may be a floor alone.</param>
    public Scenario Read(ParseResult parsed, bool allowNoAgents = false) =>
        _format.Read(parsed, parsed.GetValue(_file), parsed.GetValue(_workspace), Range(parsed), allowNoAgents);

    public double? Range(ParseResult parsed) => parsed.GetValue(_range);
}
