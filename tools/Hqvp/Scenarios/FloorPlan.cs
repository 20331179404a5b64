using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using NetTopologySuite.Operation.Distance;
using Shape = NetTopologySuite.Geometries.Geometry;

namespace Hqvp.Cli.Scenarios;

/// <summary>The workspace less the obstacles, where that is no convex polygon. Any thread may ask it.</summary>
internal sealed class FloorPlan
{
    private readonly IndexedPointInAreaLocator _inside;
    private readonly Lazy<IndexedFacetDistance> _walls;
    private readonly Lazy<Shape> _shape;
    private readonly Lazy<Walls> _drawn;

    /// <param name="rings">Clean rings, such as those of a swarm's settings.</param>
    /// <param name="drawn">What they were merged from, where that is known.</param>
    public FloorPlan(IReadOnlyList<IReadOnlyList<Point>> rings, Walls? drawn = null)
    {
        Rings = rings;
        Area = rings.Sum(Polygon.SignedArea);
        _shape = new(() => Shapes.FromRings(rings));
        _drawn = new(() => drawn ?? Walls.Of(Shape));

        // Counting the walls that a ray crosses needs no sorting of the rings into pieces and holes.
        MultiPolygon unsorted = new([.. rings.Select(Shapes.ToPolygon)]);
        _inside = new(unsorted);
        _walls = new(() => new(unsorted));
    }

    /// <summary>
    /// The walls, with the floor on their left: anticlockwise round a piece, clockwise round a hole. They never cross,
    /// but may touch in a point.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<Point>> Rings { get; }

    public Walls Drawn => _drawn.Value;

    public Shape Shape => _shape.Value;

    public double Area { get; }

    public int CornerCount => Rings.Sum(ring => ring.Count);

    /// <summary>Whether a point lies on the floor or on a wall.</summary>
    public bool Contains(Point point) => _inside.Locate(point.ToCoordinate()) != Location.Exterior;

    /// <summary>The point itself if it is on the floor, and otherwise the nearest point of a wall.</summary>
    public Point Nearest(Point point) => Contains(point)
        ? point
        : _walls.Value.NearestPoints(new NetTopologySuite.Geometries.Point(point.X, point.Y))[0].ToPoint();
}
