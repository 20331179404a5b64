using System.CommandLine;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Provisioning;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Commands;

/// <summary><c>hqvp provision</c>: writes each board's files, and runs nanoff or prints its commands.</summary>
internal sealed class ProvisionCommand : Command
{
    private const string WifiPasswordVariable = "HQVP_WIFI_PASSWORD";

    private readonly ScenarioOptions _scenario = new(fileRequired: true);
    private readonly BrokerOptions _broker = new();
    private readonly Option<string> _ssid = Text("--ssid", "NAME", "The boards' Wi-Fi network (2.4 GHz)");

    private readonly Option<string> _wifiPassword =
        Text("--wifi-password", "PASSWORD", $"Its password; better given in {WifiPasswordVariable}");

    private readonly Option<bool> _openWifi = new("--open-wifi") { Description = "The network has no password" };

    private readonly Option<string> _passwords =
        Text("--passwords", "FILE", "A broker password for each board, as id:password lines");

    private readonly Option<string[]> _boards = new("--board")
    {
        Description = "Flash this agent onto the board at this serial port; repeat it for more boards. "
            + "Without it, every agent's files are written and the commands printed",
        HelpName = "ID=PORT",
    };

    private readonly Option<string> _image = Text("--image", "FILE", "Also deploy the application, nanoHqvp.bin");

    private readonly Option<string> _target =
        Text("--target", "NAME", "First erase the board and install this runtime, such as ESP32_REV3");

    private readonly Option<string> _runtimeVersion = Text("--fwversion", "VERSION", "The runtime's version");
    private readonly Option<string> _out = Text("--out", "FOLDER", "Where the files go [default: boards]");
    private readonly Option<string> _nanoff = Text("--nanoff", "PROGRAM", "nanoff, if it is not on the PATH");
    private readonly Option<bool> _dryRun = new("--dry-run") { Description = "Print nanoff's commands; run none" };

    public ProvisionCommand()
        : base("provision", "Write each board's settings from a scenario, and flash boards with nanoff")
    {
        _ssid.Required = true;
        _scenario.AddTo(this);
        _broker.AddTo(this);
        Option[] options =
            [_ssid, _wifiPassword, _openWifi, _passwords, _boards, _image, _target, _runtimeVersion, _out, _nanoff];
        Array.ForEach([.. options, _dryRun], Add);
        SetAction(RunAsync);
    }

    private static Option<string> Text(string name, string helpName, string description)
    {
        Option<string> option = new(name) { HelpName = helpName, Description = description };
        option.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: "" }])
            {
                result.AddError($"Option '{name}' cannot be empty.");
            }
        });
        return option;
    }

    // nanoff writes any file to the board and reports success.
    private static string CheckImage(string path)
    {
        ReadOnlySpan<byte> marker = "NFMRK1"u8;
        byte[] start = new byte[marker.Length];
        try
        {
            using FileStream file = File.OpenRead(path);
            file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"--image: {error.Message}");
        }

        // One assembly alone has the same marker, but cannot run without the libraries that the image adds.
        return marker.SequenceEqual(start) && !path.EndsWith(".pe", StringComparison.OrdinalIgnoreCase)
            ? Path.GetFullPath(path)
            : throw new BadInputException($"--image: {path} is not a deployment image such as nanoHqvp.bin");
    }

    private static async Task<bool> FlashAsync(
        Nanoff nanoff, BoardFiles board, IEnumerable<NanoffStep> steps, CancellationToken cancellation)
    {
        foreach (NanoffStep step in steps)
        {
            Console.Error.WriteLine($"{board.Id} on {board.Port}: {step.Purpose}...");
            if (await nanoff.RunAsync(step, cancellation) is { } fault)
            {
                Console.Error.WriteLine($"{board.Id} on {board.Port}: could not {step.Purpose}: {fault}");
                return false;
            }
        }

        return true;
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        BrokerAddress broker = _broker.Read(parsed);
        BoardNetwork network = new(parsed.GetRequiredValue(_ssid), ReadWifiPassword(parsed), broker);
        Logins logins = new(broker, parsed.GetValue(_passwords));
        string? image = parsed.GetValue(_image) is { } path ? CheckImage(path) : null;
        (string? target, string? runtimeVersion) = (parsed.GetValue(_target), parsed.GetValue(_runtimeVersion));
        if (target is null ? runtimeVersion is not null : image is null)
        {
            throw new BadInputException(
                target is null ? "--fwversion needs --target" : "--target erases the application, so it needs --image");
        }

        Scenario scenario = _scenario.Read(parsed);
        string folder = parsed.GetValue(_out) ?? "boards";
        List<BoardFiles> boards = new Provisioner(scenario, _broker.ReadSwarm(parsed), network, logins)
            .Write(folder, ReadPorts(parsed, scenario), cancellation);
        Console.Error.WriteLine(
            $"Wrote the files of {boards.Count} board{(boards.Count == 1 ? "" : "s")} to {folder}. "
            + $"They join {Quote.Of(network.Ssid)} and connect to {broker}, {logins.Description}.");

        string program = parsed.GetValue(_nanoff) ?? "nanoff";
        List<string> failed = [];
        foreach (BoardFiles board in boards)
        {
            IEnumerable<NanoffStep> steps = NanoffStep.For(board, target, runtimeVersion, image);
            if (board.Port is null || parsed.GetValue(_dryRun))
            {
                Console.WriteLine($"# {board.Id}");
                steps.ToList().ForEach(step => Console.WriteLine(step.ToCommandLine(program)));
            }
            else if (await FlashAsync(new Nanoff(program), board, steps, cancellation))
            {
                Console.WriteLine($"{board.Id} on {board.Port}: done{(image is null ? "; reset the board" : "")}");
            }
            else
            {
                failed.Add(board.Id);
            }
        }

        if (boards[0].Port is null)
        {
            Console.Error.WriteLine(
                $"Put the board's serial port for {NanoffStep.UnknownPort} and check that each file reports OK, "
                + "since nanoff exits with 0 either way. Or add --board ID=PORT and hqvp does both.");
        }

        if (failed.Count > 0)
        {
            throw new RunFailedException($"not provisioned: {string.Join(", ", failed)}");
        }
    }

    // Forgetting the password must not quietly yield boards that cannot join.
    private string ReadWifiPassword(ParseResult parsed)
    {
        string? given = parsed.GetValue(_wifiPassword);
        if (parsed.GetValue(_openWifi))
        {
            return given is null ? "" : throw new BadInputException("give --open-wifi or --wifi-password, not both");
        }

        return (given ?? Environment.GetEnvironmentVariable(WifiPasswordVariable)) is { Length: > 0 } password
            ? password
            : throw new BadInputException(
                $"the Wi-Fi password is missing: set {WifiPasswordVariable}, or give --open-wifi if there is none");
    }

    private List<(string Id, string? Port)> ReadPorts(ParseResult parsed, Scenario scenario)
    {
        if (parsed.GetValue(_boards) is not [_, ..] boards)
        {
            return [.. scenario.Agents.Select(agent => (agent.Id, (string?)null))];
        }

        List<(string Id, string? Port)> ports = [.. boards.Select(board => board.Split('=', 2) is [var id, [_, ..] port]
            ? (id, (string?)port)
            : throw new BadInputException($"--board: expected ID=PORT, such as n1=COM5, not {Quote.Of(board)}"))];
        return ports.GroupBy(board => board.Port).FirstOrDefault(port => port.Count() > 1) is { } shared
            ? throw new BadInputException($"--board: the port {shared.Key} is given twice")
            : ports;
    }
}
