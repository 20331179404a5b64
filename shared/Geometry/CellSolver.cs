using System;

namespace Hqvp.Geometry
{
    /// <summary>Computes an agent's cell. Its buffers start small, and grow only between attempts.</summary>
    internal sealed class CellSolver
    {
        /// <summary>Rows and walls together; they are numbered in 16 bits.</summary>
        internal const int MaxCurves = short.MaxValue - 1;

        // Rays see a curve edge-on, and lose digits, if the cell reaches this many times further than the curve
        // passes from their origin.
        private const float GreatestElongation = 70;

        // They also lose digits on a cell whose centroid is this many times further than the root of its area. It is
        // searched again from there unless it is scattered: its distance must be this many times its extent too.
        private const float GreatestRemoteness = 5;
        private const float LeastRemoteness = 2;

        // The reach that a search allows for with no last cell to go by, as a share of the workspace: it then starts
        // from almost any agent. An origin that was chosen for one reach will do between these shares of it.
        private const float FirstReach = 1e-3f;
        private const float ShrunkShare = 0.6f;
        private const float GrownShare = 1.25f;

        // The spiral of origins: how many are tried, how much further out each is as a share of the reach, the turn
        // between two, and the elongation that each allows more.
        private const int SpiralSteps = 20;
        private const float SpiralPitch = 0.02f;
        private const float GoldenAngle = 2.4f;
        private const float ElongationPerStep = 7;

        // After a wedge that had to be narrowed, the next one is tried this many times as wide.
        private const float WedgeGrowth = 1.3f;

        // How often a floor is cut again with another clearance, and how much wider that is each time.
        private const int FloorRetries = 2;
        private const float ClearanceGrowth = 3.3f;

        // What the buffers grow by.
        private const int SpareCurves = 2;
        private const int SpareEdges = 3;
        private const int FirstSectors = 8;

        // An attempt is given up once it has this many times the edges that fit. The next has room for the usual
        // number for a cell in which every rival makes a hole.
        private const int HopelessEdges = 4;
        private const int EdgesPerRival = 5;

        private readonly Bisectors _bisectors = new();
        private readonly RingBuilder _rings = new();
        private readonly Quadrant _quadrant;
        private readonly RaySearch _search;
        private readonly OutlineBuilder _outline;
        private readonly ISolveWatcher? _watcher;

        // Null unless the workspace has a floor.
        private FloorCutter? _floor;

        // Whether the order holds hints from this agent's last cell.
        private bool _hasHints;

        // Roughly the inverse distance of the curve nearest to the origin.
        private float _nearness;

        internal CellSolver(ISolveWatcher? watcher = null)
        {
            _watcher = watcher;
            _quadrant = new Quadrant(_bisectors);
            _search = new RaySearch(_bisectors, _quadrant);
            _outline = new OutlineBuilder(_bisectors, _quadrant, _rings);
            _search.Sectors.Reserve(FirstSectors);
        }

        /// <summary>
        /// Solves the cell of one row. If the cell is that agent's last one, it serves as a hint. Nothing is allocated
        /// unless the table, or the cell, is larger than any before.
        /// </summary>
        internal void Solve(Workspace workspace, AgentTable agents, int self, Cell cell)
        {
            Reserve(workspace, agents.Count, cell);
            while (!TrySolve(workspace, agents, self, cell))
            {
                if (_search.Sectors.RanOut)
                {
                    _search.Sectors.Reserve(_search.Sectors.Capacity * 3 / 2);
                }
                else
                {
                    // An attempt that was given up early has not counted the edges.
                    int edges = _rings.EdgeCount, usual = EdgesPerRival * agents.Count;
                    cell.ReserveEdges(!IsHopeless(cell) ? edges + SpareEdges : usual > 2 * edges ? usual : 2 * edges);
                    Reserve(workspace, agents.Count, cell);
                }
            }
        }

        private void Reserve(Workspace workspace, int rows, Cell cell)
        {
            int curves = Bisectors.CountFor(workspace, rows);
            if (curves > _bisectors.Capacity)
            {
                _bisectors.Reserve(curves + SpareCurves);
                _search.Order.Reserve(curves + SpareCurves);
                _hasHints = false;
            }

            cell.ReserveNeighbors(rows);
            _rings.Reserve(cell.Owners.Length);
            _rings.Mass = workspace.Density == null ? null : _rings.Mass ?? new MassIntegral();
            _floor = workspace.Floor == null ? null : _floor ?? new FloorCutter(_bisectors, _rings);
            _floor?.Reserve(workspace.Floor!, _bisectors.Capacity);
        }

        // Allocates nothing. False if a buffer that may still grow was too small.
        [InCallersFrame]
        private bool TrySolve(Workspace workspace, AgentTable agents, int self, Cell cell)
        {
            Array.Clear(agents.Shaped, 0, agents.Count);
            _hasHints &= cell.Id == agents.Ids[self];
            cell.Load(workspace, agents, self);
            _search.Sectors.RanOut = false;
            float expected = _hasHints ? Floats.Clamp(_rings.Reach / workspace.Size, FirstReach, 1) : FirstReach;
            if (!Search(cell, 0, 0, expected))
            {
                return false;
            }

            // An origin that was moved for a far larger cell may lie outside this one, where rays graze its edges.
            bool isMoved = _bisectors.OriginX != 0 || _bisectors.OriginY != 0;
            if (isMoved && expected > FirstReach && _rings.Reach < ShrunkShare * expected * workspace.Size)
            {
                expected = FirstReach;
                if (!Search(cell, 0, 0, expected))
                {
                    return false;
                }
            }

            float reach = Floats.Min(_rings.Reach / workspace.Size, 1);
            bool isElongated = reach * _nearness > GreatestElongation && reach > GrownShare * expected;
            if (isElongated && !Search(cell, 0, 0, reach))
            {
                return false;
            }

            float x = cell.CentroidX - cell.X, y = cell.CentroidY - cell.Y, square = x * x + y * y;
            bool isRemote = square > GreatestRemoteness * GreatestRemoteness * cell.Area
                && square > LeastRemoteness * LeastRemoteness * cell.Bounds.Size * cell.Bounds.Size;
            return !isRemote || Search(cell, x, y, cell.Bounds.Size / workspace.Size);
        }

