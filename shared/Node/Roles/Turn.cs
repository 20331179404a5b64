namespace Hqvp.Nodes
{
    /// <summary>
    /// When to say what any node could say. Each slot of waiting lets twice as many speak as the one before, so that a
    /// few silence the rest, whatever the size of the swarm.
    /// </summary>
    internal sealed class Turn
    {
        private const int Lots = 1024;
        private const int TickMillis = 20;

        // A step of reluctance lets up to this many others go first.
        private const int MostPassed = 7;

        // In this time one of the fast hosts has spoken, if there are any.
        private const int HeadStartMillis = 300;

        private readonly Session _session;
        private readonly int _lot;
        private readonly int _tripsPerSlot;
        private long _since;

        /// <param name="session">The session.</param>
        /// <param name="draw">0 to 21, and another for each use, so that one node is not always the first.</param>
        /// <param name="tripsPerSlot">How many round trips it takes until the others have heard.</param>
        internal Turn(Session session, int draw, int tripsPerSlot)
        {
            _session = session;
            _lot = ((session.Sender ^ session.Boot) >> draw) & (Lots - 1);
            _tripsPerSlot = tripsPerSlot;
        }

        internal bool HasBegun => _since != 0;

        internal void End() => _since = 0;

        /// <summary>Begins to wait unless it has, and returns the time left, which may be negative.</summary>
        /// <param name="candidates">About how many nodes wait.</param>
        /// <param name="reluctance">See <see cref="HostProfile.ReluctanceFor"/>.</param>
        internal long Wait(int candidates, int reluctance)
        {
            long now = _session.Now;
            _since = _since == 0 ? now : _since;
            int slotsPerStep = Bits(candidates < MostPassed ? candidates : MostPassed);
            int slots = Bits(_lot * candidates / Lots) + (reluctance > 1 ? (reluctance - 1) * slotsPerStep : 0);
            int slotMillis = _tripsPerSlot * (_session.RoundTripMillis + TickMillis);
            return _since + (slots * slotMillis) + (reluctance > 0 ? HeadStartMillis : 0) - now;
        }

        /// <summary>The same for a part of the node, which waits only while there is something to say.</summary>
        internal bool IsDueElseWake(bool isWanted, int candidates, int delayMillis)
        {
            _since = isWanted && _session.IsUp ? _since : 0;
            return isWanted && _session.IsUp
                && _session.Schedule.IsDueElseWake(_session.Now + delayMillis + Wait(candidates, reluctance: 0));
        }

        private static int Bits(int number) => number == 0 ? 0 : 1 + Bits(number / 2);
    }
}
