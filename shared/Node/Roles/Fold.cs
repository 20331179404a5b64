namespace Hqvp.Nodes
{
    /// <summary>
    /// A leader's work in a <see cref="SumTree"/>, which exists only while the node leads. This class knows whose
    /// input may still be on its way; a subclass keeps the inputs, adds them up and publishes the sum.
    /// </summary>
    internal abstract class Fold
    {
        protected readonly Session Session;

        private readonly int _patienceMillis;
        private long _patientUntil = Schedule.Never;

        // A bit for each group that has more members than its leader, and for each such whose total has gone.
        private int _groupsWithMembers;
        private int _vacantGroups;
        private long _vacantUntil;

        /// <param name="session">The session.</param>
        /// <param name="patienceMillis">How long senders get to answer, besides the round trips.</param>
        protected Fold(Session session, int patienceMillis)
        {
            Session = session;
            _patienceMillis = patienceMillis;
        }

        /// <summary>Whether the inputs have been asked for.</summary>
        protected bool HasAsked => _patientUntil != Schedule.Never;

        /// <summary>Whether answers may still come.</summary>
        protected bool IsPatient => Session.Now < _patientUntil;

        /// <summary>Whether a group has lost its leader, and has yet to find another.</summary>
        protected bool AwaitsGroup => _vacantGroups != 0 && Session.Now < _vacantUntil;

        protected int PatienceMillis => _patienceMillis + (2 * Session.RoundTripMillis);

        /// <summary>Whether the filter of the inputs is in force.</summary>
        protected abstract bool IsListening { get; }

        /// <summary>Does what is due, and returns the milliseconds until more is.</summary>
        internal int Update()
        {
            if (!HasAsked && IsListening)
            {
                AwaitAnswers();
                Ask();
            }

            int wait = Publish();
            wait = IsPatient ? Schedule.Sooner(wait, Session.Schedule.MillisUntil(_patientUntil)) : wait;
            return AwaitsGroup ? Schedule.Sooner(wait, Session.Schedule.MillisUntil(_vacantUntil)) : wait;
        }

        /// <summary>Withdraws the sum, and stops listening.</summary>
        internal abstract void Close();

        /// <summary>Asks the senders for their inputs, where the broker does not retain them.</summary>
        protected virtual void Ask()
        {
        }

        /// <summary>Publishes the sum if that is due, and returns the milliseconds until it may be.</summary>
        protected abstract int Publish();

        /// <summary>Gives the senders the whole of their time again.</summary>
        protected void AwaitAnswers() => _patientUntil = Session.Now + PatienceMillis;

        /// <summary>Notes, with a bit for each group, which the sum counts and which of them have members.</summary>
        protected void NoteGroups(int counted, int withMembers, int successionMillis)
        {
            int lost = _groupsWithMembers & ~counted;
            _vacantGroups = ((AwaitsGroup ? _vacantGroups : 0) | lost) & ~counted;
            _vacantUntil = lost == 0 ? _vacantUntil : Session.Now + successionMillis;
            _groupsWithMembers = withMembers;
        }
    }
}
