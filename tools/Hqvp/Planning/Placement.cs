using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Hqvp.Geometry;

namespace Hqvp.Cli.Planning;

/// <summary>How many sensors are wanted: a number, or as few as cover a part of each room.</summary>
/// <param name="Count">How many to add to those that the scenario has.</param>
/// <param name="Covered">The part of the mass to cover, above 0 and up to 1.</param>
/// <param name="Range">The range of the new sensors, and of any others that have none.</param>
internal sealed record PlacementRequest(int? Count, double? Covered, double? Range);

/// <summary>Adds sensors to a floor. Those that it has stay where they are, and one request has one answer.</summary>
internal static class Placement
{
    public const int MostPlaced = 3_000;

    // A search for n sensors solves about this many cells, times the root of n.
    private const double Effort = 30_000;

    private const int SketchCorners = 500;
    private const int CornersPerRing = 6;

    /// <param name="progress">Is told in a few words what is being done, from any thread.</param>
    /// <exception cref="BadInputException">The request is incomplete, or cannot be met.</exception>
    public static Plan Run(
        Scenario site,
        PlacementRequest request,
        Action<string>? progress = null,
        CancellationToken cancellation = default)
    {
        Check(request);
        if (request.Range is { } range)
        {
            site = site with { Agents = [.. site.Agents.Select(a => a.WithDefaultRange(SensingRange.Round(range)))] };
        }

        Agent kind = NewSensor(site, request);
        IReadOnlyList<(Room? Room, Scenario Scenario)> rooms = site.ByRoom();
        LayoutSearch Search(Room? room, Scenario place) => new(
            // To cover all of it, the places where the density has faded to nothing count too.
            place with { Reference = null, Density = request.Covered == 1 ? null : site.Density },
            kind,
            request.Count ?? 0,
            text => progress?.Invoke(room is null ? text : $"{room.Name}: {text}"),
            cancellation);
        Scenario[] sketches = [.. rooms.Select(each => Sketch(each.Scenario))];
        LayoutSearch[] searches = [.. rooms.Zip(sketches, (each, sketch) => Search(each.Room, sketch))];
        if (!searches.Any(search => search.Mass > 0))
        {
            throw new BadInputException("the density is zero on the floor, so no place is worth a sensor");
        }

        IReadOnlyList<Point>[] places = request.Covered is { } part
            ? Fewest(searches, part, kind)
            : Spread(searches, request.Count!.Value);
        foreach ((int i, (Room? room, Scenario whole)) in rooms.Index())
        {
            if (!ReferenceEquals(whole, sketches[i]))
            {
                places[i] = Complete(places[i], whole, kind, request.Covered, place => Search(room, place));
            }
        }

        HashSet<string> taken = [.. site.Agents.Select(agent => agent.Id)];
        Agent[] added = [..
            from room in rooms.Zip(places, (each, at) => (each.Room, each.Scenario, Places: at))
            from place in InReadingOrder(room.Places, room.Scenario)
            select (kind.MovedTo(place) with { Id = NextId(room.Room, taken) }).In(room.Room, site)];
        Scenario planned = site with { Agents = [.. site.Agents, .. added] };
        SwarmRules.RequireSolvable(planned);
        Partition partition = SwarmSolver.Solve(planned, null, cancellation);
        return new(partition, Error: 0, searches.Sum(search => search.Starts), Sweeps: 0)
        {
            Summary = Describe(partition, added.Length),
            Warnings = site.Agents.Count == 0 ? [.. SwarmRules.Warnings(planned)] : [],
        };
    }

    private static void Check(PlacementRequest request)
    {
        string? fault = request switch
        {
            { Count: null, Covered: null } or { Count: not null, Covered: not null } =>
                "give either --count, for a number of sensors, or --covered, to find that number",
            { Count: < 1 or > MostPlaced } => $"--count takes 1 to {MostPlaced} sensors, not {request.Count}",
            { Covered: not (null or (> 0 and <= 1)) } =>
                $"--covered takes a percentage above 0 and up to 100, not {100 * request.Covered:G6}",
            _ => null,
        };
        if (fault is not null)
        {
            throw new BadInputException(fault);
        }
    }

