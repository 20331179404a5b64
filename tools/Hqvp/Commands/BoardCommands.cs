using System.CommandLine;

namespace Hqvp.Cli.Commands;

internal static class BoardCommands
{
    public static Command[] All() => [new ProvisionCommand()];
}
