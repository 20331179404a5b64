using System.CommandLine;
using System.Net;
using System.Security.Cryptography;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Provisioning;
using Hqvp.Cli.Provisioning.Flashing;
using Hqvp.Cli.Provisioning.Images;
using Hqvp.Cli.Provisioning.SelfTest;
using Hqvp.Cli.Provisioning.Serial;
using Hqvp.Cli.Provisioning.Wiring;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Commands;

/// <summary><c>hqvp selftest</c>: tests a board's sensors, its solver and its link, and reports.</summary>
internal sealed class SelfTestCommand : Command
{
    private const int PasswordLength = 24;

    private readonly PortOptions _port = new();
    private readonly WifiOptions _wifi = new(required: false);
    private readonly RuntimeOptions _runtime = new();
    private readonly Option<double> _timeout = NumberOptions.Timeout(240, "How long the board may take over each step");

    private readonly Option<string> _address =
        TextOption.Create("--address", "IP", "This computer's address on that Wi-Fi, if it is not found");

    private readonly Option<string> _listen = TextOption.Create(
        "--listen", "ADDRESS[:PORT]", "Where to run the test's broker [default: that address, port 1883]");

    private readonly Option<string> _images =
        TextOption.Create("--images", "FOLDER", "Where the two .bin files are [default: the checkout's build]");

    private readonly Option<string> _scenario =
        TextOption.Create("--scenario", "FILE", "With --agent: read its sensors, and fail if one does not work");

    private readonly Option<string> _agent = TextOption.Create("--agent", "ID", "The agent that this board will be");

    private readonly Option<int?> _sda =
        new("--sda") { Description = "With --scl: look for sensors on these pins [default: the chip's usual ones]" };

    private readonly Option<int?> _scl = new("--scl") { Description = "The clock pin that goes with --sda" };

    public SelfTestCommand()
        : base("selftest", "Test and time one board, and print a report. It replaces the board's firmware and settings")
    {
        _sda.HelpName = _scl.HelpName = "PIN";
        _port.AddTo(this);
        _wifi.AddTo(this);
        _runtime.AddTo(this);
        Array.ForEach<Option>([_scenario, _agent, _sda, _scl, _address, _listen, _images, _timeout], Add);
        SetAction(RunAsync);
    }

    // What follows that first line is nanoff's output, with this computer's paths and the board's MAC address.
    private static string WithoutLog(string message) => message.StartsWith(Flasher.CouldNot, StringComparison.Ordinal)
        ? message.Split(Environment.NewLine)[0].TrimEnd(':')
        : message;

