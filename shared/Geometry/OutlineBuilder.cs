using System;

namespace Hqvp.Geometry
{
    /// <summary>Turns the arcs of sectors into edges in the plane, each with the cell on its left.</summary>
    internal sealed class OutlineBuilder
    {
        // An edge is halved until its weight lies between these, where the series for its area holds to 1e-4.
        private const float LeastWeight = 0.35f;
        private const float GreatestWeight = 2.5f;

        // An edge that near twins share is halved this often towards the point where it changes hands.
        private const int MaxHalvings = 7;

        // 1 + weight vanishes only for a whole ellipse, and no arc is one but by rounding.
        private const float LeastWeightSum = 1e-6f;

        private readonly Bisectors _bisectors;
        private readonly Quadrant _quadrant;
        private readonly RingBuilder _rings;
        private readonly Arc _joined = new();
        private Cell _cell = null!;
        private FloorCutter? _floor;
        private bool _hasNearTwins;

        // The row across the arc in hand, or the complement of its wall.
        private int _owner;

        internal OutlineBuilder(Bisectors bisectors, Quadrant quadrant, RingBuilder rings)
        {
            _bisectors = bisectors;
            _quadrant = quadrant;
            _rings = rings;
        }

        /// <param name="cell">The cell.</param>
        /// <param name="floor">Takes the edges first, if the workspace has a floor.</param>
        internal void Begin(Cell cell, FloorCutter? floor)
        {
            _cell = cell;
            _floor = floor;
        }

        /// <summary>Adds a wedge's edges: anticlockwise, if all its sectors reach the origin.</summary>
        internal void Add(SectorList sectors, bool hasNearTwins)
        {
            _hasNearTwins = hasNearTwins;
            bool isPlain = sectors.Detached == null;
            for (Sector? sector = sectors.Core; sector != null; sector = sector.Next)
            {
                if (isPlain)
                {
                    AddArc(sector, sector.Far, true);
                }
                else
                {
                    AddJoined(sectors, sector, sector.Far, true);
                }
            }

            for (Sector? sector = sectors.Detached; sector != null; sector = sector.Next)
            {
                AddJoined(sectors, sector, sector.Far, true);
                AddJoined(sectors, sector, sector.Near, false);
            }
        }

        // An arc that bounds several sectors is added once, from the first of them.
        [InCallersFrame]
        private void AddJoined(SectorList sectors, Sector sector, int curve, bool isFar)
        {
            if (sectors.Find(sector.T0, false, curve, isFar) != null)
            {
                return;
            }

            float to = sector.T1;
            for (Sector? next = sector; next != null; next = sectors.Find(to, true, curve, isFar))
            {
                to = next.T1;
            }

            if (isFar && to == sector.T1)
            {
                AddArc(sector, curve, true);
                return;
            }

            _joined.T0 = sector.T0;
            _joined.T1 = to;
            _quadrant.Fit(curve, isFar, _joined);
            AddArc(_joined, curve, isFar);
        }

        private void AddArc(Arc arc, int curve, bool isFar)
        {
            Bisectors bisectors = _bisectors;
            if (curve >= bisectors.FirstRow)
            {
                _owner = curve - bisectors.FirstRow;
            }
            else if (_floor == null)
            {
                // The outer ellipse lies behind the walls, so only rounding can leave a speck of it.
                _owner = curve == Bisectors.Outer ? ~0 : ~(curve - Bisectors.FirstWall);
            }
            else
            {
                // The polygon's walls stand behind the floor's.
                return;
            }

            // The point (t, u) lies at ((1 - t) first axis + t second axis) / u from the origin.
            Quadrant quadrant = _quadrant;
            float first = quadrant.FirstSign * bisectors.Size, second = quadrant.SecondSign * bisectors.Size;
            float t0 = arc.T0, u0 = arc.U0, t1 = arc.T1, u1 = arc.U1, mean = (float)Math.Sqrt(u0 * u1);
            float x0 = first * (1 - t0) / u0, hx = first * (arc.W - arc.T) / mean, x1 = first * (1 - t1) / u1;
            float y0 = second * t0 / u0, hy = second * arc.T / mean, y1 = second * t1 / u1;
            if ((quadrant.Number & 1) != 0)
            {
                // Here the first axis is y.
                float start = x0, control = hx, end = x1;
                x0 = y0;
                hx = hy;
                x1 = y1;
                y0 = start;
                hy = control;
                y1 = end;
            }

            float x = bisectors.OriginX, y = bisectors.OriginY, weight = arc.U / mean;
            if (isFar)
            {
                AddEdge(x + x0, y + y0, x * weight + hx, y * weight + hy, weight, x + x1, y + y1, 0);
            }
            else
            {
                AddEdge(x + x1, y + y1, x * weight + hx, y * weight + hy, weight, x + x0, y + y0, 0);
            }
        }

        // (hx, hy, w) is the homogeneous control point, so w may be zero or negative for half an ellipse or more.
        private void AddEdge(float x0, float y0, float hx, float hy, float w, float x1, float y1, int halvings)
        {
            int owner = _owner;
            bool splits = w < LeastWeight || w > GreatestWeight;
            if (_hasNearTwins && !splits && owner >= 0)
            {
                // Near twins make one curve, and share it where their own bisector crosses it.
                owner = NearTwins.Cheapest(_cell, owner, hx / w, hy / w);
                splits = halvings < MaxHalvings && (owner != NearTwins.Cheapest(_cell, owner, x0, y0)
                    || owner != NearTwins.Cheapest(_cell, owner, x1, y1));
            }

            if (splits)
            {
                float sum = Floats.Max(1 + w, LeastWeightSum), half = Floats.Sqrt(sum / 2), scale = half / sum;
                float x = ((x0 + x1) / 2 + hx) / sum, y = ((y0 + y1) / 2 + hy) / sum;
                AddEdge(x0, y0, (x0 + hx) * scale, (y0 + hy) * scale, half, x, y, halvings + 1);
                AddEdge(x, y, (x1 + hx) * scale, (y1 + hy) * scale, half, x1, y1, halvings + 1);
            }
            else if (_floor == null)
            {
                _rings.Add(x0, y0, hx / w, hy / w, w, x1, y1, owner);
            }
            else
            {
                _floor.Add(x0, y0, hx / w, hy / w, w, x1, y1, owner);
            }
        }
    }
}
