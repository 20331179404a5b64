using Hqvp.Geometry;
using Hqvp.Goals.Covering;
using Hqvp.Topology;

namespace Hqvp.Goals.Balancing
{
    /// <summary>A disc on the floor with mass all over it, which every node works out alike.</summary>
    internal sealed class Middle
    {
        // As a part of the floor's mean width.
        private const float LeastRoom = 0.05f;

        // A peak's values, after its x and y.
        private const int Weight = 2;
        private const int VarianceX = 3;
        private const int VarianceY = 5;

        internal readonly Spot Center;
        internal readonly float Radius;

        internal Middle(Workspace workspace)
        {
            Density? density = workspace.Density;
            float[]? peak = density != null && density.Base == 0 ? HeaviestPeak(density) : null;
            Spot center = peak == null ? MeanOfCorners(workspace) : new Spot(peak[0], peak[1]);

            // The point may lie in an obstacle, or round a bend.
            var walls = new Walls(workspace, LeastRoom * workspace.Area / workspace.Size);
            Center = walls.IsFree(center) ? center : Landing.Find(walls, center, null, null) ?? center;
            Radius = RoomDistance.ToWalls(workspace, Center.X, Center.Y);
            if (peak != null)
            {
                Radius = Floats.Min(Radius, 2 * Floats.Sqrt(Floats.Min(peak[VarianceX], peak[VarianceY])));
            }
        }

        private static Spot MeanOfCorners(Workspace workspace)
        {
            float x = 0, y = 0;
            int count = workspace.CornerCount;
            for (int corner = 0; corner < count; corner++)
            {
                x += workspace.GetCornerX(corner) / count;
                y += workspace.GetCornerY(corner) / count;
            }

            return new Spot(x, y);
        }

        private static float[]? HeaviestPeak(Density density)
        {
            float[]? heaviest = null;
            float greatest = 0;
            for (int index = 0; index < density.PeakCount; index++)
            {
                var peak = new float[Density.PeakStride];
                density.GetPeak(index, peak);
                float mass = peak[Weight] * Floats.Sqrt(peak[VarianceX]) * Floats.Sqrt(peak[VarianceY]);
                if (mass > greatest)
                {
                    greatest = mass;
                    heaviest = peak;
                }
            }

            return heaviest;
        }
    }
}
