namespace Hqvp.Geometry
{
    // Splitting a sector that a rival reaches.
    internal sealed partial class RaySearch
    {
        // Where to probe between two rays. Not the middle, where curves of a symmetric swarm touch.
        private const float Probe = 0.4713f;

        // At a sector's own ray a difference above this share decides alone, with no probe.
        private const float Clear = 1e-2f;

        // Curves that differ by less than this share may belong to near twins.
        private const float Twins = 2e-4f;

        private const int Beyond = -1;
        private const int Between = 0;
        private const int Before = 1;

        // Replaces a sector by what the rival leaves of it. False if that is all of it.
        private bool Cut(int at, int rival)
        {
            Bisectors bisectors = _bisectors;
            SectorList sectors = Sectors;
            RayEvents events = _events;
            float[] values = sectors.Values, rays = events.Rays;
            int far = (int)values[at + SectorList.Far], near = (int)values[at + SectorList.Near];
            float from = values[at];
            if (near != SectorList.Origin)
            {
                values[sectors.Spare] = from;
                values[sectors.Spare + 2] = events.To;
                bisectors.Fit(near, false, values, sectors.Spare);
                Reaches(values, sectors.Spare, false);
            }

            if (_count < 0)
            {
                float b0 = _b0, b1 = _b1, c0 = _c0, c1 = _c1, c2 = _c2;

                // A ray grazes where (b.e)^2 = e'Ce. The terms in b^4 of that discriminant cancel, and are left out.
                float discriminant = c1 * c1 - c0 * c2 + c0 * b1 * b1 + (c2 * b0 - 2 * c1 * b1) * b0;
                float bend = b1 * b1 - c2, slope = b0 * b1 - c1;
                _count = Quadratic.Roots(bend, slope, b0 * b0 - c0, discriminant, _grazes);
                if (_count == 0 && bend > 0 && b0 * bend - b1 * slope > Bisectors.LeastInverse * bend)
                {
                    // Where the two branches come closest: they may touch there, which would mislead a probe.
                    _grazes[_count++] = -slope / bend;
                }
            }

            for (int i = 0; i < _count; i++)
            {
                if (_grazes[i] > from && _grazes[i] < events.To)
                {
                    events.Add(_grazes[i]);
                }
            }

            int end = sectors.End, first = at + SectorList.Stride, last = events.Count;
            bool winsOrigin = bisectors.Margins[rival] < 0, took = false;
            rays[last] = events.To;
            for (int i = 0; i <= last; i++)
            {
                float to = rays[i];
                if (to == from)
                {
                    continue;
                }

                // Nothing crosses between these two rays, so any one ray tells where the rival's roots lie on all.
                int ray = i == 0 ? 0 : i == last ? 2 : -1;
                float probe = from + Probe * (to - from);
                int farSide = Locate(far, rival, at, ray, probe);
                int nearSide = near == SectorList.Origin || farSide == Before
                    ? Before
                    : Locate(near, rival, sectors.Spare, ray, probe);

                bool apart = farSide == Before || nearSide == Beyond;
                if (winsOrigin)
                {
                    took |= apart || farSide != Between || nearSide != Between;
                    if (!apart)
                    {
                        sectors.Add(
                            first, from, to, farSide == Beyond ? rival : far, nearSide == Before ? rival : near);
                    }
                }
                else if (apart)
                {
                    sectors.Add(first, from, to, far, near);
                }
                else
                {
                    took = true;
                    if (farSide == Beyond)
                    {
                        sectors.Add(first, from, to, far, rival);
                    }

                    if (nearSide == Before)
                    {
                        sectors.Add(first, from, to, rival, near);
                    }
                }

                from = to;
            }

            if (took)
            {
                sectors.Remove(at);
            }
            else
            {
                sectors.End = end;
            }

            return took;
        }

        // Where a curve's arc lies against the rival's roots, as seen from the origin; Before if there are none. The
        // arc's own first (0) or last (2) ray saves a fit, unless it is too close to call.
        private int Locate(int curve, int rival, int arc, int ray, float probe)
        {
            float[] arcs = Sectors.Values;
            int at = arc + ray;
            if (ray < 0)
            {
                at = Sectors.Spare + Bisectors.ArcLength;
                arcs[at] = arcs[at + 2] = probe;
                _bisectors.Fit(curve, arc != Sectors.Spare, arcs, at);
            }

            float t = arcs[at], u = arcs[at + 1], b = _b0 + _b1 * t, c = _c0 + (2 * _c1 + _c2 * t) * t;
            float value = u * (u - b - b) + c, noise = (ray < 0 ? Noise : Clear) * (u * u + (c < 0 ? -c : c));
            _bisectors.HasTwins |= ray < 0 && Floats.Abs(value) < Twins * u * u;
            if (value < -noise)
            {
                return Between;
            }

            // Positive where the rival has roots.
            float square = b * b - c;
            if (ray >= 0 && (value < noise || (u < b && square < noise && square > -noise)))
            {
                return Locate(curve, rival, arc, -1, probe);
            }

            bool winsTie = value < noise
                && Slope(rival, b / u) > Slope(curve, _bisectors.Center / u) == _bisectors.Margins[rival] > 0;
            return square <= Noise * b * b ? Before : winsTie ? Between : u < b ? Beyond : Before;
        }

        // Of curves that coincide, a wall owns what lies across, or else the rival whose cost falls faster along the
        // ray, or else the one that is cheaper at the origin.
        private float Slope(int curve, float center)
        {
            float margin = _bisectors.Margins[curve];
            return Floats.Abs(margin) * (Floats.Abs(1 - center) + (margin < 0 ? 1e-3f : -1e-3f));
        }
    }
}
