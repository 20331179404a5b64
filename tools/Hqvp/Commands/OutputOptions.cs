using System.CommandLine;
using Hqvp.Cli.Output;
using Hqvp.Cli.Output.Svg;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Commands;

/// <summary>The options that say how a command prints and exports its cells.</summary>
internal sealed class OutputOptions
{
    private readonly Option<bool> _json = new("--json") { Description = "Print JSON in place of the table" };
    private readonly Option<string?> _svg = FileOption("--svg", "Draw the cells");
    private readonly Option<string?> _geoJson = FileOption("--geojson", "Write the cells as polygons for a GIS");
    private readonly Option<string?> _csv = FileOption("--csv", "Write the table for a spreadsheet");
    private readonly Option<string?> _save = FileOption("--save", "Write the result as a scenario, for provision");

    private readonly Option<string?> _agent = new("--agent")
    {
        Description = "In the SVG, pick out this agent with its neighbours, and its range or the paper's bounds",
        HelpName = "ID",
    };

    private readonly Option<string?> _colorBy = new("--color-by")
    {
        Description = "In the SVG, colour the cells by this reading",
        HelpName = "READING",
    };

    private Option<string?>[] Files => [_save, _svg, _geoJson, _csv];

    public void AddTo(Command command)
    {
        foreach (Option option in (Option[])[_json, .. Files, _agent, _colorBy])
        {
            command.Add(option);
        }
    }

    public bool IsJson(ParseResult parsed) => parsed.GetValue(_json);

    /// <summary>Refuses what <see cref="Write"/> could not do, so that a long run is not wasted.</summary>
    public void Check(ParseResult parsed, Scenario scenario)
    {
        OutputFile.Check(
            Files.Select(parsed.GetValue).OfType<string>(),
            scenario.SourcePath, scenario.WorkspacePath, scenario.RoomsPath);
        CheckColors(parsed, scenario);
        if (parsed.GetValue(_agent) is not { } id)
        {
            return;
        }

        if (parsed.GetValue(_svg) is null)
        {
            throw new BadInputException("--agent picks an agent out in the picture, so it needs --svg OUT");
        }

        if (!scenario.Agents.Any(agent => agent.Id == id))
        {
            throw new BadInputException(
                $"--agent: no agent has the id {Quote.Of(id)}; the ids start with " +
                string.Join(", ", scenario.Agents.Take(3).Select(agent => agent.Id)));
        }
    }

    /// <summary>Prints the table or the JSON, and writes the files that were asked for.</summary>
    public void Write(ParseResult parsed, Partition partition)
    {
        Check(parsed, partition.Scenario);
        Console.Out.Write(IsJson(parsed) ? JsonReport.Render(partition) : TableReport.Render(partition));
        Export(_save, () => ScenarioWriter.Render(partition.Outcome));
        Export(_svg, () => SvgReport.Render(partition, parsed.GetValue(_agent), parsed.GetValue(_colorBy)));
        Export(_geoJson, () => GeoJsonReport.Render(partition));
        Export(_csv, () => CsvReport.Render(partition));

        void Export(Option<string?> option, Func<string> render)
        {
            if (parsed.GetValue(option) is { } path)
            {
                OutputFile.Write(path, render());
            }
        }
    }

    private void CheckColors(ParseResult parsed, Scenario scenario)
    {
        if (parsed.GetValue(_colorBy) is not { } name)
        {
            return;
        }

        if (parsed.GetValue(_svg) is null)
        {
            throw new BadInputException("--color-by colours the picture, so it needs --svg OUT");
        }

        // What a sensor will report is not known before its node runs.
        string[] names = [.. scenario.Agents.SelectMany(agent => agent.Readings.Keys).Distinct()];
        if (!names.Contains(name) && scenario.Agents.All(agent => agent.Sensors.Count == 0))
        {
            throw new BadInputException(
                $"--color-by: no agent has the reading {Quote.Of(name)}" +
                (names is [] ? "" : $"; the readings are {Quote.List(names)}"));
        }
    }

    private static Option<string?> FileOption(string name, string description) =>
        new(name) { Description = description, HelpName = "OUT" };
}
