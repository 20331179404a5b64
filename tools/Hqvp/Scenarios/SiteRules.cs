namespace Hqvp.Cli.Scenarios;

/// <summary>Turns a site in degrees into metres, and notices degrees that pass for lengths.</summary>
internal static class SiteRules
{
    // Areas shrink on the plane by 1 - cos of the angle from its origin, which here is 0.05%.
    private const double ExactMetres = 200_000;

    private const double OriginResolution = 1e-4;

    // Lengths rarely crowd into one unit this many of their own extents from the origin.
    private const double SuspiciousRemoteness = 20;

    /// <summary>The draft with longitudes that run on over the date line, so that they can be compared.</summary>
    public static Draft Unwrapped(Draft draft)
    {
        double near = draft.Outlines.SelectMany(outline => outline).Concat(draft.Agents.Select(agent => agent.Position))
            .FirstOrDefault().X;
        return draft.Select((place, owner) => Math.Abs(place.Y) <= 90 && Math.Abs(place.X) <= 360
            ? place with { X = TangentPlane.Unwrap(place.X, near) }
            : throw new BadInputException(
                $"{owner} has the longitude {place.X} and the latitude {place.Y}, which is no place on Earth; " +
                "are they swapped? If they are lengths, give --planar, or name their system with --crs"));
    }

    /// <summary>Projects an unwrapped draft that has a workspace, about a round point near its middle.</summary>
    public static (Draft InMetres, TangentPlane Plane) Project(Draft draft)
    {
        (Point min, Point max) = draft.Extent ?? default;
        Point middle = (min + max) * 0.5;
        TangentPlane plane = new(draft.Origin ?? new(
            Decimals.Round(TangentPlane.Unwrap(middle.X, 0), OriginResolution),
            Decimals.Round(middle.Y, OriginResolution)));
        double furthest = 0;
        Draft projected = (draft with { Agents = [] }).Select((place, owner) =>
        {
            furthest = Math.Max(furthest, RequireNear(plane, place, owner));
            return plane.ToMetres(place);
        });

        // A national list has gauges anywhere, but if none is near, the files do not belong together.
        if (draft.Agents.MinBy(agent => plane.DistanceTo(agent.Position)) is { } nearest)
        {
            RequireNear(plane, nearest.Position, $"agent \"{nearest.Id}\"");
        }

        projected = projected with { Agents = [.. draft.Agents.Select(a => a.MovedTo(plane.ToMetres(a.Position)))] };
        return furthest <= ExactMetres
            ? (projected, plane)
            : (projected.Warn($"the site reaches {furthest / 1000:F0} km from its middle, so areas near its edge " +
                "may be over 0.1% too small; if the coordinates are lengths, give --planar"), plane);
    }

    /// <summary>Names an agent that is far from most others, before a bounding box hides which one it is.</summary>
    public static void RequireTogether(IReadOnlyList<Agent> agents)
    {
        double Median(Func<Agent, double> axis) => agents.Select(axis).Order().ElementAt(agents.Count / 2);
        TangentPlane plane = new(new Point(Median(agent => agent.X), Median(agent => agent.Y)));
        foreach (Agent agent in agents)
        {
            RequireNear(plane, agent.Position, $"agent \"{agent.Id}\"");
        }
    }

    public static bool LookLikeDegrees((Point Min, Point Max) box)
    {
        (double x, double y) = (Math.Max(-box.Min.X, box.Max.X), Math.Max(-box.Min.Y, box.Max.Y));
        double extent = (box.Max - box.Min).Length;
        return extent is > 0 and < 1 && box.Min.Length > Math.Max(1, SuspiciousRemoteness * extent)
            && Math.Min(x, y) <= 90 && Math.Max(x, y) <= 180;
    }

    /// <summary>A warning if planar positions look like degrees; otherwise none.</summary>
    public static IEnumerable<string> Suspicions(IReadOnlyList<Agent> agents)
    {
        if (agents.Count > 0 && LookLikeDegrees(Polygon.Bounds([.. agents.Select(agent => agent.Position)])))
        {
            yield return "x and y look like degrees, but are taken as lengths; " + (Math.Abs(agents[0].Y) <= 90
                ? "give --degrees if x is the longitude and y the latitude"
                : "give --columns lat=x,lon=y if they are degrees") + ", or --planar if they are lengths";
        }
    }

    private static double RequireNear(TangentPlane plane, Point place, string owner) =>
        plane.DistanceTo(place) is <= Limits.SiteMetres and double distance
            ? distance
            : throw new BadInputException(
                $"{owner} at longitude {TangentPlane.Unwrap(place.X, 0)}, latitude {place.Y} is over " +
                $"{Limits.SiteMetres / 1000} km from the middle of the site; in a pair the longitude comes first, " +
                "and if the coordinates are lengths, give --planar");
}