        private bool IsHopeless(Cell cell) =>
            _search.Sectors.RanOut || (_rings.EdgeCount > HopelessEdges * cell.Owners.Length && cell.CanGrow);

        // Searches from an origin near (x, y) from the agent that suits a cell of this reach, in workspace sizes.
        private bool Search(Cell cell, float x, float y, float reach)
        {
            if (!ChooseOrigin(cell, x, y, reach))
            {
                // Floats cannot tell any origin from a curve, as when the agent is a billion workspaces away.
                _rings.Begin(cell, 0, 0);
                _nearness = 0;
                return true;
            }

            _search.Order.Sort(_bisectors, cell.Agents);
            float clearanceScale = 1;
            for (int retries = 0; ; retries++, clearanceScale *= ClearanceGrowth)
            {
                _floor?.Begin(cell, clearanceScale);
                bool isOneRing = Sweep(cell);
                if (IsHopeless(cell))
                {
                    return false;
                }

                _floor?.AddWalls();
                if (_rings.NeedsRoom)
                {
                    return false;
                }

                if (_floor == null || _floor.IsClosed || retries == FloorRetries)
                {
                    _rings.Finish(isOneRing && _floor == null);
                    return true;
                }
            }
        }

        // Loads the curves for the first point of a spiral round (x, y) that is clear of them all, or else for the
        // clearest. Where curves lie thick, each step asks for less room. False if every point lies on a curve.
        private bool ChooseOrigin(Cell cell, float x, float y, float reach)
        {
            Workspace workspace = cell.Workspace!;
            x = Floats.Clamp(x, workspace.MinX - cell.X, workspace.MaxX - cell.X);
            y = Floats.Clamp(y, workspace.MinY - cell.Y, workspace.MaxY - cell.Y);
            float originX = x, originY = y, bestX = x, bestY = y, best = Bisectors.Touching;
            for (int step = 1; step <= SpiralSteps; step++)
            {
                float nearness = _bisectors.Load(cell, originX, originY);
                _nearness = Floats.Sqrt(nearness);
                float allowed = GreatestElongation + ElongationPerStep * step;
                if (nearness != Bisectors.Touching && _nearness * reach <= allowed)
                {
                    return true;
                }

                if (nearness < best)
                {
                    best = nearness;
                    bestX = originX;
                    bestY = originY;
                }

                float radius = step * SpiralPitch * reach * workspace.Size;
                originX = x + radius * (float)Math.Cos(GoldenAngle * step);
                originY = y + radius * (float)Math.Sin(GoldenAngle * step);
            }

            _nearness = Floats.Sqrt(_bisectors.Load(cell, bestX, bestY));
            return best != Bisectors.Touching;
        }

        // Goes once round the origin, wedge by wedge, and hands on the edges. Returns whether they make one ring.
        [InCallersFrame]
        private bool Sweep(Cell cell)
        {
            Workspace workspace = cell.Workspace!;
            RaySearch search = _search;
            float size = workspace.Size, x = _bisectors.OriginX, y = _bisectors.OriginY;
            float east = (workspace.MaxX - cell.X - x) / size, west = (x - (workspace.MinX - cell.X)) / size;
            float north = (workspace.MaxY - cell.Y - y) / size, south = (y - (workspace.MinY - cell.Y)) / size;
            _rings.Begin(cell, x, y);
            _outline.Begin(cell, _floor);
            search.Order.PrepareHints(_bisectors, _hasHints);
            search.Cutter.MetNearTwins = false;
            bool isOneRing = true;
            for (int quadrant = 0; quadrant < 4; quadrant++)
            {
                bool isEast = quadrant is 0 or 3, isNorth = quadrant < 2;
                _quadrant.Face(quadrant, isEast ? east : west, isNorth ? north : south);

                for (float from = 0, to = 1; from < 1;)
                {
                    search.Run(from, to, cell.Agents.Shaped);
                    _watcher?.OnWedge();
                    if (IsHopeless(cell))
                    {
                        return false;
                    }

                    if (search.Sectors.Count > 0)
                    {
                        _rings.Reach = Floats.Max(_rings.Reach, size / search.LeastU);
                        _floor?.Focus(
                            x,
                            y,
                            x + (isEast ? size : -size) * search.ReachAlong(x: true),
                            y + (isNorth ? size : -size) * search.ReachAlong(x: false));
                        _outline.Add(search.Sectors, search.Cutter.MetNearTwins);
                        isOneRing &= search.Sectors.Detached == null;
                    }

                    // The last wedge takes in what would be too narrow for one of its own.
                    float width = WedgeGrowth * (search.To - from);
                    from = search.To;
                    to = from + WedgeGrowth * width < 1 ? from + width : 1;
                }
            }

            search.Order.RenewHints();
            _hasHints = true;
            return isOneRing;
        }
    }
}
