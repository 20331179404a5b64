using Hqvp.Geometry;

namespace Hqvp.Goals.Covering
{
    /// <summary>Finds the nearest place where a robot fits, to a point where it does not.</summary>
    internal static class Landing
    {
        // Each try tests a place against all walls, which takes a board about 10 ms.
        private const int MostTries = 24;

        /// <summary>The nearest free place along a wall, or null if none is found.</summary>
        /// <param name="walls">The walls.</param>
        /// <param name="spot">The point.</param>
        /// <param name="metric">What nearest means, if not by distance. The node's own keeps its cost lowest.</param>
        /// <param name="viewer">If given, only places count to which a robot can go straight from here.</param>
        internal static Spot? Find(Walls walls, Spot spot, Metric? metric, Spot? viewer)
        {
            metric ??= new Metric(1, 0, 1, 0);
            var costs = new float[walls.Count];
            for (int wall = 0; wall < costs.Length; wall++)
            {
                costs[wall] = spot.CostFrom(Beside(walls, wall, spot, metric), metric);
            }

            for (int tries = 0; tries < MostTries && tries < costs.Length; tries++)
            {
                int best = 0;
                for (int wall = 1; wall < costs.Length; wall++)
                {
                    best = costs[wall] < costs[best] ? wall : best;
                }

                costs[best] = Numbers.Huge;
                Spot place = Beside(walls, best, spot, metric);
                if (walls.IsFree(place) && (viewer == null || walls.IsClear(viewer, place)))
                {
                    return place;
                }
            }

            return null;
        }

        private static float Product(Metric metric, float ax, float ay, float bx, float by) =>
            (ax * ((metric.Xx * bx) + (metric.Xy * by))) + (ay * ((metric.Xy * bx) + (metric.Yy * by)));

        /// <summary>
        /// The nearest point of the line that runs beside a wall, as far as the walls at its ends allow.
        /// </summary>
        private static Spot Beside(Walls walls, int wall, Spot spot, Metric metric)
        {
            Workspace workspace = walls.Workspace;
            Spot start = new Bend(workspace, Previous(workspace, wall)).After(walls.Margin);
            Spot end = new Bend(workspace, wall).Before(walls.Margin);
            float dx = end.X - start.X, dy = end.Y - start.Y, square = Product(metric, dx, dy, dx, dy);
            float along = Product(metric, spot.X - start.X, spot.Y - start.Y, dx, dy);
            return start.Towards(end, along <= 0 ? 0 : along >= square ? 1 : along / square);
        }

        private static int Previous(Workspace workspace, int wall)
        {
            int previous = wall > 0 && workspace.NextCorner(wall - 1) == wall ? wall - 1 : wall;
            while (workspace.NextCorner(previous) != wall)
            {
                previous++;
            }

            return previous;
        }
    }
}
