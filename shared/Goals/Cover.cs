using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Goals
{
    /// <summary>Given a point to drive to, in the swarm's frame.</summary>
    public delegate void WaypointHandler(float x, float y);

    /// <summary>
    /// The goal cover: leads the node to its cell's centroid (Lloyd's iteration). A node with an empty cell heads for
    /// the nearest corner of the workspace until it has one, and otherwise waits there as a spare.
    /// </summary>
    public sealed class Cover : Pursuit
    {
        // The centroid retreats as the node comes nearer. Anything under 2 still lowers the total cost.
        private const float Overshoot = 1.5f;

        // Where the node last was seen to have moved.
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

        private readonly WaypointHandler _handler;

        private protected override void Update(Node node, Cell cell)
        {
            Workspace workspace = node.Settings.Workspace;
            float x = node.X, y = node.Y, dx = cell.CentroidX - x, dy = cell.CentroidY - y;
            float area = cell.Area, part = Overshoot;
            if (cell.IsEmpty)
            {
                float[] corners = workspace.Corners;
                for (int i = 0; i < corners.Length; i += 2)
                {
                    float cx = corners[i] - x, cy = corners[i + 1] - y;
                    if (i == 0 || Length(cx, cy) < Length(dx, dy))
                    {
                        dx = cx;
                        dy = cy;
                    }
                }

                area = workspace.Area;
                part = 1;
            }

            float unit = Floats.Sqrt(area), distance = Length(dx, dy);
            if (_waited > 0 && Length(x - _x, y - _y) > unit / 100)
            {
                _x = x;
                _y = y;
                _waited = 1;
            }

            if (IsDue(distance / unit, "unreachable: not moving"))
            {
                float step = node.Settings.StepSize;
                part = Floats.Min(part, (step > 0 ? step : workspace.Size / 10) / distance);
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
