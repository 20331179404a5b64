using Hqvp.Cli.Scenarios;
using Hqvp.Geometry;

namespace Hqvp.Cli.Solving;

/// <summary>
/// The floats in which one agent's cell is solved. Its position and gain are subtracted in double precision, so near
/// twins and map coordinates lose nothing. Units are powers of two, which round no digit, chosen so that the
/// workspace and the agent's matrix are of order one.
/// </summary>
internal sealed class AgentFrame
{
    private readonly Agent _agent;
    private readonly Point? _centre;

    // The agent as the solver sees it.
    private readonly Agent _self;
    private readonly Point _origin;
    private readonly double _length;
    private readonly double _matrix;

    /// <param name="centre">
    /// Where to measure the cell from, if not from its agent. All costs are tilted alike until the agent's is least
    /// there, which changes no cell.
    /// </param>
    public AgentFrame(Agent self, Ground site, Point? centre = null)
    {
        (Point min, Point max) = site.Bounds;
        (_agent, _centre) = (self, centre);
        _self = self = Tilted(self);

        // Seen from an agent far outside, the workspace's corners would round to one another.
        Point extent = max - min;
        _origin = new(
            Math.Clamp(self.X, min.X - extent.X, max.X + extent.X),
            Math.Clamp(self.Y, min.Y - extent.Y, max.Y + extent.Y));
        _length = Math.ScaleB(1, Math.ILogB(extent.Length));
        _matrix = Math.ScaleB(1, Math.ILogB(self.GreatestEigenvalue));
        Density? density = site.Density?.ToFloats(_origin, _length);
        Workspace = site.Floor is { } floor
            ? new(new Floor([.. floor.Select(Corners)]), density)
            : new(Corners(site.Workspace), null, density);
    }

    public Workspace Workspace { get; }

    public AgentTable Table(IReadOnlyList<Agent> agents)
    {
        AgentTable table = new(agents.Count);
        foreach (Agent agent in agents.Select(Tilted))
        {
            table.Set(
                table.Add(agent.Id), Length(agent.X - _origin.X), Length(agent.Y - _origin.Y),
                Entry(agent.Xx), Entry(agent.Xy), Entry(agent.Yy), Entry((agent.Mu - _self.Mu) / (_length * _length)));
        }

        return table;
    }

    public Point ToFile(double x, double y) => _origin + new Point(x, y) * _length;

    public double ToFile(double length) => length * _length;

    public CellResult ToFile(Cell cell)
    {
        if (cell.IsEmpty)
        {
            return CellResult.Empty(_agent);
        }

        string[] neighbors = [.. Enumerable.Range(0, cell.NeighborCount).Select(cell.GetNeighbor)];
        List<Ring> rings = [];
        for (int ring = 0, first = 0; ring < cell.RingCount; first = cell.GetRingEnd(ring++))
        {
            Edge[] edges = [.. Enumerable.Range(first, cell.GetRingEnd(ring) - first).Select(ToEdge)];
            rings.Add(new(edges, cell.IsHole(ring)));
        }

        Point centroid = ToFile(cell.CentroidX, cell.CentroidY);
        return new(_agent, cell.Area * _length * _length, centroid, cell.Pieces, neighbors, rings)
        {
            Weighed = Workspace.Density is null
                ? null
                : (cell.Mass * _length * _length, ToFile(cell.MassCentroidX, cell.MassCentroidY)),
        };

        Edge ToEdge(int edge)
        {
            ReadOnlySpan<float> arc = cell.Edges.AsSpan(edge * Cell.EdgeStride, Cell.EdgeStride);
            int owner = cell.GetEdgeOwner(edge);
            return new(Place(arc[0], arc[1]), Place(arc[2], arc[3]), arc[4], owner < 0 ? null : neighbors[owner]);
        }

        Point Place(double x, double y) => ToFile(cell.X + x, cell.Y + y);
    }

    /// <summary>The agent whose cost at x is this one's plus 2 tilt.(x - centre).</summary>
    private Agent Tilted(Agent agent)
    {
        if (_centre is not { } centre)
        {
            return agent;
        }

        Point tilt = _agent.Times(_agent.Position - centre);
        Point shift = new Point(agent.Yy * tilt.X - agent.Xy * tilt.Y, agent.Xx * tilt.Y - agent.Xy * tilt.X)
            * (1 / (agent.Xx * agent.Yy - agent.Xy * agent.Xy));
        double gain = agent.Mu + tilt.Dot((agent.Position - centre) * 2 - shift);
        return agent.MovedTo(agent.Position - shift) with { Mu = gain };
    }

    private float Length(double value) => (float)(value / _length);

    private float Entry(double value) => (float)(value / _matrix);

    private float[] Corners(IReadOnlyList<Point> ring)
    {
        float[] corners = new float[2 * ring.Count];
        for (int i = 0; i < ring.Count; i++)
        {
            (corners[2 * i], corners[2 * i + 1]) = (Length(ring[i].X - _origin.X), Length(ring[i].Y - _origin.Y));
        }

        return corners;
    }
}
