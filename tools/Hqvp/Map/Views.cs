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

internal sealed record AgentView(PointView At, MatrixView P, double Mu, double Share);

internal sealed record CellView(
    double Area,
    PointView? Centroid,
    int Pieces,
    IReadOnlyList<string> Neighbors,
    double? CommRadius,
    int? PeersHeard,
    BoxView? Listening);

internal sealed record EventView(string Id, PointView At, IReadOnlyList<EventClaim> Claims);

internal sealed record Overview(
    string Name,
    string Broker,
    bool Connected,
    double[]? Workspace,
    bool HasReference,
    string? Goal,
    IReadOnlyList<EventView> Events,
    long Ignored)
{
    public static Overview Of(SwarmSnapshot swarm) => new(
        swarm.Name,
        swarm.Broker,
        swarm.Connected,
        swarm.Settings is { } settings ? Polylines.ToNumbers(settings.Workspace) : null,
        swarm.Settings?.Reference is not null,
        swarm.Settings?.Goal,
        [.. swarm.Events.Select(dropped => new EventView(dropped.Id, PointView.Of(dropped.At), dropped.Claims))],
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
    NodeHealth? Health)
{
    public static NodeView Of(NodeSnapshot node, string color)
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
            color,
            node.Cell?.Agent is { } agent
                ? new(PointView.Of(agent.Position), new(agent.Xx, agent.Xy, agent.Yy), agent.Mu, agent.Share)
                : null,
            cell is null ? null : new(
                cell.Area,
                cell.Centroid is { } centroid ? PointView.Of(centroid) : null,
                cell.Pieces,
                cell.Neighbors,
                cell.CommRadius,
                cell.PeersHeard,
                node.Listening is var (min, max) ? new(min.X, min.Y, max.X, max.Y) : null),
            [.. (cell?.Rings ?? []).Select(ring => Polylines.ToNumbers(Polylines.Of(ring)))],
            node.Health);
    }
}

/// <summary>The paper's E_i and A_i, from the values that the node published; absent where they do not exist.</summary>
internal sealed record BoundsView(double[]? Ellipse, double[]? Region)
{
    public static BoundsView Of(NodeSnapshot node, SwarmSetup? settings) =>
        node.Cell is not null && settings is not null
        && AgentBounds.Of(node.Cell.Agent, node.Reference, settings.Workspace) is { } bounds
            ? new(Polylines.ToNumbers([.. bounds.Ellipse]), Polylines.ToNumbers([.. bounds.Region]))
            : new(null, null);
}
