using System.CommandLine;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Provisioning;
using Hqvp.Cli.Provisioning.Flashing;
using Hqvp.Cli.Provisioning.Images;
using Hqvp.Cli.Provisioning.Serial;
using Hqvp.Cli.Provisioning.Wiring;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Commands;

/// <summary><c>hqvp provision</c>: writes each board's files, and runs nanoff or prints its commands.</summary>
internal sealed class ProvisionCommand : Command
{
    private readonly ScenarioOptions _scenario = new(fileRequired: true);
    private readonly RadiusOption _radius = new();
    private readonly BrokerOptions _broker = new();
    private readonly WifiOptions _wifi = new(required: true);
    private readonly RuntimeOptions _runtime = new();

    private readonly Option<string> _passwords =
        TextOption.Create("--passwords", "FILE", "A broker password for each board, as id:password lines");

    private readonly Option<string[]> _boards = new("--board")
    {
        Description = "Flash this agent onto the board at this serial port; repeat it for more boards. "
            + "Without it, every agent's files are written, and the commands and the ports printed",
        HelpName = "ID=PORT",
    };

    private readonly Option<string> _image = TextOption.Create(
        "--image", "FILE", "Also deploy the application. With no FILE, and with --target, it is the checkout's build");

    private readonly Option<string> _chip = TextOption.Create(
        "--chip", "NAME", "For the sensors' pins if no board or --target tells: esp32 (the default), s3, c3 or c6");

    private readonly Option<bool> _scan = new("--scan")
    {
        Description = "Have boards measure the Wi-Fi signal whenever they join, which takes about 7 s more",
    };

    private readonly Option<string> _out = TextOption.Create("--out", "FOLDER", "Where the files go [default: boards]");
    private readonly Option<bool> _dryRun = new("--dry-run") { Description = "Print nanoff's commands; run none" };

    public ProvisionCommand()
        : base("provision", "Write each board's settings from a scenario, and flash boards with nanoff")
    {
        _image.Arity = ArgumentArity.ZeroOrOne;
        _scenario.AddTo(this);
        Add(_radius.Option);
        _broker.AddTo(this);
        _wifi.AddTo(this);
        Array.ForEach<Option>([_passwords, _boards, _image], Add);
        _runtime.AddTo(this);
        Array.ForEach<Option>([_chip, _scan, _out, _dryRun], Add);
        SetAction(RunAsync);
    }

    private static void PrintCommands(
        List<BoardFiles> boards, RuntimeRequest? runtime, DeploymentImage? image, string program)
    {
        foreach (BoardFiles board in boards)
        {
            string port = board.Port ?? NanoffStep.UnknownPort;
            FlashPlan plan = new(runtime?.Install(port, runtime.Target, image!), image);
            NanoffStep[] first = runtime is null ? [] : [NanoffStep.AskChip(port, runtime.Baud)];
            Console.WriteLine($"# {board.Id}");
            first.Concat(plan.StepsFor(board)).ToList().ForEach(step => Console.WriteLine(step.ToCommandLine(program)));
        }

        if (runtime is not null)
        {
            string target = runtime.Target?.Name ?? NanoffStep.UnknownTarget;
            Console.Error.WriteLine(
                $"These commands erase a board even if {target} does not fit its chip. When hqvp runs them, it "
                + $"{(runtime.Target is null ? "chooses the target" : "checks that")} first.");
        }

        if (boards[0].Port is null)
        {
            Console.Error.WriteLine(
                $"Put the board's serial port for {NanoffStep.UnknownPort} and check that each file reports OK, "
                + "since nanoff exits with 0 either way. Or add --board ID=PORT and hqvp does both.");
            Console.Error.WriteLine(SerialPorts.Describe());
        }
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        BrokerAddress broker = _broker.Read(parsed);
        BoardNetwork network = new(_wifi.ReadSsid(parsed)!, _wifi.ReadPassword(parsed), broker);
        Logins logins = new(broker, parsed.GetValue(_passwords));
        RuntimeRequest? runtime = _runtime.Read(parsed);
        DeploymentImage? image = ReadImage(parsed, isRequired: runtime is not null);
        Scenario scenario = _scenario.Read(parsed);
        List<PlannedBoard> boards = ReadBoards(parsed, scenario, runtime?.Target);
        string folder = parsed.GetValue(_out) ?? "boards";
        Provisioner provisioner = new(scenario, _broker.ReadSwarm(parsed), network, logins)
        {
            Radius = _radius.Read(parsed, scenario) ?? 0,
            MeasuresSignal = parsed.GetValue(_scan),
        };

        List<BoardFiles> Write()
        {
            List<BoardFiles> files = provisioner.Write(folder, boards, cancellation);
            Console.Error.WriteLine(
                $"Wrote the files of {Names.Count(files.Count, "board")} to {folder}. "
                + $"They join {Quote.Of(network.Ssid)} and connect to {broker}, {logins.Description}.");
            return files;
        }

        string? program = _runtime.ReadProgram(parsed);
        if (boards[0].Port is null || parsed.GetValue(_dryRun))
        {
            PrintCommands(Write(), runtime, image, program ?? Nanoff.Name);
            return;
        }

        Workbench bench = new(await Nanoff.FindAsync(program, cancellation), runtime, image)
        {
            HasNewSettings = scenario.Rooms.Count > 0 || scenario.HasRanges || provisioner.MeasuresSignal,
        };
        boards = await bench.ExamineAsync(boards, cancellation);
        foreach ((PlannedBoard board, BoardFiles files) in boards.Zip(boards.Count > 0 ? Write() : []))
        {
            await bench.FlashAsync(board, files, cancellation);
        }

        bench.ThrowIfAnyFailed();
    }

    // With neither --image nor --target a board keeps its application, which may be the user's own.
    private DeploymentImage? ReadImage(ParseResult parsed, bool isRequired) =>
        parsed.GetValue(_image) is { } path ? DeploymentImage.Read(path)
        : isRequired || parsed.GetResult(_image) is not null ? BuiltImages.Require(BuiltImages.Firmware)
        : null;

    private List<PlannedBoard> ReadBoards(ParseResult parsed, Scenario scenario, Target? target)
    {
        Chip? given = parsed.GetValue(_chip) is not { } name ? null
            : Chip.Known.FirstOrDefault(chip => chip.IsCalled(name))
            ?? throw new BadInputException($"--chip is esp32, s3, c3 or c6, not {Quote.Of(name)}");
        if (given is not null && target?.Series is { } series && series != given.Name)
        {
            throw new BadInputException($"--target {target.Name} is for the {series}, and --chip says {given.Name}");
        }

        List<PlannedBoard> boards = parsed.GetValue(_boards) is [_, ..] pairs
            ? BoardList.Named(scenario, pairs)
            : BoardList.All(scenario);
        return [.. boards.Select(board => board with { Chip = target?.Chip ?? given ?? Chip.Classic })];
    }
}
