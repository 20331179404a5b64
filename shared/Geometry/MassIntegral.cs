using System;

namespace Hqvp.Geometry
{
    /// <summary>
    /// Integrates a density's peaks over a region, from its edges. Each peak is taken in its own frame of u and v, in
    /// which it is f = exp(-r^2 / 2), and <see cref="PeakSums"/> does the sums.
    /// </summary>
    internal sealed class MassIntegral
    {
        // A peak is gentle along an axis if its logarithm changes by less than this from the region's middle.
        private const float GentleChange = 1.1f;

        // What is left out, as a share of the base's mass.
        private const float Negligible = 1e-5f;

        // Where r^2 exceeds its least on the outline by this much, f has fallen to 2e-6 of its value there.
        private const float TailSquare = 26;

        // A narrower peak than this share of the region is widened to it, keeping its mass, so that r^2 stays finite.
        private const float Narrowest = 1e-7f;

        private const float Turn = 6.2831853f;

        private readonly PeakSums _sums = new();
        private readonly ConicEdge _edge = new();

        // For each peak, the angle that the edges' parts far from it span. Bit k is set once one was near peak k.
        private readonly float[] _angles = new float[Density.MaxPeaks];
        private int _nearPeaks;

        private Density _density = null!;

        // The point that edges are given from; the middle of the region's box from there, and its half sides.
        private float _frameX;
        private float _frameY;
        private float _middleX;
        private float _middleY;
        private float _halfWidth;
        private float _halfHeight;
        private float _leastArea;

        // About the middle.
        private float _momentX;
        private float _momentY;

        /// <summary>Of the peaks alone, without the base.</summary>
        internal float Mass { get; private set; }

        /// <summary>The peaks' centre of mass, in the frame of the edges.</summary>
        internal float CenterX => Mass > 0 ? _middleX + _momentX / Mass : _middleX;

        internal float CenterY => Mass > 0 ? _middleY + _momentY / Mass : _middleY;

        /// <summary>The integral of a workspace's density over all of it.</summary>
        internal static float Of(Workspace workspace)
        {
            const int WallsInALot = 8;
            MassIntegral integral = new();
            integral.Begin(workspace, 0, 0);
            float[] edges = new float[Cell.EdgeStride * WallsInALot], ends = new float[2 * WallsInALot];
            for (int wall = 0, walls = workspace.CornerCount; wall < walls; wall++)
            {
                int next = workspace.NextCorner(wall), edge = wall % WallsInALot, at = edge * Cell.EdgeStride;
                edges[at] = workspace.GetCornerX(wall);
                edges[at + 1] = workspace.GetCornerY(wall);
                ends[2 * edge] = workspace.GetCornerX(next);
                ends[2 * edge + 1] = workspace.GetCornerY(next);
                edges[at + 2] = (edges[at] + ends[2 * edge]) / 2;
                edges[at + 3] = (edges[at + 1] + ends[2 * edge + 1]) / 2;
                edges[at + 4] = 1;
                if (edge == WallsInALot - 1 || wall == walls - 1)
                {
                    integral.Add(edges, ends, edge + 1);
                }
            }

            integral.Finish();
            return workspace.Density!.Base * workspace.Area + Floats.Max(integral.Mass, 0);
        }

        /// <summary>Begins a region that may lie anywhere in the workspace, with edges given from (x, y).</summary>
        internal void Begin(Workspace workspace, float x, float y)
        {
            const float LeastShare = 1e-3f;
            Begin(workspace.Density!, x, y, LeastShare * workspace.Area);
            SetBounds(workspace.MinX - x, workspace.MinY - y, workspace.MaxX - x, workspace.MaxY - y);
        }

        /// <summary>Begins a region of a known area, with edges and bounds given from (x, y).</summary>
        internal void Begin(Density density, float x, float y, Box bounds, float area)
        {
            Begin(density, x, y, area);
            SetBounds(bounds.MinX, bounds.MinY, bounds.MaxX, bounds.MaxY);
        }

        /// <summary>Adds edges as a cell stores them, with their ends. They may come in several lots.</summary>
        internal void Add(float[] edges, float[] ends, int count)
        {
            for (int peak = _density.PeakCount - 1; peak >= 0; peak--)
            {
                AddPeak(peak, edges, ends, count);
            }
        }

        /// <summary>Completes the mass and its centre, once all edges are in.</summary>
        internal void Finish()
        {
            float[] peaks = _density.Peaks;
            for (int peak = _density.PeakCount - 1; peak >= 0; peak--)
            {
                // Rings that keep away from a peak go round it a whole number of times.
                bool isWhole = (_nearPeaks & (1 << peak)) == 0;
                float angle = isWhole ? Turn * (float)Math.Floor(_angles[peak] / Turn + 0.5f) : _angles[peak];
                if (angle != 0)
                {
                    float mass = UnitMassOf(peak) * angle;
                    Mass += mass;
                    _momentX += mass * (peaks[peak * Density.PeakStride] - _frameX - _middleX);
                    _momentY += mass * (peaks[peak * Density.PeakStride + 1] - _frameY - _middleY);
                }
            }
        }

        // The mass that a unit of f's integral in the peak's frame stands for.
        private float UnitMassOf(int peak) => _density.Peaks[peak * Density.PeakStride + 2]
            * _density.Shapes[peak * Density.ShapeStride + 2] * _density.Shapes[peak * Density.ShapeStride + 3];

