using System;
using System.Collections;
using Hqvp.Geometry;
using Hqvp.Nodes;

namespace Hqvp.Goals.Covering
{
    /// <summary>
    /// Keeps robots two radii apart. Like a buffered Voronoi cell (Zhou, Wang, Bandyopadhyay and Schwager, 2017), it
    /// gives each robot its own part of the gap to the others. The part is a sixth and not a half, because the rounds
    /// let another robot be up to three steps from where it was last heard.
    /// </summary>
    internal static class Spacing
    {
        private const float StepOfGap = 1f / 6;

        // In radii. Robots that touch must still be able to part, so a step may always be this long. Within the
        // others' three steps and its own one, a robot may only move away from wherever they might be.
        private const float LeastStep = 0.1f;
        private const float Doubt = 3 * LeastStep;
        private const float Close = Doubt + LeastStep;

        // A robot tries headings on either side of the one that it wants, the right one first, so that two that meet
        // pass each other. Near its aim it only takes those that bring it nearer.
        private const float TurnRadians = 0.26f;
        private const int TurnsForwards = 5;
        private const int TurnsInAll = 8;

        /// <summary>
        /// A waypoint towards an aim that is clear of the walls; the robot's own place if it must wait.
        /// </summary>
        /// <param name="node">The robot.</param>
        /// <param name="walls">The walls.</param>
        /// <param name="aim">Where it would go if it were alone.</param>
        /// <param name="remaining">How far it has to go in all.</param>
        /// <param name="earshot">The distance within which it hears every other robot.</param>
        internal static Spot Limit(Node node, Walls walls, Spot aim, float remaining, float earshot)
        {
            var here = new Spot(node.X, node.Y);
            float radius = node.Settings.Radius, wanted = here.DistanceFrom(aim);
            var close = new ArrayList();
            float gap = Floats.Min(earshot, FindClose(node, (2 + Close) * radius, close)) - (2 * radius);
            float step = Floats.Min(wanted, Floats.Max(LeastStep * radius, StepOfGap * gap));
            if (wanted == 0 || close.Count == 0)
            {
                return wanted == 0 ? here : here.Towards(aim, step / wanted);
            }

            float aheadX = (aim.X - here.X) / wanted, aheadY = (aim.Y - here.Y) / wanted;
            int turns = remaining > 2 * radius ? TurnsInAll : TurnsForwards;
            for (int attempt = 0; attempt <= 2 * turns; attempt++)
            {
                int turn = (attempt + 1) / 2;
                float angle = (attempt % 2 == 1 ? -turn : turn) * TurnRadians;
                float cos = (float)Math.Cos(angle), sin = (float)Math.Sin(angle);
                float headingX = (cos * aheadX) - (sin * aheadY), headingY = (sin * aheadX) + (cos * aheadY);
                var waypoint = new Spot(here.X + (step * headingX), here.Y + (step * headingY));
                if (LeadsAway(close, headingX, headingY, Doubt * radius) && walls.IsClear(here, waypoint))
                {
                    return waypoint;
                }
            }

            return here;
        }

        /// <summary>
        /// Lists the offsets of the robots within a distance, and returns that of the nearest of all.
        /// </summary>
        private static float FindClose(Node node, float within, ArrayList close)
        {
            AgentTable agents = node.Agents.Rows;
            float nearest = Numbers.Huge;
            for (int row = agents.Count - 1, at = row * AgentTable.Stride; row > 0; row--, at -= AgentTable.Stride)
            {
                if (agents.Ids[row] != Ids.Reference)
                {
                    float dx = agents.Values[at] - node.X, dy = agents.Values[at + 1] - node.Y;
                    float distance = Numbers.Length(dx, dy);
                    nearest = Floats.Min(nearest, distance);
                    if (distance < within)
                    {
                        close.Add(new Spot(dx, dy));
                    }
                }
            }

            return nearest;
        }

        private static bool LeadsAway(ArrayList offsets, float headingX, float headingY, float doubt)
        {
            for (int i = 0; i < offsets.Count; i++)
            {
                // Robots that start on top of each other have no heading that is safe, and part as they can.
                var offset = (Spot)offsets[i]!;
                if (Numbers.Length(offset.X, offset.Y) > 2 * doubt
                    && (offset.X * headingX) + (offset.Y * headingY) > -doubt)
                {
                    return false;
                }
            }

            return true;
        }
    }
}
