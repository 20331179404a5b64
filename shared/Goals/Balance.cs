using Hqvp.Goals.Balancing;
using Hqvp.Goals.Rounds;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Goals
{
    /// <summary>
    /// The goal balance: adjusts the node's gain until its cell has its share of what the swarm covered when the goal
    /// began. With no goal the gain stays as it is, and under cover it goes back to the configured one. With
    /// rooms it evens out the cells of each room. It is refused where agents have ranges.
    /// </summary>
    public sealed class Balance : Pursuit
    {
        private readonly Coverage _coverage = new();

        /// <summary>Attaches the goal to a node.</summary>
        public Balance(Node node)
            : base(node, Goal.Balance)
        {
        }

        private protected override void Prepare(Node node, SwarmSettings? before, SwarmSettings settings)
        {
            if ((settings.Goal == Goal.Cover || settings.HasRanges) && node.Metric.Gain != node.ConfiguredGain)
            {
                node.AdjustGain(node.ConfiguredGain);
            }

            // What was covered stands for as long as the gains that were worked out for it, and the site.
            if (before == null || before.Goal == settings.Goal || node.Metric.Gain == node.ConfiguredGain
                || before.Workspace.Mass != settings.Workspace.Mass)
            {
                _coverage.Set(0, 0);
            }
        }

        private protected override Member CreateMember(Node node) => new BalanceMember(node, _coverage);
    }
}
