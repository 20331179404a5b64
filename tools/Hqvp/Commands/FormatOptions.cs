using System.CommandLine;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Scenarios.Formats;
using Hqvp.Cli.Scenarios.Systems;

namespace Hqvp.Cli.Commands;

/// <summary>The options that settle what a file leaves open.</summary>
internal sealed class FormatOptions
{
    private readonly Option<string?> _rooms = new("--rooms")
    {
        Description = "A file whose polygons are the rooms, each under its name, in place of FILE's rooms",
        HelpName = "PLAN",
    };

    private readonly Option<string?> _roomNames = new("--room-names")
    {
        Description = "The property of the polygons that names the rooms",
        HelpName = "PROPERTY",
    };

    private readonly Option<string[]> _features = new("--feature")
    {
        Description = "Keep only the polygons with this name, or in this folder or layer; may be repeated",
        HelpName = "NAME|KEY=VALUE",
    };

    private readonly Option<string?> _columns = new("--columns")
    {
        Description = "Which columns hold what, by title or by number from 1; also lat=, lon=, room=, range=, " +
            "readings.NAME=, floor=, mu= and share=",
        HelpName = "id=1,x=3,y=4",
    };

    private readonly Option<string?> _floor = new("--floor")
    {
        Description = "Keep only the agents and rooms on this floor of a building",
        HelpName = "NAME",
    };

    private readonly Option<string?> _list = new("--list")
    {
        Description = "Where the agents stand: the key of a list in JSON or YAML, or a sheet of a workbook",
        HelpName = "KEY",
    };

    private readonly Option<string?> _crs = new("--crs")
    {
        Description = "The coordinate system of the files that name none, or one that hqvp does not know",
        HelpName = "EPSG:CODE|FILE.prj",
    };

    private readonly Option<bool> _degrees = new("--degrees") { Description = "Positions are longitude and latitude" };
    private readonly Option<bool> _planar = new("--planar") { Description = "Positions are lengths, even in GeoJSON" };

    private readonly Option<string?> _scale = new("--scale")
    {
        Description = "The length of one unit of an SVG drawing, or its scale on paper",
        HelpName = "0.02|1:100",
    };

    private readonly Option<bool> _flip = new("--flip")
    {
        Description = "Measure y upwards from the bottom of an SVG drawing's page",
    };

    private readonly Option<bool> _simplify = new("--simplify")
    {
        Description = $"Cut a detailed floor or room down to the {Limits.SimplifiedCorners} corners that a board takes",
    };

    private Option[] All =>
        [_rooms, _roomNames, _features, _columns, _floor, _list, _crs, _degrees, _planar, _scale, _flip, _simplify];

    public void AddTo(Command command) => Array.ForEach(All, command.Add);

    /// <summary>Refuses the options where there is no file for them to apply to.</summary>
    public void RequireNone(ParseResult parsed)
    {
        if (All.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is { } given)
        {
            throw new BadInputException($"{given.Name} says how to read a file, and none is given.");
        }
    }

    /// <summary>What the options say, without the files that they name.</summary>
    public ReadOptions ToReadOptions(ParseResult parsed) => new()
    {
        RoomNames = parsed.GetValue(_roomNames),
        Features = parsed.GetValue(_features) ?? [],
        Columns = parsed.GetValue(_columns),
        Floor = parsed.GetValue(_floor),
        List = parsed.GetValue(_list),
        Crs = parsed.GetValue(_crs) is { } crs ? CoordinateSystem.FromOption(crs) : null,
        Scale = parsed.GetValue(_scale),
        Flip = parsed.GetValue(_flip),
        Simplify = parsed.GetValue(_simplify),
        InDegrees = (parsed.GetValue(_degrees), parsed.GetValue(_planar)) switch
        {
            (true, true) => throw new BadInputException("give --degrees or --planar, not both"),
            (false, false) => null,
            (bool degrees, _) => degrees,
        },
    };

    /// <summary>Reads a file, or the paper's scenario for null, and prints its warnings.</summary>
    /// <param name="workspace">What --workspace gives, if anything.</param>
    /// <param name="range">The range of every agent that has none.</param>
    public Scenario Read(
        ParseResult parsed, string? path, string? workspace, double? range = null, bool allowNoAgents = false)
    {
        ReadOptions options = (ToReadOptions(parsed) with { Range = range, AllowNoAgents = allowNoAgents })
            .WithPlans(workspace, parsed.GetValue(_rooms));
        Scenario scenario = path is null ? Scenario.Paper(options) : ScenarioFile.Read(path, options);
        foreach (string warning in scenario.Warnings)
        {
            Console.Error.WriteLine($"warning: {warning}");
        }

        return scenario with
        {
            WorkspacePath =
                workspace is not null && WorkspaceFile.IsPath(workspace) ? InputFile.OnDisk(workspace) : null,
            RoomsPath = parsed.GetValue(_rooms) is { } rooms ? InputFile.OnDisk(rooms) : null,
        };
    }
}
