using System;

namespace Hqvp.Board
{
    /// <summary>How long to wait before connecting again.</summary>
    internal sealed class Backoff
    {
        internal const int FirstMillis = 1000;

        // With a second to notice and one to connect, a board is back within 10 s of its broker.
        internal const int LongestMillis = 8000;

        // A mere success must not reset the delay: two clients that throw each other off succeed every time.
        internal const int StableMillis = 60000;

        private readonly Random _random;
        private int _ceiling = FirstMillis;

        internal Backoff(Random random)
        {
            _random = random;
        }

        /// <summary>The wait after a connection that lasted <paramref name="upMillis"/> (0: never made).</summary>
        internal int NextDelay(int upMillis)
        {
            int ceiling = upMillis >= StableMillis ? FirstMillis : _ceiling;
            _ceiling = ceiling < LongestMillis / 2 ? ceiling * 2 : LongestMillis;

            // The jitter keeps a swarm that lost its broker together from returning together.
            return ceiling - _random.Next(ceiling / 2);
        }
    }
}
