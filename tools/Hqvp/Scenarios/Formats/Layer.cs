using Hqvp.Cli.Scenarios.Documents;
using Hqvp.Cli.Scenarios.Systems;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using Shape = NetTopologySuite.Geometries.Geometry;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>What the reader of a map or a drawing yields, whatever the file is then used for.</summary>
internal sealed record Layer(IReadOnlyList<Feature> Features, CoordinateSystem System)
{
    /// <summary>What the file marks as no part of any floor or room.</summary>
    public IReadOnlyList<Region> Obstacles { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>One thing in a layer. Its shapes are as the file has them, and may be broken.</summary>
/// <param name="Place">Where it stands in its file, as in "feature 3".</param>
internal sealed record Feature(string Place, IReadOnlyList<Entry> Properties)
{
    public IReadOnlyList<Point> Points { get; init; } = [];

    public IReadOnlyList<Region> Regions { get; init; } = [];

    /// <summary>Where a file has no polygon, a line that ends near its start serves as one.</summary>
    public IReadOnlyList<IReadOnlyList<Point>> Lines { get; init; } = [];

    /// <summary>The names of the folders or groups that it is in.</summary>
    public IReadOnlyList<string> Groups { get; init; } = [];

    public Feature With(Shape shape) => this with
    {
        Points = [.. PointExtracter.GetPoints(shape).Where(at => !at.IsEmpty).Select(at => at.Coordinate.ToPoint())],
        Regions = [.. shape.Polygons().Select(Region.Of)],
        Lines = [.. LineStringExtracter.GetLines(shape).Where(line => line is LineString { IsEmpty: false })
            .Select(line => line.Coordinates.Select(Shapes.ToPoint).ToArray())],
    };
}
