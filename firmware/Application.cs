using Hqvp.Nodes;

namespace Hqvp.Firmware
{
    /// <summary>What this board does with its node. Your own code and the add-ons go here.</summary>
    internal static class Application
    {
        private static NodeState s_reported = NodeState.Offline;

        /// <summary>Called once, before the node connects.</summary>
        public static void Attach(Node node)
        {
            node.Changed += Report;
        }

        private static void Report(Node node)
        {
            if (node.State == s_reported)
            {
                return;
            }

            s_reported = node.State;
            if (node.IsCertified)
            {
                Log.Write("cell certified: area " + node.Cell.Area.ToString() + ", neighbours "
                    + node.Cell.NeighborCount.ToString());
            }
            else if (node.State == NodeState.DuplicateId)
            {
                Log.Write("another board also has the id " + node.Id);
            }
        }
    }
}
