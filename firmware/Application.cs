using Hqvp.Goals;
using Hqvp.Nodes;

namespace Hqvp.Firmware
{
    /// <summary>What this board does with its node. Your own code and the add-ons go here.</summary>
    internal static class Application
    {
        private static NodeState s_reported = NodeState.Offline;
        private static float s_waypointX, s_waypointY;

        /// <summary>Called once, before the node connects.</summary>
        public static void Attach(Node node)
        {
            node.Changed += Report;

            // The node keeps each add-on. Delete one that the board has no use for, and its code leaves the image.
            _ = new Balance(node);
            _ = Equipment.IsRobot ? new Cover(node, Drive, new PositionStream(node)) : new Cover(node);
            _ = new EventOwner(node, (id, _, _) => Log.Write("event " + id + " is mine"));
        }

        // Called only if the agent has "robot": true. A robot hands the point to its motors, and reports where it
        // gets to with node.SetPosition.
        private static void Drive(float x, float y)
        {
            if (x != s_waypointX || y != s_waypointY)
            {
                s_waypointX = x;
                s_waypointY = y;
                Log.Write("no motors to drive to " + x.ToString() + ", " + y.ToString());
            }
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
