namespace Hqvp.Geometry
{
    /// <summary>
    /// Finds a wedge of a cell by taking from it what each rival wins. Rays stand only where the boundary changes
    /// owner or is grazed; between two of them every ray meets the same curves in the same order.
    /// </summary>
    internal sealed class RaySearch
    {
        // A wedge is a whole quadrant unless it has more sectors than this. That bounds the heap and each rival's work.
        private const int MaxSectors = 20;
        private const float NarrowestWedge = 1f / 512;

        // Where a wedge is split. Not the middle, where curves of a symmetric swarm meet.
        private const float SplitAt = 0.4713f;

        // The bound on u is lowered by this factor, so that a curve which runs along it is not dismissed by rounding.
        private const float BoundMargin = 0.999f;

        // Stands in for the u of a control point beyond the workspace, which makes the box too large to matter.
        private const float TinyInverse = 1e-3f;

        internal readonly SectorList Sectors = new();
        internal readonly RivalOrder Order = new();
        internal readonly SectorCutter Cutter;

        /// <summary>No point of the wedge has a smaller u.</summary>
        internal float LeastU;

        /// <summary>The wedge's last ray.</summary>
        internal float To;

        private readonly Bisectors _bisectors;
        private readonly Quadrant _quadrant;
        private bool[] _shaped = null!;
        private float _from;

        // A curve that is less near than this takes nothing from the wedge.
        private float _leastNearness;

        // How far the wedge reaches along each axis, in workspace sizes; zero until a rival needs them.
        private float _firstReach;
        private float _secondReach;

        internal RaySearch(Bisectors bisectors, Quadrant quadrant)
        {
            _bisectors = bisectors;
            _quadrant = quadrant;
            Cutter = new SectorCutter(bisectors, quadrant, Sectors);
        }

        /// <summary>
        /// Searches the quadrant from a ray up to <see cref="To"/>, which is at most the given one, and marks the rows
        /// that took something.
        /// </summary>
        [InCallersFrame]
        internal void Run(float from, float to, bool[] shaped)
        {
            _shaped = shaped;
            _from = from;
            To = to;
            Sectors.Clear();
            Sectors.Add(from, to, Bisectors.Outer, Sector.Origin);
            if (from == 0 && to == 1)
            {
                _quadrant.FitOuter(Sectors.Core!);
            }

            Refit();

            // The likeliest curves go first. Every curve is in one of the three groups, so none is skipped.
            int bounds = RivalOrder.Bounds << _quadrant.Number, clears = RivalOrder.Clears << _quadrant.Number;
            if ((Order.AllHints & clears) != 0)
            {
                TakeHinted(clears, clears, true);
            }

            TakeHinted(bounds | clears, bounds, false);
            TakeOthers(bounds | clears);
            AddHints(Sectors.Core, bounds);
            if (Sectors.Detached != null)
            {
                AddHints(Sectors.Detached, bounds);
            }
        }

        /// <summary>How far a wedge that is not empty reaches along x, or else along y, in workspace sizes.</summary>
        internal float ReachAlong(bool x)
        {
            if (_firstReach == 0)
            {
                FindBox();
            }

            bool startsAlongX = (_quadrant.Number & 1) == 0;
            return x == startsAlongX ? _firstReach : _secondReach;
        }

        // Takes out the curves whose hints, under a mask, are the wanted ones.
        [InCallersFrame]
        private void TakeHinted(int mask, int wanted, bool haveCleared)
        {
            short[] order = Order.Curves;
            byte[] hints = Order.Hints;
            for (int place = 0, end = Order.HintedEnd; place < end; place++)
            {
                if ((hints[order[place]] & mask) == wanted)
                {
                    Take(order[place], haveCleared);
                }
            }
        }

        // Takes out the curves that have none of these hints. This is the solver's hottest loop.
        private void TakeOthers(int mask)
        {
            Quadrant quadrant = _quadrant;
            float[] firstBs = quadrant.FirstB, secondBs = quadrant.SecondB, nearness = _bisectors.Nearness;
            float[] firstCs = quadrant.FirstC, secondCs = quadrant.SecondC, mixedCs = _bisectors.Cxy;
            float firstSign = quadrant.FirstSign, secondSign = quadrant.SecondSign, mixedSign = quadrant.MixedSign;
            short[] order = Order.Curves;
            byte[] hints = Order.Hints;
            float u = LeastU, least = _leastNearness;
            for (int place = 0, count = Order.Count; place < count; place++)
            {
                int curve = order[place];
                float near = nearness[curve];
                if (near < least)
                {
                    return;
                }

                if ((hints[curve] & mask) != 0)
                {
                    continue;
                }

                // Most rivals miss even the triangle round the wedge, and most others its box.
                float firstB = firstSign * firstBs[curve], secondB = secondSign * secondBs[curve];
                if (firstB < u && secondB < u && u * (firstB + firstB - u) < firstCs[curve]
                    && u * (secondB + secondB - u) < secondCs[curve]
                    && u * (firstB + secondB - u) < mixedSign * mixedCs[curve] && near != Bisectors.Touching)
                {
                    continue;
                }

                if (near == Bisectors.Touching
                    || !MissesBox(firstB, secondB, firstCs[curve], mixedSign * mixedCs[curve], secondCs[curve]))
                {
                    Take(curve, false);
                }

                u = LeastU;
                least = _leastNearness;
            }
        }

