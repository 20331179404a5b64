using System.Globalization;

namespace Hqvp.Cli.Scenarios;

/// <summary>Makes a workspace from corners, from the --workspace option, or from the agents alone.</summary>
internal static class WorkspaceRules
{
    private const double Padding = 0.05;

    /// <summary>Checks the corners, and returns them anticlockwise without repeated or collinear ones.</summary>
    public static IReadOnlyList<Point> Clean(IReadOnlyList<Point> given)
    {
        if (given.Count is < 3 or > Limits.Corners)
        {
            throw new BadInputException($"the workspace needs 3 to {Limits.Corners} corners, not {given.Count}");
        }

        (Point min, Point max) = Polygon.Bounds(given);
        double size = (max - min).Length;
        double tolerance = size * Limits.Resolution;
        List<Point> corners = [.. given];
        for (int i = corners.Count - 1; i >= 0 && corners.Count >= 3; i--)
        {
            (Point arriving, Point leaving) = WallsAt(corners, i);
            bool straight = arriving.Dot(leaving) > 0
                && Math.Abs(arriving.Cross(leaving)) <= tolerance * (arriving + leaving).Length;
            if (straight || arriving.Length <= tolerance)
            {
                corners.RemoveAt(i);
                i = corners.Count;
            }
        }

        if (size < Limits.Smallest || corners.Count < 3 || IsFlat(corners))
        {
            throw new BadInputException(
                $"the workspace is flat: it encloses no area, or is over {Limits.Elongation} times as long as wide");
        }

        if (Polygon.SignedArea(corners) < 0)
        {
            corners.Reverse();
        }

        RequireConvex(corners);
        return corners;
    }

    /// <summary>Reads X0,Y0,X1,Y1: two opposite corners of a rectangle.</summary>
    public static IReadOnlyList<Point> ParseRectangle(string text)
    {
        double[] v = [.. text.Split(',').Select(
            part => double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                ? number
                : double.NaN)];
        if (v.Length != 4 || !v.All(number => Math.Abs(number) <= Limits.Magnitude))
        {
            throw new BadInputException(
                $"--workspace takes two opposite corners as X0,Y0,X1,Y1, such as 0,0,8,6.5, not {Quote.Of(text)}");
        }

        return Clean(Polygon.Rectangle(new(v[0], v[1]), new(v[2], v[3])));
    }

    /// <summary>The agents' bounding box, padded and rounded outwards.</summary>
    public static IReadOnlyList<Point> Around(IReadOnlyList<Agent> agents)
    {
        (Point min, Point max) = Polygon.Bounds([.. agents.Select(agent => agent.Position)]);
        double pad = Padding * Math.Max(max.X - min.X, max.Y - min.Y);
        if (pad < Limits.Smallest)
        {
            throw new BadInputException(
                "there is no workspace, and one position does not suggest any: give --workspace X0,Y0,X1,Y1");
        }

        double step = Decimals.PowerOfTen(pad);
        double Down(double value) => Decimals.Significant(Math.Floor((value - pad) / step) * step, 15);
        double Up(double value) => Decimals.Significant(Math.Ceiling((value + pad) / step) * step, 15);
        return Clean(Polygon.Rectangle(new(Down(min.X), Down(min.Y)), new(Up(max.X), Up(max.Y))));
    }

    private static (Point Arriving, Point Leaving) WallsAt(List<Point> corners, int i) =>
        (corners[i] - corners[(i + corners.Count - 1) % corners.Count], corners[(i + 1) % corners.Count] - corners[i]);

    private static bool IsFlat(List<Point> corners)
    {
        Point axis = corners.SelectMany(from => corners.Select(to => to - from)).MaxBy(span => span.Length);
        double[] across = [.. corners.Select(corner => (corner - corners[0]).Cross(axis) / axis.Length)];
        return (across.Max() - across.Min()) * Limits.Elongation < axis.Length;
    }

    private static void RequireConvex(List<Point> corners)
    {
        var walls = corners.Select((_, i) => WallsAt(corners, i)).ToList();
        double turns = walls.Sum(at => Math.Atan2(at.Arriving.Cross(at.Leaving), at.Arriving.Dot(at.Leaving)));
        int dent = walls.FindIndex(at => at.Arriving.Cross(at.Leaving) <= 0);
        if (Math.Round(turns / Math.Tau) != 1)
        {
            throw new BadInputException(
                "the workspace is not convex: its walls cross; list the corners in order around it");
        }

        if (dent >= 0)
        {
            throw new BadInputException($"the workspace is not convex: it is concave at the corner {corners[dent]}");
        }
    }
}
