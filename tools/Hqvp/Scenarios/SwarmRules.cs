namespace Hqvp.Cli.Scenarios;

/// <summary>What must hold of a swarm as a whole, and what its user should be told.</summary>
internal static class SwarmRules
{
    private const int WarningsOfOneKind = 10;

    // An agent within this part of its room's diagonal may well hang on the room's wall.
    private const double OnTheWall = 0.05;

    /// <param name="place">Says where in the file the agent with an index stands.</param>
    public static void RequireDistinctIds(IReadOnlyList<Agent> agents, Func<int, string> place)
    {
        Dictionary<string, int> first = [];
        foreach ((int index, Agent agent) in agents.Index())
        {
            if (!first.TryAdd(agent.Id, index))
            {
                throw new BadInputException(
                    $"the id \"{agent.Id}\" is repeated ({place(first[agent.Id])} and {place(index)})");
            }
        }
    }

    public static void RequireSolvable(Scenario scenario)
    {
        RequireInScale(scenario.Density, scenario);
        if (scenario.Agents.Count == 0)
        {
            return;
        }

        RequireRangesAlone(scenario);
        Agent flattest = scenario.Agents.MinBy(agent => agent.LeastEigenvalue)!;
        Agent steepest = scenario.Agents.MaxBy(agent => agent.GreatestEigenvalue)!;
        if (steepest.GreatestEigenvalue > Limits.MetricSpread * flattest.LeastEigenvalue)
        {
            throw new BadInputException(
                $"the matrices of \"{flattest.Id}\" and \"{steepest.Id}\" are more than {Limits.MetricSpread:0e0} " +
                "times apart; are they in the same unit?");
        }

        if (scenario.Reference?.Lambda is { } lambda)
        {
            RequireLambda(lambda, flattest, steepest.GreatestEigenvalue / Limits.MetricSpread);
        }

        double limit = Limits.Remoteness * scenario.Size;
        IReadOnlyList<Agent> everyone = scenario.Everyone();
        if (scenario.ContendersAmong(everyone).Select(index => everyone[index])
            .FirstOrDefault(agent => Polygon.Beyond(scenario.Workspace, agent.Position) > limit) is { } far)
        {
            throw new BadInputException(
                $"\"{far.Id}\" at {scenario.Describe(far.Position)} is more than {Limits.Remoteness} diagonals from " +
                "the workspace; are both in the same coordinates?");
        }
    }

    /// <summary>Refuses a peak that floats cannot hold beside the workspace.</summary>
    public static void RequireInScale(DensityMap? density, Scenario site)
    {
        (double least, double most) = (site.Size * Limits.Resolution, site.Size / Limits.Resolution);
        foreach ((int index, DensityPeak peak) in density?.Peaks.Index() ?? [])
        {
            if (peak.LeastSigma < least || peak.GreatestSigma > most || site.DistanceOff(peak.Position) > most)
            {
                throw new BadInputException(
                    $"density: peak {index + 1} is out of scale with the workspace: its width must lie between " +
                    $"{least:G2} and {most:G2}, and its distance below that; is it in the same unit?");
            }
        }
    }

    public static IEnumerable<string> Warnings(Scenario scenario)
    {
        double tolerance = scenario.Size * Limits.Resolution;
        IReadOnlyList<(Room? Room, Scenario Scenario)> rooms = scenario.ByRoom();
        IEnumerable<string> twins =
            from room in rooms
            from same in room.Scenario.Twins()
            from twin in same.Skip(1)
            select $"{twin.Id} has the same position, metric and gain as {same[0].Id}, so its cell is empty";
        Agent[] offFloor = [.. scenario.Agents.Where(agent => scenario.DistanceOff(agent.Position) > tolerance)];
        IEnumerable<string> outsiders = offFloor.Select(agent => $"{agent.Id} at {scenario.Describe(agent.Position)} " +
            (scenario.Floor?.Drawn.Obstacles.Any(obstacle => obstacle.Surrounds(agent.Position)) == true
                ? "is in an obstacle"
                : "is outside the workspace"));
        IEnumerable<string> strays =
            from room in rooms
            from agent in room.Scenario.Agents
            where room.Room is not null && agent.Room is not null
            where scenario.DistanceOff(agent.Position) <= tolerance
            let distance = room.Scenario.DistanceOff(agent.Position)
            where distance > OnTheWall * room.Scenario.Size
            select $"{agent.Id} stands {distance:G3} outside its room, {Quote.Of(room.Room!.Name)}";
        IEnumerable<string> empty =
            from room in rooms
            where room.Scenario.Agents.Count == 0 && scenario.Agents.Count > 0
            select room.Room!.Name == Room.Rest
                ? $"an area of {room.Room.Area:G6} lies in no room and has no agent, so it is uncovered"
                : $"the room {Quote.Of(room.Room.Name)} has no agent, so its area of {room.Room.Area:G6} is uncovered";
        string[] unused = scenario.Rooms.Count == 0 && scenario.Agents.Any(agent => agent.Room is not null)
            ? ["the agents name rooms, but none is drawn, so cells reach through walls; give \"rooms\" or --rooms"]
            : [];
        return [.. Few(twins), .. Few(outsiders, offFloor.Length), .. Few(strays), .. Few(empty), .. unused];
    }

    /// <summary>The first of many warnings of one kind, and a count of the rest.</summary>
    public static List<string> Few(IEnumerable<string> warnings)
    {
        List<string> all = [.. warnings];
        return Few(all, all.Count);
    }

    // Only the warnings that are shown are worked out.
    private static List<string> Few(IEnumerable<string> warnings, int count) => count <= WarningsOfOneKind
        ? [.. warnings]
        : [.. warnings.Take(WarningsOfOneKind), $"the same goes for {count - WarningsOfOneKind} more"];

    private static void RequireRangesAlone(Scenario scenario)
    {
        if (scenario.Agents.FirstOrDefault(agent => agent.HasRange) is not { } ranged)
        {
            return;
        }

        if (scenario.Agents.FirstOrDefault(agent => !agent.HasRange) is { } unbounded)
        {
            throw new BadInputException(
                $"\"{ranged.Id}\" has a range and \"{unbounded.Id}\" has none; give every agent one, in the file or " +
                "with --range");
        }

        if (scenario.Agents.FirstOrDefault(agent => agent.Mu < 0) is { } eager)
        {
            throw new BadInputException(
                $"\"{eager.Id}\" has the gain {eager.Mu}, which would take its cell beyond its range; with ranges, " +
                "no gain is negative");
        }

        if (scenario.Reference is not null)
        {
            throw new BadInputException("ranges already say what is uncovered, so leave out \"reference\"");
        }
    }

    private static void RequireLambda(double lambda, Agent flattest, double least)
    {
        if (lambda < least)
        {
            throw new BadInputException(
                $"reference: lambda must be positive, and here at least {least:G2}, not {lambda}");
        }

        // E_i is an ellipse only if P_i - lambda I is positive definite in the floats that nodes use.
        if ((float)lambda >= (float)flattest.LeastEigenvalue)
        {
            throw new BadInputException(
                $"reference: lambda {lambda} is too large: it must be less than the least eigenvalue in the swarm, " +
                $"which is {flattest.LeastEigenvalue:G7} (agent \"{flattest.Id}\")");
        }
    }
}
