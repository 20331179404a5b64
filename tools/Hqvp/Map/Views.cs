using System.Runtime.CompilerServices;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Map;

// What the page is sent, in the file's coordinates. Page/state.js declares the same types for the page.

internal sealed record PointView(double X, double Y)
{
    public static PointView Of(Point point) => new(point.X, point.Y);

    public Point ToPoint() => new(Limits.RequireNumber(X, "x", $"{X}"), Limits.RequireNumber(Y, "y", $"{Y}"));
}

internal sealed record MatrixView(double Xx, double Xy, double Yy);

internal sealed record BoxView(double MinX, double MinY, double MaxX, double MaxY);

internal sealed record AgentView(PointView At, MatrixView P, double Mu, double Share, string? Room)
{
    public static AgentView Of(Agent agent) =>
        new(PointView.Of(agent.Position), new(agent.Xx, agent.Xy, agent.Yy), agent.Mu, agent.Share, agent.Room);
}

internal sealed record PeakView(PointView At, double Weight, MatrixView Covariance)
{
    public static PeakView Of(DensityPeak peak) =>
        new(PointView.Of(peak.Position), peak.Weight, new(peak.Xx, peak.Xy, peak.Yy));

    public DensityPeak ToPeak() => new(At.X, At.Y, Weight, Covariance.Xx, Covariance.Xy, Covariance.Yy);
}

internal sealed record DensityView(double Base, IReadOnlyList<PeakView> Peaks);

internal sealed record ReadingView(string Name, double Value, string Unit, bool StandsOut);

internal sealed record MeanView(
    string Name, double Mean, double Min, double Max, string Unit, bool Complete, double? Covered)
{
    /// <param name="online">The nodes that the means are of. One that still counts a dead node is not complete.</param>
    public static MeanView[] Of(IReadOnlyDictionary<string, ReadingSummary> means, IEnumerable<NodeSnapshot> online) =>
    [
        .. from named in means
           let mean = named.Value
           let complete = mean.IsComplete && mean.Nodes <= online.Count(node => node.Readings.ContainsKey(named.Key))
           select new MeanView(named.Key, mean.Mean, mean.Min, mean.Max, mean.Unit, complete, mean.Covered),
    ];
}

/// <param name="Covered">The part of its area that lies in some cell.</param>
/// <param name="Living">How many of its nodes are online.</param>
internal sealed record RoomView(
    string Name, IReadOnlyList<double[]> Rings, double Area, double Covered, int Living, IReadOnlyList<MeanView> Means)
{
    public static RoomView Of(RoomSnapshot room, IEnumerable<NodeSnapshot> online) => new(
        room.Room.Name,
        [.. room.Room.Rings.Select(Polylines.ToNumbers)],
        room.Room.Area,
        Math.Clamp(1 - room.Uncovered / room.Room.Area, 0, 1),
        room.Living.Count,
        MeanView.Of(room.Readings, online));
}

/// <param name="Version">Changes with the picture, which the page fetches by itself.</param>
internal sealed record BackdropView(BoxView Box, int Version)
{
    public static BackdropView Of(Backdrop backdrop) => new(
        new(backdrop.Min.X, backdrop.Min.Y, backdrop.Max.X, backdrop.Max.Y),
        RuntimeHelpers.GetHashCode(backdrop.Image));
}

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
