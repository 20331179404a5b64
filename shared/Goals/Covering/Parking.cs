using Hqvp.Geometry;
using Hqvp.Nodes;

namespace Hqvp.Goals.Covering
{
    /// <summary>
    /// Where a robot with no cell waits. It makes for the nearest corner, where it is likeliest to get one, and moves
    /// on along the wall for as long as it finds its place taken.
    /// </summary>
    internal sealed class Parking
    {
        private const float GapOfSize = 0.05f;
        private const float GapInRadii = 6;

        private readonly Node _node;
        private readonly Walls _walls;
        private int _wall;
        private float _along;

        internal Parking(Node node, Walls walls)
        {
            _node = node;
            _walls = walls;
            Workspace workspace = walls.Workspace;
            float least = Numbers.Huge;
            for (int corner = 0; corner < workspace.CornerCount; corner++)
            {
                float distance =
                    Numbers.Length(workspace.GetCornerX(corner) - node.X, workspace.GetCornerY(corner) - node.Y);
                if (distance < least)
                {
                    least = distance;
                    _wall = corner;
                }
            }
        }

        /// <summary>The distance between two places.</summary>
        internal static float Gap(Node node) =>
            Floats.Max(GapOfSize * node.Settings.Workspace.Size, GapInRadii * node.Settings.Radius);

        /// <summary>The point on the wall beside which to wait.</summary>
        internal Spot FindPlace()
        {
            float gap = Gap(_node);
            Spot place = Place();
            for (int moves = _node.AgentCount; moves > 0 && IsTaken(place, gap); moves--)
            {
                _along += gap;
                place = Place();
            }

            return place;
        }

        private Spot Place()
        {
            Workspace workspace = _walls.Workspace;
            while (true)
            {
                int next = workspace.NextCorner(_wall);
                var start = new Spot(workspace.GetCornerX(_wall), workspace.GetCornerY(_wall));
                var end = new Spot(workspace.GetCornerX(next), workspace.GetCornerY(next));
                float length = start.DistanceFrom(end);
                if (_along < length)
                {
                    return start.Towards(end, _along / length);
                }

                _along -= length;
                _wall = next;
            }
        }

        /// <summary>Whether another robot is at the place and nearer to it. A tie goes to the lower key.</summary>
        private bool IsTaken(Spot place, float gap)
        {
            AgentTable agents = _node.Agents.Rows;
            float own = Numbers.Length(_node.X - place.X, _node.Y - place.Y);
            for (int row = agents.Count - 1, at = row * AgentTable.Stride; row > 0; row--, at -= AgentTable.Stride)
            {
                string id = agents.Ids[row];
                float distance = Numbers.Length(agents.Values[at] - place.X, agents.Values[at + 1] - place.Y);
                if (distance < 0.75f * gap && id != Ids.Reference
                    && (distance < own || (distance == own && Ids.Hash(id) < _node.Session.Sender)))
                {
                    return true;
                }
            }

            return false;
        }
    }
}
