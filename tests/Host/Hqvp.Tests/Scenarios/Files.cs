using System.CommandLine;
using Hqvp.Cli.Commands;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;

namespace Hqvp.Cli.Tests.Scenarios;

/// <summary>Reads files as a command line names them: from a test's own folder, or else from the fixtures.</summary>
internal sealed class Files : IDisposable
{
    /// <summary>The cells of gauges.csv in basin.geojson, in square metres.</summary>
    public static readonly double[] Basin = [74_378_840, 103_645_800, 105_631_300];

    private readonly TempFolder _folder = new();

    public static byte[] Fixture(string name) => File.ReadAllBytes(Checkout.PathOf($"tests/fixtures/files/{name}"));

    /// <summary>The first cells have these areas, to 0.01%.</summary>
    public static void AssertAreas(Scenario scenario, params double[] areas) => Assert.All(
        areas.Zip(SwarmSolver.Solve(scenario).Cells.Take(areas.Length).ToArray() is var cells && cells.Length == areas.Length
            ? cells
            : throw new InvalidOperationException($"There are only {cells.Length} cells.")),
        pair => Assert.Equal(pair.First, pair.Second.Area, 1e-4 * pair.First));

    public static void AssertWarns(Scenario scenario, string words) =>
        Assert.Contains(words, string.Join('\n', scenario.Warnings));

    public void Write(string name, string text) => _folder.Write(name, text);

    public void Write(string name, byte[] bytes) => File.WriteAllBytes(_folder.PathOf(name), bytes);

    /// <param name="line">Arguments with blanks between them.</param>
    public Scenario Read(string line, bool allowNoAgents = false)
    {
        (Command command, ScenarioOptions options) = (new("solve"), new(fileRequired: true));
        options.AddTo(command);
        ParseResult parsed = command.Parse([.. line.Split(' ').Select(Locate)]);
        Assert.Empty(parsed.Errors);
        return options.Read(parsed, allowNoAgents);
    }

    public void AssertRefused(string line, params string[] words)
    {
        string message = Assert.Throws<BadInputException>(() => Read(line)).Message;
        Assert.All(words, word => Assert.Contains(word, message));
    }

    public void Dispose() => _folder.Dispose();

    private string Locate(string argument) => ((string[])[_folder.Path, Checkout.PathOf("tests/fixtures/files")])
        .Where(folder => File.Exists(Path.Join(folder, argument.Split('/')[0])))
        .Select(folder => Path.Join(folder, argument)).FirstOrDefault(argument);
}
