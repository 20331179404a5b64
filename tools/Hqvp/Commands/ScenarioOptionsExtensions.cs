using System.CommandLine;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Commands;

internal static class ScenarioOptionsExtensions
{
    /// <summary>For the commands to which no FILE means no scenario, not the paper's.</summary>
    public static Scenario? ReadIfGiven(this ScenarioOptions options, ParseResult parsed) =>
        options.HasFile(parsed) ? options.Read(parsed)
        : parsed.GetValue<string?>("--workspace") is null ? null
        : throw new BadInputException("--workspace goes with a FILE. For a running swarm use 'hqvp set --workspace'.");
}
