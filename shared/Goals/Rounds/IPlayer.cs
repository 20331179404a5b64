namespace Hqvp.Goals.Rounds
{
    /// <summary>A goal's part on every node, for as long as the goal is the swarm's.</summary>
    internal interface IPlayer
    {
        /// <summary>The goal's part of the leader, for when the node takes that role.</summary>
        IAgenda CreateAgenda(Roll roll);

        /// <summary>The heap that leading a swarm of this size takes.</summary>
        int BytesToLead(int members);

        /// <summary>Told that no node has that heap, so that no rounds are called.</summary>
        void OnNoLeader();

        /// <summary>Takes a new call. False, with nothing done, if its body is unusable.</summary>
        bool Hear(Call call);

        /// <summary>Does what need not wait until the node is sure of its cell again.</summary>
        void Begin(int now);

        /// <summary>Does what is left of the call. Null until the reply is ready.</summary>
        /// <param name="round">The last call's round.</param>
        /// <param name="order">Its order.</param>
        /// <param name="isSure">False if the node has long been unable to certify its cell, and must answer.</param>
        /// <param name="now">The node's clock.</param>
        Fields? TryAnswer(int round, Order order, bool isSure, int now);

        /// <summary>While the swarm rests: whether the node's certified cell calls for more rounds.</summary>
        bool NeedsRounds(int now);
    }
}
