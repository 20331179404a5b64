using System.CommandLine;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Sensing;
using Hqvp.Cli.Swarms;
using static Hqvp.Cli.Commands.NumberOptions;

namespace Hqvp.Cli.Commands;

/// <summary>The options of <c>set</c> that change one node.</summary>
internal sealed class NodeOptions
{
    private readonly Option<double[]> _at = Numbers("--at", "X,Y", "Node: its position, or its longitude and latitude");
    private readonly Option<double[]> _p = Numbers("--p", "XX,XY,YY", "Node: its matrix P");
    private readonly Option<double[]> _axes =
        Numbers("--axes", "ALONG,ACROSS,DEGREES", "Node: P by its eigenvalues and a heading");

    private readonly Option<double?> _range = Number("--range", "LENGTH", "Node: how far it senses");
    private readonly Option<string?> _room = new("--room")
    {
        Description = "Node: the room that it belongs to until it is moved; auto for the one where it stands",
        HelpName = "NAME|auto",
    };

    private readonly Option<double?> _mu = Number("--mu", "GAIN", "Node: its gain");
    private readonly Option<double?> _share = Number("--share", "WEIGHT", "Node: its weight when areas are balanced");
    private readonly Option<string[]> _readings = ReadingOption.Create();
    private readonly Option<double?> _lifetime =
        Number("--lifetime", "SECONDS", "Virtual node: how long the values of --reading hold, if not for good");

    private readonly Option<string?> _every = new("--every")
    {
        Description = "Sleeping board: the seconds between its reports, from its next wake on",
        HelpName = "SECONDS|default",
    };

    public Option[] All => [_at, _p, _axes, _range, _room, _mu, _share, _readings, _lifetime, _every];

    /// <summary>Refuses all that can be refused without the swarm.</summary>
    public NodeOrder Read(ParseResult parsed, string id, bool reset)
    {
        NodeChange change = ReadChange(parsed, new Agent(id, 0, 0)) with { Reset = reset };
        Dictionary<string, Reading?> readings = ReadingOption.Parse(parsed.GetValue(_readings)!);
        double? lifetime = parsed.GetValue(_lifetime);
        if (lifetime is not null && (readings.Count == 0 || lifetime is not (> 0 and <= VirtualSensor.LongestLifetime)))
        {
            throw new BadInputException(
                $"--lifetime goes with --reading, and takes above 0 and up to {VirtualSensor.LongestLifetime}.");
        }

        return new(id, change, readings)
        {
            At = parsed.GetValue(_at) is [double x, double y] ? new(x, y) : null,
            Room = parsed.GetValue(_room),
            GivesRange = parsed.GetValue(_range) is not null,
            Lifetime = lifetime,
            GivesPeriod = parsed.GetValue(_every) is not null,
            Period = ReadEvery(parsed),
        };
    }

    private int? ReadEvery(ParseResult parsed) => parsed.GetValue(_every) switch
    {
        null or "default" => null,
        string text when NumberOptions.Parse(text)
            is [>= SleepReport.ShortestEvery and <= SleepReport.LongestEvery and double every]
            && double.IsInteger(every) => (int)every,
        _ => throw new BadInputException(
            $"--every takes whole seconds from {SleepReport.ShortestEvery} to {SleepReport.LongestEvery}, or default."),
    };

    private NodeChange ReadChange(ParseResult parsed, Agent agent)
    {
        Agent? shaped = (parsed.GetValue(_p), parsed.GetValue(_axes), parsed.GetValue(_range)) switch
        {
            ([], [], null) => null,
            ([double xx, double xy, double yy], [], null) => agent.WithMatrix(xx, xy, yy),
            ([], [double along, double across, double degrees], null) => agent.WithAxes(along, across, degrees),
            ([], [], double range) => agent.WithRange(SensingRange.Round(range)),
            _ => throw new BadInputException("--p, --axes and --range each give the matrix: choose one."),
        };
        return new NodeChange
        {
            P = shaped is null ? null : new Matrix(shaped.Xx, shaped.Xy, shaped.Yy),
            Mu = parsed.GetValue(_mu),
            Share = parsed.GetValue(_share) is { } share ? agent.WithShare(share).Share : null,
        };
    }
}
