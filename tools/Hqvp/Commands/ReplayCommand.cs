using System.CommandLine;
using System.CommandLine.Parsing;
using System.Net;
using Hqvp.Cli.Map;
using Hqvp.Cli.Output;
using Hqvp.Cli.Recording;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Commands;

internal sealed class ReplayCommand : Command
{
    private readonly Argument<string> _file = new("FILE") { Description = "A run that --record wrote" };
    private readonly Option<bool> _once = new("--once") { Description = "Print the last cells and exit; no map" };
    private readonly OutputOptions _output = new();
    private readonly Option<IPEndPoint?> _map = MapOption.Create();
    private readonly Dictionary<Series, Option<string?>> _series = Series.All.ToDictionary(
        series => series,
        series => new Option<string?>($"--{series.Name}")
        {
            Description = $"Write {series.Description} over time, as CSV",
            HelpName = "OUT",
        });

    private readonly Option<double> _every = new("--every")
    {
        Description = "The least time between two rows of a node in those files",
        HelpName = "SECONDS",
        DefaultValueFactory = _ => 0.1,
    };

    public ReplayCommand()
        : base("replay", "Show a recorded run on the map, or export it.")
    {
        Add(_file);
        Add(_once);
        _output.AddTo(this);
        foreach (Option option in (Option[])[.. _series.Values, _every, _map])
        {
            Add(option);
        }

        SetAction(RunAsync);
    }

    private static void Export(RunFile run, IEnumerable<(Series Series, string Path)> files, double step)
    {
        List<(Series Series, TextWriter Output)> targets = [];
        try
        {
            try
            {
                targets.AddRange(files.Select(file => (file.Series, (TextWriter)File.CreateText(file.Path))));
                SeriesWriter.Export(run, targets, step);
            }
            finally
            {
                targets.ForEach(target => target.Output.Dispose());
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new RunFailedException($"cannot export {run.Path}: {error.Message}");
        }
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancel)
    {
        OptionResult[] given = [.. parsed.CommandResult.Children.OfType<OptionResult>().Where(one => !one.Implicit)];
        (Series Series, string Path)[] files = [.. _series.Where(series => parsed.GetValue(series.Value) is not null)
            .Select(series => (series.Key, parsed.GetValue(series.Value)!))];
        bool printsCells = given.Any(one => one.Option != _map && one.Option != _every && !IsSeries(one.Option));
        if (given.Length > 1 && parsed.GetValue(_map) is not null)
        {
            throw new BadInputException("--map goes with no other option: the others print or export, and then exit.");
        }

        if (files.Length == 0 && given.Any(one => one.Option == _every))
        {
            throw new BadInputException(
                $"--every needs one of {string.Join(", ", _series.Values.Select(option => option.Name))}.");
        }

        if (parsed.GetValue(_every) is not (>= SeriesWriter.Resolution and <= double.MaxValue))
        {
            throw new BadInputException($"--every takes a number of seconds, at least {SeriesWriter.Resolution}.");
        }

        using RunFile run = RunFile.Open(parsed.GetValue(_file)!);
        IEnumerable<OptionResult> outputs = given.Where(one => one.Option.HelpName == "OUT");
        OutputFile.Check(outputs.Select(output => output.Tokens[0].Value), run.Path);
        Console.Error.Write(run.Warning is null ? "" : $"warning: {run.Warning}{Environment.NewLine}");
        if (files.Length > 0)
        {
            Export(run, files, parsed.GetValue(_every));
        }

        if (printsCells)
        {
            PrintLastCells(parsed, run);
        }
        else if (files.Length == 0)
        {
            await ShowAsync(run, parsed.GetValue(_map), cancel);
        }
    }

    private static async Task ShowAsync(RunFile run, IPEndPoint? listen, CancellationToken cancel)
    {
        Player player = new(run, TimeProvider.System);

        // At its start a run has no cells yet, which would greet the user with an empty map.
        player.Control(playing: false, run.Seconds, speed: null);
        await using MapServer map = await MapServer.StartAsync(player, listen, cancel);
        Console.Error.WriteLine($"Live map: {map.Url}");
        Console.Error.WriteLine(
            $"Showing {run.Seconds:0.#} s of the swarm \"{run.Header.Swarm}\" until you press Ctrl+C.");
        await Task.Delay(Timeout.Infinite, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private bool IsSeries(Option option) => _series.Values.Contains(option);

    private void PrintLastCells(ParseResult parsed, RunFile run)
    {
        RunCursor cursor = new(run, run.Seconds);
        SwarmSnapshot swarm = cursor.Snapshot;
        if (swarm.Settings is null || !swarm.Online.Any(node => node.Cell is not null))
        {
            throw new RunFailedException(
                $"{run.Path} ends with {(swarm.Settings is null ? "no settings" : "no node online")}, so it has no "
                + "last cells. Without --once, the map shows any moment of it.");
        }

        Agent[] order = [.. (run.Header.Agents ?? []).Select(id => new Agent(id, 0, 0))];
        _output.Write(parsed, swarm.ToPartition(SavedLayout.SiteOf(swarm) with { Agents = order }));
    }
}
