using Hqvp.Geometry;

namespace Hqvp.Goals.Balancing
{
    /// <summary>
    /// The mass that a cell gains from each neighbour per unit of that neighbour's gain: the integral of
    /// density / |grad(neighbour's cost - own cost)| along their shared edges.
    /// </summary>
    internal sealed class Slopes
    {
        // An edge is walked in chords. One is halved while the integrand changes along it by more than this ratio.
        private const float GreatestRatio = 1.5f;
        private const float LongestStride = 1f / 2;
        private const float ShortestStride = 1f / 64;

        // A narrow peak could fall between the ends of a longer chord.
        private const float LongestStrideWithDensity = 1f / 8;

        private readonly Cell _cell;
        private readonly Density? _density;
        private readonly float[] _point = new float[2];
        private readonly float[] _gradient = new float[2];

        // At the point.
        private float _steepness;
        private float _weight;

        private Slopes(Cell cell, Density? density)
        {
            _cell = cell;
            _density = density;
        }

        /// <summary>The slopes in the order of the cell's neighbours.</summary>
        internal static float[] Of(Cell cell, Density? density)
        {
            var walker = new Slopes(cell, density);
            var slopes = new float[cell.NeighborCount];
            for (int edge = cell.EdgeCount - 1; edge >= 0; edge--)
            {
                int neighbor = cell.GetEdgeOwner(edge);
                if (neighbor >= 0)
                {
                    slopes[neighbor] += walker.Integrate(edge, neighbor);
                }
            }

            return slopes;
        }

        private static bool AreClose(float a, float b) => a <= GreatestRatio * b && b <= GreatestRatio * a;

        private float Integrate(int edge, int neighbor)
        {
            float longest = _density == null ? LongestStride : LongestStrideWithDensity;
            float sum = 0, stride = longest, from = 0;
            Sample(edge, neighbor, 0);
            while (from < 1)
            {
                float x = _point[0], y = _point[1], steepness = _steepness, weight = _weight;
                stride = Floats.Min(stride, 1 - from);
                Sample(edge, neighbor, from + stride);
                while (stride > ShortestStride && !AreClose(steepness, _steepness))
                {
                    stride /= 2;
                    Sample(edge, neighbor, from + stride);
                }

                // The gradient is linear along a chord, and may vanish at one end, so it is what is averaged.
                if (steepness + _steepness > 0)
                {
                    sum += Numbers.Length(_point[0] - x, _point[1] - y) * (weight + _weight) / (steepness + _steepness);
                }

                from += stride;
                stride = Floats.Min(2 * stride, longest);
            }

            return sum;
        }

        private void Sample(int edge, int neighbor, float s)
        {
            _cell.GetEdgePoint(edge, s, _point);
            bool isKnown = _cell.TryGetCostGradient(neighbor, _point[0], _point[1], _gradient);
            _steepness = isKnown ? Numbers.Length(_gradient[0], _gradient[1]) : 0;
            _weight = _density == null ? 1 : _density.At(_point[0], _point[1]);
        }
    }
}
