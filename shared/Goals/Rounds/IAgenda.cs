using Hqvp.Protocol;

namespace Hqvp.Goals.Rounds
{
    /// <summary>A goal's part of the leader: it reads the replies and decides what the next round is.</summary>
    internal interface IAgenda
    {
        /// <summary>The order of the round that <see cref="Next"/> last gave.</summary>
        Order Order { get; }

        /// <summary>Takes the first reply of a member to this round. False if it is unusable.</summary>
        bool Take(int member, Reply reply);

        /// <summary>
        /// The pages of the next call, once a round or a rest is over. Null asks to be called again, so that long
        /// work is done in slices.
        /// </summary>
        /// <param name="outsiders">How many of the swarm's nodes do not answer.</param>
        Packet[]? Next(int outsiders);
    }
}
