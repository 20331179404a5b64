using Hqvp.Geometry;

namespace Hqvp.Cli.Scenarios;

/// <summary>The four ways to give a metric, and what makes an agent usable, for every file format.</summary>
internal static class AgentRules
{
    public const string UnitSuffix = ".unit";

    public static void RequireId(string id)
    {
        if (!Ids.IsValid(id))
        {
            throw new BadInputException(
                $"the id {Quote.Of(id)} is unusable: an id is 1 to 32 ASCII letters, digits, - and _");
        }
    }

    public static Agent WithMatrix(this Agent agent, double xx, double xy, double yy)
    {
        RequirePositiveDefinite("p", xx, xy, yy);
        return InRange(agent with { Xx = xx, Xy = xy, Yy = yy });
    }

    /// <summary>P has the eigenvalue <paramref name="along"/> in the direction of the heading.</summary>
    public static Agent WithAxes(this Agent agent, double along, double across, double degrees)
    {
        if (along <= 0 || across <= 0)
        {
            throw new BadInputException($"along and across must be positive, not {along} and {across}");
        }

        (double sin, double cos) = double.SinCosPi(degrees / 180);
        double excess = along - across;

        // Adding zero turns -0, which would show in exports, into 0.
        double xy = excess * sin * cos + 0.0;
        return InRange(agent with { Xx = across + excess * cos * cos, Xy = xy, Yy = across + excess * sin * sin });
    }

    /// <summary>P is such that the cost reaches 1 at the range, where the cell ends.</summary>
    public static Agent WithRange(this Agent agent, SensingRange range)
    {
        (double along, double across, double degrees) = range;
        (double least, double most) = (1 / Math.Sqrt(Limits.Eigenvalue), 1 / Math.Sqrt(Limits.Smallest));
        if (!(Math.Min(along, across) >= least && Math.Max(along, across) <= most))
        {
            throw new BadInputException(
                $"a range must be positive, between {least:0e0} and {most:0e0}, not " +
                (range.IsRound ? $"{along}" : $"{along} by {across}"));
        }

        return agent.WithAxes(1 / (along * along), 1 / (across * across), degrees) with { HasRange = true };
    }

    /// <summary>The agent with a range, unless it has one already.</summary>
    public static Agent WithDefaultRange(this Agent agent, SensingRange range) => agent switch
    {
        { HasRange: true } => agent,
        { Xx: 1, Xy: 0, Yy: 1 } => agent.WithRange(range),
        _ => throw new BadInputException(
            $"agent \"{agent.Id}\" has a metric of its own (p, axes or covariance), so it cannot take --range"),
    };

    /// <summary>The paper's Gaussian sensor: P = inverse(Sigma) / 2 and mu = log(2 pi sqrt(det Sigma)).</summary>
    public static Agent WithCovariance(this Agent agent, double xx, double xy, double yy)
    {
        RequirePositiveDefinite("covariance", xx, xy, yy);
        double determinant = xx * yy - xy * xy;
        return InRange(agent with
        {
            Xx = yy / (2 * determinant),
            Xy = (0 - xy) / (2 * determinant),
            Yy = xx / (2 * determinant),
            Mu = Math.Log(Math.Tau * Math.Sqrt(determinant)),
        });
    }

    public static Agent WithShare(this Agent agent, double share) => share >= Limits.Smallest
        ? agent with { Share = share }
        : throw new BadInputException($"share must be positive, not {share}");

    /// <param name="given">A value under its name, and optionally its unit under the name with ".unit" added.</param>
    /// <param name="parse">Reads a value's text, and names it in any error.</param>
    public static Agent WithReadings(
        this Agent agent, IEnumerable<(string Key, string Text)> given, Func<string, string, double> parse)
    {
        OrderedDictionary<string, double> readings = [];
        Dictionary<string, string> units = [];
        foreach ((string key, string text) in given)
        {
            bool isUnit = key.EndsWith(UnitSuffix, StringComparison.Ordinal);
            string name = isUnit ? key[..^UnitSuffix.Length] : key;
            if (!Ids.IsValid(name)
                || !(isUnit ? units.TryAdd(name, text) : readings.TryAdd(name, parse(text, $"the reading \"{name}\""))))
            {
                throw new BadInputException(
                    $"the reading {Quote.Of(key)} needs a name of its own, of 1 to 32 ASCII letters, digits, - and _");
            }
        }

        return readings.Count > Limits.Readings || units.Values.Any(unit => unit.Length > Limits.UnitLength)
            ? throw new BadInputException(
                $"a node takes {Limits.Readings} readings, with units of up to {Limits.UnitLength} characters")
            : readings.Count == 0 ? agent : agent with { Readings = readings, Units = units };
    }

    public static void RequirePositiveDefinite(string key, double xx, double xy, double yy)
    {
        if (xx <= 0 || xx * yy <= xy * xy)
        {
            throw new BadInputException(
                $"the matrix {key} = [{xx}, {xy}, {yy}] is not positive definite: it needs xx > 0 and xx*yy > xy*xy");
        }
    }

    private static Agent InRange(Agent agent)
    {
        (double least, double greatest) = (agent.LeastEigenvalue, agent.GreatestEigenvalue);
        return least >= Limits.Smallest && greatest <= Limits.Eigenvalue && greatest <= least * Limits.Anisotropy
            ? agent
            : throw new BadInputException(
                $"the matrix has the eigenvalues {least:G4} and {greatest:G4}; they must lie between " +
                $"{Limits.Smallest:0e0} and {Limits.Eigenvalue:0e0}, at most {Limits.Anisotropy:0e0} times apart");
    }
}
