using Hqvp.Goals.Covering;
using Hqvp.Goals.Rounds;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Goals
{
    /// <summary>Given a point to drive to, in the swarm's frame.</summary>
    public delegate void WaypointHandler(float x, float y);

    /// <summary>
    /// The goal cover: leads the node to its cell's centre of mass (Lloyd's iteration), round walls and clear of other
    /// robots. A node with an empty cell heads for a corner until it has one, and otherwise waits there as a spare.
    /// Each waypoint is also published as JSON on <c>node/&lt;id&gt;/waypoint</c>.
    /// </summary>
    public sealed class Cover : Pursuit
    {
        private readonly bool _isRobot;
        private readonly WaypointHandler? _drive;
        private readonly PositionStream? _positions;

        /// <summary>
        /// Attaches the goal to a node that is no robot. It stays where it is and counts as having reached the goal.
        /// </summary>
        public Cover(Node node)
            : base(node, Goal.Cover)
        {
        }

        /// <summary>Attaches the goal to a robot's node.</summary>
        /// <param name="node">The node.</param>
        /// <param name="drive">
        /// Called under the node's lock, up to ten times a second, with a waypoint that replaces the one before. Hand
        /// it to the motors without waiting, and report where they get to with <see cref="Node.SetPosition"/>.
        /// </param>
        public Cover(Node node, WaypointHandler drive)
            : this(node, drive, null)
        {
        }

        /// <summary>Attaches the goal to a robot's node whose position may come from a stream.</summary>
        /// <param name="node">The node.</param>
        /// <param name="drive">As for the other constructor, or null if the robot follows the topic.</param>
        /// <param name="positions">The stream. Each waypoint starts from its latest position, dead band or not.</param>
        public Cover(Node node, WaypointHandler? drive, PositionStream? positions)
            : base(node, Goal.Cover)
        {
            _isRobot = true;
            _drive = drive;
            _positions = positions;
        }

        private protected override void Prepare(Node node, SwarmSettings? before, SwarmSettings settings)
        {
            if (before != null && before.Goal == Goal.Cover)
            {
                node.ListenWithin(0);
            }
        }

        private protected override Member CreateMember(Node node) =>
            _isRobot ? new CoverMember(node, _drive, _positions) : new FixedMember(node);
    }
}
