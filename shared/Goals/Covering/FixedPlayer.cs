using Hqvp.Goals.Rounds;
using Hqvp.Nodes;

namespace Hqvp.Goals.Covering
{
    /// <summary>The part in cover of a node that is no robot. It only answers, so that no round waits for it.</summary>
    internal sealed class FixedPlayer : IPlayer
    {
        private readonly Node _node;

        internal FixedPlayer(Node node) => _node = node;

        /// <inheritdoc/>
        public IAgenda CreateAgenda(Roll roll) => new CoverAgenda();

        /// <inheritdoc/>
        public int BytesToLead(int members) => GoalLeader.BytesFor(members);

        /// <inheritdoc/>
        public void OnNoLeader() => _node.SetNote(Notes.Reached);

        /// <inheritdoc/>
        public bool Hear(Call call)
        {
            _node.SetNote(Notes.Reached);
            return true;
        }

        /// <inheritdoc/>
        public void Begin(int now)
        {
        }

        /// <inheritdoc/>
        public Fields TryAnswer(int round, Order order, bool isSure, int now) =>
            Reply.Start(round, _node.Session.Sender, ReplyStatus.Done, 0);

        /// <inheritdoc/>
        public bool NeedsRounds(int now) => false;
    }
}
