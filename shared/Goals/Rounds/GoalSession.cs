using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Goals.Rounds
{
    /// <summary>One run of a goal on a node: its part in the rounds, and the leader's role.</summary>
    internal sealed class GoalSession
    {
        private const int PollMillis = 50;
        private const int Draw = 18;

        // A fast host relieves a board, and a newcomer does not oust an equal that has led a round.
        private const int SlowRank = 2;
        private const int FastRank = 4;
        private const int HasLedRank = 1;

        private readonly Node _node;
        private readonly IAddOn _addOn;
        private readonly Role _role;
        private readonly Member _member;

        // The room's, which the node may have left by the time that the session is closed.
        private readonly string _scope;
        private GoalLeader? _leader;

        // The leader, whose will passes the role on without a wait.
        private string? _watched;

        internal GoalSession(Node node, IAddOn addOn, Member member)
        {
            Session session = node.Session;
            _node = node;
            _addOn = addOn;
            _member = member;
            _scope = session.Scope;
            _role = new Role(session, new Turn(session, Draw, tripsPerSlot: 2), session.Sender);
            node.Attach(addOn, FilterOf(Call.Leaf));
            node.Died += _role.OnGone;
        }

        internal void Close()
        {
            _role.Resign();
            Follow(null);
            _node.Detach(_addOn, FilterOf(Call.Leaf));
            _node.Died -= _role.OnGone;
        }

        /// <summary>Does what is due, and returns how long nothing more will be unless a message comes.</summary>
        internal int Tick(int now)
        {
            // A candidate must have been able to hear a leader, and know how many nodes to expect.
            int size = _node.SwarmSize;
            bool isCertified = _node.IsCertified, isReady = _node.IsSubscribed && size > 0;
            _role.Rank = (_node.Session.Host.IsFast ? FastRank : SlowRank)
                | (_leader is { HasLed: true } ? HasLedRank : 0);
            int bytes = GoalLeader.BytesFor(size) + _member.BytesToLead(size);
            int wait = _role.Update(isCertified && isReady, size, bytes);
            wait = isCertified && !isReady ? PollMillis : wait;
            Follow(_role.Leader);
            if (_role.IsUnaffordable)
            {
                _node.SetNote(_member.NoteWithoutLeader);
            }

            wait = _leader == null ? wait : Schedule.Sooner(wait, _leader.Tick(now));
            return Schedule.Sooner(wait, _member.Tick(now));
        }

        /// <summary>Takes a message on one of the session's topics. False if it is unusable.</summary>
        internal bool Receive(string topic, byte[] payload, int now)
        {
            // Nothing of the rounds is retained, except by mistake.
            if (_node.IsRetained)
            {
                return true;
            }

            if (topic.Substring(topic.LastIndexOf('/') + 1) == Reply.Leaf)
            {
                Reply? reply = Reply.Read(payload);
                return reply != null && (_leader == null || _leader.Take(reply, now));
            }

            Call? call = Call.Read(payload);
            return call != null && (call.Goal != _node.Settings.Goal || Hear(Topics.SenderOf(topic), call, now));
        }

        private bool Hear(string sender, Call call, int now)
        {
            if (_role.Hear(sender, call.Rank, Ids.Hash(sender), _node.Session.Timeouts.GoalLeader))
            {
                return _member.Hear(call, now);
            }

            _leader?.Remind(now);
            return true;
        }

        private string FilterOf(string leaf) => Topics.AnyNode + _scope + leaf;

        /// <summary>Begins or ends the leader's work as the role says, and watches any other leader.</summary>
        private void Follow(string? leader)
        {
            if (_role.IsHeld && _leader == null)
            {
                _node.Attach(_addOn, FilterOf(Reply.Leaf));
                _leader = _member.CreateLeader(_role);
            }
            else if (!_role.IsHeld && _leader != null)
            {
                _leader = null;
                _node.Detach(_addOn, FilterOf(Reply.Leaf));
            }

            leader = _role.IsHeld ? null : leader;
            if (leader != _watched)
            {
                if (_watched != null)
                {
                    _node.Unwatch(_watched);
                }

                _watched = leader;
                if (leader != null)
                {
                    _node.Watch(leader);
                }
            }
        }
    }
}
