namespace Hqvp.Geometry
{
    /// <summary>
    /// Takes what one rival wins out of the sectors. On the ray t the rival's curve is F = u^2 - 2 u b + c = 0, with
    /// b = b0 + b1 t and c = c0 + 2 c1 t + c2 t^2. This file has the plain cases, which are most.
    /// </summary>
    internal sealed partial class SectorCutter
    {
        // Curves that differ by less than this share of the terms summed coincide.
        private const float Noise = 1e-6f;

        // F over this share of u^2 at both ends of an arc leaves no doubt about a tie, or about near twins.
        private const float Plain = 1e-3f;

        // An arc whose control point is heavier than this has a corner, and is not cut by the short ways.
        private const float SmoothWeight = 4;

        // Nor is an arc of which a part would span fewer rays than this.
        private const float LeastSliver = 30 * RayEvents.LeastGap;

        // An arc this sharp is two lines. A curve that runs along one of them leaves it at the corner, uncrossed.
        private const float CornerWeight = 100;

        // With more sectors than this it pays to work out first which rays meet a rival's island.
        private const int ManySectors = 5;

        /// <summary>Two curves have been met that all but coincide.</summary>
        internal bool MetNearTwins;

        /// <summary>The last rival took from a sector that does not reach the origin.</summary>
        internal bool CutDetached;

        private readonly Bisectors _bisectors;
        private readonly Quadrant _quadrant;
        private readonly SectorList _sectors;
        private readonly RayEvents _events = new();
        private readonly Arc _nearArc = new();

        private int _rival;
        private bool _winsOrigin;
        private float _b0;
        private float _b1;
        private float _c0;
        private float _c1;
        private float _c2;

        // The parameter at which the rival crosses an arc, for the contacts that have one crossing.
        private float _crossing;

        internal SectorCutter(Bisectors bisectors, Quadrant quadrant, SectorList sectors)
        {
            _bisectors = bisectors;
            _quadrant = quadrant;
            _sectors = sectors;
        }

        // How the space between the rival's roots lies to an arc.
        private enum Contact
        {
            // Wholly beyond it, or nowhere.
            Behind,

            // The whole arc lies in it.
            Covers,

            // One end of the arc lies in it, and it is behind the rest.
            CoversStart,
            CoversEnd,

            // Anything else. The rays at which the rival crosses the arc have been added to the events.
            Other,
        }

        /// <summary>Takes out a rival, or a wall. False if it wins nothing.</summary>
        [InCallersFrame]
        internal bool Take(int rival)
        {
            Quadrant quadrant = _quadrant;
            _rival = rival;
            bool winsOrigin = _winsOrigin = _bisectors.Margins[rival] < 0;
            float firstB = quadrant.FirstSign * quadrant.FirstB[rival], firstC = quadrant.FirstC[rival];
            float mixedC = quadrant.MixedSign * _bisectors.Cxy[rival];
            _b0 = firstB;
            _b1 = quadrant.SecondSign * quadrant.SecondB[rival] - firstB;
            _c0 = firstC;
            _c1 = mixedC - firstC;
            _c2 = quadrant.SecondC[rival] - mixedC - mixedC + firstC;
            _grazeCount = Unknown;

            // An island is met only by the rays between its grazes.
            SectorList sectors = _sectors;
            float from = 0, to = 1;
            bool isIsland = sectors.Count > ManySectors && !winsOrigin && _b1 * _b1 < _c2;
            if (isIsland)
            {
                FindGrazes();
                if (_grazeCount == 0)
                {
                    return false;
                }

                from = Floats.Min(_grazes[0], _grazes[1]);
                to = Floats.Max(_grazes[0], _grazes[1]);
            }

            bool took = CutDetached = sectors.Detached != null && TakeFromDetached(from, to);
            sectors.Cursor = null;
            for (Sector? sector = sectors.Core, next; sector != null; sector = next)
            {
                next = sector.Next;
                Contact contact = isIsland && (sector.T0 > to || sector.T1 < from) ? Contact.Behind : Compare(sector);
                if (contact == Contact.Behind && !winsOrigin)
                {
                    sectors.Cursor = sector;
                }
                else if (contact != Contact.Other && !winsOrigin)
                {
                    CutPlainly(sector, contact);
                    took = true;
                }
                else if (CutByEvents(sector, contact))
                {
                    took = true;
                }
                else
                {
                    sectors.Cursor = sector;
                }
            }

            return took;
        }

        // The list is built anew, so that the rival does not meet the sectors that it has made itself.
        private bool TakeFromDetached(float from, float to)
        {
            SectorList sectors = _sectors;
            Sector? sector = sectors.Detached;
            sectors.Detached = null;
            bool took = false;
            for (Sector? next; sector != null; sector = next)
            {
                next = sector.Next;
                Contact contact = sector.T0 > to || sector.T1 < from ? Contact.Behind : Compare(sector);
                if ((contact != Contact.Behind || _winsOrigin) && CutByEvents(sector, contact))
                {
                    took = true;
                }
                else
                {
                    sector.Next = sectors.Detached;
                    sectors.Detached = sector;
                }
            }

            return took;
        }

