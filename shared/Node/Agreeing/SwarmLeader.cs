using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>
    /// Adds up the groups' totals for the whole swarm, and names each group's leader. Where no member of a group has
    /// the heap to lead it, each sends its own part as a total, and those are added up for as long as they fit.
    /// </summary>
    internal sealed class SwarmLeader : RecordFold
    {
        private const int SpareRows = 4;

        // How long a group leader gets to prove that it lives, and a group that has lost its leader to find another.
        private const int AnswerMillis = 1000;

        private byte[] _leaders = new byte[0];
        private bool _wasPatient;
        private bool _allProven;

        internal SwarmLeader(Subscriptions subscriptions)
            : base(new LeaseTable(RecordKind.Total, LimitOn(subscriptions.Session.Host), subscriptions), Topics.Total,
                AnswerMillis)
        {
        }

        /// <summary>Makes room for more totals if need be, by keeping only one of each group.</summary>
        internal void MakeRoom()
        {
            if (Inputs.HasRoom)
            {
                return;
            }

            int[] chosen = ChooseLeaders();
            for (int row = 0; row < Inputs.Rows.Count; row++)
            {
                int kept = chosen[GroupOf(row)] - 1;
                if (row != kept && !Leads(kept))
                {
                    Inputs.TurnAway();
                }

                Inputs.Mark(row, RecordTable.Counted, row == kept);
            }

            Inputs.RemoveAllBut(RecordTable.Counted);
        }

        protected override void Ask() => Inputs.NoteChange();

        protected override int Publish()
        {
            Inputs.Sweep();
            if (Inputs.TakeChanged() || IsPatient != _wasPatient)
            {
                _wasPatient = IsPatient;
                _allProven = false;
                AddUp();
                Inputs.Trim();
            }

            _allProven = _allProven || Inputs.Proof.Attend(mayAsk: true);
            Completeness completeness = Inputs.IsFull ? Completeness.Unaffordable
                : MayLackInput || AwaitsGroup ? Completeness.Pending
                : Completeness.Complete;
            Announcer.Offer(Topics.SwarmTotal, Sum.Encode(completeness), _leaders);
            return int.MaxValue;
        }

        private static int LimitOn(HostProfile host) =>
            SumRecord.Groups + (host.IsFast ? GroupLeader.MaxMembers : SpareRows);

        // In the order of the groups, which gives the same bits as a node that adds up the totals itself.
        private void AddUp()
        {
            int[] chosen = ChooseLeaders();
            var leaders = new byte[4 * SumRecord.Groups];
            int counted = 0, withMembers = 0;
            Sum.Clear();
            for (int group = 0; group < SumRecord.Groups; group++)
            {
                int row = chosen[group] - 1, leader = HasAsked ? SumRecord.NoLeader : SumRecord.UnknownLeader;
                if (row >= 0 && Inputs.Lives.IsProven(row))
                {
                    leader = Leads(row) ? Inputs.Lives.KeyOf(row) : SumRecord.NoLeader;
                    Sum.Add(Inputs.Rows, row);
                    counted |= 1 << group;
                    withMembers |= Inputs.Rows.Values[(row * AgentTable.Stride) + SumRecord.Count] > 1 ? 1 << group : 0;
                }
                else if (row >= 0)
                {
                    leader = IsPatient ? SumRecord.UnknownLeader : SumRecord.NoLeader;
                    Sum.Worsen(Completeness.Pending);
                }

                SumRecord.SetLeader(leaders, group, leader);
            }

            for (int row = 0; row < Inputs.Rows.Count; row++)
            {
                int first = chosen[GroupOf(row)] - 1;
                bool isOtherMember = row != first && !Leads(first);
                Inputs.Mark(row, RecordTable.Counted, row == first || isOtherMember);
                if (isOtherMember && Inputs.Lives.IsProven(row))
                {
                    Sum.Add(Inputs.Rows, row);
                }
                else if (isOtherMember)
                {
                    Sum.Worsen(Completeness.Pending);
                }
            }

            _leaders = Bytes.Same(leaders, _leaders) ? _leaders : leaders;
            NoteGroups(counted, withMembers, PatienceMillis);
        }

        // One more than the row of each group's total, or 0.
        private int[] ChooseLeaders()
        {
            var chosen = new int[SumRecord.Groups];
            for (int row = 0; row < Inputs.Rows.Count; row++)
            {
                int group = GroupOf(row), rival = chosen[group] - 1;
                bool counts = rival < 0 || (Leads(row) == Leads(rival) ? Inputs.Outranks(row, rival) : Leads(row));
                chosen[group] = counts ? row + 1 : chosen[group];
            }

            return chosen;
        }

        private int GroupOf(int row) => SumRecord.GroupOf(Inputs.Lives.KeyOf(row));

        // Otherwise the total is only its sender's part.
        private bool Leads(int row) => SumRecord.CompletenessOf(Inputs.Rows, row) != Completeness.Unaffordable;
    }
}
