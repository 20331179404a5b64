using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>
    /// The time that this node needs for a round of a goal, from how long its solves and its echoes take.
    /// </summary>
    internal sealed class Pace
    {
        /// <summary>A node that needs less than this does not hold anybody up.</summary>
        internal const int LeastMillis = 100;

        // A round is up to two solves, and about as much again for its messages and its report.
        private const int SolvesPerRound = 4;
        private const int TripsPerRound = 2;

        private int _smoothed;

        /// <summary>
        /// Changes only by a half or more, since each change is told to the whole swarm. 0 for a fast node.
        /// </summary>
        internal int Millis { get; private set; }

        internal void Measure(int solveMillis, int roundTripMillis)
        {
            int solving = SolvesPerRound * solveMillis, waiting = TripsPerRound * roundTripMillis;
            int sample = solving > waiting ? solving : waiting;
            _smoothed += ((sample < SumRecord.MaxPaceMillis ? sample : SumRecord.MaxPaceMillis) - _smoothed) / 2;
            if (2 * _smoothed > 3 * Millis || 3 * _smoothed < 2 * Millis)
            {
                Millis = _smoothed < LeastMillis ? 0 : _smoothed;
            }
        }
    }
}
