using System.CommandLine;

namespace Hqvp.Cli.Commands;

internal static class LiveCommands
{
    public static Command[] All() => [];
}
