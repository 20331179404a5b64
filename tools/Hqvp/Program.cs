using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using Hqvp.Cli;
using Hqvp.Cli.Commands;
using Hqvp.Cli.Mqtt;

const int RunFailed = 1;
const int BadInput = 2;
const int Interrupted = 130;

RootCommand root = new("Each board of a swarm works out which part of the workspace is its own.")
{
    SolveCommand.Create(),
    new DrawCommand(),
    new SwarmCommand(),
    new WatchCommand(),
    new ReplayCommand(),
    new SetCommand(),
    new CheckCommand(),
    new EventCommand(),
    new ForgetCommand(),
    new HomeAssistantCommand(),
    new ProvisionCommand(),
    new ConsoleCommand(),
    new SelfTestCommand(),
};
HelpOption help = root.Options.OfType<HelpOption>().Single();
help.Action = new CommandList((SynchronousCommandLineAction)help.Action!);

try
{
    string[] line = args switch
    {
        [] => ["--help"],
        ["help", .. var topic] => [.. topic, "--help"],
        _ => args,
    };
    if (line is [[not ('-' or '[' or '/'), ..] word, ..] && !root.Subcommands.Any(command => command.Name == word))
    {
        return Fail(BadInput, Suggestions.ForCommand(root, word));
    }

    // Without this, a password that starts with @ would be taken for the name of a response file.
    ParseResult parsed = root.Parse(line, new() { ResponseFileTokenReplacer = null });
    string[] unknown = [.. Suggestions.OptionsTakenForArguments(parsed).Select(o => $"Unrecognized option '{o}'.")];
    if (parsed.Action is ParseErrorAction || (unknown.Length > 0 && parsed.Action is not CommandList))
    {
        string name = parsed.CommandResult.Command == root ? "hqvp" : $"hqvp {parsed.CommandResult.Command.Name}";
        string[] errors = [.. unknown.Union(parsed.Errors.Select(error => error.Message))];
        string advice = $"{Suggestions.ForOption(parsed, line)}Run '{name} --help' for usage.";
        return Fail(BadInput, string.Join(Environment.NewLine, [.. errors, advice]));
    }

    int code = await parsed.InvokeAsync(
        new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = TimeSpan.FromSeconds(10) });
    return args is [] ? BadInput : code;
}
catch (Exception thrown)
{
    Exception cause = thrown is AggregateException many ? many.Flatten().InnerExceptions[0] : thrown;
    return cause switch
    {
        BadInputException => Fail(BadInput, cause.Message),
        RunFailedException => Fail(RunFailed, cause.Message),
        OperationCanceledException => Interrupted,
        _ when Environment.GetEnvironmentVariable("HQVP_DEBUG") == "1" => Fail(RunFailed, thrown.ToString()),
        _ => Fail(RunFailed, $"unexpected {cause.GetType().Name}: {cause.Message} (HQVP_DEBUG=1 shows where)"),
    };
}

int Fail(int code, string message)
{
    Console.Error.WriteLine($"error: {Secrets.Hide(message, args)}");
    return code;
}