    /// <summary>Null if the bootloader does not answer and no runtime is to be installed.</summary>
    private static async Task<ChipDetails?> AskChipAsync(
        Flasher flasher, RuntimeRequest? runtime, int? baud, CancellationToken cancellation)
    {
        try
        {
            return await flasher.AskChipAsync(baud, cancellation);
        }
        catch (RunFailedException) when (runtime is null)
        {
            // Some boards reach their bootloader only with BOOT held, and only a new runtime needs it.
            return null;
        }
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        (string port, BoardConsole console) = (_port.ReadPort(parsed), _port.ReadConsole(parsed));
        TimeSpan patience = parsed.GetTime(_timeout);
        DeploymentImage firmware = ReadImage(parsed, BuiltImages.Firmware);
        DeploymentImage solverTest = ReadImage(parsed, BuiltImages.SelfTest);
        RuntimeRequest? runtime = _runtime.Read(parsed);
        (int? baud, Agent? agent, (int, int)? pins) = (_runtime.ReadBaud(parsed), ReadAgent(parsed), ReadPins(parsed));

        // Everything that can be refused is refused before the board is touched.
        IPAddress? address = _wifi.ReadSsid(parsed) is null ? null : ReadAddress(parsed);
        await using EmbeddedBroker? broker = address is null ? null : await StartBrokerAsync(parsed, address);
        BenchTest? bench = broker is null ? null : new(broker, ReadNetwork(parsed, address!, broker), patience);
        Nanoff nanoff = await Nanoff.FindAsync(_runtime.ReadProgram(parsed), cancellation);
        console.RequirePort();

        Flasher flasher = new(nanoff, port, label: port);
        BoardReport report = new();
        try
        {
            ChipDetails? chip = await AskChipAsync(flasher, runtime, baud, cancellation);
            report.Add("Chip", chip?.ToString() ?? "unknown: its bootloader did not answer");
            Target target = runtime?.Choose(chip!, port)
                ?? Target.Named((await flasher.AskRuntimeAsync(cancellation)).Target);
            SensorTest sensors = new(chip is null ? target.Chip ?? Chip.Classic : target.ChipOf(chip), agent, pins);
            if (runtime is not null)
            {
                await flasher.RunAsync(runtime.Install(port, target, firmware), cancellation);
            }

            BoardDetails board = await sensors.DeployAsync(flasher, solverTest, cancellation);
            report.Add("Runtime", $"{board.Target} {board.RuntimeVersion}, with nanoff {nanoff.Version}");
            await SolverTest.RunAsync(console, sensors, report, patience, cancellation);
            await (bench?.RunAsync(flasher, console, firmware, report, cancellation)
                ?? flasher.DeployAsync(firmware, cancellation));
            sensors.ThrowIfAnyFailed();
            report.Add("Verdict", bench is null ? "the solver passed; the bench test needs --ssid" : "PASSED");
        }
        catch (RunFailedException error)
        {
            report.Add("Verdict", $"FAILED: {WithoutLog(error.Message)}");
            throw;
        }
        catch (BadInputException error)
        {
            report.Add("Verdict", $"REFUSED: {error.Message}");
            throw;
        }
        finally
        {
            Console.Error.WriteLine();
            Console.WriteLine(report);
        }
    }

    private Agent? ReadAgent(ParseResult parsed) => (parsed.GetValue(_scenario), parsed.GetValue(_agent)) switch
    {
        (null, null) => null,
        ({ } path, { } id) => BoardList.Find(ScenarioFile.Read(path), id, "--agent"),
        _ => throw new BadInputException("give --scenario and --agent together"),
    };

    private (int Sda, int Scl)? ReadPins(ParseResult parsed) => (parsed.GetValue(_sda), parsed.GetValue(_scl)) switch
    {
        (null, null) => null,
        ( >= 0 and int sda, >= 0 and int scl) when sda != scl => (sda, scl),
        _ => throw new BadInputException("give --sda and --scl together, each with the number of a GPIO pin"),
    };

    private DeploymentImage ReadImage(ParseResult parsed, string name) => parsed.GetValue(_images) is { } folder
        ? DeploymentImage.Read(Path.Join(folder, name))
        : BuiltImages.Require(name);

    private IPAddress ReadAddress(ParseResult parsed) =>
        parsed.GetValue(_address) is not { } text ? OwnAddress.Choose(OwnAddress.All())
        : text.Split('.').Length == 4 && IPAddress.TryParse(text, out IPAddress? address) ? address
        : throw new BadInputException("--address takes an IPv4 address of this computer, such as 192.168.1.20");

    // The password is for this run alone.
    private Task<EmbeddedBroker> StartBrokerAsync(ParseResult parsed, IPAddress address) => EmbeddedBroker.StartAsync(
        parsed.GetValue(_listen) is { } text ? EmbeddedBroker.ParseListen(text) : new(address, BrokerAddress.PlainPort),
        password: RandomNumberGenerator.GetHexString(PasswordLength));

    private BoardNetwork ReadNetwork(ParseResult parsed, IPAddress address, EmbeddedBroker broker) => new(
        _wifi.ReadSsid(parsed)!, _wifi.ReadPassword(parsed), broker.Address with { Host = address.ToString() });
}
