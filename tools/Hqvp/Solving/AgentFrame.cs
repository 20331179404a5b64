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
    private readonly Agent _self;
    private readonly double _length;
    private readonly double _matrix;

    public AgentFrame(Agent self, IReadOnlyList<Point> workspace)
    {
        (Point min, Point max) = Polygon.Bounds(workspace);
        _self = self;
        _length = Math.ScaleB(1, Math.ILogB((max - min).Length));
        _matrix = Math.ScaleB(1, Math.ILogB(self.GreatestEigenvalue));
        Workspace = new([.. workspace.Select(corner => corner - self.Position)
            .SelectMany(offset => new[] { Length(offset.X), Length(offset.Y) })]);
    }

    public Workspace Workspace { get; }

    public float Eigenvalue(double value) => (float)(value / _matrix);

    public float Gain(double mu) => (float)((mu - _self.Mu) / (_matrix * _length * _length));

    public void Set(AgentTable table, int row, Agent agent) => table.Set(
        row, Length(agent.X - _self.X), Length(agent.Y - _self.Y),
        Eigenvalue(agent.Xx), Eigenvalue(agent.Xy), Eigenvalue(agent.Yy), Gain(agent.Mu));

    public AgentTable Table(IReadOnlyList<Agent> agents)
    {
        AgentTable table = new(agents.Count);
        foreach (Agent agent in agents)
        {
            Set(table, table.Add(agent.Id), agent);
        }

        return table;
    }

    public Point ToFile(double x, double y) => _self.Position + new Point(x, y) * _length;

    public double ToFile(double length) => length * _length;

    public CellResult ToFile(Cell cell)
    {
        if (cell.IsEmpty)
        {
            return CellResult.Empty(_self);
        }

        string[] neighbors = [.. Enumerable.Range(0, cell.NeighborCount).Select(cell.GetNeighbor)];
        List<Ring> rings = [];
        for (int ring = 0, first = 0; ring < cell.RingCount; first = cell.GetRingEnd(ring++))
        {
            rings.Add(new([.. Enumerable.Range(first, cell.GetRingEnd(ring) - first).Select(ToEdge)], cell.IsHole(ring)));
        }

        return new(
            _self, cell.Area * _length * _length, ToFile(cell.CentroidX, cell.CentroidY), cell.Pieces, neighbors, rings);

        Edge ToEdge(int edge)
        {
            ReadOnlySpan<float> arc = cell.Edges.AsSpan(edge * Cell.EdgeStride, Cell.EdgeStride);
            int owner = cell.GetEdgeOwner(edge);
            return new(ToFile(arc[0], arc[1]), ToFile(arc[2], arc[3]), arc[4], owner < 0 ? null : neighbors[owner]);
        }
    }

    private float Length(double value) => (float)(value / _length);
}
