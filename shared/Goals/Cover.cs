using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Goals
{
    /// <summary>Given a point to drive to, in the swarm's frame.</summary>
    public delegate void WaypointHandler(float x, float y);

    /// <summary>
    /// The goal cover: leads the node to its cell's centroid (Lloyd's iteration). A node with an empty cell heads for
    /// the nearest corner of the workspace until it has a cell, and otherwise waits there as a spare.
    /// </summary>
    public sealed class Cover : Pursuit
    {
        // The centroid retreats as the node comes nearer. Anything under 2 still lowers the total cost.
        private const float Overshoot = 1.5f;

        private readonly WaypointHandler _handler;

        // Where the node was when it had last come some way.
        private float _x;
        private float _y;

        /// <summary>Attaches the goal to a node.</summary>
        /// <param name="node">The node.</param>
        /// <param name="drive">
        /// Called under the node's lock, up to ten times a second, with a waypoint that replaces the one before. Hand
        /// it to the motors without waiting, and report where they get to with <see cref="Node.SetPosition"/>.
        /// </param>
        public Cover(Node node, WaypointHandler drive)
            : base(node, Goal.Cover) => _handler = drive;

        private protected override void Update(Node node, Workspace workspace, Cell cell, float covered)
        {
            float x = node.X, y = node.Y, dx = cell.CentroidX - x, dy = cell.CentroidY - y;
            float part = Overshoot;
            float[] corners = workspace.Corners;
            for (int i = 0; cell.IsEmpty && i < corners.Length; i += 2)
            {
                float cornerX = corners[i] - x, cornerY = corners[i + 1] - y;
                if (i == 0 || Length(cornerX, cornerY) < Length(dx, dy))
                {
                    dx = cornerX;
                    dy = cornerY;
                    part = 1;
                }
            }

            // While neighbours move too, the distance says little about the motors.
            float unit = Floats.Sqrt(covered / node.SwarmSize);
            if (Length(x - _x, y - _y) > unit / 100 && _count > 0)
            {
                _x = x;
                _y = y;
                _count = 1;
            }

            float distance = Length(dx, dy);
            if (IsDue(distance / unit, Futile))
            {
                float step = node.Settings.StepSize;
                part = Floats.Min(part, (step > 0 ? step : workspace.Size / 10) / distance);

                // The goal is inside the workspace, so closing in on it brings the waypoint inside.
                for (int i = 0; i < 99 && !workspace.Contains(x + (part * dx), y + (part * dy)); i++)
                {
                    part += (1 - part) / 6;
                }

                _handler(x + (part * dx), y + (part * dy));
            }
        }

        private static float Length(float x, float y) => Floats.Sqrt((x * x) + (y * y));
    }
}
