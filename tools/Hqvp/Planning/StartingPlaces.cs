using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Planning;

/// <summary>Draws the places from which a search for a layout starts.</summary>
/// <param name="kind">What the new sensors are like.</param>
internal sealed class StartingPlaces(Scenario site, FloorSamples samples, Agent kind, Random random)
{
    // The distance between the rows of a honeycomb, in roots of a cell's area.
    private const double RowSpacing = 0.93;
    private const int PitchTries = 12;
    private const int MostCorners = 2_000;

    // With ranges, a place at twice the range is as good as any further one, and a covered place is all but useless.
    private const double FarCost = 4;
    private const double EdgeCost = 0.99;
    private const double CoveredWeight = 1e-12;

    /// <summary>More places, each drawn by how badly the others serve it, as in k-means++.</summary>
    /// <param name="gaps">Uncovered places that may be too small for any sample to lie in them.</param>
    public IEnumerable<Point> Scattered(int count, IEnumerable<Agent> present, IEnumerable<Point> gaps)
    {
        IEnumerable<Point> corners = site.Rings.SelectMany(ring => ring.Take(MostCorners / site.Rings.Count + 1));
        (Point Place, double Mass)[] points =
            [.. samples.Points, .. gaps.Concat(corners).Select(place => (place, samples.SlightMass))];
        double[] costs = new double[points.Length], weights = new double[points.Length];
        Array.Fill(costs, Limits.Magnitude);
        foreach (Agent agent in present)
        {
            Serve(agent);
        }

        for (int drawn = 0; drawn < count; drawn++)
        {
            double sum = 0;
            for (int i = 0; i < points.Length; i++)
            {
                weights[i] = sum += points[i].Mass * Want(costs[i]);
            }

            int found = Array.BinarySearch(weights, sum * random.NextDouble());
            Point place = points[Math.Min(found < 0 ? ~found : found, points.Length - 1)].Place;
            Serve(kind.MovedTo(place));
            yield return place;
        }

        void Serve(Agent agent)
        {
            for (int i = 0; i < points.Length; i++)
            {
                costs[i] = Math.Min(costs[i], Math.Max(0, agent.Cost(points[i].Place)));
            }
        }
    }

    /// <summary>Up to so many places in staggered rows, which run along the longest wall or across it.</summary>
    public List<Point> Honeycomb(int count)
    {
        Point wall = site.WallsOfRings().MaxBy(each => each.Along.Length).Along;
        Point along = (random.Next(2) == 0 ? wall : new(-wall.Y, wall.X)) * (1 / wall.Length);
        Point across = new(-along.Y, along.X), origin = site.Workspace[0];
        (Point min, Point max) = Polygon.Bounds(
            [.. site.Workspace.Select(corner => new Point(along.Dot(corner - origin), across.Dot(corner - origin)))]);
        double spacing = RowSpacing * Math.Sqrt(site.Area / count), shift = random.Next(2) * 0.25;
        int rows = Math.Max(1, (int)((max.Y - min.Y) / spacing + random.NextDouble()));
        double pitch = site.Area / count / ((max.Y - min.Y) / rows);
        List<Point> best = [];
        for (int tries = 0; tries < PitchTries && best.Count != count; tries++)
        {
            int reach = (int)Math.Min(Limits.Agents, (max.X - min.X) / pitch / 2) + 1;
            List<Point> places = [..
                from row in Enumerable.Range(0, rows)
                from column in Enumerable.Range(-reach, 2 * reach + 1)
                let x = (min.X + max.X) / 2 + (column + row % 2 * 0.5 - shift) * pitch
                let place = origin + along * x + across * double.Lerp(min.Y, max.Y, (row + 0.5) / rows)
                where site.Holds(place)
                select place];
            best = tries == 0 || Math.Abs(places.Count - count) < Math.Abs(best.Count - count) ? places : best;
            pitch *= Math.Pow((places.Count + 1.0) / (count + 1), 1 / (1 + tries / 2.0));
        }

        // A perfectly symmetric start would stay symmetric.
        return [.. best.OrderBy(_ => random.Next()).Take(count).Select(place => site.OnFloor(
            place + new Point(random.NextDouble() - 0.5, random.NextDouble() - 0.5) * (spacing / 20), kind))];
    }

    private double Want(double cost) =>
        !kind.HasRange ? cost : cost > EdgeCost ? Math.Min(cost, FarCost) : CoveredWeight * cost;
}
