using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Goals
{
    /// <summary>
    /// The goal balance: adjusts the node's gain until its cell has its share of the covered area. Each step is a
    /// damped Newton step, so nothing depends on units. A node with an empty cell lowers its gain ever faster.
    /// </summary>
    public sealed class Balance : Pursuit
    {
        // With Momentum + Damping / 2 at 1 or more, the gains of a whole swarm can run away together.
        private const float Damping = 0.7f;
        private const float Momentum = 0.5f;

        // Late news makes a node overshoot. Each reversal slows it, and it regains its pace by degrees.
        private const float Brake = 0.7f;
        private const float Recovery = 0.02f;

        // A cell that is nearly gone has nearly no slope, so the slope in use may only fall by degrees.
        private const float Fade = 0.85f;

        // Shares of a smaller part of the workspace than this do not count as balance.
        private const float LeastCovered = 0.001f;
        private const float ChordsPerEdge = 3;

        private float _step;
        private float _pace;
        private float _slope;

        /// <summary>Attaches the goal to a node.</summary>
        public Balance(Node node)
            : base(node, Goal.Balance)
        {
        }

        private protected override void Update(Node node, Workspace workspace, Cell cell)
        {
            float target = Floats.Max(node.TotalArea, workspace.Area * LeastCovered) * (node.Share / node.TotalShare);
            float excess = cell.Area - target;
            float last = _step;
            _step = 0;

            // Errors must add up to zero as the nodes see them, or all gains drift after the reference agent's.
            node.HeldArea = cell.Area;
            if (!IsDue(Floats.Abs(excess) / target, "unreachable: no gain gives its share"))
            {
                return;
            }

            Metric metric = node.Metric;
            if (cell.IsEmpty && metric.Gain <= node.Extremes.Gain && node.Settings.Reference is { HasGain: false })
            {
                // The reference agent's gain would only follow. If that agent stands on this one, no gain helps,
                // and the others must not shrink to match.
                node.HeldArea = workspace.Contains(node.X, node.Y) ? target : 0;
                return;
            }

            if (last == 0)
            {
                _pace = 1;
                _slope = 1 / metric.LeastEigenvalue;
            }
            else if (last < 0 != excess < 0)
            {
                _pace *= Brake;
                last = 0;
            }

            _pace = Floats.Min(1, _pace + Recovery);
            _slope = Floats.Max(_slope * Fade, Slope(node.Agents, cell));
            _step = _pace * ((Damping * excess / _slope) + (Momentum * last));
            node.SetMetric(new Metric(metric.Xx, metric.Xy, metric.Yy, metric.Gain + _step));
        }

        /// <summary>
        /// The area lost per unit of gain: the integral round the outline of 1 / |grad(own cost - neighbour's cost)|.
        /// </summary>
        internal static float Slope(AgentTable agents, Cell cell)
        {
            float slope = 0;
            var point = new float[2];
            for (int edge = 0; edge < cell.EdgeCount; edge++)
            {
                int owner = cell.GetEdgeOwner(edge);
                for (float chord = 0; chord < ChordsPerEdge && owner >= 0;)
                {
                    cell.GetEdgePoint(edge, chord++ / ChordsPerEdge, point);
                    float x = point[0], y = point[1];
                    cell.GetEdgePoint(edge, chord / ChordsPerEdge, point);
                    float dx = point[0] - x, dy = point[1] - y;

                    // Costs are quadratic, so their difference across the chord's middle gives the gradient exactly.
                    x += (dx + dy) / 2;
                    y += (dy - dx) / 2;
                    int row = agents.IndexOf(cell.GetNeighbor(owner));
                    float rise = agents.Cost(0, x, y) - agents.Cost(row, x, y)
                        - agents.Cost(0, x -= dy, y += dx) + agents.Cost(row, x, y);
                    slope += rise > 0 ? ((dx * dx) + (dy * dy)) / rise : 0;
                }
            }

            return slope;
        }
    }
}
