using Hqvp.Goals.Rounds;
using Hqvp.Protocol;

namespace Hqvp.Goals.Covering
{
    /// <summary>The leader's part of cover: it calls steps for as long as any robot wants one.</summary>
    internal sealed class CoverAgenda : IAgenda
    {
        private bool _isWanted;

        /// <inheritdoc/>
        public Order Order { get; private set; } = Order.Attend;

        /// <inheritdoc/>
        public bool Take(int member, Reply reply)
        {
            _isWanted |= reply.Status == ReplyStatus.WantsMore;
            return true;
        }

        /// <inheritdoc/>
        public Packet[] Next(int outsiders)
        {
            Order = Order == Order.Step && !_isWanted ? Order.Rest : Order.Step;
            _isWanted = false;
            return new[] { Call.Start(Order, 0) };
        }
    }
}
