using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Solving;

/// <summary>
/// A conic arc, as a rational quadratic Bezier curve that ends where the ring's next edge starts.
/// <paramref name="Neighbor"/> is the agent on its other side, or null for a wall.
/// </summary>
internal sealed record Edge(Point Start, Point Control, double Weight, string? Neighbor);

/// <summary>A closed outline: anticlockwise around a piece of a cell, clockwise around a hole in it.</summary>
internal sealed record Ring(IReadOnlyList<Edge> Edges, bool IsHole)
{
    private const int MaxHalvings = 12;

    public Point End(int edge) => Edges[(edge + 1) % Edges.Count].Start;

    /// <summary>A polygon within <paramref name="tolerance"/> of the ring, with no closing corner.</summary>
    public List<Point> Flatten(double tolerance) =>
        [.. Edges.SelectMany((_, edge) => FlattenEdge(edge, tolerance).SkipLast(1))];

    /// <summary>A line within <paramref name="tolerance"/> of one edge, with both its ends.</summary>
    public List<Point> FlattenEdge(int edge, double tolerance)
    {
        List<Point> points = [Edges[edge].Start];
        Halve(Edges[edge].Start, Edges[edge].Control, End(edge), Edges[edge].Weight, 0);
        return points;

        void Halve(Point start, Point control, Point end, double weight, int depth)
        {
            double pull = weight / (1 + weight);
            Point first = start + (control - start) * pull;
            Point second = end + (control - end) * pull;
            Point middle = (first + second) * 0.5;

            // The arc is furthest from its chord at its middle.
            Point chord = end - start;
            if (depth == MaxHalvings || !(Math.Abs((middle - start).Cross(chord)) > tolerance * chord.Length))
            {
                points.Add(end);
                return;
            }

            double halfWeight = Math.Sqrt((1 + weight) / 2);
            Halve(start, first, middle, halfWeight, depth + 1);
            Halve(middle, second, end, halfWeight, depth + 1);
        }
    }
}
