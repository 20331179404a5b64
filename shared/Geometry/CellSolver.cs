using System;

namespace Hqvp.Geometry
{
    /// <summary>Computes an agent's cell. All memory is taken at construction.</summary>
    internal sealed class CellSolver
    {
        /// <summary>Curves are numbered in 16 bits.</summary>
        internal const int MaxCurves = short.MaxValue - 1;

        // Rays lose digits where a cell is far longer than the distance from their origin to the nearest curve, or
        // far smaller than its own distance. Beyond these ratios the cell is solved again from a point inside it.
        private const float GreatestElongation = 150;
        private const float GreatestRemoteness = 12;

        // An origin that lies on a curve moves along a spiral, by this share of the workspace more at each try.
        private const float Nudge = 0.003f;
        private const int MaxNudges = 12;

        private readonly Bisectors _bisectors;
        private readonly RaySearch _search;
        private readonly OutlineBuilder _outline;

        // The middle of the largest sector of the last search, from the agent.
        private float _innerX;
        private float _innerY;
        private float _largestSector;

        internal CellSolver(int agentCapacity, int cornerCapacity, int edgeCapacity)
        {
            if (agentCapacity + cornerCapacity > MaxCurves)
            {
                throw new ArgumentException("too many agents");
            }

            _bisectors = new Bisectors(agentCapacity + cornerCapacity);
            _search = new RaySearch(_bisectors, edgeCapacity / 3);
            _outline = new OutlineBuilder(_bisectors, edgeCapacity);
        }

        internal void Solve(Workspace workspace, AgentTable agents, int self, Cell cell)
        {
            Array.Clear(agents.Shaped, 0, agents.Count);
            cell.Reset(workspace, agents, self);
            int twin = agents.FirstTwin(self);
            if (twin != self)
            {
                agents.Shaped[twin] = true;
                return;
            }

            float size = workspace.Size;
            float ox = Floats.Min(Floats.Max(cell.X, workspace.MinX), workspace.MaxX) - cell.X;
            float oy = Floats.Min(Floats.Max(cell.Y, workspace.MinY), workspace.MaxY) - cell.Y;
            for (int turn = 1; !_bisectors.Load(workspace, agents, self, ox, oy) && turn <= MaxNudges; turn++)
            {
                ox += Nudge * size * turn * (float)Math.Cos(2.4f * turn);
                oy += Nudge * size * turn * (float)Math.Sin(2.4f * turn);
            }

            float reach = Search(workspace, agents, cell, ox, oy);
            if (reach * reach * _bisectors.Nearness[0] > GreatestElongation * GreatestElongation
                || reach * reach * size * size > GreatestRemoteness * GreatestRemoteness * cell.Area)
            {
                if (_largestSector > 0 && _bisectors.Load(workspace, agents, self, ox = _innerX, oy = _innerY))
                {
                    cell.Reset(workspace, agents, self);
                    Search(workspace, agents, cell, ox, oy);
                }
            }
        }

        // Returns a bound on the cell's distance from the origin, in workspace sizes.
        private float Search(Workspace workspace, AgentTable agents, Cell cell, float ox, float oy)
        {
            SectorList sectors = _search.Sectors;
            float reach = _largestSector = 0;
            sectors.Overflowed = false;
            _outline.Begin(cell);
            for (int quadrant = 0; quadrant < 4; quadrant++)
            {
                _bisectors.SignX = quadrant is 0 or 3 ? 1 : -1;
                _bisectors.SignY = quadrant < 2 ? 1 : -1;
                _search.Run(agents);
                _outline.AddQuadrant(sectors, ox, oy, workspace.Size);
                NoteLargestSector(ox, oy, workspace.Size);
                reach = Floats.Max(reach, 1 / _search.LeastInverse);
            }

            cell.Overflowed |= sectors.Overflowed;
            _outline.Finish(agents, workspace.Size, reach * workspace.Size);
            if (cell.Overflowed)
            {
                // What was lost is unknown, so any row may matter.
                for (int row = 0; row < agents.Count; row++)
                {
                    agents.Shaped[row] = true;
                }
            }

            return reach;
        }

        private void NoteLargestSector(float ox, float oy, float size)
        {
            float[] values = _search.Sectors.Values;
            for (int at = _search.Sectors.End - SectorList.Stride; at >= 0; at -= SectorList.Stride)
            {
                int curve = (int)values[at + SectorList.Near];
                float t = (values[at] + values[at + 2]) / 2;
                float far = 1 / _bisectors.Meet((int)values[at + SectorList.Far], true, t);
                float near = curve == SectorList.Origin ? 0 : 1 / _bisectors.Meet(curve, false, t);
                float area = (t - values[at]) * (far * far - near * near);
                if (area > _largestSector)
                {
                    _largestSector = area;
                    _innerX = ox + _bisectors.SignX * (1 - t) * size * (far + near) / 2;
                    _innerY = oy + _bisectors.SignY * t * size * (far + near) / 2;
                }
            }
        }
    }
}
