using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Goals.Rounds
{
    /// <summary>
    /// A node's side of the rounds: it has each call carried out once, by a goal's subclass, and then replies.
    /// </summary>
    internal abstract class Member
    {
        private const int PollMillis = 20;

        // The nodes spread their replies by their keys, over this many moments.
        private const int Lots = 1024;

        // A call that is up to this many rounds old was held back by the network, unless the newer one has not
        // been repeated for this long. Any other is another leader's.
        private const int LateRounds = 64;
        private const int LateMillis = 10000;

        // A node whose solves take longer than this is done with a round only when its messages have paused.
        private const int SlowSolveMillis = 100;
        private const int LullMillis = 30;
        private const int LongestLullWaitMillis = 10000;

        protected readonly Node Node;

        // The last call.
        private bool _isCalled;
        private int _calledAt;
        private int _round;
        private Order _order;
        private int _attempt;
        private int _delayMillis;

        // Null until the call has been carried out.
        private byte[]? _reply;
        private bool _owesReply;
        private int _owedSince;
        private int _sureAt;
        private int _lookedAt;

        protected Member(Node node) => Node = node;

        /// <summary>The note while no node has the heap to lead.</summary>
        internal virtual string NoteWithoutLeader => Notes.NoMemory;

        private int Key => Node.Session.Sender;

        /// <summary>The goal's leader, for when the node takes that role.</summary>
        internal abstract GoalLeader CreateLeader(Role role);

        /// <summary>The heap that the goal's part of the leader takes in a swarm of this size.</summary>
        internal virtual int BytesToLead(int members) => 0;

        /// <summary>Takes a page from the leader. False if it is unusable.</summary>
        internal bool Hear(Call call, int now)
        {
            int behind = unchecked(_round - call.Round);
            bool isLate = _isCalled && behind > 0 && behind < LateRounds && now - _calledAt < LateMillis;
            if (isLate || Key < call.FirstKey || Key > call.LastKey)
            {
                return true;
            }

            if (!_isCalled || behind != 0)
            {
                if (!Take(call))
                {
                    return false;
                }

                Open(call, now);
            }

            _calledAt = now;
            if (_order == Order.Rest)
            {
                // If the node has asked for rounds, the leader has not heard it.
                _reply = null;
            }
            else if (call.Attempt != _attempt)
            {
                _attempt = call.Attempt;
                Owe(now);
            }

            return true;
        }

        /// <summary>Does what is due, and returns how long nothing more will be unless the node changes.</summary>
        internal int Tick(int now)
        {
            if (_isCalled && _reply == null)
            {
                Begin();
                _reply = Answer(now);
                if (_reply != null)
                {
                    Owe(now);
                }
            }

            int wait = _owesReply ? SendIfDue(now) : int.MaxValue;

            // A node that is not sure of its cell is woken when that changes.
            bool isAtWork = _reply == null && _order != Order.Rest && _sureAt == now;
            return isAtWork && wait > PollMillis ? PollMillis : wait;
        }

        /// <summary>Takes a new call. False, with nothing done, if its body is unusable.</summary>
        protected abstract bool Take(Call call);

        /// <summary>Does what need not wait until the node is sure of its cell again.</summary>
        protected virtual void Begin()
        {
        }

        /// <summary>Does what is left of the last call. Null until the reply is ready.</summary>
        /// <param name="order">The call's order.</param>
        /// <param name="isSure">False if the node has long been unable to certify its cell, and must answer.</param>
        protected virtual Packet? TryAnswer(Order order, bool isSure) => StartReply(ReplyStatus.Done);

        /// <summary>While the swarm rests: whether the node's certified cell calls for more rounds.</summary>
        protected virtual bool NeedsRounds() => false;

        protected Packet StartReply(ReplyStatus status, int bodyFields = 0) =>
            Reply.Start(_round, Key, status, bodyFields);

        private void Open(Call call, int now)
        {
            if (_order == Order.Rest)
            {
                _sureAt = now;
            }

            _isCalled = true;
            _round = call.Round;
            _order = call.Order;
            _attempt = 0;
            _delayMillis = (Key & (Lots - 1)) * call.SpreadMillis / Lots;
            _reply = null;
            _owesReply = false;
        }

        private byte[]? Answer(int now)
        {
            // Peers that a full table passed over matter only where the numbers must be exact.
            NodeState state = Node.State;
            bool isExact = _order == Order.Measure || _order == Order.Rest;
            bool isSure = state == NodeState.Certified || (state == NodeState.Recalling && !isExact);
            if (isSure)
            {
                _sureAt = now;
            }

            if (_order == Order.Rest)
            {
                return isSure && NeedsRounds() ? StartReply(ReplyStatus.WantsMore).Payload : null;
            }

            // A node that cannot certify its cell must not hold the swarm up for ever, and answers with what it has.
            bool answers = isSure || now - _sureAt > GoalLeader.OverdueMillis(Node);
            return answers ? TryAnswer(_order, isSure)?.Payload : null;
        }

        private void Owe(int now)
        {
            if (!_owesReply)
            {
                _owesReply = true;
                _owedSince = now;
                _lookedAt = now;
            }
        }

        /// <summary>Sends the reply, or that the node is busy. Returns how long to wait if it is too soon.</summary>
        private int SendIfDue(int now)
        {
            int wait = _delayMillis - (now - _owedSince);
            if (wait > 0)
            {
                return wait;
            }

            if (_reply != null && Node.SolveMillis >= SlowSolveMillis && -wait < LongestLullWaitMillis)
            {
                // If something has come in since the last look, more may be waiting.
                _lookedAt = Node.LastHeard - _lookedAt > 0 ? now : _lookedAt;
                if (now - _lookedAt < LullMillis)
                {
                    return LullMillis;
                }
            }

            _owesReply = false;
            byte[] reply = _reply ?? StartReply(ReplyStatus.Busy).Payload;
            Node.Session.Publish(Node.Session.Scope + Reply.Leaf, reply, retain: false);
            return int.MaxValue;
        }
    }
}
