using System;
using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>
    /// The role of adding up the parts of one group of the sums. It exists only while the node holds it.
    /// </summary>
    internal sealed class GroupLeader
    {
        // A sixteenth of 2,400 is 150, and ids do not spread evenly.
        internal const int MaxMembers = 256;

        private const int Capacity = 2;

        // How long a new leader waits for its members' answers before it publishes what it has.
        private const int PatienceMillis = 300;

        internal readonly LeaseTable Parts;
        internal readonly Announcer Announcer;

        private readonly Subscriptions _subscriptions;
        private readonly Schedule _schedule;
        private readonly string _filter;
        private readonly long _patientUntil;
        private readonly float[] _total = new float[NodeRecord.ValueCount];
        private int _paceMillis;
        private bool _hasFetched;
        private bool _isProven;

        internal GroupLeader(string partLeaf, Session session, Subscriptions subscriptions, Schedule schedule)
        {
            _subscriptions = subscriptions;
            _schedule = schedule;
            _filter = Topics.AnyNode + partLeaf;
            _patientUntil = schedule.Now + PatienceMillis + (3 * session.RoundTripMillis);
            Parts = new LeaseTable(RecordKind.Part, Capacity, MaxMembers, session, subscriptions, schedule);
            Announcer = new Announcer(session, schedule, hearsEcho: false);
            subscriptions.Add(_filter, essential: true);
        }

        internal void Update(int gapMillis)
        {
            Parts.Sweep();
            _hasFetched |= _subscriptions.IsConfirmed;
            if (Parts.TakeChanged())
            {
                AddUp();
                _isProven = Parts.Attend(asks: true);
            }

            Completeness completeness = Parts.IsFull() ? Completeness.Overflowed
                : _hasFetched && _isProven && !Parts.IsInDoubt() && !_subscriptions.HasMissed() ? Completeness.Complete
                : Completeness.Pending;
            _total[SumRecord.Notice] = SumRecord.ToNotice(_paceMillis, completeness);
            if (_total[SumRecord.Count] >= 1
                && (completeness == Completeness.Complete || Announcer.Leaf != null || _schedule.IsDue(_patientUntil)))
            {
                Announcer.Offer(Topics.Total, _total, null, gapMillis);
            }
        }

        internal void Resign()
        {
            Announcer.Withdraw();
            Parts.Clear();
            _subscriptions.Remove(_filter);
        }

        private void AddUp()
        {
            AgentTable rows = Parts.Rows;
            Array.Clear(_total, 0, _total.Length);
            _paceMillis = 0;
            for (int row = 0; row < rows.Count; row++)
            {
                rows.Shaped[row] = true;
                if (Parts.IsProven(row))
                {
                    _paceMillis = SumRecord.Add(rows.Values, row * AgentTable.Stride, _total, _paceMillis);
                }
            }
        }
    }
}
