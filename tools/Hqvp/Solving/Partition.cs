using Hqvp.Cli.Scenarios;
using Hqvp.Geometry;

namespace Hqvp.Cli.Solving;

/// <summary>One agent's cell in the file's coordinates, as solved here or as its node published it.</summary>
internal sealed record CellResult(
    Agent Agent, double Area, Point? Centroid, int Pieces, IReadOnlyList<string> Neighbors, IReadOnlyList<Ring> Rings)
{
    /// <summary>The paper's eta; null without a reference agent, or where E_i has no interior.</summary>
    public double? CommRadius { get; init; }

    /// <summary>How many other agents the node hears; null where no node ran.</summary>
    public int? PeersHeard { get; init; }

    /// <summary>Whether the node is sure of its cell; null where no node ran.</summary>
    public bool? Certified { get; init; }

    /// <summary>The integral of the density over the cell; the area where there is no density.</summary>
    public double Mass => Weighed?.Mass ?? Area;

    /// <summary>The centre of mass; the centroid where there is no density.</summary>
    public Point? MassCentroid => Weighed is { } weighed ? weighed.Centroid : Centroid;

    /// <summary>The mass and its centre under a density.</summary>
    public (double Mass, Point? Centroid)? Weighed { get; init; }

    public IEnumerable<Arc> Arcs => Rings.SelectMany(ring => ring.Edges.Select((_, edge) => ring.Arc(edge)));

    public static CellResult Empty(Agent agent) => new(agent, 0, null, 0, [], []);
}

/// <summary>The cells of a scenario, in the file's order.</summary>
internal sealed record Partition(Scenario Scenario, IReadOnlyList<CellResult> Cells)
{
    // Of the floor's area: what the sum of cells that fill it may fall short by.
    private const double Rounding = 1e-5;

    /// <summary>The reference agent's cell, where it was solved and there are no rooms. No node publishes it.</summary>
    public CellResult? Hole { get; init; }

    /// <summary>The means that the nodes agreed on, of the floor and of each room; null where no node ran.</summary>
    public IReadOnlyList<ReadingMean>? Agreed { get; init; }

    /// <summary>The area that lies in no cell: the coverage hole, what is out of range, and empty rooms.</summary>
    public double Uncovered
    {
        get
        {
            if (Scenario.Rooms.Count > 0)
            {
                return ByRoom().Sum(room => room.Part.Uncovered);
            }

            if (Scenario.Reference is null && !Scenario.HasRanges)
            {
                return Cells.Count == 0 ? Scenario.Area : 0;
            }

            double rest = Math.Max(0, Scenario.Area - Cells.Sum(cell => cell.Area));
            bool isRounding =
                rest < Rounding * Scenario.Area && !Cells.Any(cell => cell.Neighbors.Contains(Ids.Reference));
            return Hole?.Area ?? (isRounding ? 0 : rest);
        }
    }

    /// <summary>The part of the workspace by which the cells and the hole fail to add up to it.</summary>
    public double Mismatch => Math.Abs((Cells.Sum(cell => cell.Area) + Uncovered) / Scenario.Area - 1);

    /// <summary>The scenario with the agents where, and as, they were when their cells were computed.</summary>
    public Scenario Outcome => Scenario with { Agents = [.. Cells.Select(cell => cell.Agent)] };

    /// <summary>Each room's cells, in a scenario of its own. A floor without rooms is one such part.</summary>
    public IReadOnlyList<(Room? Room, Partition Part)> ByRoom()
    {
        if (Scenario.Rooms.Count == 0)
        {
            return [(null, this)];
        }

        Dictionary<string, CellResult> cells = Cells.ToDictionary(cell => cell.Agent.Id);
        return [.. Outcome.ByRoom().Select(each =>
            (each.Room, new Partition(each.Scenario, [.. each.Scenario.Agents.Select(agent => cells[agent.Id])])))];
    }

    /// <summary>The cells of a floor from those of its rooms.</summary>
    /// <param name="floor">Gives the place, and the agents' order.</param>
    public static Partition Join(Scenario floor, IReadOnlyList<Partition> rooms)
    {
        if (floor.Rooms.Count == 0)
        {
            return rooms.Single();
        }

        Dictionary<string, CellResult> byId = rooms.SelectMany(room => room.Cells).ToDictionary(cell => cell.Agent.Id);
        CellResult[] cells = [.. floor.Agents.Select(agent => byId[agent.Id])];
        return new(floor with { Agents = [.. cells.Select(cell => cell.Agent)] }, cells);
    }
}
