using Hqvp.Cli.Bridging;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Map;

/// <summary>A node that is offline keeps its place and its last health, but has no cell.</summary>
internal sealed record NodeView(
    string Id,
    string Condition,
    string State,
    string Note,
    bool? Powered,
    string Color,
    AgentView? Agent,
    CellView? Cell,
    IReadOnlyList<double[]> Rings,
    NodeHealth? Health = null,
    IReadOnlyList<ReadingView>? Readings = null)
{
    // Of the floor's diagonal. A sensor on a wall or a cupboard is not worth a warning.
    private const double OffFloorBeyond = 0.05;

    public string? Room { get; init; }

    public bool OffFloor { get; init; }

    public PointView? Waypoint { get; init; }

    public DateTimeOffset? LastReport { get; init; }

    public string? Fault { get; init; }

    public static bool IsOffFloor(Point at, SwarmSetup? settings) =>
        settings?.Site is { } site && site.DistanceOff(at) > OffFloorBeyond * site.Size;

    /// <summary>An agent of the file that never came, where the file has it if that is known.</summary>
    public static NodeView OfMissing(Agent agent) => new(
        agent.Id, "missing", "missing", "", null, "", double.IsNaN(agent.X) ? null : AgentView.Of(agent), null, []);

    public static NodeView Of(NodeSnapshot node, SwarmSnapshot swarm)
    {
        CellResult? cell = node.IsOnline ? node.Cell : null;
        (string condition, string state) = node switch
        {
            { IsOnline: false, IsVirtual: true, IsPowered: false } =>
                ("offline", IsDevice() ? "no data" : "switched off"),
            { IsOnline: false } => ("offline", "offline"),
            { Status.Duplicate: true } => ("duplicate", node.Status.State),
            { Status.Certified: true, IsAsleep: true } => ("asleep", "asleep"),
            { Status.Certified: true } => ("certified", node.Status.State),
            _ => ("uncertified", node.Status?.State ?? "starting"),
        };
        return new(
            node.Id,
            condition,
            state,
            node.IsOnline ? node.Status?.Note ?? "" : "",
            node.IsVirtual ? node.IsPowered : null,
            node.Color,
            node.Cell?.Agent is { } agent ? AgentView.Of(agent) : null,
            cell is null ? null : new(
                cell.Area,
                cell.Weighed?.Mass,
                cell.Centroid is { } centroid ? PointView.Of(centroid) : null,
                cell.Pieces,
                cell.Neighbors,
                cell.CommRadius,
                cell.PeersHeard,
                node.Listening is var (min, max) ? new(min.X, min.Y, max.X, max.Y) : null),
            [.. (cell?.Rings ?? []).Select(ring => Polylines.ToNumbers(Polylines.Of(ring)))],
            node.Health,
            node is { IsOnline: true, Readings.Count: > 0 }
                ? [.. node.Readings.Select(
                    named => new ReadingView(named.Key, named.Value.Value, named.Value.Unit, named.Value.StandsOut))]
                : null)
        {
            Room = node.Room,
            OffFloor = node.Cell is { } last && IsOffFloor(last.Agent.Position, swarm.Settings),
            Waypoint = node is { IsOnline: true, Waypoint: { } to } ? PointView.Of(to) : null,
            LastReport = node.Report?.Time,
            Fault = node.SensorFault,
        };

        bool IsDevice() => swarm.File?.Agents.Any(agent => agent.Id == node.Id && Device.IsNeededBy(agent)) == true;
    }
}
