using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Solving;

/// <summary>What a cell is solved on: a floor or a part of one, and its density. Any thread may use it.</summary>
internal sealed class Ground
{
    // The solver tests a convex polygon in a time that grows with the square of its corners.
    private const int MostConvexCorners = 32;

    private readonly Lazy<FloorClipper> _clipper;

    /// <param name="workspace">A convex polygon that holds the floor.</param>
    /// <param name="floor">Clean rings with the floor on their left; null if it is the whole workspace.</param>
    public Ground(IReadOnlyList<Point> workspace, IReadOnlyList<IReadOnlyList<Point>>? floor, DensityMap? density)
    {
        (Workspace, Floor, Density) = (workspace, floor, density);
        Bounds = Polygon.Bounds(workspace);
        Corners = floor?.Sum(ring => ring.Count) ?? workspace.Count;
        _clipper = new(() => new(floor ?? [workspace]));
        Open = Corners > Geometry.Floor.MaxCorners
            ? new(Polygon.Rectangle(Bounds.Min, Bounds.Max), null, density)
            : this;
    }

    public IReadOnlyList<Point> Workspace { get; }

    public IReadOnlyList<IReadOnlyList<Point>>? Floor { get; }

    public DensityMap? Density { get; }

    public (Point Min, Point Max) Bounds { get; }

    public int Corners { get; }

    /// <summary>
    /// Where a cell's rivals are looked for. A floor that a board could hold is solved whole, as a board does. One with
    /// more corners gives way to its bounding box, and each cell is then cut by the walls near it alone.
    /// </summary>
    public Ground Open { get; }

    public static Ground Of(Scenario site) => new(site.Workspace, site.Floor?.Rings, site.Density);

    /// <summary>Whether a tile lies on the floor with no wall in it.</summary>
    public bool IsClear(Tile tile) => _clipper.Value.IsClear(tile);

    /// <summary>The part in a tile; null if it has no floor there.</summary>
    public Ground? Cut(Tile tile) => _clipper.Value.Clip(tile) switch
    {
        [] => null,
        [{ Count: <= MostConvexCorners } only]
            when Polygon.Straighten(only, tile.Sliver) is { Count: >= 3 } corners && Polygon.IsConvex(corners) =>
            new(corners, null, Density),
        var rings => new(tile.Corners, rings, Density),
    };
}
