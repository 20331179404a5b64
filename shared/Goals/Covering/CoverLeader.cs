using Hqvp.Goals.Rounds;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Goals.Covering
{
    /// <summary>The leader's part of cover: it calls steps for as long as any robot wants one.</summary>
    internal sealed class CoverLeader : GoalLeader
    {
        private bool _isWanted;

        internal CoverLeader(Node node, Role role)
            : base(node, role)
        {
        }

        protected override bool Read(int member, Reply reply)
        {
            _isWanted |= reply.Status == ReplyStatus.WantsMore;
            return true;
        }

        protected override Packet[] Next()
        {
            Order = Order == Order.Step && !_isWanted ? Order.Rest : Order.Step;
            _isWanted = false;
            return new[] { Call.Start(Order, 0) };
        }
    }
}