        private void Take(int curve, bool hasCleared)
        {
            if (_bisectors.Nearness[curve] < _leastNearness || !Cutter.Take(curve))
            {
                return;
            }

            if (curve >= _bisectors.FirstRow)
            {
                _shaped[curve - _bisectors.FirstRow] = true;
            }

            // A curve keeps that hint for as long as it takes anything, since it now leaves no piece to clear.
            if (hasCleared || Cutter.CutDetached)
            {
                Order.HintClears(curve, _quadrant.Number);
            }

            Refit();
        }

        // The box is two triangles from the origin. On each, 1 - 2 b.p + p'Cp is positive if its polar form is for
        // every pair of corners. Those are the origin, the box's ends on the axes, and its far corner.
        private bool MissesBox(float firstB, float secondB, float firstC, float mixedC, float secondC)
        {
            if (_firstReach == 0)
            {
                FindBox();
            }

            float x = _firstReach, y = _secondReach, alongFirst = firstB * x, alongSecond = secondB * y;
            if (alongFirst >= 1 || alongSecond >= 1 || alongFirst + alongSecond >= 1)
            {
                return false;
            }

            float first = 1 - alongFirst - alongFirst + firstC * x * x, mixed = mixedC * x * y;
            float second = 1 - alongSecond - alongSecond + secondC * y * y;
            return first > 0 && second > 0 && first + second + mixed + mixed > 1
                && first + mixed > alongSecond && second + mixed > alongFirst;
        }

        private void FindBox()
        {
            _secondReach = 0;
            WidenBox(Sectors.Core);
            if (Sectors.Detached != null)
            {
                WidenBox(Sectors.Detached);
            }

            float first = _firstReach / BoundMargin, second = _secondReach / BoundMargin, most = 1 / LeastU;
            _firstReach = first = first < most ? first : most;
            _secondReach = second = second < most ? second : most;
            _leastNearness = Floats.Max(_leastNearness, 1 / (first * first + second * second));
        }

        // An arc lies within its ends and, if it bulges outwards, the control points of its two halves. The point
        // (w, t, u) is (w - t) / u along the first axis, and t / u along the second.
        private void WidenBox(Sector? list)
        {
            float first = _firstReach, second = _secondReach;
            for (Sector? sector = list; sector != null; sector = sector.Next)
            {
                float t0 = sector.T0, t1 = sector.T1, u0 = sector.U0, u1 = sector.U1;
                float w = sector.W, t = sector.T, u = sector.U;
                bool bulges = u * (t1 - t0) < u0 * (t1 * w - t) + u1 * (t - t0 * w);

                // The ends have w = 1. Adding the arc's control point to them gives those of the halves.
                for (float weight = 1; ; weight += w)
                {
                    first = weight - t0 > first * u0 ? (weight - t0) / u0 : first;
                    first = weight - t1 > first * u1 ? (weight - t1) / u1 : first;
                    second = t0 > second * u0 ? t0 / u0 : second;
                    second = t1 > second * u1 ? t1 / u1 : second;
                    if (!bulges)
                    {
                        break;
                    }

                    bulges = false;
                    t0 += t;
                    t1 += t;
                    u0 = u0 + u > TinyInverse ? u0 + u : TinyInverse;
                    u1 = u1 + u > TinyInverse ? u1 + u : TinyInverse;
                }
            }

            _firstReach = first;
            _secondReach = second;
        }

        private void AddHints(Sector? list, int hint)
        {
            byte[] hints = Order.NextHints;
            for (Sector? sector = list; sector != null; sector = sector.Next)
            {
                hints[sector.Far] |= (byte)hint;
                if (sector.Near != Sector.Origin)
                {
                    hints[sector.Near] |= (byte)hint;
                }
            }
        }

        // Narrows a crowded wedge, fits the arcs that have changed, and renews the bounds.
        private void Refit()
        {
            SectorList sectors = Sectors;
            while (sectors.Count > MaxSectors && To - _from > NarrowestWedge)
            {
                To = _from + SplitAt * (To - _from);
                sectors.Truncate(To);
            }

            float least = float.MaxValue;
            Sector? detached = sectors.Detached;
            for (Sector? sector = sectors.Core; sector != null || detached != null; sector = sector.Next)
            {
                if (sector == null)
                {
                    sector = detached!;
                    detached = null;
                }

                float u = sector.LeastU;
                if (u == Sector.Unfitted)
                {
                    _quadrant.Fit(sector.Far, true, sector);
                    u = sector.Bound();
                }

                if (u < least)
                {
                    least = u;
                }
            }

            LeastU = least *= BoundMargin;
            _leastNearness = sectors.Count == 0 ? float.PositiveInfinity : least * least;
            _firstReach = 0;
        }
    }
}
