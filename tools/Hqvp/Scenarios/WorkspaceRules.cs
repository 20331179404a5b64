using System.Globalization;

namespace Hqvp.Cli.Scenarios;

/// <summary>Makes a workspace from the --workspace option, or from the agents alone.</summary>
internal static class WorkspaceRules
{
    private const double Padding = 0.05;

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

        Point[] corners = Polygon.Rectangle(new(v[0], v[1]), new(v[2], v[3]));
        return Polygon.SignedArea(corners) switch
        {
            > 0 => corners,
            < 0 => [.. corners.Reverse()],
            _ => throw Flat(),
        };
    }

    /// <summary>The agents' bounding box, padded and rounded outwards.</summary>
    public static (Point Min, Point Max) Around(IReadOnlyList<Agent> agents)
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
        return (new(Down(min.X), Down(min.Y)), new(Up(max.X), Up(max.Y)));
    }

    /// <param name="corners">Of a convex polygon, which is narrowest across one of its walls.</param>
    public static void RequireNotFlat(IReadOnlyList<Point> corners)
    {
        double length = corners.Max(from => corners.Max(to => (to - from).Length));
        double width = corners.Select((from, i) => (From: from, Wall: corners[(i + 1) % corners.Count] - from))
            .Min(side => corners.Max(corner => Math.Abs(side.Wall.Cross(corner - side.From))) / side.Wall.Length);
        if (length < Limits.Smallest || width * Limits.Elongation < length)
        {
            throw Flat();
        }
    }

    private static BadInputException Flat() =>
        new($"the workspace is flat: it encloses no area, or is over {Limits.Elongation} times as long as wide");
}
