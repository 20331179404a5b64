namespace Hqvp.Cli.Scenarios;

/// <summary>Measures of a polygon given by its corners, with no closing corner.</summary>
internal static class Polygon
{
    public static Point[] Rectangle(Point min, Point max) => [min, new(max.X, min.Y), max, new(min.X, max.Y)];

    public static (Point Min, Point Max) Bounds(IReadOnlyList<Point> points) =>
        (new(points.Min(p => p.X), points.Min(p => p.Y)), new(points.Max(p => p.X), points.Max(p => p.Y)));

    public static double Diagonal(IReadOnlyList<Point> points) =>
        Bounds(points) is var (min, max) ? (max - min).Length : 0;

    public static double DistanceToWall(Point point, Point from, Point to)
    {
        Point wall = to - from;
        double along = wall == default ? 0 : Math.Clamp((point - from).Dot(wall) / wall.Dot(wall), 0, 1);
        return (point - from - wall * along).Length;
    }

    /// <summary>Positive if anticlockwise. Taken about the first corner, so map coordinates do not cancel.</summary>
    public static double SignedArea(IReadOnlyList<Point> corners) =>
        corners.Zip(corners.Skip(1), (a, b) => (a - corners[0]).Cross(b - corners[0])).Sum() / 2;

    /// <summary>How far a point lies beyond the walls of an anticlockwise convex polygon; negative inside.</summary>
    public static double Beyond(IReadOnlyList<Point> corners, Point point) =>
        corners.Select((corner, i) =>
        {
            Point wall = corners[(i + 1) % corners.Count] - corner;
            return (point - corner).Cross(wall) / wall.Length;
        }).Max();

    /// <summary>Whether a simple polygon turns left at every corner.</summary>
    public static bool IsConvex(IReadOnlyList<Point> corners) =>
        corners.Select((_, i) => WallsAt(corners, i)).All(at => at.Arriving.Cross(at.Leaving) > 0);

    /// <summary>
    /// The corners without repeated or collinear ones. No wall moves by more than about the tolerance.
    /// </summary>
    public static List<Point> Straighten(IReadOnlyList<Point> given, double tolerance)
    {
        List<Point> corners = [];
        foreach (Point corner in given.Where(corner => corners.Count == 0 || (corner - corners[^1]).Length > tolerance))
        {
            corners.Add(corner);
        }

        if (corners.Count > 1 && (corners[0] - corners[^1]).Length <= tolerance)
        {
            corners.RemoveAt(0);
        }

        int count = corners.Count;
        if (count < 3)
        {
            return corners;
        }

        double Offset(int corner, int from, int to) =>
            DistanceToWall(corners[corner % count], corners[from % count], corners[to % count]);
        bool[] isKept = [.. corners.Select((_, i) => Offset(i, i + count - 1, i + 1) > tolerance)];
        isKept[corners.IndexOf(corners.MinBy(corner => (corner.X, corner.Y)))] = true;

        // A fine curve is straight at every corner, so Douglas and Peucker's method decides between the sharp ones.
        int[] sharp = [.. Enumerable.Range(0, count).Where(i => isKept[i])];
        Stack<(int From, int To)> runs = new(sharp.Zip(sharp.Skip(1).Append(sharp[0] + count)));
        while (runs.TryPop(out (int From, int To) run))
        {
            int furthest = Enumerable.Range(run.From, run.To - run.From).MaxBy(i => Offset(i, run.From, run.To));
            if (Offset(furthest, run.From, run.To) > tolerance)
            {
                isKept[furthest % count] = true;
                runs.Push((run.From, furthest));
                runs.Push((furthest, run.To));
            }
        }

        return [.. corners.Where((_, i) => isKept[i])];
    }

    private static (Point Arriving, Point Leaving) WallsAt(IReadOnlyList<Point> corners, int i) =>
        (corners[i] - corners[(i + corners.Count - 1) % corners.Count], corners[(i + 1) % corners.Count] - corners[i]);
}
