using System.CommandLine;
using Hqvp.Cli.Commands;

RootCommand root = new("Each board of a swarm works out which part of the workspace is its own.");
foreach (Command command in LiveCommands.All().Concat(BoardCommands.All()))
{
    root.Add(command);
}

return await root.Parse(args).InvokeAsync();
