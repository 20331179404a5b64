using System;
using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>
    /// The role of adding up the groups' totals for the whole swarm, and of naming each group's leader. It exists only
    /// while the node holds it.
    /// </summary>
    internal sealed class SumRoot
    {
        private const int Capacity = 4;
        private const int Limit = SumRecord.Groups + 4;

        // How long a leader gets to prove that it lives, and a group that has lost its leader to find another.
        private const int PatienceMillis = 1000;

        internal readonly LeaseTable Totals;
        internal readonly Announcer Announcer;

        private readonly Session _session;
        private readonly Subscriptions _subscriptions;
        private readonly Schedule _schedule;
        private readonly float[] _sum = new float[NodeRecord.ValueCount];
        private byte[] _leaders = null!;
        private int _paceMillis;
        private Completeness _completeness;
        private bool _hasFetched;
        private bool _isPatient = true;
        private long _patientUntil = Schedule.Never;

        // A bit for each group whose total counts more than its leader, and for each such that has lost its total.
        private int _groupsWithMembers;
        private int _orphanedGroups;
        private long _orphanedUntil;

        internal SumRoot(Session session, Subscriptions subscriptions, Schedule schedule)
        {
            _session = session;
            _subscriptions = subscriptions;
            _schedule = schedule;
            Totals = new LeaseTable(RecordKind.Total, Capacity, Limit, session, subscriptions, schedule);
            Announcer = new Announcer(session, schedule, hearsEcho: true);
            subscriptions.Add(Topics.AnyNode + Topics.Total, essential: true);
        }

        private int Patience => PatienceMillis + (2 * _session.RoundTripMillis);

        internal void Update(int gapMillis)
        {
            Totals.Sweep();
            bool hasFetched = _hasFetched || _subscriptions.IsConfirmed;
            _patientUntil = hasFetched && !_hasFetched ? _schedule.Now + Patience : _patientUntil;
            bool isPatient = !_schedule.IsDue(_patientUntil);
            if (Totals.TakeChanged() || _leaders == null || hasFetched != _hasFetched || isPatient != _isPatient)
            {
                _hasFetched = hasFetched;
                _isPatient = isPatient;
                AddUp();
                Totals.Attend(asks: true);
                Totals.Trim();
            }

            _orphanedGroups = _schedule.IsDue(_orphanedUntil) ? 0 : _orphanedGroups;
            bool waits = !hasFetched || _orphanedGroups != 0 || Totals.IsInDoubt() || Totals.IsFull()
                || _subscriptions.HasMissed();
            _sum[SumRecord.Notice] = SumRecord.ToNotice(
                _paceMillis, waits && _completeness == Completeness.Complete ? Completeness.Pending : _completeness);
            Announcer.Offer(Topics.SwarmTotal, _sum, _leaders, gapMillis);
        }

        /// <summary>Makes room for more totals if need be, at the cost of those that do not count.</summary>
        internal void MakeRoom()
        {
            if (!Totals.HasRoom)
            {
                ChooseLeaders();
                Totals.Purge();
            }
        }

        internal void Resign()
        {
            Announcer.Withdraw();
            Totals.Clear();
            _subscriptions.Remove(Topics.AnyNode + Topics.Total);
        }

        // In the order of the groups, which gives the same bits as a node that adds up the totals itself.
        private void AddUp()
        {
            AgentTable rows = Totals.Rows;
            int[] chosen = ChooseLeaders();
            Array.Clear(_sum, 0, _sum.Length);
            var leaders = new byte[4 * SumRecord.Groups];
            _paceMillis = 0;
            _completeness = Completeness.Complete;
            int counted = 0, withMembers = 0;
            for (int group = 0; group < SumRecord.Groups; group++)
            {
                int row = chosen[group], at = row * AgentTable.Stride;
                int leader = _hasFetched ? SumRecord.NoLeader : SumRecord.UnknownLeader;
                if (row >= 0 && Totals.IsProven(row))
                {
                    leader = Totals.SenderOf(row);
                    _paceMillis = SumRecord.Add(rows.Values, at, _sum, _paceMillis);
                    Worsen(SumRecord.CompletenessOf(rows.Values[at + SumRecord.Notice]));
                    counted |= 1 << group;
                    withMembers |= rows.Values[at + SumRecord.Count] > 1 ? 1 << group : 0;
                }
                else if (row >= 0)
                {
                    leader = _isPatient ? SumRecord.UnknownLeader : SumRecord.NoLeader;
                    Worsen(Completeness.Pending);
                }

                SumRecord.SetLeader(leaders, group, leader);
            }

            _leaders = _leaders != null && Bytes.Same(leaders, _leaders) ? _leaders : leaders;
            int orphaned = _groupsWithMembers & ~counted;
            _orphanedUntil = orphaned == 0 ? _orphanedUntil : _schedule.Now + Patience;
            _orphanedGroups = (_orphanedGroups | orphaned) & ~counted;
            _groupsWithMembers = withMembers;
        }

        // The row of each group's total, or -1. Of several, a proven one counts, and then the first id's.
        private int[] ChooseLeaders()
        {
            AgentTable rows = Totals.Rows;
            var chosen = new int[SumRecord.Groups];
            for (int group = 0; group < chosen.Length; group++)
            {
                chosen[group] = -1;
            }

            for (int row = 0; row < rows.Count; row++)
            {
                int group = SumRecord.GroupOf(Totals.SenderOf(row)), rival = chosen[group];
                rows.Shaped[row] = rival < 0 || Totals.Outranks(row, rival);
                if (rows.Shaped[row])
                {
                    chosen[group] = row;
                    if (rival >= 0)
                    {
                        rows.Shaped[rival] = false;
                    }
                }
            }

            return chosen;
        }

        private void Worsen(Completeness completeness) =>
            _completeness = completeness > _completeness ? completeness : _completeness;
    }
}
