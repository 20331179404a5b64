using Hqvp.Geometry;
using Hqvp.Goals.Rounds;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Goals.Covering
{
    /// <summary>A robot's part of cover: in each round it gives the robot one waypoint, if it needs one.</summary>
    internal sealed class CoverMember : Member
    {
        private const string WaypointLeaf = "waypoint";

        // In units of the root of the mean cell. The promise is 0.01, and the gap keeps a settled swarm still.
        private const float StopBelow = 0.003f;
        private const float StartAbove = 0.008f;

        // A streamed position is noisy, so there the two are at least these parts of its dead band.
        private const float StopOfBand = 0.2f;
        private const float StartOfBand = 0.25f;

        // The centroid retreats as the node comes nearer. Anything under 2 still lowers the total cost.
        private const float Overshoot = 1.5f;

        // A swarm that covers less of the floor than this is judged as if it covered this much.
        private const float LeastCovered = 0.001f;

        private readonly WaypointHandler? _drive;
        private readonly PositionStream? _positions;
        private readonly Walls _walls;
        private readonly Navigator _navigator;
        private readonly Headway _headway = new();
        private Parking? _parking;
        private float _earshot;
        private int _assessedVersion;
        private bool _isWorking = true;
        private bool _owesPosition;
        private bool _owesStep;
        private bool _mayStepAtOnce;
        private Spot _wish = null!;

        internal CoverMember(Node node, WaypointHandler? drive, PositionStream? positions)
            : base(node)
        {
            _drive = drive;
            _positions = positions;
            _walls = new Walls(node.Settings.Workspace, node.Settings.Radius);
            _navigator = new Navigator(_walls);
        }

        private float Unit
        {
            get
            {
                float covered = Floats.Max(Node.TotalArea, LeastCovered * _walls.Workspace.Area);
                return Floats.Sqrt(covered / Floats.Max(1, Node.SwarmSize));
            }
        }

        internal override GoalLeader CreateLeader(Role role) => new CoverLeader(Node, role);

        protected override bool Take(Call call)
        {
            _owesStep = call.Order == Order.Step;
            _owesPosition = _owesStep && _isWorking && _positions != null && _positions.BandInUse > 0;

            // The others' steps are right behind the call. A step from the cell as it is now saves a solve.
            _mayStepAtOnce = _owesStep && !_owesPosition && Node.IsCertified && !Listen();
            if (_mayStepAtOnce)
            {
                FindWish();
            }

            return true;
        }

        protected override void Begin()
        {
            // A robot that has moved since the call would overshoot the centroid of an older cell, and swing for ever.
            bool steps = _mayStepAtOnce && Node.X == Node.Cell.X && Node.Y == Node.Cell.Y;
            _mayStepAtOnce = false;
            if (steps)
            {
                TryStep();
            }
        }

        protected override Packet? TryAnswer(Order order, bool isSure)
        {
            // Each of these may leave the cell uncertified, and the next then waits.
            if (_owesStep && isSure)
            {
                if (_owesPosition)
                {
                    _owesPosition = !_positions!.TryFlush();
                }
                else if (!Listen())
                {
                    FindWish();
                    TryStep();
                }

                return null;
            }

            return StartReply(_isWorking && isSure ? ReplyStatus.WantsMore : ReplyStatus.Done);
        }

        protected override bool NeedsRounds()
        {
            if (!_isWorking && Node.CellVersion == _assessedVersion)
            {
                return false;
            }

            // The search for a route goes on in the rounds.
            FindWish();
            bool needs = !TryAssess() || _isWorking;
            if (needs)
            {
                _navigator.Refresh();
            }

            return needs;
        }

        /// <summary>
        /// Makes the node hear the robots that it could meet. True if that has changed what it hears.
        /// </summary>
        private bool Listen()
        {
            float radius = Node.Settings.Radius;
            float wanted = radius > 0 ? (3 * radius) + Unit : 0;
            if (Node.Cell.IsEmpty)
            {
                wanted = Floats.Max(wanted, 2 * Parking.Gap(Node));
            }

            // The unit follows the swarm's sums, and a subscription is too dear to follow each small change.
            if (wanted <= 1.25f * _earshot && wanted >= 0.5f * _earshot)
            {
                return false;
            }

            _earshot = wanted;
            Node.ListenWithin(wanted);
            return true;
        }

        /// <summary>Takes from the cell where the robot should be.</summary>
        private void FindWish()
        {
            Cell cell = Node.Cell;
            _parking = cell.IsEmpty ? _parking ?? new Parking(Node, _walls) : null;
            _wish = _parking == null ? new Spot(cell.MassCentroidX, cell.MassCentroidY) : _parking.FindPlace();
            _assessedVersion = Node.CellVersion;
        }

        /// <summary>Takes the round's step, unless a route is still being searched for.</summary>
        private void TryStep()
        {
            _owesStep = !TryAssess();
            if (!_owesStep && _isWorking)
            {
                Spot waypoint = NextWaypoint();
                JsonWriter json = new JsonWriter().Number("x", waypoint.X).Number("y", waypoint.Y);
                Node.Settings.ReadFrame().Write(waypoint.X, waypoint.Y, json);
                Node.Session.Publish(WaypointLeaf, json.ToBytes(), retain: false);
                _drive?.Invoke(waypoint.X, waypoint.Y);
            }
        }

        /// <summary>Decides whether the robot has further to go, and notes it. False asks to be called again.</summary>
        private bool TryAssess()
        {
            float unit = Unit, band = _positions == null ? 0 : _positions.BandInUse;
            float tolerance = _isWorking
                ? Floats.Max(StopBelow * unit, StopOfBand * band)
                : Floats.Max(StartAbove * unit, StartOfBand * band);
            var here = new Spot(Node.X, Node.Y);
            if (!_navigator.TryPlan(here, _wish, Node.Metric, tolerance))
            {
                return false;
            }

            Spot destination = _navigator.Destination;
            if (here.DistanceFrom(destination) < tolerance && _navigator.Aim == destination)
            {
                _isWorking = false;
                _headway.Reset();
                Node.SetNote(_navigator.HasNoWay ? Notes.NoWay : Notes.Reached);
            }
            else
            {
                float jostle = Floats.Max(Node.Settings.Radius, band);
                _isWorking = !_headway.HasGivenUp(here, destination, unit, jostle, Node.Session.Now);
                Node.SetNote(_isWorking ? Notes.Working : Notes.NoProgress);
            }

            return true;
        }

        private Spot NextWaypoint()
        {
            var here = new Spot(Node.X, Node.Y);
            Spot aim = _navigator.Aim;
            float step = Node.Settings.StepSize > 0 ? Node.Settings.StepSize : _walls.Workspace.Size / 10;
            float distance = here.DistanceFrom(aim);

            // The way onto the floor is not cut short, so that every waypoint lies on it.
            if (!_navigator.IsStranded && distance > 0)
            {
                Spot beyond = here.Towards(aim, Floats.Min(Overshoot, step / distance));
                bool overshoots = aim == _wish && _walls.IsClear(here, beyond);
                aim = overshoots || distance > step ? beyond : aim;
            }

            return Node.Settings.Radius > 0
                ? Spacing.Limit(Node, _walls, aim, here.DistanceFrom(_navigator.Destination), _earshot)
                : aim;
        }
    }
}
