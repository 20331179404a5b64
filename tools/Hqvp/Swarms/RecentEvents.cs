namespace Hqvp.Cli.Swarms;

/// <summary>The latest few events with their claims, oldest first.</summary>
internal sealed class RecentEvents
{
    private const int Kept = 20;
    private const int ClaimsPerEvent = 20;

    private readonly List<SwarmEvent> _events = [];

    public SwarmEvent[] ToArray() => [.. _events];

    public void CopyTo(RecentEvents other) => other._events.AddRange(_events);

    /// <summary>Takes an event, or a claim to one. False for null, which stands for an unreadable message.</summary>
    public bool Add(SwarmEvent? seen, DateTimeOffset now)
    {
        if (seen is null)
        {
            return false;
        }

        // An id that is published again is a new event; a claim joins the latest of its id.
        int index = seen.Claims.Count == 0 ? -1 : _events.FindLastIndex(known => IsClaimTo(known, seen));
        if (index >= 0)
        {
            IEnumerable<EventClaim> claims = _events[index].Claims.UnionBy(seen.Claims, claim => claim.Node);
            _events[index] = _events[index] with { Claims = [.. claims.Take(ClaimsPerEvent)] };
        }
        else
        {
            _events.Add(seen with { Seen = now });
            _events.RemoveRange(0, Math.Max(0, _events.Count - Kept));
        }

        return true;
    }

    // Older firmware puts ? for what is not plain ASCII in an id.
    private static bool IsClaimTo(SwarmEvent known, SwarmEvent claim) =>
        known.Id == claim.Id || (claim.Id.Contains('?') && (known.At - claim.At).Length <= 1e-6 * known.At.Length);
}
