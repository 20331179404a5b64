using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Solving;

/// <summary>
/// A box that holds a part of a large cell. The solver's work grows with the square of a cell's rivals, so a cell with
/// hundreds of them is solved tile by tile, and so is one with thousands of walls.
/// </summary>
internal sealed record Tile(Point Min, Point Max)
{
    // Where a tile is split. Not the middle, where a wall or a row of agents may lie.
    private const double SplitAt = 0.4713;
    private const double Padding = 0.0137;

    public Point Middle => (Min + Max) * 0.5;

    public Point[] Corners => Polygon.Rectangle(Min, Max);

    /// <summary>A thinner strip of floor is left out, and an edge this near to a side lies on it.</summary>
    public double Sliver { get; } = 1e-5 * (Max - Min).Length;

    /// <summary>A tile whose sides are clear of the cell.</summary>
    public static Tile Around(CellResult cell)
    {
        (Point min, Point max) = Polygon.Bounds([.. cell.Arcs.SelectMany(arc => new[] { arc.Start, arc.Control })]);
        Point margin = new Point(Padding, Padding) * (max - min).Length;
        return new(min - margin, max + margin);
    }

    public Tile[] Halves()
    {
        Point split = Min + (Max - Min) * SplitAt;
        return Max.X - Min.X >= Max.Y - Min.Y
            ? [new(Min, new(split.X, Max.Y)), new(new(split.X, Min.Y), Max)]
            : [new(Min, new(Max.X, split.Y)), new(new(Min.X, split.Y), Max)];
    }

    /// <summary>Whether a point lies inside, and on no side.</summary>
    public bool Holds(Point point) => point.X > Min.X && point.X < Max.X && point.Y > Min.Y && point.Y < Max.Y;

    /// <summary>A point that lies on a side but for rounding, exactly on it.</summary>
    public Point OntoSide(Point point)
    {
        (double x, double y) = (Math.Clamp(point.X, Min.X, Max.X), Math.Clamp(point.Y, Min.Y, Max.Y));
        (double sideX, double sideY) = (x < Middle.X ? Min.X : Max.X, y < Middle.Y ? Min.Y : Max.Y);
        return Math.Abs(x - sideX) <= Math.Abs(y - sideY) ? new(sideX, y) : new(x, sideY);
    }

    /// <summary>Whether a wall of the tile's part of an agent's cell is only a side of the tile.</summary>
    public bool IsSeam(Arc wall, Agent agent)
    {
        // The cell's floats may be measured from its agent. An edge's end is the next one's start, and so less sure.
        double near = Sliver + Limits.Resolution * (Middle - agent.Position).Length;
        bool LiesOn(Func<Point, double> axis, Point corner) =>
            Math.Abs(axis(wall.Start - corner)) < near && Math.Abs(axis(wall.Control - corner)) < near;
        return LiesOn(at => at.X, Min) || LiesOn(at => at.X, Max) || LiesOn(at => at.Y, Min) || LiesOn(at => at.Y, Max);
    }
}
