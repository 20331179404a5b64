using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Goals.Rounds
{
    /// <summary>
    /// The work of the one node that calls the rounds. A round lasts until every node has replied, so none takes its
    /// next step before the slowest has dealt with the last. A goal's subclass reads the replies, and decides what the
    /// next round is.
    /// </summary>
    internal abstract class GoalLeader
    {
        /// <summary>What a reply costs a board, at 100,000 instructions a second.</summary>
        private const int BoardReplyMillis = 30;
        private const int LeastStepMillis = 100;

        // Nodes of release 0.1.0 balance by themselves, and need this long to answer a step.
        private const int LeastStepMillisBesideOutsiders = 1000;
        private const int LeastQuietMillis = 300;
        private const int PromptAttempts = 6;
        private const int PollMillis = 200;
        private const int RestPollMillis = 500;

        private const int FixedBytes = 800;
        private const int BytesPerMember = 13;

        protected readonly Node Node;
        protected readonly Roll Roll;

        private readonly Role _role;

        // The call in force, which is repeated until the next is ready.
        private Packet[] _pages;
        private bool _isOver;
        private int _round;
        private int _attempt;
        private int _sizeAtClose;
        private int _openedAt;
        private int _sentAt;
        private int _quietSince;

        // When a node that has yet to answer last showed that it is there.
        private int _awaitedSince;

        protected GoalLeader(Node node, Role role)
        {
            Node = node;
            Roll = new Roll(node.Session.Schedule, node.SwarmSize);
            _role = role;
            _round = unchecked(node.BootId + (node.Now << 8));
            _pages = new[] { Call.Start(Order.Attend, 0) };
            Open(node.Now);
        }

        /// <summary>Whether it has seen a round through.</summary>
        internal bool HasLed { get; private set; }

        /// <summary>That of the call in force.</summary>
        protected Order Order { get; set; } = Order.Attend;

        /// <summary>How many of the swarm's nodes do not answer: those of 0.1.0, and those with no add-on.</summary>
        protected int Outsiders { get; private set; }

        private int SpreadMillis => Node.Session.Host.IsFast ? 0 : BoardReplyMillis * Node.SwarmSize;

        /// <summary>The heap that a leader takes, without its goal's part.</summary>
        internal static int BytesFor(int members) => FixedBytes + (BytesPerMember * members);

        /// <summary>How long the rounds wait for a member that is alive. A board may need many solves.</summary>
        internal static int OverdueMillis(Node node) => 30000 + (30 * node.PaceMillis);

        /// <summary>Does what is due, and returns how long nothing more will be unless a reply comes.</summary>
        internal int Tick(int now)
        {
            int beat = Node.Session.Timeouts.Call;
            if (!_isOver)
            {
                _isOver = Order == Order.Rest ? Node.SwarmSize != _sizeAtClose : TryClose(now, beat);
            }

            bool isBesideOutsiders = Outsiders > 0 && Node.Settings.Goal == Goal.Balance;
            int least = isBesideOutsiders ? LeastStepMillisBesideOutsiders : LeastStepMillis;
            int early = _isOver && Order == Order.Step ? least - (now - _openedAt) : 0;
            if (_isOver && early <= 0 && Next() is { } pages)
            {
                _pages = pages;
                Open(now);
            }

            if (!_isOver && Order != Order.Rest && now - _quietSince >= QuietMillis(beat))
            {
                _attempt++;
                _quietSince = now;
                Send(now);
            }
            else if (now - _sentAt >= beat)
            {
                Send(now);
            }

            return early > 0 ? early : _isOver ? 0 : Order == Order.Rest ? RestPollMillis : PollMillis;
        }

        /// <summary>Takes a node's reply. False if it is unusable.</summary>
        internal bool Take(Reply reply, int now)
        {
            if (reply.Round != _round || _isOver)
            {
                return true;
            }

            if (Order == Order.Rest)
            {
                _isOver = true;
                return true;
            }

            // Nobody can make the roll outgrow the swarm by much, and with it the leader's memory.
            int member = Roll.Members.Find(reply.Key);
            if (member < 0 && Roll.Count > Node.SwarmSize)
            {
                return true;
            }

            member = member < 0 ? Roll.Enter(reply.Key) : member;
            _quietSince = now;
            if (Roll.Members.IsProven(member))
            {
                return true;
            }

            _awaitedSince = now;
            if (reply.Status == ReplyStatus.Busy)
            {
                return true;
            }

            if (!Read(member, reply))
            {
                return false;
            }

            Roll.Members.Prove(member, int.MaxValue);
            return true;
        }

        /// <summary>Repeats the call to a rival that has not heard it.</summary>
        internal void Remind(int now)
        {
            if (now - _sentAt >= LeastQuietMillis)
            {
                Send(now);
            }
        }

        /// <summary>Takes the first reply of a member to this round. False if it is unusable.</summary>
        protected abstract bool Read(int member, Reply reply);

        /// <summary>
        /// Once a round or a rest is over, sets the next order and returns the pages of its call. Null asks to be
        /// called again, so that long work is done in slices.
        /// </summary>
        protected abstract Packet[]? Next();

        private bool TryClose(int now, int beat)
        {
            int size = Node.SwarmSize, answers = Roll.Members.ProvenCount, waited = now - _awaitedSince;
            bool hasCount = answers > 0 && answers >= size - Outsiders;
            Timeouts timeouts = Node.Session.Timeouts;
            int patience = answers < Roll.Count ? OverdueMillis(Node)
                : SpreadMillis + (Node.Settings.Goal == Goal.Cover ? timeouts.CoverRound : timeouts.BalanceRound);

            // A silent member that the swarm no longer counts is dead, unless a repeated call finds it busy.
            bool isComplete = hasCount && (answers == Roll.Count || (answers >= size && waited > beat));
            if (!isComplete && (answers == 0 || waited < patience))
            {
                return false;
            }

            Roll.DropSilent();
            Outsiders = size > answers ? size - answers : 0;
            _sizeAtClose = size;
            HasLed = true;
            return true;
        }

        /// <summary>How long replies may fail to come before the leader takes a message for lost.</summary>
        private int QuietMillis(int beat)
        {
            int quiet = LeastQuietMillis + Node.PaceMillis, longest = beat / 2;
            return SpreadMillis + (_attempt < PromptAttempts && quiet < longest ? quiet : longest);
        }

        private void Open(int now)
        {
            _round++;
            _attempt = 0;
            _isOver = false;
            _openedAt = now;
            _quietSince = now;
            _awaitedSince = now;
            Roll.ClearAnswers();
            Send(now);
        }

        private void Send(int now)
        {
            _sentAt = now;
            foreach (Packet page in _pages)
            {
                byte[] call = Call.Stamp(page, Node.Settings.Goal, _role.Rank, _attempt, _round, SpreadMillis);
                Node.Session.Publish(Node.Session.Scope + Call.Leaf, call, retain: false);
            }
        }
    }
}
