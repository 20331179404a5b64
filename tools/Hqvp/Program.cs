using System.CommandLine;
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
    new SwarmCommand(),
    new WatchCommand(),
    new SetCommand(),
    new CheckCommand(),
    new EventCommand(),
    new ForgetCommand(),
    new ProvisionCommand(),
};

try
{
    // Without this, a password that starts with @ would be taken for the name of a response file.
    ParseResult parsed = root.Parse(args is [] ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
    if (parsed.Action is ParseErrorAction)
    {
        string name = parsed.CommandResult.Command == root ? "hqvp" : $"hqvp {parsed.CommandResult.Command.Name}";
        string errors = string.Join(Environment.NewLine, parsed.Errors.Select(error => error.Message).Distinct());
        return Fail(BadInput, $"{errors}{Environment.NewLine}Run '{name} --help' for usage.");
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
