using Hqvp.Cli.Map;
using Hqvp.Cli.Output;
using Hqvp.Cli.Solving;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Recording;

/// <param name="Key">What the row is about, such as a node's id.</param>
internal sealed record SeriesRow(string[] Key, params double?[] Values);

/// <summary>One table that a run can be exported as.</summary>
/// <param name="Columns">The titles of a row's key and values.</param>
/// <param name="NewReader">Makes the function that gives a moment's rows, which may remember the moment before.</param>
internal sealed record Series(
    string Name, string Description, string[] Columns, Func<Func<SwarmSnapshot, IEnumerable<SeriesRow>>> NewReader)
{
    // No node can have these ids.
    private const string MeanId = "$mean";
    private const string BrokerId = "$broker";

    public static IReadOnlyList<Series> All { get; } =
    [
        new("trajectories", "each node's position and gain", ["id", "x", "y", "mu", "lat", "lon"], () => Trajectories),
        new("areas", "each cell's area", ["id", "area"], () => Areas),
        new("cost", "the total cost and the area spread", ["cost", "spread"], NewCostReader),
        new("readings", "each node's readings and the swarm's means", ["id", "name", "unit", "value"], () => Readings),
        new("room-means", "each room's means", ["room", "name", "unit", "mean", "min", "max"], () => RoomMeans),
        new("room-cover", "each room's living nodes and uncovered area", ["room", "nodes", "uncovered"], () => Cover),
        new("waypoints", "where each robot was sent", ["id", "x", "y", "lat", "lon"], () => Waypoints),
        new("online", "whether each node and the broker are online", ["id", "online"], () => Online),
    ];

    private static IEnumerable<CellResult> Cells(SwarmSnapshot swarm) =>
        swarm.Online.Select(node => node.Cell).OfType<CellResult>();

    private static IEnumerable<SeriesRow> Trajectories(SwarmSnapshot swarm) =>
        from agent in Cells(swarm).Select(cell => cell.Agent)
        let degrees = swarm.Settings?.Frame.Plane?.ToDegrees(agent.Position)
        select new SeriesRow([agent.Id], agent.X, agent.Y, agent.Mu, degrees?.Y, degrees?.X);

    private static IEnumerable<SeriesRow> Areas(SwarmSnapshot swarm) =>
        Cells(swarm).Select(cell => new SeriesRow([cell.Agent.Id], Precision.Measure(cell.Area)));

    private static IEnumerable<SeriesRow> Readings(SwarmSnapshot swarm) => swarm.Online
        .SelectMany(node => node.Readings, (node, reading) =>
            new SeriesRow([node.Id, reading.Key, reading.Value.Unit], reading.Value.Value))
        .Concat(swarm.Readings.Select(mean => new SeriesRow([MeanId, mean.Key, mean.Value.Unit], mean.Value.Mean)));

    private static IEnumerable<SeriesRow> RoomMeans(SwarmSnapshot swarm) =>
        from room in swarm.Rooms
        from named in room.Readings
        let mean = named.Value
        select new SeriesRow([room.Room.Name, named.Key, mean.Unit], mean.Mean, mean.Min, mean.Max);

    private static IEnumerable<SeriesRow> Cover(SwarmSnapshot swarm) => swarm.Rooms
        .Select(room => new SeriesRow([room.Room.Name], room.Living.Count, Precision.Measure(room.Uncovered)));

    private static IEnumerable<SeriesRow> Waypoints(SwarmSnapshot swarm) =>
        from node in swarm.Online
        where node.Waypoint is not null
        let at = node.Waypoint!.Value
        let degrees = swarm.Settings?.Frame.Plane?.ToDegrees(at)
        select new SeriesRow([node.Id], at.X, at.Y, degrees?.Y, degrees?.X);

    private static IEnumerable<SeriesRow> Online(SwarmSnapshot swarm) => swarm.Nodes
        .Select(node => new SeriesRow([node.Id], node.IsOnline ? 1 : 0))
        .Concat(swarm.Missing.Select(agent => new SeriesRow([agent.Id], 0)))
        .Append(new([BrokerId], swarm.Connected ? 1 : 0));

    private static Func<SwarmSnapshot, IEnumerable<SeriesRow>> NewCostReader()
    {
        LastMeasures measures = new();
        return swarm => measures.Of(swarm) is var (cost, spread)
            ? [new([], Precision.Measure(cost), Precision.Measure(spread))]
            : [];
    }
}
