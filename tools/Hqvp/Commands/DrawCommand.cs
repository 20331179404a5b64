using System.CommandLine;
using System.Net;
using Hqvp.Cli.Drawing;
using Hqvp.Cli.Map;
using Hqvp.Cli.Output;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Commands;

internal sealed class DrawCommand : Command
{
    private readonly ScenarioOptions _scenario = new(fileRequired: false);
    private readonly Option<IPEndPoint?> _map = MapOption.Create();

    public DrawCommand()
        : base("draw", "Draw a site on the map from a picture of its floor, and plan its sensors.")
    {
        _scenario.AddTo(this);
        Add(_map);
        SetAction(RunAsync);
    }

    /// <summary>Writes a new file in the working folder, so that no work is lost and no file is replaced.</summary>
    private static void Keep(Scenario site, string name)
    {
        string path = Enumerable.Range(1, int.MaxValue - 1)
            .Select(number => $"{name}.unsaved{(number == 1 ? "" : number)}.json").First(free => !Path.Exists(free));
        OutputFile.Write(path, ScenarioWriter.Render(site));
        Console.Error.WriteLine($"The drawing was not saved, so it is kept as {path}.");
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancel)
    {
        Scenario? file = parsed.GetValue<string?>("FILE") switch
        {
            null => _scenario.ReadIfGiven(parsed),
            var path when Path.GetExtension(path).ToUpperInvariant() is ".PNG" or ".JPG" or ".JPEG" =>
                throw new BadInputException($"{path} is a picture. Run 'hqvp draw' alone, and load it on the page."),
            _ => _scenario.Read(parsed, allowNoAgents: true),
        };
        string name = Path.GetFileNameWithoutExtension(file?.SourcePath) ?? "site";
        SiteDrawing drawing = new(name, file, TimeProvider.System);
        await using (MapServer map = await MapServer.StartAsync(drawing, parsed.GetValue(_map), cancel))
        {
            Console.Error.WriteLine($"Open {map.Url} to draw. Save the scenario there, and then press Ctrl+C.");
            await Task.Delay(Timeout.Infinite, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        if (drawing.Unsaved is { } site)
        {
            Keep(site, name);
        }
    }
}
