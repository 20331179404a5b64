using Hqvp.Cli.Provisioning.Images;
using Hqvp.Cli.Provisioning.Serial;

namespace Hqvp.Cli.Provisioning.Flashing;

/// <summary>
/// The boards that are plugged in. All are examined before any is changed, and one that fails does not stop the rest.
/// </summary>
/// <param name="runtime">Null leaves each board's.</param>
/// <param name="image">Null leaves each board's application.</param>
internal sealed class Workbench(Nanoff nanoff, RuntimeRequest? runtime, DeploymentImage? image)
{
    // Only an application that reads sensors holds this library.
    private const string SensorLibrary = "System.Device.I2c";
    private const string Firmware = "nanoHqvp";

    // The first firmware that reads rooms, ranges, sensors and the keys robot and scan. An older one does not start.
    private static readonly Version NewSettingsSince = new(0, 3);

    private readonly Dictionary<string, (Flasher Flasher, Target? Target)> _examined = [];
    private readonly List<string> _failed = [];

    /// <summary>Whether every board's settings hold what firmware 0.2.0 cannot read.</summary>
    public bool HasNewSettings { get; init; }

    /// <summary>Returns the boards that answered, each with its chip where that matters. Changes nothing.</summary>
    /// <exception cref="BadInputException">The runtime that was asked for does not fit one of them.</exception>
    public async Task<List<PlannedBoard>> ExamineAsync(List<PlannedBoard> boards, CancellationToken cancellation)
    {
        List<PlannedBoard> answered = [];
        foreach (PlannedBoard board in boards)
        {
            await TryAsync(board, async () => answered.Add(await ExamineAsync(board, cancellation)));
        }

        return answered;
    }

    public Task FlashAsync(PlannedBoard board, BoardFiles files, CancellationToken cancellation) =>
        TryAsync(board, () => RunPlanAsync(board, files, cancellation));

    public void ThrowIfAnyFailed()
    {
        if (_failed.Count > 0)
        {
            Console.Error.WriteLine(SerialPorts.Describe());
            throw new RunFailedException($"not provisioned: {string.Join(", ", _failed)}");
        }
    }

    private static bool IsTooOld(AssemblyIdentity assembly) =>
        assembly.Name == Firmware && assembly.Version < NewSettingsSince;

    private async Task<PlannedBoard> ExamineAsync(PlannedBoard board, CancellationToken cancellation)
    {
        Flasher flasher = new(nanoff, board.Port!, board.Label);
        Target? target = null;
        bool hasSensors = board.Agent.Sensors.Count > 0;
        bool hasNewSettings = HasNewSettings || hasSensors || board.Agent.Robot;
        if (runtime is not null)
        {
            ChipDetails chip = await flasher.AskChipAsync(runtime.Baud, cancellation);
            target = runtime.Choose(chip, board.Label);
            board = board with { Chip = target.ChipOf(chip) };
        }
        else if (hasSensors || (hasNewSettings && image is null))
        {
            BoardDetails details = await flasher.AskRuntimeAsync(cancellation);
            board = board with { Chip = Target.Named(details.Target).Chip ?? board.Chip };
            if (image is null && details.Loaded.FirstOrDefault(IsTooOld) is { } old)
            {
                throw new BadInputException(
                    $"{board.Label}: it runs {old}, which cannot read these settings. Add --image.");
            }

            if (image is null && hasSensors && !details.Loaded.Any(assembly => assembly.Name == SensorLibrary))
            {
                throw new BadInputException($"{board.Label}: its application reads no sensors. Add --image.");
            }
        }

        if (hasSensors && image?.Assemblies.Any(one => one.Identity.Name == SensorLibrary) == false)
        {
            Console.Error.WriteLine($"warning: {board.Id} has sensors, and {image.Path} was built without drivers");
        }

        _examined[board.Port!] = (flasher, target);
        return board;
    }

    private async Task RunPlanAsync(PlannedBoard board, BoardFiles files, CancellationToken cancellation)
    {
        (Flasher flasher, Target? target) = _examined[board.Port!];
        FlashPlan plan = new(runtime?.Install(flasher.Port, target, image!), image);
        Console.Error.WriteLine(await plan.RunAsync(flasher, files, cancellation) is { } details
            ? $"{board.Label}: {image!.Application.Identity} runs on {details.Target} {details.RuntimeVersion}"
            : $"{board.Label}: the application is unchanged; --image deploys it");
        Console.WriteLine($"{board.Label}: done{(image is null ? "; reset the board" : "")}");
    }

    private async Task TryAsync(PlannedBoard board, Func<Task> step)
    {
        try
        {
            await step();
        }
        catch (RunFailedException error)
        {
            Console.Error.WriteLine($"{board.Label}: {error.Message}");
            _failed.Add(board.Id);
        }
    }
}
