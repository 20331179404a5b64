using Hqvp.Geometry;

namespace Hqvp.Goals.Covering
{
    /// <summary>The corner at the end of a wall, and the points beside it where a robot fits.</summary>
    internal sealed class Bend
    {
        // Beyond a little more than a right angle, one point beside a jutting corner would stand far out.
        private const float SharpCosine = -0.1f;

        // A wedge narrower than about 6 degrees is treated as that wide.
        private const float LeastOpening = 0.005f;

        private readonly float _x;
        private readonly float _y;

        // The unit directions of the wall that arrives and of the one that leaves. The floor is on their left.
        private readonly float _inX;
        private readonly float _inY;
        private readonly float _outX;
        private readonly float _outY;

        internal Bend(Workspace workspace, int wall)
        {
            int corner = workspace.NextCorner(wall), next = workspace.NextCorner(corner);
            _x = workspace.GetCornerX(corner);
            _y = workspace.GetCornerY(corner);
            float inX = _x - workspace.GetCornerX(wall), inY = _y - workspace.GetCornerY(wall);
            float outX = workspace.GetCornerX(next) - _x, outY = workspace.GetCornerY(next) - _y;
            float inLength = Numbers.Length(inX, inY), outLength = Numbers.Length(outX, outY);
            if (inLength > 0 && outLength > 0)
            {
                _inX = inX / inLength;
                _inY = inY / inLength;
                _outX = outX / outLength;
                _outY = outY / outLength;
            }
        }

        /// <summary>Whether the corner juts into the floor, so that a route may turn round it.</summary>
        internal bool Juts => _inX * _outY < _inY * _outX;

        /// <summary>Whether going round it takes two turning points, one for each wall.</summary>
        internal bool IsSpike => Juts && Cosine < SharpCosine;

        private float Cosine => (_inX * _outX) + (_inY * _outY);

        /// <summary>Where the line at a distance from the arriving wall ends.</summary>
        internal Spot Before(float distance) => IsSpike
            ? new Spot(_x + (distance * (_inX - _inY)), _y + (distance * (_inY + _inX)))
            : Mitre(distance);

        /// <summary>Where the line at a distance from the leaving wall starts.</summary>
        internal Spot After(float distance) => IsSpike
            ? new Spot(_x - (distance * (_outX + _outY)), _y + (distance * (_outX - _outY)))
            : Mitre(distance);

        /// <summary>Where those two lines meet.</summary>
        private Spot Mitre(float distance)
        {
            float reach = distance / Floats.Max(1 + Cosine, LeastOpening);
            return new Spot(_x - (reach * (_inY + _outY)), _y + (reach * (_inX + _outX)));
        }
    }
}