    private static Agent NewSensor(Scenario site, PlacementRequest request)
    {
        Agent plain = new("new", 0, 0);
        SensingRange?[] ranges = [.. site.Agents.Select(agent => agent.Range).Distinct()];
        Agent kind = (request.Range, ranges) switch
        {
            ({ } range, _) => plain.WithRange(SensingRange.Round(range)),
            (_, [{ } common]) => plain.WithRange(common),
            (_, [_, _, ..]) => throw new BadInputException(
                "the agents have different ranges, so give the new ones' range with --range"),
            _ => request.Covered is null
                ? plain
                : throw new BadInputException("--covered needs to know how far a sensor reaches: give --range"),
        };
        SwarmRules.RequireSolvable(site with { Agents = [.. site.Agents, kind.MovedTo(site.Workspace[0])] });
        return kind;
    }

    /// <summary>The room itself or, if it has so many corners that each step would take long, a simpler one.</summary>
    private static Scenario Sketch(Scenario room) =>
        SketchCorners + CornersPerRing * room.Rings.Count is var corners && room.Rings.Sum(r => r.Count) > 2 * corners
            ? room.Simplified(corners)
            : room;

    /// <summary>Places that were found on a sketch, on the room itself and with more for what it left out.</summary>
    private static Point[] Complete(
        IReadOnlyList<Point> found, Scenario room, Agent kind, double? covered, Func<Scenario, LayoutSearch> search)
    {
        Point[] places = [.. found.Select(place => room.OnFloor(place, kind))];
        IEnumerable<Agent> placed = places.Select((place, i) => kind.MovedTo(place) with { Id = $"*{i}" });
        return covered is { } part
            ? [.. places, .. search(room with { Agents = [.. room.Agents, .. placed] }).Fewest(part, effort: 0)]
            : places;
    }

    private static IReadOnlyList<Point>[] Spread(LayoutSearch[] rooms, int count) =>
    [
        .. rooms.Zip(
            RoomShares.Of(count, [.. rooms.Select(room => (room.Samples, room.FixedCount))]),
            (room, share) => room.Best(share, Effort / Math.Sqrt(count))),
    ];

    private static IReadOnlyList<Point>[] Fewest(LayoutSearch[] rooms, double part, Agent kind)
    {
        double likely = rooms.Sum(room => room.Estimate(part));
        return likely <= MostPlaced
            ? [.. rooms.Select(room => room.Fewest(part, Effort / Math.Sqrt(Math.Max(likely, 1))))]
            : throw new BadInputException(
                $"covering {100 * part:G6}% with a range of {kind.Range!.Value.Along:G6} takes about {likely:G2} " +
                $"sensors, and the planner places up to {MostPlaced}; is the range in the floor's unit of length?");
    }

    /// <summary>Row by row from the top, so that the ids are easy to find on a plan.</summary>
    private static IEnumerable<Point> InReadingOrder(IReadOnlyList<Point> places, Scenario room)
    {
        double spacing = Math.Sqrt(room.Area / Math.Max(1, places.Count)), top = room.Max.Y;
        return places.OrderBy(place => Math.Floor((top - place.Y) / spacing)).ThenBy(place => place.X)
            .Select(place => Rounded(place) is var round && room.Holds(round) ? round : place);

        Point Rounded(Point place) =>
            new(Decimals.Round(place.X, 2e-4 * spacing), Decimals.Round(place.Y, 2e-4 * spacing));
    }

    private static string NextId(Room? room, HashSet<string> taken)
    {
        const int SuffixLength = 6;
        string stem = room?.Id.TrimStart('$') is { } id
            ? $"{id[..Math.Min(id.Length, Ids.MaxLength - SuffixLength)]}-"
            : "n";
        return Enumerable.Range(1, int.MaxValue).Select(number => $"{stem}{number}").First(taken.Add);
    }

    private static string Describe(Partition partition, int added)
    {
        int all = partition.Cells.Count;
        string placed = added == 0 ? "No sensor needs to be added"
            : added == all ? $"Placed {added} {(added == 1 ? "sensor" : "sensors")}"
            : $"Placed {added} more {(added == 1 ? "sensor" : "sensors")}, for {all} in all";
        string whole = partition.Scenario.Density is null ? "floor" : "mass";
        return partition.Scenario.HasRanges
            ? $"{placed}; {Math.Floor(1e4 * Overview.Of(partition).Covered) / 100}% of the {whole} is covered."
            : $"{placed}.";
    }
}
