namespace Hqvp.Cli.Scenarios.Systems;

/// <summary>Brings the files of agents, workspace and rooms into one coordinate system.</summary>
internal static class SystemRules
{
    // A projection that misstates areas by more than this, as Web Mercator does, is not worked in.
    private const double GreatestAreaError = 0.01;

    // Only a map's coordinates are this large.
    private const double MapCoordinate = 10_000;

    /// <summary>The drafts in degrees on WGS 84, or else in the lengths of the first that has a system.</summary>
    /// <param name="drafts">The agents' comes first.</param>
    /// <exception cref="BadInputException">The way from one's system to another's is not known.</exception>
    public static Draft[] Align(Draft[] drafts, ReadOptions options)
    {
        if (options.InDegrees == false)
        {
            return [.. drafts.Select(draft => draft with { InDegrees = false })];
        }

        drafts = WithSystems([.. drafts.Select((draft, i) => Settled(draft, i == 0, drafts, options))], options);
        Draft[] placed = [.. drafts.Where(draft => draft.Extent is not null)];
        Draft? inDegrees = Array.Find(placed, draft => draft.System.Kind == SystemKind.Degrees)
            ?? Array.Find(placed, draft => options.InDegrees == true || IsDistorted(draft));
        Draft? target = inDegrees ?? Array.Find(placed, draft => IsMap(draft.System));
        if (target is null)
        {
            RequireOverlap(placed);
            return [.. drafts.Select(draft => draft with { InDegrees = false })];
        }

        Array.ForEach(placed, draft => RequireConvertible(draft, target));
        return [.. drafts.Select(draft => inDegrees is null ? ToPlane(draft, target) : ToDegrees(draft))];
    }

    /// <summary>The draft with what its own coordinates and the options say of an unsure system.</summary>
    private static Draft Settled(Draft draft, bool isFirst, Draft[] all, ReadOptions options)
    {
        bool Any(SystemKind kind) => all.Any(other => other.System.Kind == kind);
        bool hasMap = options.Crs is not null || all.Any(other => IsMap(other.System));
        CoordinateSystem system = draft.System;
        return draft with
        {
            System = system.Kind switch
            {
                _ when !system.Datum.IsKnown && options.Crs is not null => options.Crs,
                SystemKind.Unknown when FitsDegrees(draft) => system with { Kind = SystemKind.Degrees },
                SystemKind.LikelyDegrees when Any(SystemKind.Local) || (hasMap && !FitsDegrees(draft)) =>
                    CoordinateSystem.Unstated,
                SystemKind.LikelyDegrees
                    when isFirst || all[0].Extent is null || (FitsDegrees(all[0]) && LooksLikeDegrees(draft)) =>
                    CoordinateSystem.Wgs84,
                _ => system,
            },
        };
    }

    /// <summary>Gives the drafts that state no system that of --crs, or of another draft.</summary>
    private static Draft[] WithSystems(Draft[] drafts, ReadOptions options)
    {
        Draft? stated = Array.Find(drafts, draft => IsMap(draft.System))
            ?? Array.Find(drafts, draft => draft.System.Kind == SystemKind.Degrees);
        if ((options.Crs ?? stated?.System ?? (options.InDegrees == true ? CoordinateSystem.Wgs84 : null))
            is not { } shared)
        {
            return [.. drafts.Select(draft => draft.System.Kind == SystemKind.LikelyDegrees && IsFarFromZero(draft)
                ? draft.Warn($"{draft.Name} is GeoJSON, which is meant for degrees, but it is taken as lengths, as " +
                    "x and y are; give --degrees or --planar")
                : draft)];
        }

        Draft? onMap = Array.Find(drafts, draft => !FitsDegrees(draft)
            && (IsOpen(draft.System) || draft.System.Matches(shared)));
        return [.. drafts.Select(draft =>
        {
            if (!IsOpen(draft.System) || draft.Extent is null)
            {
                return draft;
            }

            if (shared.Kind == SystemKind.Degrees)
            {
                return stated is not null && (!FitsDegrees(draft) || draft.System.Kind == SystemKind.Local)
                    ? throw Apart(draft, stated)
                    : (draft with { System = shared }).Warn(
                        draft.Agents.Count == 0 || options is not { InDegrees: null, Crs: null } ? [] : [
                            $"x and y are taken as longitude and latitude, since {stated!.Name} is in degrees; " +
                            "give --planar if both are lengths"]);
            }

            bool isDegrees = FitsDegrees(draft) && onMap is not null && draft.System.Kind != SystemKind.Local
                && (shared.Kind == SystemKind.Unknown ? IsOnlyMap(onMap) : IsNear(Middle(draft), shared, onMap));
            return draft with { System = isDegrees ? CoordinateSystem.Wgs84 : shared };
        })];
    }

