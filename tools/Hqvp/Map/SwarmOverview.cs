using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Map;

/// <summary>What each frame tells the page of the swarm as a whole.</summary>
internal sealed class SwarmOverview(SwarmSnapshot swarm, DateTimeOffset now)
{
    private readonly Scenario? _site = swarm.Settings?.Site;
    private readonly ILookup<string?, NodeSnapshot> _online = swarm.Online.ToLookup(node => node.Room);

    public string Name => swarm.Name;

    public string Broker => swarm.Broker;

    public bool Connected => swarm.Connected;

    public double[]? Workspace => swarm.Settings is { } settings ? Polylines.ToNumbers(settings.Workspace) : null;

    public IEnumerable<double[]>? Floor => _site?.Floor?.Rings.Select(Polylines.ToNumbers);

    public IEnumerable<double[]>? Obstacles => _site?.Floor?.Drawn.Obstacles.Select(Polylines.ToNumbers);

    public IEnumerable<RoomView> Rooms => swarm.Rooms.Select(room => RoomView.Of(room, _online[room.Room.Name]));

    /// <summary>The part of the floor's area that lies in some cell.</summary>
    public double? Covered =>
        _site is null ? null : Math.Min(1, swarm.Online.Sum(node => node.Cell?.Area ?? 0) / _site.Area);

    public BackdropView? Backdrop => swarm.File?.Backdrop is { } backdrop ? BackdropView.Of(backdrop) : null;

    /// <summary>The longitude and latitude of the plane's origin, for a site in degrees.</summary>
    public PointView? Origin => (_site ?? swarm.File)?.Plane is { } plane ? PointView.Of(plane.Origin) : null;

    public DensityView? Density =>
        _site?.Density is { } density ? new(density.Base, [.. density.Peaks.Select(PeakView.Of)]) : null;

    public IReadOnlyList<MeanView> Means => MeanView.Of(swarm.Readings, swarm.Online);

    public bool HasReference => swarm.Settings?.Reference is not null;

    public bool HasRanges =>
        swarm.Settings?.HasRanges == true || swarm.Nodes.Any(node => node.Cell?.Agent.HasRange == true);

    public string? Goal => swarm.Settings?.Goal;

    public IEnumerable<EventView> Events => swarm.Events.Select(seen => EventView.Of(seen, now));

    public long Ignored => swarm.Ignored;
}
