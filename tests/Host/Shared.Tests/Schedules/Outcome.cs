using System.Text.Json;
using System.Text.Json.Serialization;

namespace Hqvp.Tests.Schedules;

/// <summary>How one schedule went.</summary>
internal sealed record Outcome(int Seed, int Nodes, Ending Ending, string Traits)
{
    private static readonly JsonSerializerOptions Json = new()
    {
        Converters = { new JsonStringEnumConverter() },
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    /// <summary>From the last fault until every cell was right, certified and published for good.</summary>
    public long HealedMillis { get; set; }

    /// <summary>The longest that a wrong node had been certified since the last fault.</summary>
    public long WronglyCertifiedMillis { get; set; }

    /// <summary>From the last fault until every mean was right and complete for good; null with no readings.</summary>
    public long? MeanHealedMillis { get; set; }

    /// <summary>The longest that a wrong mean had been complete since the last fault.</summary>
    public long? WronglyCompleteMillis { get; set; }

    public string? Failure { get; init; }

    /// <summary>More than 24 nodes, of which some or all take time.</summary>
    [JsonIgnore]
    public bool IsSlowCrowd => Nodes > 24 && Traits.Contains("00k", StringComparison.Ordinal);

    /// <summary>So many that a board at 100k may never catch up. It must still not be certified and wrong.</summary>
    [JsonIgnore]
    public bool IsTooCrowded => Nodes > 80 && Traits.Contains("100k", StringComparison.Ordinal);

    /// <summary>Null for a line that an interrupted run left unfinished.</summary>
    public static Outcome? FromLine(string line) =>
        line.EndsWith('}') ? JsonSerializer.Deserialize<Outcome>(line, Json) : null;

    public static string Summarize(IReadOnlyCollection<Outcome> all)
    {
        IEnumerable<long> Healing(params Ending[] endings) => all
            .Where(each => !each.IsSlowCrowd && endings.Contains(each.Ending)).Select(each => each.HealedMillis);

        long[] crowds = [.. all.Where(each => each is { IsSlowCrowd: true, IsTooCrowded: false })
            .Where(each => each.Ending != Ending.MissedWorkspace).Select(each => each.HealedMillis)];
        IEnumerable<long> means =
            all.Where(each => !each.IsSlowCrowd).Select(each => each.MeanHealedMillis).OfType<long>();
        return $"""
            {all.Count} schedules, {all.Count(each => each.Failure is not null)} failed
            healed after mixed faults: {Spread(Healing(Ending.Calm, Ending.Muted))}
            healed after a power cut: {Spread(Healing(Ending.PowerCut))}
            healed in a slow crowd: {Spread(crowds)}, {crowds.Count(ms => ms > Schedule.HealingMillis)} over 30 s
            certified and wrong: {Spread(all.Select(each => each.WronglyCertifiedMillis))}
            means healed: {Spread(means)}
            complete and wrong: {Spread(all.Select(each => each.WronglyCompleteMillis).OfType<long>())}
            """;
    }

    public Outcome Fail(string failure) => this with { Failure = failure };

    public string ToLine() => JsonSerializer.Serialize(this, Json);

    private static string Spread(IEnumerable<long> millis) => millis.Order().ToArray() is [.., long worst] sorted
        ? $"of {sorted.Length}, median {sorted[sorted.Length / 2]} ms, 99% {sorted[sorted.Length * 99 / 100]} ms, "
            + $"worst {worst} ms"
        : "none drawn";
}