    private static bool IsNear(Point degrees, CoordinateSystem system, Draft onMap) =>
        new TangentPlane(system.ToDegrees(Middle(onMap))(Middle(onMap))).DistanceTo(degrees) < Limits.SiteMetres;

    private static void RequireConvertible(Draft draft, Draft target)
    {
        (CoordinateSystem from, CoordinateSystem to) = (draft.System, target.System);
        bool shareDatum = from.Datum.Id == to.Datum.Id && from.Kind != SystemKind.Unknown;
        if (!from.Matches(to) && !shareDatum && !(from.Datum.IsKnown && to.Datum.IsKnown))
        {
            throw new BadInputException(
                $"{draft.Name} is in {from.Name} and {target.Name} in {to.Name}, and hqvp cannot convert " +
                $"{(from.Datum.IsKnown ? to : from).Name}; name that system with --crs, or convert the " +
                "file, as with 'ogr2ogr -t_srs EPSG:4326 out.geojson FILE'");
        }
    }

    /// <summary>Refuses what is plainly degrees beside what is plainly a map, when neither names its system.</summary>
    private static void RequireOverlap(Draft[] drafts)
    {
        if (Array.Find(drafts, IsOnlyMap) is { } onMap && Array.Find(drafts, FitsDegrees) is { } small)
        {
            throw Apart(onMap, small);
        }
    }

    private static BadInputException Apart(Draft open, Draft other) => new(
        $"{open.Name} is in {open.System.Name}, near {Rounded(open)}, and {other.Name} in {other.System.Name}, near " +
        $"{Rounded(other)}; " + (open.System.Kind == SystemKind.Local
            ? "give the positions as x and y on the plan"
            : $"name the system of {open.Name}, as with --crs EPSG:32630, or give --planar if both are in the same " +
                "lengths"));

    private static Draft ToDegrees(Draft draft)
    {
        if (draft.Extent is null || draft.System.Matches(CoordinateSystem.Wgs84))
        {
            return draft with { InDegrees = true };
        }

        CoordinateSystem system = draft.System.Kind == SystemKind.Unknown ? CoordinateSystem.Wgs84 : draft.System;
        Func<Point, Point> move = system.ToDegrees(Middle(draft));
        return (draft.Select((place, _) => move(place)) with { InDegrees = true })
            .Warn(system.Projection is null && system.Datum.Shifts.Count == 0 ? [] : [
                $"{draft.Name} is converted from {system.Name} to degrees on WGS 84, and lengths are metres"]);
    }

    private static Draft ToPlane(Draft draft, Draft target)
    {
        CoordinateSystem plane = target.System;
        if (draft.Extent is null || draft.System.Matches(plane))
        {
            draft = ReferenceEquals(draft, target)
                ? draft.Warn($"the coordinates are taken as lengths in the crs {plane.Name}")
                : draft;
            return draft with { InDegrees = false };
        }

        Func<Point, Point> toDegrees = draft.System.ToDegrees(Middle(draft));
        Func<Point, Point> project = plane.FromDegrees(toDegrees(Middle(draft)));
        return (draft.Select((place, _) => project(toDegrees(place))) with { InDegrees = false })
            .Warn($"{draft.Name} is converted from {draft.System.Name} to {plane.Name}, which {target.Name} is in");
    }

    private static bool IsMap(CoordinateSystem system) => system.Kind is SystemKind.Projected or SystemKind.Unknown;

    private static bool IsOpen(CoordinateSystem system) => !IsMap(system) && system.Kind != SystemKind.Degrees;

    private static bool IsDistorted(Draft draft) => draft.System.Kind == SystemKind.Projected
        && Math.Abs(draft.System.AreaScale(Middle(draft)) - 1) > GreatestAreaError;

    private static bool FitsDegrees(Draft draft) => draft.Extent is var (min, max)
        && Math.Max(-min.X, max.X) <= 360 && Math.Max(-min.Y, max.Y) <= 90;

    private static bool IsFarFromZero(Draft draft) =>
        FitsDegrees(draft) && draft.Extent is var (min, max) && Middle(draft).Length > 2 * (max - min).Length;

    // A plan in metres lies near its origin, and is seldom measured to under a millimetre.
    private static bool LooksLikeDegrees(Draft draft) => IsFarFromZero(draft)
        && (SiteRules.LookLikeDegrees(draft.Extent!.Value)
            || draft.Outlines.SelectMany(outline => outline).Any(corner => Math.Round(corner.X, 3) != corner.X));

    private static bool IsOnlyMap(Draft draft) => draft.Extent is var (min, max)
        && Middle(draft).Length > Math.Max(MapCoordinate, 2 * (max - min).Length);

    private static Point Middle(Draft draft) => draft.Extent is var (min, max) ? (min + max) * 0.5 : default;

    private static Point Rounded(Draft draft) =>
        new(Decimals.Significant(Middle(draft).X, 4), Decimals.Significant(Middle(draft).Y, 4));
}
