using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>What both leaders of the swarm's sums have: the records that they add up, and their own.</summary>
    internal abstract class RecordFold : Fold
    {
        internal readonly LeaseTable Inputs;
        internal readonly Announcer Announcer;

        protected readonly SumRecord Sum = new();

        private readonly string _filter;

        protected RecordFold(LeaseTable inputs, string leaf, int patienceMillis)
            : base(inputs.Session, patienceMillis)
        {
            Inputs = inputs;
            Announcer = new Announcer(Session, hearsEcho: inputs.Kind == RecordKind.Total);
            _filter = Session.FromAnyone(leaf);
            inputs.Subscriptions.Add(_filter, essential: true);
        }

        protected override bool IsListening => Inputs.Subscriptions.IsConfirmed;

        /// <summary>Whether an input may be missing from the table.</summary>
        protected bool MayLackInput => !HasAsked || Inputs.IsInDoubt || Inputs.Subscriptions.HasMissed;

        internal override void Close()
        {
            Announcer.Withdraw();
            Inputs.RemoveAllBut(0);
            Inputs.Subscriptions.Remove(_filter);
        }
    }
}
