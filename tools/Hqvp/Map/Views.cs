using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Map;

// What the page is sent, in the file's coordinates. Page/state.js declares the same types for the page.

internal sealed record PointView(double X, double Y)
{
    public static PointView Of(Point point) => new(point.X, point.Y);
}

internal sealed record MatrixView(double Xx, double Xy, double Yy);

internal sealed record BoxView(double MinX, double MinY, double MaxX, double MaxY);

internal sealed record AgentView(PointView At, MatrixView P, double Mu, double Share)
{
    public static AgentView Of(Agent agent) =>
        new(PointView.Of(agent.Position), new(agent.Xx, agent.Xy, agent.Yy), agent.Mu, agent.Share);
}

internal sealed record PeakView(PointView At, double Weight, MatrixView Covariance)
{
    public static PeakView Of(DensityPeak peak) =>
        new(PointView.Of(peak.Position), peak.Weight, new(peak.Xx, peak.Xy, peak.Yy));

    public DensityPeak ToPeak() => new(At.X, At.Y, Weight, Covariance.Xx, Covariance.Xy, Covariance.Yy);
}

internal sealed record DensityView(double Base, IReadOnlyList<PeakView> Peaks);

internal sealed record ReadingView(string Name, double Value, string Unit, bool StandsOut);

internal sealed record MeanView(string Name, double Mean, double Min, double Max, string Unit);

internal sealed record CellView(
    double Area,
    double? Mass,
    PointView? Centroid,
    int Pieces,
    IReadOnlyList<string> Neighbors,
    double? CommRadius,
    int? PeersHeard,
    BoxView? Listening);

/// <param name="Age">The seconds since it was published.</param>
internal sealed record EventView(string Id, PointView At, IReadOnlyList<EventClaim> Claims, double Age)
{
    public static EventView Of(SwarmEvent seen, DateTimeOffset now) =>
        new(seen.Id, PointView.Of(seen.At), seen.Claims, Math.Round((now - seen.Seen).TotalSeconds, 3));
}

internal sealed record Overview(
    string Name,
    string Broker,
    bool Connected,
    double[]? Workspace,
    IReadOnlyList<double[]>? Floor,
    IReadOnlyList<double[]>? Obstacles,
    DensityView? Density,
    IReadOnlyList<MeanView> Means,
    bool HasReference,
    string? Goal,
    IReadOnlyList<EventView> Events,
    long Ignored)
{
    public static Overview Of(SwarmSnapshot swarm, DateTimeOffset now) => new(
        swarm.Name,
        swarm.Broker,
        swarm.Connected,
        swarm.Settings is { } settings ? Polylines.ToNumbers(settings.Workspace) : null,
        swarm.Settings?.Site.Floor?.Rings.Select(Polylines.ToNumbers).ToList(),
        swarm.Settings?.Site.Floor?.Drawn.Obstacles.Select(Polylines.ToNumbers).ToList(),
        swarm.Settings?.Site.Density is { } density ? new(density.Base, [.. density.Peaks.Select(PeakView.Of)]) : null,
        [.. swarm.Readings.Select(
            named => new MeanView(named.Key, named.Value.Mean, named.Value.Min, named.Value.Max, named.Value.Unit))],
        swarm.Settings?.Reference is not null,
        swarm.Settings?.Goal,
        [.. swarm.Events.Select(seen => EventView.Of(seen, now))],
        swarm.Ignored);
}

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
    /// <summary>An agent of the file that never came, where the file has it if that is known.</summary>
    public static NodeView OfMissing(Agent agent) =>
        new(agent.Id, "missing", "missing", "", null, "", double.IsNaN(agent.X) ? null : AgentView.Of(agent), null, []);

    public static NodeView Of(NodeSnapshot node)
    {
        CellResult? cell = node.IsOnline ? node.Cell : null;
        (string condition, string state) = node switch
        {
            { IsOnline: false } => ("offline", node.IsVirtual && !node.IsPowered ? "switched off" : "offline"),
            { Status.Duplicate: true } => ("duplicate", node.Status.State),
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
                : null);
    }
}
