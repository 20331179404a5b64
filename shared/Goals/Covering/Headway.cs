using Hqvp.Geometry;

namespace Hqvp.Goals.Covering
{
    /// <summary>
    /// Whether a robot is getting anywhere. Lengths are compared with a unit, the root of the mean cell.
    /// </summary>
    internal sealed class Headway
    {
        // A robot gives up when both have passed in which it has come neither some way nor nearer.
        private const int PatienceMillis = 25000;
        private const int PatienceRounds = 10;
        private const float SomeWay = 0.01f;
        private const float Nearer = 0.002f;

        // It starts again when it is moved, or when its destination has moved by this much.
        private const float News = 0.05f;

        private Spot? _place;
        private Spot? _abandoned;
        private float _leastDistance;
        private long _since;
        private int _rounds;

        internal void Reset()
        {
            _place = null;
            _abandoned = null;
        }

        /// <summary>Notes how things stand in a round, and returns whether the robot has given up.</summary>
        /// <param name="here">Where the robot is.</param>
        /// <param name="destination">Where it should be.</param>
        /// <param name="unit">The unit.</param>
        /// <param name="jostle">How far it may be pushed about by others without that being headway.</param>
        /// <param name="now">The node's time.</param>
        internal bool HasGivenUp(Spot here, Spot destination, float unit, float jostle, long now)
        {
            float distance = here.DistanceFrom(destination);
            bool isNews = _abandoned == null
                ? distance < _leastDistance - (Nearer * unit)
                : _abandoned.DistanceFrom(destination) > News * unit;
            if (_place == null || isNews || here.DistanceFrom(_place) > Floats.Max(SomeWay * unit, jostle))
            {
                _place = here;
                _abandoned = null;
                _leastDistance = distance;
                _since = now;
                _rounds = 0;
            }

            _rounds++;
            if (_abandoned == null && _rounds > PatienceRounds && now - _since > PatienceMillis)
            {
                _abandoned = destination;
            }

            return _abandoned != null;
        }
    }
}
