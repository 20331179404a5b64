using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Checking;

/// <param name="Verdict">"ok", "wrong", "missing", "uncertified" or "duplicate".</param>
internal sealed record Finding(string Id, string Verdict, string Detail)
{
    public const string Ok = "ok";
    public const string Wrong = "wrong";
}

/// <summary>Gives each node a verdict. A fault is laid on the node that causes it, not on its neighbours.</summary>
internal sealed class SwarmCheck
{
    // One room's nodes, or those of an open floor.
    private readonly SwarmSnapshot _swarm;
    private readonly SwarmSetup _settings;

    // The nodes that have shown a sign of life.
    private readonly NodeSnapshot[] _heard;

    // Nodes that have neither spoken nor timed out. Their peers cannot know better yet than to count them.
    private readonly NodeSnapshot[] _doubtful;

    // In the nodes' frame.
    private readonly Reference? _reference;

    private SwarmCheck(SwarmSnapshot swarm)
    {
        _swarm = swarm;
        _settings = swarm.Settings!;
        _heard = [.. swarm.Online.Where(node => node.WasHeard)];
        _doubtful = [.. swarm.Nodes.Where(node => node.IsOnline ? !node.WasHeard : node.Status is null)];
        _reference = _settings.Reference is { } given
            ? given with { At = given.At - _settings.Frame.Origin, Mu = given.Mu ?? swarm.HeldReferenceGain }
            : null;
    }

    /// <param name="expected">Who must be there; null for every node that the broker knows.</param>
    public static List<Finding> Run(SwarmSnapshot swarm, IEnumerable<string>? expected)
    {
        Dictionary<string, SwarmCheck> byNode = swarm.ByRoom().Select(room => new SwarmCheck(room))
            .SelectMany(check => check._swarm.Nodes, (check, node) => (node.Id, check)).ToDictionary();
        (Finding Finding, bool CountsDoubtful)[] judged = [.. (expected ?? swarm.Nodes.Select(node => node.Id))
            .Union(swarm.Online.Where(node => node.WasHeard).Select(node => node.Id)).AsParallel().AsOrdered()
            .Select(id => byNode.GetValueOrDefault(id)?.Judge(id) ?? (FindAbsence(id, null)!, false))];
        IEnumerable<Finding> causes = judged.Where(node => node.CountsDoubtful)
            .SelectMany(node => byNode[node.Finding.Id]._doubtful).Select(node => FindAbsence(node.Id, node)!);
        return [.. judged.Select(node => node.Finding).UnionBy(causes, finding => finding.Id)];
    }

    private static Finding? FindAbsence(string id, NodeSnapshot? node) => node switch
    {
        null or { Status: null } => new(id, "missing", "the broker has no status for it"),
        { Status.Offline: true } => new(id, "missing", "it went offline"),
        { IsOnline: false } or { WasHeard: false } => new(id, "missing", "it is silent, though it left no will"),
        { Status.Duplicate: true } => new(id, "duplicate", "two nodes have this id"),
        _ => null,
    };

    private static string Describe(NodeSnapshot node) => $"area {node.Cell!.Area:G6}"
        + (node.Cell.Weighed is null ? "" : $", mass {node.Cell.Mass:G6}")
        + (node.Room is null ? "" : $", in {node.Room}")
        + (node.SensorFault is null ? "" : $"; a sensor fails: {node.SensorFault}")
        + (node.OmitsOutline ? "; its outline is too intricate for a board to publish" : "");

    // In the nodes' frame and their very bits, on which the boundary between near twins depends.
    private static Agent[] ExactValues(IEnumerable<NodeSnapshot> nodes) =>
        [.. nodes.Where(node => node.Values is not null).Select(node => node.Values!.Exactly(node.Id))];

    private (Finding, bool CountsDoubtful) Judge(string id)
    {
        NodeSnapshot? node = _swarm.Find(id);
        if ((FindAbsence(id, node) ?? JudgeWithoutCell(node!)) is { } finding)
        {
            return (finding, false);
        }

        Agent[] agents = ExactValues(_heard);
        string faults = CellJudge.FindFaults(
            node!, _settings, agents, _settings.HasRanges ? Agent.OutOfRange : PlaceReference(node!));
        bool countsDoubtful = faults != "" && _doubtful.Length > 0 && CellJudge.FindFaults(
            node!,
            _settings,
            [.. agents, .. ExactValues(_doubtful.IntersectBy(node!.Cell!.Neighbors, other => other.Id))],
            _settings.HasRanges ? Agent.OutOfRange : node.Outline!.Reference?.Exactly(Geometry.Ids.Reference)) == "";
        return faults == "" || countsDoubtful
            ? (new(id, Finding.Ok, Describe(node!)), countsDoubtful)
            : (new(id, Finding.Wrong, faults), false);
    }

    private Finding? JudgeWithoutCell(NodeSnapshot node) => node switch
    {
        { Status.RoomFault: { } fault } => new(node.Id, "uncertified", fault),
        { SettingsDigest: int digest } when digest != _settings.Digest =>
            new(node.Id, Finding.Wrong, Settling.OtherSettings),
        { IsLeastPeer: true } => HasUnclaimedLeast(node.Values!.Exactly(node.Id))
            ? new(node.Id, Finding.Wrong, "it has the least eigenvalue or gain, and does not publish `least`")
            : new(node.Id, Finding.Ok, "a least peer: it publishes no cell, and its record is sound"),
        { Status.Certified: false } =>
            new(node.Id, "uncertified", $"its state is {node.Status.Limit ?? node.Status.State}"),
        { Outline: null } => new(node.Id, Finding.Wrong, "it has published no readable outline"),
        _ => null,
    };

    // A board's square root may differ from this machine's in the last bits.
    private bool HasUnclaimedLeast(Agent peer) => _heard.Any(node =>
        node is { Status.Certified: true, Outline: { } own }
        && (peer.LeastEigenvalue < own.LeastEigenvalue * (1 - 1e-4) || peer.Mu < own.LeastGain));

    /// <summary>A least peer need not take part in the sums, so a node's mean may be with or without them.</summary>
    private Agent? PlaceReference(NodeSnapshot node)
    {
        Agent? Among(IEnumerable<NodeSnapshot> nodes) =>
            (_settings.Site with { Reference = _reference, Agents = ExactValues(nodes) }).PlaceReference();
        if (Among(_heard) is not { } all || node.Outline!.Reference is not { } used)
        {
            return Among(_heard);
        }

        Agent solving = Among(_heard.Where(other => !other.IsLeastPeer))!;
        static double Nearer(float own, double a, double b) => Math.Abs(a - own) <= Math.Abs(b - own) ? a : b;
        double lambda = Nearer(used.Xx, all.Xx, solving.Xx);
        return new[] { all, solving }.MinBy(placed => double.Hypot(placed.X - used.X, placed.Y - used.Y))! with
        {
            Xx = lambda,
            Yy = lambda,
            Mu = Nearer(used.Mu, all.Mu, solving.Mu),
        };
    }
}
