using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Goals.Rounds
{
    /// <summary>
    /// The work of the one node that calls the rounds. A round lasts until every node has replied, so none takes its
    /// next step before the slowest has dealt with the last.
    /// </summary>
    internal sealed class GoalLeader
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

        // How many half beats to wait for a node that has never answered. Cover can do without it. Balance waits until
        // a dead one has left the swarm's count.
        private const int CoverPatience = 4;
        private const int BalancePatience = 9;

        private const int FixedBytes = 800;
        private const int BytesPerMember = 13;

        private readonly Node _node;
        private readonly Goal _goal;
        private readonly Role _role;
        private readonly Roll _roll;
        private readonly IAgenda _agenda;

        // The call in force, which is repeated until the next is ready.
        private Packet[] _pages;
        private Order _order = Order.Attend;
        private bool _isOver;
        private int _round;
        private int _attempt;

        // Nodes that the swarm counts and that do not answer: those of 0.1.0, and those without the add-on.
        private int _outsiders;
        private int _sizeAtClose;
        private int _openedAt;
        private int _sentAt;
        private int _quietSince;

        // When a node that has yet to answer last showed that it is there.
        private int _awaitedSince;

        internal GoalLeader(Node node, Goal goal, Role role, Roll roll, IAgenda agenda)
        {
            _node = node;
            _goal = goal;
            _role = role;
            _roll = roll;
            _agenda = agenda;
            _round = unchecked(node.BootId + (node.Now << 8));
            _pages = new[] { Call.Start(Order.Attend, 0) };
            Open(node.Now);
        }

        /// <summary>Whether it has seen a round through.</summary>
        internal bool HasLed { get; private set; }

        private int SpreadMillis => _node.Session.Host.IsFast ? 0 : BoardReplyMillis * _node.SwarmSize;

        /// <summary>The heap that a leader takes without its agenda.</summary>
        internal static int BytesFor(int members) => FixedBytes + (BytesPerMember * members);

        /// <summary>Does what is due, and returns how long nothing more will be unless a reply comes.</summary>
        internal int Tick(int now)
        {
            int beat = _node.Session.Timeouts.Call;
            if (!_isOver)
            {
                _isOver = _order == Order.Rest ? _node.SwarmSize != _sizeAtClose : TryClose(now, beat);
            }

            int least = _goal == Goal.Balance && _outsiders > 0 ? LeastStepMillisBesideOutsiders : LeastStepMillis;
            int early = _isOver && _order == Order.Step ? least - (now - _openedAt) : 0;
            if (_isOver && early <= 0)
            {
                Packet[]? pages = _agenda.Next(_outsiders);
                if (pages != null)
                {
                    _pages = pages;
                    _order = _agenda.Order;
                    Open(now);
                }
            }

            if (!_isOver && _order != Order.Rest && now - _quietSince >= QuietMillis(beat))
            {
                _attempt++;
                _quietSince = now;
                Send(now);
            }
            else if (now - _sentAt >= beat)
            {
                Send(now);
            }

            return early > 0 ? early : _isOver ? 0 : _order == Order.Rest ? RestPollMillis : PollMillis;
        }

        /// <summary>Takes a node's reply. False if it is unusable.</summary>
        internal bool Take(Reply reply, int now)
        {
            if (reply.Round != _round || _isOver)
            {
                return true;
            }

            if (_order == Order.Rest)
            {
                _isOver = true;
                return true;
            }

            // Nobody can make the roll outgrow the swarm by much, and with it the leader's memory.
            int member = _roll.Members.Find(reply.Key);
            if (member < 0 && _roll.Count > _node.SwarmSize)
            {
                return true;
            }

            member = member < 0 ? _roll.Enter(reply.Key) : member;
            _quietSince = now;
            if (_roll.Members.IsProven(member))
            {
                return true;
            }

            _awaitedSince = now;
            if (reply.Status == ReplyStatus.Busy)
            {
                return true;
            }

            if (!_agenda.Take(member, reply))
            {
                return false;
            }

            _roll.Members.Prove(member, int.MaxValue);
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

        private bool TryClose(int now, int beat)
        {
            int size = _node.SwarmSize, answers = _roll.Members.ProvenCount, waited = now - _awaitedSince;
            bool hasCount = answers > 0 && answers >= size - _outsiders;
            int patience = SpreadMillis + ((_goal == Goal.Cover ? CoverPatience : BalancePatience) * beat / 2);
            if (answers < _roll.Count)
            {
                patience = Member.OverdueMillis(_node);
            }

            // A silent member that the swarm no longer counts is dead, unless a repeated call finds it busy.
            bool isComplete = hasCount && (answers == _roll.Count || (answers >= size && waited > beat));
            if (!isComplete && (answers == 0 || waited < patience))
            {
                return false;
            }

            _roll.DropSilent();
            _outsiders = size > answers ? size - answers : 0;
            _sizeAtClose = size;
            HasLed = true;
            return true;
        }

        /// <summary>How long replies may fail to come before the leader takes a message for lost.</summary>
        private int QuietMillis(int beat)
        {
            int quiet = LeastQuietMillis + _node.PaceMillis, longest = beat / 2;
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
            _roll.ClearAnswers();
            Send(now);
        }

        private void Send(int now)
        {
            _sentAt = now;
            foreach (Packet page in _pages)
            {
                byte[] call = Call.Stamp(page, _goal, _role.Rank, _attempt, _round, SpreadMillis);
                _node.Session.Publish(_node.Session.Scope + Call.Leaf, call, retain: false);
            }
        }
    }
}
