using System.Text;
using System.Text.RegularExpressions;
using Hqvp.Cli.Provisioning.Flashing;
using Hqvp.Cli.Provisioning.Images;
using Hqvp.Cli.Provisioning.Wiring;
using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Provisioning.SelfTest;

/// <summary>Tells the self-test's image where to look for sensors, and reads what it finds.</summary>
internal sealed class SensorTest
{
    private const string FileName = "selftest.txt";
    private const string Failed = "FAILED ";

    private static readonly Regex Found = new(@"hqvp: selftest sensors: (?<findings>.*)\. End\.$");

    private readonly BoardWiring _wiring;
    private readonly bool _hasNamed;
    private string[]? _findings;

    /// <param name="agent">Its sensors must work. Without one, whatever is found is reported.</param>
    /// <param name="pins">A bus to search besides the agent's. With neither, it is the chip's usual one.</param>
    public SensorTest(Chip chip, Agent? agent, (int Sda, int Scl)? pins)
    {
        _wiring = new(agent ?? new Agent("", 0, 0), chip);
        _hasNamed = _wiring.Sensors.Count > 0;
        if (pins is not null || (!_hasNamed && chip.UsualI2c is not null))
        {
            ScenarioFile.At($"an {chip.Name}", () => _wiring.BusOn(pins?.Sda, pins?.Scl));
        }
    }

    /// <summary>The lines that the image's SensorSurvey carries out.</summary>
    public string Plan => string.Join('\n', [
        .. _wiring.Sensors.SelectMany(WithRawCount).Select(sensor => $"read {sensor.Entry}"),
        .. _wiring.Buses.SelectMany(Search),
    ]);

    /// <summary>Deploys the plan, and then the image that carries it out.</summary>
    public async Task<BoardDetails> DeployAsync(Flasher flasher, DeploymentImage image, CancellationToken cancellation)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("hqvp-selftest-");
        try
        {
            PrivateFolder own = new(Path.Join(folder.FullName, "plan"));
            BoardFiles files = BoardFiles.Write(own, "plan", flasher.Port, (FileName, Encoding.UTF8.GetBytes(Plan)));
            NanoffStep step = NanoffStep.WriteFiles(files) with { Purpose = "say where to look for sensors" };
            await flasher.RunAsync(step, cancellation);
            return await flasher.DeployAsync(image, cancellation);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>Whether a line of the console was the findings. The board repeats it.</summary>
    public bool Take(string line)
    {
        Match match = Found.Match(line);
        _findings = match.Success ? match.Groups["findings"].Value.Split("; ") : _findings;
        return match.Success;
    }

    public void AddTo(BoardReport report) =>
        report.Add("Sensors", _findings is null ? "the board did not say" : string.Join('\n', _findings));

    public void ThrowIfAnyFailed()
    {
        if (_findings?.FirstOrDefault(finding => finding.StartsWith(Failed, StringComparison.Ordinal)) is { } fault)
        {
            throw new RunFailedException(fault[Failed.Length..]);
        }

        if (_findings is null && _hasNamed)
        {
            throw new RunFailedException("the board did not report its sensors. Build the images again.");
        }
    }

    // The raw count is what a calibration is made from.
    private static WiredSensor[] WithRawCount(WiredSensor wired) =>
        wired.Sensor is { Pin: { } pin, Calibration: not [] }
            ? [wired, new(new(Sensor.Adc) { Pin = pin, Name = "raw" }, null)]
            : [wired];

    private static IEnumerable<string> Search(I2cBus bus) =>
    [
        .. from type in SensorTypes.I2c
           from address in type.Addresses
           select $"try {new WiredSensor(new(type.Name) { Address = address }, bus).Entry}",
        $"scan bus|{bus.Entry}",
    ];
}