        private void Begin(Density density, float x, float y, float leastArea)
        {
            _density = density;
            _frameX = x;
            _frameY = y;
            _leastArea = leastArea;
            Mass = _momentX = _momentY = 0;
            _nearPeaks = 0;
            Array.Clear(_angles, 0, _angles.Length);
        }

        private void SetBounds(float minX, float minY, float maxX, float maxY)
        {
            _middleX = (minX + maxX) / 2;
            _middleY = (minY + maxY) / 2;
            _halfWidth = (maxX - minX) / 2;
            _halfHeight = (maxY - minY) / 2;
        }

        private void AddPeak(int peak, float[] edges, float[] ends, int count)
        {
            float[] peaks = _density.Peaks, shapes = _density.Shapes;
            int at = peak * Density.PeakStride, shape = peak * Density.ShapeStride;
            float peakX = peaks[at] - _frameX, peakY = peaks[at + 1] - _frameY;
            float cos = shapes[shape], sin = shapes[shape + 1], narrowest = Narrowest * (_halfWidth + _halfHeight);
            float sigmaU = Floats.Max(shapes[shape + 2], narrowest), sigmaV = Floats.Max(shapes[shape + 3], narrowest);

            // The region's box in the peak's frame.
            float absCos = Floats.Abs(cos), absSin = Floats.Abs(sin), dx = _middleX - peakX, dy = _middleY - peakY;
            float middleU = (cos * dx + sin * dy) / sigmaU, middleV = (cos * dy - sin * dx) / sigmaV;
            float halfU = (absCos * _halfWidth + absSin * _halfHeight) / sigmaU;
            float halfV = (absSin * _halfWidth + absCos * _halfHeight) / sigmaV;
            float gapU = Floats.Max(Floats.Abs(middleU) - halfU, 0), gapV = Floats.Max(Floats.Abs(middleV) - halfV, 0);
            if (gapU > Density.Extent || gapV > Density.Extent
                || peaks[at + 2] * Floats.Exp(-0.5f * (gapU * gapU + gapV * gapV)) <= Negligible * _density.Base)
            {
                return;
            }

            // The frame is turned by a right angle if that makes v the gentler axis.
            float changeU = halfU * (Floats.Abs(middleU) + halfU / 2);
            float changeV = halfV * (Floats.Abs(middleV) + halfV / 2);
            if (changeU < changeV)
            {
                float oldCos = cos, oldSigmaU = sigmaU, oldMiddleU = middleU;
                cos = -sin;
                sin = oldCos;
                sigmaU = sigmaV;
                sigmaV = oldSigmaU;
                middleU = middleV;
                middleV = -oldMiddleU;
            }

            bool isGentle = changeU < GentleChange || changeV < GentleChange;
            float fromX = isGentle ? _middleX : peakX, fromY = isGentle ? _middleY : peakY, unitMass = UnitMassOf(peak);
            float ux = cos / sigmaU, uy = sin / sigmaU, vx = -sin / sigmaV, vy = cos / sigmaV;
            float cutoff = CutoffOverBase(unitMass);
            if (cutoff < 0)
            {
                // With no base to speak of, f matters until it is small beside its value at the nearest corner.
                float nearest = Density.Extent * Density.Extent;
                for (int start = (count - 1) * Cell.EdgeStride; start >= 0; start -= Cell.EdgeStride)
                {
                    float x = edges[start] - peakX, y = edges[start + 1] - peakY;
                    float u = ux * x + uy * y, v = vx * x + vy * y;
                    nearest = Floats.Min(nearest, u * u + v * v);
                }

                cutoff = Floats.Sqrt(nearest + TailSquare);
            }

            PeakSums sums = _sums;
            sums.Begin(isGentle, middleU, middleV, cutoff);
            for (int edge = 0, start = 0; edge < count; edge++, start += Cell.EdgeStride)
            {
                float x0 = edges[start] - fromX, y0 = edges[start + 1] - fromY;
                float x = edges[start + 2] - fromX, y = edges[start + 3] - fromY;
                float x1 = ends[2 * edge] - fromX, y1 = ends[2 * edge + 1] - fromY;
                _edge.Set(
                    ux * x0 + uy * y0, vx * x0 + vy * y0,
                    ux * x + uy * y, vx * x + vy * y, edges[start + 4],
                    ux * x1 + uy * y1, vx * x1 + vy * y1);
                sums.Add(_edge);
            }

            _angles[peak] += sums.FarAngle;
            _nearPeaks |= sums.PassedNear ? 1 << peak : 0;
            float mass = unitMass * sums.Mass, alongU = sigmaU * sums.MomentU, alongV = sigmaV * sums.MomentV;
            Mass += mass;
            _momentX += mass * (fromX - _middleX) + unitMass * (cos * alongU - sin * alongV);
            _momentY += mass * (fromY - _middleY) + unitMass * (sin * alongU + cos * alongV);
        }

        // The r beyond which a peak does not matter beside the base, or -1 if the base is too small to tell.
        private float CutoffOverBase(float unitMass)
        {
            const float LeastShare = 1e-9f;
            float least = Negligible * _density.Base * _leastArea;
            if (least <= LeastShare * unitMass)
            {
                return -1;
            }

            return unitMass > least ? Floats.Sqrt(2 * (float)Math.Log(unitMass / least)) : 0;
        }
    }
}
