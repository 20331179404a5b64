using Hqvp.Cli.Exact;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Checking;

/// <param name="Verdict">"ok", "wrong", "missing", "uncertified" or "duplicate".</param>
internal sealed record Finding(string Id, string Verdict, string Detail)
{
    public const string Ok = "ok";
}

/// <summary>Holds every live node's cell against the definition, evaluated in double precision.</summary>
internal static class SwarmCheck
{
    private const double AreaTolerance = 1e-3;

    // Of the mean cell area: a smaller cell is held to the tolerance of one this large.
    private const double SmallCell = 0.01;

    // Of the distance from the agent to the furthest point of its cell.
    private const double CentroidTolerance = 2e-3;

    // Of the square root of the mean cell area: a shorter contact may be listed or not.
    private const double ShortContact = 0.02;

    // Of the workspace's diagonal: how closely points follow a published outline.
    private const double Fine = 1e-5;

    /// <param name="expected">Who must be there; null for every node that the broker knows.</param>
    public static List<Finding> Run(SwarmSnapshot swarm, IEnumerable<string>? expected)
    {
        SwarmSetup settings = swarm.Settings!;
        NodeSnapshot[] live = [.. swarm.Online.Where(node => node.WasHeard)];
        Agent[] agents = [.. live.Where(node => node.Outline is not null).Select(ExactValues)];
        Scenario scenario = new(
            [.. settings.Workspace.Select(corner => corner - settings.Frame.Origin)],
            settings.Reference is { } reference ? reference with { At = reference.At - settings.Frame.Origin } : null,
            agents);
        ExactAgent[] rivals = [.. agents.Append(scenario.PlaceReference()).OfType<Agent>()
            .Select(agent => new ExactAgent(agent.Id, agent.X, agent.Y, agent.Xx, agent.Xy, agent.Yy, agent.Mu))];
        (double, double)[] corners = [.. scenario.Workspace.Select(corner => (corner.X, corner.Y))];

        return [.. (expected ?? swarm.Nodes.Select(node => node.Id)).Union(live.Select(node => node.Id))
            .AsParallel().AsOrdered().Select(id => Judge(id, swarm.Find(id)))];

        Finding Judge(string id, NodeSnapshot? node)
        {
            if (FindAbsence(id, node) is { } absence)
            {
                return absence;
            }

            CellResult cell = node!.Cell!;
            IEnumerable<(double, double)> outline = cell.Rings.SelectMany(ring => ring.Flatten(Fine * scenario.Size))
                .Select(point => point - settings.Frame.Origin).Select(point => (point.X, point.Y));
            int self = Array.FindIndex(rivals, rival => rival.Id == id);
            ExactCell exact = ExactCell.Of(self, rivals, corners, lookAt: outline);
            string faults = string.Join("; ", Compare(cell, exact, scenario.Area / agents.Length, settings.Frame));
            return faults == "" ? new(id, Finding.Ok, $"area {cell.Area:G6}") : new(id, "wrong", faults);
        }
    }

    // In the nodes' frame and their very bits, on which the boundary between near twins depends.
    private static Agent ExactValues(NodeSnapshot node)
    {
        Wire.AgentValues values = node.Outline!.Agent;
        return new(node.Id, values.X, values.Y, values.Xx, values.Xy, values.Yy, values.Mu);
    }

    private static Finding? FindAbsence(string id, NodeSnapshot? node) => node switch
    {
        null or { Status: null } => new(id, "missing", "the broker has no status for it"),
        { Status.Offline: true } => new(id, "missing", "it went offline"),
        { IsOnline: false } or { WasHeard: false } => new(id, "missing", "it is silent, though it left no will"),
        { Status.Duplicate: true } => new(id, "duplicate", "two nodes have this id"),
        { Status.Certified: false } => new(id, "uncertified", $"its state is {node.Status.State}"),
        { Cell: null } => new(id, "wrong", "it has published no readable outline"),
        _ => null,
    };

    private static IEnumerable<string> Compare(CellResult cell, ExactCell exact, double meanArea, LocalFrame frame)
    {
        double areaTolerance = AreaTolerance * Math.Max(exact.Area, SmallCell * meanArea);
        if (Math.Abs(cell.Area - exact.Area) > areaTolerance)
        {
            yield return $"area {cell.Area:G6} should be {exact.Area:G6}";
        }

        Point centroid = frame.ToFile(exact.CentroidX, exact.CentroidY);
        if (exact.Area > areaTolerance && cell.Centroid is { } published
            && (published - centroid).Length > CentroidTolerance * exact.Reach)
        {
            yield return $"the centroid is {(published - centroid).Length:G3} off";
        }

        double shortest = ShortContact * Math.Sqrt(meanArea);
        string[] missed = [.. exact.Shared.Where(side => side.Value > shortest).Select(side => side.Key)
            .Except(cell.Neighbors)];
        if (missed.Length > 0)
        {
            yield return $"it also borders on {Names.List(missed)}";
        }

        string[] invented = [.. cell.Neighbors.Except(exact.Shared.Keys).Except(ShortContacts(cell, shortest))];
        if (invented.Length > 0)
        {
            yield return $"it does not border on {Names.List(invented)}";
        }
    }

    /// <summary>The neighbours whose published edges add up to no more than this, by their chords.</summary>
    private static IEnumerable<string> ShortContacts(CellResult cell, double length) => cell.Rings
        .SelectMany(ring => ring.Edges.Select((edge, i) => (edge.Neighbor, (ring.End(i) - edge.Start).Length)))
        .Where(edge => edge.Neighbor is not null).GroupBy(edge => edge.Neighbor!, edge => edge.Length)
        .Where(edges => edges.Sum() <= length).Select(edges => edges.Key);
}
