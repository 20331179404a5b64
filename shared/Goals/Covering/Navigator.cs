using System.Collections;
using Hqvp.Geometry;

namespace Hqvp.Goals.Covering
{
    /// <summary>Works out where a robot can get to that is nearest to where it should be, and the way there.</summary>
    internal sealed class Navigator
    {
        // A cell changes as its robot goes round a wall, and may call it back. So a detour is seen through, and after
        // so many of them the robot settles for what it can go straight to.
        private const int MostDetours = 5;

        // A tick's share of the search for a route.
        private const int LegsPerTick = 8;

        private readonly Walls _walls;
        private RouteSearch? _search;

        // What is left of the detour, last point first.
        private ArrayList? _route;
        private int _detours;

        // The last place to which there was no route. The search for one is long, and is not repeated near it.
        private Spot? _cutOff;

        internal Navigator(Walls walls) => _walls = walls;

        /// <summary>The next point to go straight to.</summary>
        internal Spot Aim { get; private set; } = null!;

        /// <summary>Where the robot will stop.</summary>
        internal Spot Destination { get; private set; } = null!;

        /// <summary>The robot is off the floor or on a wall, and <see cref="Aim"/> is the way onto it.</summary>
        internal bool IsStranded { get; private set; }

        /// <summary>The robot cannot get to the place where it fits that is nearest to its wish.</summary>
        internal bool HasNoWay { get; private set; }

        /// <summary>
        /// Allows detours again, when something other than the robot's own moves has changed its cell.
        /// </summary>
        internal void Refresh() => _detours = 0;

        /// <summary>Sets the properties. False asks to be called again, while a route is being searched for.</summary>
        /// <param name="here">Where the robot is.</param>
        /// <param name="wish">Where it should be.</param>
        /// <param name="metric">What nearest means.</param>
        /// <param name="tolerance">How near to a point the robot counts as being there.</param>
        internal bool TryPlan(Spot here, Spot wish, Metric metric, float tolerance)
        {
            HasNoWay = false;
            IsStranded = !_walls.Workspace.Contains(here.X, here.Y) || _walls.IsWithin(here.X, here.Y, _walls.Touching);
            if (IsStranded)
            {
                Destination = wish;
                Aim = Landing.Find(_walls, here, null, null) ?? here;
                return true;
            }

            if (_search != null && !TryFinish(_search))
            {
                return false;
            }

            Spot? place = _walls.IsFree(wish) ? wish : Landing.Find(_walls, wish, metric, null);
            if (place == null || _walls.IsClear(here, place))
            {
                HasNoWay = place == null;
                GoStraight(place ?? here);
                return true;
            }

            if (TryFollowRoute(here, tolerance))
            {
                return true;
            }

            const float Near = 0.05f;
            if (_detours < MostDetours
                && (_cutOff == null || _cutOff.DistanceFrom(place) > Near * _walls.Workspace.Size))
            {
                _detours++;
                _search = new RouteSearch(_walls, here, place);
                Destination = place;
                return false;
            }

            Spot? inSight = Landing.Find(_walls, wish, metric, here);
            bool isNearer = inSight != null && wish.CostFrom(inSight, metric) < wish.CostFrom(here, metric);
            GoStraight(isNearer ? inSight! : here);

            // A point in the middle of a wall is as near to one side of it as to the other.
            HasNoWay = place == wish || Aim.DistanceFrom(wish) > place.DistanceFrom(wish) + tolerance;
            return true;
        }

        private bool TryFinish(RouteSearch search)
        {
            for (int leg = 0; leg < LegsPerTick; leg++)
            {
                if (search.Advance())
                {
                    _route = search.Route;
                    _cutOff = _route == null ? Destination : null;
                    _search = null;
                    return true;
                }
            }

            return false;
        }

        private bool TryFollowRoute(Spot here, float tolerance)
        {
            ArrayList? route = _route;
            if (route == null)
            {
                return false;
            }

            while (route.Count > 1 && _walls.IsClear(here, (Spot)route[route.Count - 2]!))
            {
                route.RemoveAt(route.Count - 1);
            }

            Aim = (Spot)route[route.Count - 1]!;
            Destination = (Spot)route[0]!;
            bool hasArrived = Aim == Destination && here.DistanceFrom(Aim) < Floats.Max(_walls.Margin, tolerance);
            _route = !hasArrived && _walls.IsClear(here, Aim) ? route : null;
            return _route != null;
        }

        private void GoStraight(Spot place)
        {
            _route = null;
            Aim = place;
            Destination = place;
        }
    }
}
