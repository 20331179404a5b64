namespace Hqvp.Geometry
{
    /// <summary>
    /// Finds one quadrant of a cell by taking from it what each rival wins. Rays stand only where the boundary
    /// changes owner or is grazed; between two of them every ray meets the same curves in the same order.
    /// </summary>
    internal sealed partial class RaySearch
    {
        // Curves that differ by less than this share of the terms summed coincide.
        private const float Noise = 1e-6f;

        // An arc this sharp is two lines. A curve that runs along one of them leaves it at the corner, uncrossed.
        private const float CornerWeight = 100;

        internal readonly SectorList Sectors;

        private readonly Bisectors _bisectors;
        private readonly RayEvents _events = new();
        private readonly float[] _grazes = new float[2];

        // How many grazes the rival in hand has, or -1 until a sector needs them.
        private int _count;

        // The rival in hand: on ray t, b.e = b0 + b1 t and e'Ce = c0 + 2 c1 t + c2 t^2.
        private float _b0;
        private float _b1;
        private float _c0;
        private float _c1;
        private float _c2;

        internal RaySearch(Bisectors bisectors, int sectorCapacity)
        {
            _bisectors = bisectors;
            Sectors = new SectorList(sectorCapacity);
        }

        /// <summary>
        /// Searches the bisectors' current quadrant, and marks the rows that took something. Returns a bound: no
        /// point that is left has a smaller u.
        /// </summary>
        internal float Run(Cell cell)
        {
            int at;
            float u;
            Bisectors bisectors = _bisectors;
            SectorList sectors = Sectors;
            float[] curves = bisectors.Curves, values = sectors.Values;
            short[] order = bisectors.Order;
            float[] margins = bisectors.Margins;
            float signX = bisectors.SignX, signY = bisectors.SignY, signXy = signX * signY;
            sectors.End = 0;
            sectors.Overflowed = false;
            sectors.Add(0, 0, 1, bisectors.Outer, SectorList.Origin);
            u = Fit();

            // The nearest rivals are gone through twice: those that lie in this quadrant take the most, and go first.
            int count = bisectors.Count, sorted = count < Bisectors.SortedCount ? count : Bisectors.SortedCount;
            for (int i = -sorted; i < count; i++)
            {
                int rival = order[i < 0 ? i + sorted : i];
                at = rival * Bisectors.Stride;
                float bx = signX * curves[at], by = signY * curves[at + 1];
                if (i < sorted && (bx > 0 && by > 0) != i < 0)
                {
                    continue;
                }

                // Most rivals miss even the triangle that holds the quadrant.
                if (bx < u && by < u && u * (bx + bx - u) < curves[at + 2] && u * (by + by - u) < curves[at + 4]
                    && u * (bx + by - u) < signXy * curves[at + 3] && margins[rival] > 0)
                {
                    continue;
                }

                float cxx = curves[at + 2], cxy = signXy * curves[at + 3];
                _b0 = bx;
                _b1 = by - bx;
                _c0 = cxx;
                _c1 = cxy - cxx;
                _c2 = curves[at + 4] - cxy - cxy + cxx;
                _count = -1;
                bool took = false;
                for (at = sectors.End - SectorList.Stride; at >= 0; at -= SectorList.Stride)
                {
                    if (Reaches(values, at, true) || margins[rival] < 0)
                    {
                        took |= Cut(at, rival);
                    }
                }

                if (took)
                {
                    if (rival < cell.Agents.Count)
                    {
                        cell.Agents.Shaped[rival] = true;
                    }

                    u = Fit();
                    if (sectors.End == 0)
                    {
                        break;
                    }
                }
            }

            cell.IsCut |= sectors.Overflowed;
            return u;
        }

        // Returns a lower bound on u: each arc lies within the control points of its two halves.
        private float Fit()
        {
            float[] values = Sectors.Values;
            float least = float.MaxValue;
            for (int at = Sectors.End - SectorList.Stride; at >= 0; at -= SectorList.Stride)
            {
                if (values[at + 1] == 0)
                {
                    _bisectors.Fit((int)values[at + SectorList.Far], true, values, at);
                }

                float u = values[at + 1] < values[at + 3] ? values[at + 1] : values[at + 3];
                float inner = (u + values[at + 6]) / (1 + values[at + 4]);
                u = inner < u ? inner : u;
                least = u < least ? u : least;
            }

            // A little less, so that a curve which runs along the bound is not dismissed by rounding.
            return Floats.Max(0.999f * least, Bisectors.LeastInverse);
        }

        // Whether the rival's curve can lie on this side of an arc; adds the rays at which it crosses the arc.
        // F = u^2 - 2 u b.e + e'Ce along the arc is a quartic, whose Bernstein coefficients k are F's polar form at
        // the control points. If they are positive, and F also grows towards the origin, the rival stays beyond.
        private bool Reaches(float[] arcs, int at, bool isFar)
        {
            float b0 = _b0, b1 = _b1, c0 = _c0, c1 = _c1, c2 = _c2;
            float t0 = arcs[at], u0 = arcs[at + 1], t1 = arcs[at + 2], u1 = arcs[at + 3];
            float w = arcs[at + 4], t = arcs[at + 5], u = arcs[at + 6];
            float fw0 = c0 + c1 * t0 - b0 * u0, ft0 = c1 + c2 * t0 - b1 * u0, fu0 = u0 - b0 - b1 * t0;
            float fw = c0 * w + c1 * t - b0 * u, ft = c1 * w + c2 * t - b1 * u, fu = u - b0 * w - b1 * t;
            float b = b0 + b1 * t1;
            float k0 = fw0 + ft0 * t0 + fu0 * u0;
            float k1 = fw + ft * t0 + fu * u0;
            float k2 = (fw0 + ft0 * t1 + fu0 * u1 + 2 * (fw * w + ft * t + fu * u)) / 3;
            float k3 = fw + ft * t1 + fu * u1;
            float k4 = u1 * (u1 - b - b) + c0 + (c1 + c1 + c2 * t1) * t1;
            bool misses = k0 > 10 * Noise * u0 * u0 && k4 > 0 && k1 > 0 && k2 > 0 && k3 > 0;
            RayEvents events = _events;
            if (isFar)
            {
                events.Count = 0;
                events.From = t0;
                events.To = t1;
            }

            if (misses)
            {
                return fu0 < 0 || fu < 0 || u1 < b;
            }

            if (w > CornerWeight)
            {
                events.Add(t / w);
            }

            events.Add(k0, k1, k2, k3, k4, w, t);
            return true;
        }
    }
}
