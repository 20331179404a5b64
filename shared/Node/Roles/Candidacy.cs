namespace Hqvp.Nodes
{
    /// <summary>
    /// When to speak up for a role that any node could take. At the start, and when its holder dies, everybody is a
    /// candidate. Each slot of waiting lets twice as many speak as the one before, so that a few silence the rest,
    /// whatever the size of the swarm.
    /// </summary>
    internal sealed class Candidacy
    {
        private const int Lots = 1024;
        private const int TickMillis = 20;

        private readonly Session _session;
        private readonly Schedule _schedule;
        private readonly int _lot;
        private readonly int _tripsPerSlot;
        private long _since;

        /// <param name="session">The session.</param>
        /// <param name="schedule">The node's time.</param>
        /// <param name="role">Any number that differs by role, so that one node does not win them all.</param>
        /// <param name="tripsPerSlot">
        /// How many round trips it takes until the others hear that the role is taken.
        /// </param>
        internal Candidacy(Session session, Schedule schedule, int role, int tripsPerSlot)
        {
            _session = session;
            _schedule = schedule;
            _lot = ((session.Sender ^ session.Boot) >> (4 * role)) & (Lots - 1);
            _tripsPerSlot = tripsPerSlot;
        }

        internal bool HasBegun => _since != 0;

        internal void End() => _since = 0;

        /// <summary>Whether the role has been vacant for long enough, with about this many candidates.</summary>
        internal bool IsDue(bool isVacant, int candidates, int delayMillis)
        {
            if (!isVacant || !_session.IsUp)
            {
                End();
                return false;
            }

            _since = _since == 0 ? _schedule.Now : _since;
            for (int rank = _lot * candidates / Lots; rank > 0; rank /= 2)
            {
                delayMillis += _tripsPerSlot * (_session.RoundTripMillis + TickMillis);
            }

            return _schedule.IsDue(_since + delayMillis);
        }
    }
}
