using System.Collections;

namespace Hqvp.Goals.Covering
{
    /// <summary>
    /// Finds the shortest way round walls and obstacles: A* over the turning points beside the corners that jut into
    /// the floor. Testing a leg against the walls is the dear part, so only the most promising leg is ever tested.
    /// </summary>
    internal sealed class RouteSearch
    {
        private const int Start = 0;
        private const int End = 1;

        private readonly Walls _walls;
        private readonly float[] _xs;
        private readonly float[] _ys;

        // For a point that has been reached, the length of the way to it and the point before it. For any other, the
        // same of the shortest way whose last leg has not been tested yet.
        private readonly float[] _lengths;
        private readonly byte[] _before;
        private readonly bool[] _isReached;
        private int _count;

        internal RouteSearch(Walls walls, Spot from, Spot to)
        {
            _walls = walls;
            int capacity = End + 1;
            for (int wall = 0; wall < walls.Count; wall++)
            {
                var bend = new Bend(walls.Workspace, wall);
                capacity += bend.IsSpike ? 2 : bend.Juts ? 1 : 0;
            }

            _xs = new float[capacity];
            _ys = new float[capacity];
            _lengths = new float[capacity];
            _before = new byte[capacity];
            _isReached = new bool[capacity];
            Add(from);
            Add(to);
            for (int wall = 0; wall < walls.Count; wall++)
            {
                var bend = new Bend(walls.Workspace, wall);
                if (bend.Juts)
                {
                    AddIfFree(bend.Before(walls.Margin));
                }

                if (bend.IsSpike)
                {
                    AddIfFree(bend.After(walls.Margin));
                }
            }

            _isReached[Start] = true;
        }

        /// <summary>
        /// The points of the route after its start, last first. Null until found, and if there is none.
        /// </summary>
        internal ArrayList? Route { get; private set; }

        /// <summary>Tests one more leg. True once the search is over.</summary>
        internal bool Advance()
        {
            int point = MostPromising();
            if (point < 0)
            {
                return true;
            }

            if (!_walls.IsClear(SpotOf(_before[point]), SpotOf(point)))
            {
                TakeNextBest(point);
                return false;
            }

            _isReached[point] = true;
            if (point == End)
            {
                Route = new ArrayList();
                for (; point != Start; point = _before[point])
                {
                    Route.Add(SpotOf(point));
                }

                return true;
            }

            for (int other = End; other < _count; other++)
            {
                float length = _lengths[point] + Distance(point, other);
                if (!_isReached[other] && length < _lengths[other])
                {
                    _lengths[other] = length;
                    _before[other] = (byte)point;
                }
            }

            return false;
        }

        private int MostPromising()
        {
            int best = -1;
            float least = Numbers.Huge;
            for (int point = End; point < _count; point++)
            {
                if (!_isReached[point] && _lengths[point] < least)
                {
                    float promise = _lengths[point] + Distance(point, End);
                    if (promise < least)
                    {
                        least = promise;
                        best = point;
                    }
                }
            }

            return best;
        }

        /// <summary>Gives a point whose last leg is blocked the shortest of the ways that are longer.</summary>
        private void TakeNextBest(int point)
        {
            float blocked = _lengths[point];
            int blockedFrom = _before[point];
            _lengths[point] = Numbers.Huge;
            for (int from = Start; from < _count; from++)
            {
                if (_isReached[from])
                {
                    float length = _lengths[from] + Distance(from, point);
                    bool isUntested = length > blocked || (length == blocked && from > blockedFrom);
                    if (isUntested && length < _lengths[point])
                    {
                        _lengths[point] = length;
                        _before[point] = (byte)from;
                    }
                }
            }
        }

        private void AddIfFree(Spot spot)
        {
            // One that is off the floor needs no test: no leg to it is clear.
            if (!_walls.IsWithin(spot.X, spot.Y, _walls.Clearance))
            {
                Add(spot);
            }
        }

        private void Add(Spot spot)
        {
            _xs[_count] = spot.X;
            _ys[_count] = spot.Y;
            _lengths[_count] = Distance(Start, _count);
            _count++;
        }

        private Spot SpotOf(int point) => new(_xs[point], _ys[point]);

        private float Distance(int a, int b) => Numbers.Length(_xs[a] - _xs[b], _ys[a] - _ys[b]);
    }
}