        // Cuts a sector that reaches the origin, which the rival does not win. Leaves the cursor on the last part.
        private void CutPlainly(Sector sector, Contact contact)
        {
            SectorList sectors = _sectors;
            float from = sector.T0, to = sector.T1;
            if (contact == Contact.Covers)
            {
                sectors.Unlink(sector);
                sectors.Release(sector);
                sectors.Add(from, to, _rival, Sector.Origin);
            }
            else if (contact == Contact.CoversStart)
            {
                sector.Trim(_crossing, false);
                sectors.Add(from, sector.T0, _rival, Sector.Origin);
                sectors.Cursor = sector;
            }
            else
            {
                sector.Trim(_crossing, true);
                sectors.Cursor = sector;
                sectors.Add(sector.T1, to, _rival, Sector.Origin);
            }
        }

        // Along an arc F is a quartic, whose Bernstein coefficients k are F's polar form at the control points. The
        // rises are half of F's slope in u at those points: where they are positive, F grows towards the origin.
        private Contact Compare(Arc arc)
        {
            float b0 = _b0, b1 = _b1, c0 = _c0, c1 = _c1, c2 = _c2;
            float t0 = arc.T0, u0 = arc.U0, t1 = arc.T1, u1 = arc.U1, w = arc.W, t = arc.T, u = arc.U;
            float startW = c0 + c1 * t0 - b0 * u0, startT = c1 + c2 * t0 - b1 * u0;
            float controlW = c0 * w + c1 * t - b0 * u, controlT = c1 * w + c2 * t - b1 * u;
            float startRise = u0 - b0 - b1 * t0, controlRise = u - b0 * w - b1 * t, endRise = u1 - b0 - b1 * t1;
            float k0 = startW + startT * t0 + startRise * u0;
            float k1 = controlW + controlT * t0 + controlRise * u0;
            float k2 = (startW + startT * t1 + startRise * u1
                + 2 * (controlW * w + controlT * t + controlRise * u)) / 3;
            float k3 = controlW + controlT * t1 + controlRise * u1;
            float k4 = u1 * (endRise + endRise - u1) + c0 + (2 * c1 + c2 * t1) * t1;
            if (k4 > 0 && k1 > 0 && k2 > 0 && k3 > 0 && k0 > 10 * Noise * u0 * u0
                && startRise >= 0 && controlRise >= 0 && endRise >= 0)
            {
                return Contact.Behind;
            }

            return Classify(arc, k0, k1, k2, k3, k4);
        }

        // Apart from Compare because a board allocates each call's locals in one block, and a large block fails first.
        private Contact Classify(Arc arc, float k0, float k1, float k2, float k3, float k4)
        {
            bool isFar = arc != _nearArc;
            float u0 = arc.U0, u1 = arc.U1, startDoubt = Plain * u0 * u0, endDoubt = Plain * u1 * u1;
            bool coversStart = k0 < -startDoubt, coversEnd = k4 < -endDoubt;
            bool isPlain = arc.W < SmoothWeight && (coversStart || k0 > startDoubt) && (coversEnd || k4 > endDoubt);
            if (isPlain && coversStart && coversEnd && k1 < 0 && k2 < 0 && k3 < 0)
            {
                return Contact.Covers;
            }

            bool changesSignOnce = coversStart
                ? !coversEnd && (k1 < 0 || k2 >= 0) && (k2 < 0 || k3 >= 0)
                : coversEnd && (k3 < 0 || k2 >= 0) && (k2 < 0 || k1 >= 0);
            if (isPlain && changesSignOnce)
            {
                _crossing = Quartic.Root(k0, k1, k2, k3, k4);
                if (isFar && IsBehindRest(arc, coversStart))
                {
                    return coversStart ? Contact.CoversStart : Contact.CoversEnd;
                }
            }

            if (isFar)
            {
                _events.Begin(arc);
            }

            if (isPlain && changesSignOnce)
            {
                _events.Add(arc, _crossing, 1 - _crossing);
            }
            else if (k4 <= 0 || k1 <= 0 || k2 <= 0 || k3 <= 0 || k0 <= 10 * Noise * u0 * u0)
            {
                if (arc.W > CornerWeight)
                {
                    _events.Add(arc.T / arc.W);
                }

                _events.AddRoots(arc, k0, k1, k2, k3, k4);
            }

            return Contact.Other;
        }

        // Whether the rises are positive from the crossing to the arc's end that is not covered.
        private bool IsBehindRest(Arc arc, bool coversStart)
        {
            float s = _crossing, r = 1 - s, b0 = _b0, b1 = _b1, t0 = arc.T0, t1 = arc.T1;
            float start = arc.U0 - b0 - b1 * t0, control = arc.U - b0 * arc.W - b1 * arc.T, end = arc.U1 - b0 - b1 * t1;
            float before = r * start + s * control, after = r * control + s * end;
            return r * before + s * after > 0 && (coversStart ? after > 0 && end > 0 : before > 0 && start > 0)
                && (t1 - t0) * r * s > LeastSliver;
        }
    }
}
