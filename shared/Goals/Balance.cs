using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Goals
{
    /// <summary>The goal balance: adjusts the node's gain until its cell has its share of the covered area.</summary>
    public sealed class Balance : Pursuit
    {
        private const float Damping = 0.7f;
        private const float Momentum = 0.7f;
        private const float Growth = 1.3f;
        private const float Limit = 0.3f;

        private float _step;

        /// <summary>Attaches the goal to a node.</summary>
        public Balance(Node node)
            : base(node, Goal.Balance)
        {
        }

        private protected override void Update(Node node, Cell cell)
        {
            if (node.TotalShare == 0)
            {
                return;
            }

            float target = Floats.Max(node.TotalArea, node.Settings.Workspace.Area / 1000) * (node.Share / node.TotalShare);
            float excess = cell.Area - target;
            float step = 0;
            if (IsDue(Floats.Abs(excess) / target, "unreachable: no gain gives its share"))
            {
                Metric metric = node.Metric;
                float slope = Slope(node.Agents, cell);
                float carried = _step < 0 == excess < 0 ? _step : 0;
                step = slope > 0
                    ? (Damping * excess / Floats.Max(slope, Limit / metric.LeastEigenvalue)) + (Momentum * carried)
                    : (excess * metric.LeastEigenvalue / 10) + (Growth * carried);
                node.SetMetric(new Metric(metric.Xx, metric.Xy, metric.Yy, metric.Gain + step));
            }

            _step = step;
        }

        private static float Slope(AgentTable agents, Cell cell)
        {
            float slope = 0;
            float[] edges = cell.Edges;
            for (int edge = 0; edge < cell.EdgeCount; edge++)
            {
                int owner = cell.GetEdgeOwner(edge);
                if (owner >= 0)
                {
                    int row = agents.IndexOf(cell.GetNeighbor(owner));
                    int at = edge * Cell.EdgeStride, next = cell.NextEdge(edge) * Cell.EdgeStride;
                    float dx = edges[next] - edges[at], dy = edges[next + 1] - edges[at + 1];
                    float x = cell.X + edges[at] + ((dx + dy) / 2), y = cell.Y + edges[at + 1] + ((dy - dx) / 2);
                    float rise = agents.Cost(0, x, y) - agents.Cost(row, x, y)
                        - agents.Cost(0, x - dy, y + dx) + agents.Cost(row, x - dy, y + dx);
                    if (rise > 0)
                    {
                        slope += ((dx * dx) + (dy * dy)) / rise;
                    }
                }
            }

            return slope;
        }
    }
}
