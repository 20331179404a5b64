using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>Adds up the parts of one group of the swarm's sums.</summary>
    internal sealed class GroupLeader : RecordFold
    {
        // A sixteenth of 2,400 is 150, and ids do not spread evenly.
        internal const int MaxMembers = 256;

        // How long a new leader waits for its members' answers before it publishes what it has.
        private const int AnswerMillis = 300;

        private bool _allProven;

        internal GroupLeader(string partLeaf, Subscriptions subscriptions)
            : base(new LeaseTable(RecordKind.Part, MaxMembers, subscriptions), partLeaf, AnswerMillis)
        {
        }

        protected override int Publish()
        {
            Inputs.Sweep();
            if (Inputs.TakeChanged())
            {
                AddUp();
                _allProven = false;
            }

            _allProven = _allProven || Inputs.Proof.Attend(mayAsk: true);
            Completeness completeness = Inputs.IsFull ? Completeness.Overflowed
                : _allProven && !MayLackInput ? Completeness.Complete
                : Completeness.Pending;
            if (Sum.Sums[SumRecord.Count] >= 1
                && (completeness == Completeness.Complete || Announcer.Leaf != null || !IsPatient))
            {
                Announcer.Offer(Topics.Total, Sum.Encode(completeness), null);
            }

            return int.MaxValue;
        }

        private void AddUp()
        {
            Sum.Clear();
            for (int row = 0; row < Inputs.Rows.Count; row++)
            {
                Inputs.Mark(row, RecordTable.Counted, true);
                if (Inputs.Lives.IsProven(row))
                {
                    Sum.Add(Inputs.Rows, row);
                }
            }
        }
    }
}
