using System.CommandLine;

namespace Hqvp.Cli.Commands;

/// <summary>The commands that talk to a swarm through its broker.</summary>
internal static class LiveCommands
{
    public static Command[] All() =>
    [
        new SwarmCommand(), new WatchCommand(), new SetCommand(), new CheckCommand(), new EventCommand(),
        new ForgetCommand(),
    ];
}
