using Hqvp.Cli.Scenarios;
using Hqvp.Geometry;

namespace Hqvp.Cli.Solving;

/// <summary>The boards' solver, with buffers that grow until the cell fits. One thread uses it at a time.</summary>
internal sealed class GrowingSolver
{
    private const int MaxEdges = 1 << 18;

    private int _agents = 64;
    private int _edges = 256;
    private (CellSolver Solver, Cell Cell)? _buffers;

    /// <summary>The cell of the first agent, which holds until the next call.</summary>
    public Cell Solve(AgentFrame frame, IReadOnlyList<Agent> agents)
    {
        if (agents.Count > _agents)
        {
            (_agents, _buffers) = (Math.Min(2 * agents.Count, CellSolver.MaxCurves - Limits.Corners), null);
        }

        AgentTable table = frame.Table(agents);
        for (; _edges <= MaxEdges; (_edges, _buffers) = (4 * _edges, null))
        {
            (CellSolver solver, Cell cell) = _buffers ??= (new(_agents, Limits.Corners, _edges), new(_edges));
            solver.Solve(frame.Workspace, table, 0, cell);
            if (!cell.Overflowed)
            {
                return cell;
            }
        }

        throw new RunFailedException($"the cell of {agents[0].Id} does not fit in {MaxEdges} edges");
    }
}
