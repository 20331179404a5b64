using System.Text.Json.Nodes;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Recording;

/// <summary>The first line of a recording.</summary>
/// <param name="Agents">The ids in the scenario's order, which is the order in which cells are printed.</param>
/// <param name="Notes">Whether the file holds <see cref="RunNotes"/>. Those of release 0.2.0 do not.</param>
/// <param name="Scenario">The scenario that the tool was started with, as its file would hold it.</param>
internal sealed record RunHeader(
    string Format,
    int Version,
    string Swarm,
    DateTimeOffset Started,
    IReadOnlyList<string>? Agents = null,
    bool Notes = false,
    JsonNode? Scenario = null)
{
    public static RunHeader For(string swarm, DateTimeOffset started, Scenario? file)
    {
        RunHeader header = new(
            RunFormat.Name, RunFormat.Version, swarm, started, file?.Agents.Select(agent => agent.Id).ToList(), true);
        RunHeader whole = header with { Scenario = file is null ? null : JsonNode.Parse(ScenarioWriter.Render(file)) };
        return RunFormat.Write(whole).Length < LineReader.LongestLine ? whole : header;
    }

    /// <summary>Null if there is none that can be read. The messages alone are enough for a replay.</summary>
    public Scenario? ReadScenario()
    {
        try
        {
            return Scenario is null ? null : ScenarioFile.Parse(Scenario.ToJsonString());
        }
        catch (BadInputException)
        {
            return null;
        }
    }
}
