using System.CommandLine;
using Hqvp.Cli.Provisioning.Flashing;

namespace Hqvp.Cli.Commands;

/// <summary>The options that install nanoFramework's runtime on a board, and name the program that does it.</summary>
internal sealed class RuntimeOptions
{
    private const int SlowestBaud = 9600;

    private readonly Option<string> _target = TextOption.Create(
        "--target",
        $"{RuntimeRequest.Auto}|NAME",
        "First erase the board and install a runtime: the best for its chip, or this one if it fits");

    private readonly Option<string> _version = TextOption.Create(
        "--fwversion",
        "VERSION",
        $"The runtime's version, or {RuntimeRequest.Newest} [default: the likeliest to fit the image]");

    private readonly Option<int?> _baud = new("--flash-baud")
    {
        Description = "The speed at which the runtime is installed; try 115200 if that fails [default: 1500000]",
        HelpName = "N",
    };

    private readonly Option<string> _nanoff = TextOption.Create("--nanoff", "PROGRAM", "nanoff, if it is not found");

    public void AddTo(Command command) => Array.ForEach<Option>([_target, _version, _baud, _nanoff], command.Add);

    public string? ReadProgram(ParseResult parsed) => parsed.GetValue(_nanoff);

    public int? ReadBaud(ParseResult parsed) => parsed.GetValue(_baud) is < SlowestBaud
        ? throw new BadInputException($"--flash-baud takes a speed of at least {SlowestBaud}, such as 115200")
        : parsed.GetValue(_baud);

    /// <summary>Null if the board keeps its runtime.</summary>
    public RuntimeRequest? Read(ParseResult parsed) => (parsed.GetValue(_target), parsed.GetValue(_version)) switch
    {
        (null, null) => null,
        (null, _) => throw new BadInputException("--fwversion needs --target"),
        var (name, version) => new(
            name.Equals(RuntimeRequest.Auto, StringComparison.OrdinalIgnoreCase) ? null : Target.Named(name),
            version,
            ReadBaud(parsed)),
    };
}
