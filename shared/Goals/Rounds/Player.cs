using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Goals.Rounds
{
    /// <summary>A goal's part on every node, for as long as the goal is the swarm's.</summary>
    internal abstract class Player
    {
        protected readonly Node Node;

        protected Player(Node node) => Node = node;

        /// <summary>The note while no node has the heap to lead.</summary>
        internal virtual string NoteWithoutLeader => Notes.NoMemory;

        /// <summary>The goal's part of the leader, for when the node takes that role.</summary>
        internal abstract IAgenda CreateAgenda(Roll roll);

        /// <summary>The heap that the agenda takes in a swarm of this size.</summary>
        internal virtual int BytesOfAgenda(int members) => 0;

        /// <summary>Takes a new call. False, with nothing done, if its body is unusable.</summary>
        internal abstract bool Hear(Call call);

        /// <summary>Does what need not wait until the node is sure of its cell again.</summary>
        internal virtual void Begin()
        {
        }

        /// <summary>Does what is left of the last call. Null until the reply is ready.</summary>
        /// <param name="round">The call's round.</param>
        /// <param name="order">Its order.</param>
        /// <param name="isSure">False if the node has long been unable to certify its cell, and must answer.</param>
        internal virtual Packet? TryAnswer(int round, Order order, bool isSure) =>
            Reply.Start(round, Node, ReplyStatus.Done, 0);

        /// <summary>While the swarm rests: whether the node's certified cell calls for more rounds.</summary>
        internal virtual bool NeedsRounds() => false;
    }
}
