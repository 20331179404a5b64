using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Sensing
{
    /// <summary>Gives a <see cref="TallyTree"/> its part, which is not kept.</summary>
    internal interface IPartMaker
    {
        Tally MakePart();
    }

    /// <summary>
    /// One node's place in a <see cref="SumTree"/> of tallies: it publishes its part, follows the leaders, and stands
    /// for the roles for which it has something. Nothing is retained, so a new leader calls for its inputs. With more
    /// rooms than one tree has groups, the sum at the top is a part in an upper tree.
    /// </summary>
    internal sealed class TallyTree : IAddOn, ISum, ITallyTree, IPartMaker
    {
        internal readonly int Rank;

        // A leader answers a new part at once, so this is long enough to hear whether there is one.
        private const int ListenMillis = 400;
        private const int PollMillis = 50;

        /// <summary>Turns a rank into 0 to 255 ms, so that the answers to a call do not come all at once.</summary>
        private const int RankToMillisShift = 23;
        private const int Draw = 9;
        private const string UpperPrefix = "gather/floor/";

        // Candidates take turns as if the tree had this many members, since no member knows how many it has.
        private const int TypicalMembers = 64;

        private readonly Node _node;
        private readonly IPartMaker _maker;
        private readonly string _prefix;
        private readonly bool _isUpper;
        private readonly SumTree _tree;
        private readonly RateLimit _limit;
        private WillWatch? _wills;
        private bool _hasNews;
        private bool _hasPart;
        private int _names;
        private int _connection;
        private int _orphanedGroups;
        private long _plainUntil;

        // These exist only while the node leads the top, and there is an upper tree.
        private TallyTree? _upperTree;
        private Tally? _upperPart;

        // From when the node may stand for each role: 0 while it does not follow it, and never until it is subscribed.
        private long _groupFrom;
        private long _topFrom;

        /// <param name="node">The node.</param>
        /// <param name="maker">Makes the part.</param>
        /// <param name="rank">The member's name in the tree, whose lowest four bits are its group.</param>
        /// <param name="isUpper">Whether the members are the leaders of other trees.</param>
        internal TallyTree(Node node, IPartMaker maker, int rank, bool isUpper)
        {
            _node = node;
            _maker = maker;
            _prefix = isUpper ? UpperPrefix : RoomCount == 0 ? "gather/" : "gather/" + Number.ToString() + "/";
            _isUpper = isUpper;
            Rank = rank;
            _tree = new SumTree(node.Session, this, Draw, rank);

            // A part in the upper tree is a sum, whose rate has been limited already.
            _limit = new RateLimit(node.Session, isUpper ? 0 : Readings.Burst);
            node.Attach(this, null);
        }

        /// <summary>Whether a role is vacant because no candidate has the heap for it.</summary>
        internal bool IsUnaffordable => _tree.GroupRole.IsUnaffordable || _tree.TopRole.IsUnaffordable
            || _upperTree is { IsUnaffordable: true };

        private TallyFold? Group => (TallyFold?)_tree.Group;

        private TallyFold? Top => (TallyFold?)_tree.Top;

        private int RoomCount => _node.Settings.Plan is { } plan ? plan.RoomCount : 0;

        private bool HasUpperTree => !_isUpper && RoomCount > SumTree.Groups;

        /// <summary>Of the tree that the node's room is in.</summary>
        private int Number => _node.Settings.RoomNumber / SumTree.Groups;

        private long Now => _node.Session.Now;

        /// <summary>The part is no longer what was published.</summary>
        internal void NoteChange()
        {
            _hasNews = true;
            _node.Sleep(this, 0);
        }

        /// <summary>Withdraws a member's part, and tells those who may have followed it as their leader.</summary>
        internal void SayGone(int rank)
        {
            byte[] notice = TallyCodec.WriteNotice(TallyCodec.PartLevel, TallyCodec.Gone, rank);
            _node.Session.Publish(LeafOf(TallyCodec.GroupLevel, rank), notice, retain: false);
            Send(TallyCodec.TopLevel, notice);
        }

        internal void Close()
        {
            _tree.Resign();
            _wills?.Close();
            _node.Detach(this);
        }

        public void Receive(string topic, byte[] payload)
        {
            if (!TallyCodec.HasHeader(payload) || (!_node.IsRetained && !Hear(topic, payload)))
            {
                _node.CountDropped();
            }
        }

        public void Tick(int now)
        {
            // A leader that hears nothing would see its senders lapse, and publish a sum without them.
            Session session = _node.Session;
            if (!session.Hears || _connection != session.Connections)
            {
                _connection = session.Connections;
                _tree.Resign();
                _groupFrom = _groupFrom == 0 ? 0 : Schedule.Never;
            }

            _node.Sleep(this, session.Hears ? Update() : session.Timeouts.Reading);
            if (Group is { IsDue: true } group)
            {
                SendGroupSum(group);
            }

            if (Top is { IsDue: true } top)
            {
                // Nobody adds up the top's sum, so its message only shows that the leader lives.
                int flags = top.LeadsAlone ? TallyCodec.Alone : 0;
                TakeSum(top);
                Send(TallyCodec.TopLevel, TallyCodec.WriteNotice(TallyCodec.TopLevel, flags, Rank));
            }
        }

        public int BytesToLead(bool isTop)
        {
            // Until it leads, the node goes by the agents that it knows, and takes their tallies to be like its own.
            int agents = _node.AgentCount;
            int groups = RoomCount > 0 ? RoomCount : agents;
            int rows = isTop ? (groups < SumTree.Groups ? groups : SumTree.Groups)
                : RoomCount > 0 ? agents
                : 1 + (agents / 8);
            return TallyFold.FixedBytes + ((isTop ? Top : Group) is { } fold
                ? fold.Table.Bytes
                : TallyTable.BytesFor(!isTop && !_isUpper, rows, _names));
        }

        public Fold Open(bool isTop)
        {
            int level = isTop ? TallyCodec.TopLevel : TallyCodec.GroupLevel;
            _node.Attach(this, InputsOf(level));
            var table = new TallyTable(!isTop && !_isUpper, RoomCount);
            bool hasMeans = isTop ? !HasUpperTree : !_isUpper && RoomCount > 0;
            MeanPublisher? means = hasMeans ? new MeanPublisher(_node, isOfRoom: !isTop) : null;
            return new TallyFold(_node, this, table, means, level, Rank, isTop ? _orphanedGroups : 0);
        }

        public void OnClosed(int level)
        {
            _node.Detach(this, InputsOf(level));
            if (level == TallyCodec.TopLevel)
            {
                _upperTree?.Close();
                _upperTree = null;
                _upperPart = null;
            }
        }

        public Tally MakePart() => _upperPart!;

        public void Send(int level, byte[] message) =>
            _node.Session.Publish(LeafOf(level, Rank), message, retain: false);

        private static void Vacate(Role role, int rank)
        {
            // With rooms, the lowest bits of a rank are not the id's.
            if (role.Leader is { } id && (TallyCodec.RankOf(id) ^ rank) < SumTree.Groups)
            {
                role.OnGone(id);
            }
        }

        private string LeafOf(int level, int rank) => level == TallyCodec.TopLevel
            ? _prefix + "all"
            : string.Concat(
                _prefix, level == TallyCodec.PartLevel ? "part/" : "group/", TallyFold.GroupOf(rank).ToString());

        private string InputsOf(int level) =>
            Topics.AnyNode + (level == TallyCodec.TopLevel ? _prefix + "group/+" : LeafOf(TallyCodec.PartLevel, Rank));

        private int Update()
        {
            int wait = Follow(TallyCodec.GroupLevel, _hasNews || _hasPart || Group != null, ref _groupFrom);
            if ((_hasNews || _hasPart) && _groupFrom != Schedule.Never)
            {
                wait = Schedule.Sooner(wait, SendPart());
            }

            if (!_hasPart && Group is { IsSpent: true })
            {
                _tree.GroupRole.Resign();
            }

            // Below an upper tree, a room with no leader must also learn whether its top has one.
            bool hasSum = Group is { HasSum: true } || (_tree.GroupRole.IsUnaffordable && HasUpperTree);
            if (!hasSum && Top is { IsSpent: true })
            {
                _tree.TopRole.Resign();
            }

            wait = Schedule.Sooner(wait, Follow(TallyCodec.TopLevel, hasSum || Top != null, ref _topFrom));
            bool wasUnaffordable = IsUnaffordable;
            int roles = _tree.Update(TypicalMembers, _hasPart && Now >= _groupFrom, hasSum && Now >= _topFrom);
            if (!wasUnaffordable && IsUnaffordable)
            {
                // Until the top is told so with the next part, it takes its sum for complete.
                _limit.RepeatWithin(0);
                return 0;
            }

            return Schedule.Sooner(wait, roles);
        }

        /// <summary>Begins or ends hearing a role's leader, and returns how long until the node may stand.</summary>
        private int Follow(int level, bool follows, ref long standsFrom)
        {
            if (follows && standsFrom == 0)
            {
                _node.Attach(this, Topics.AnyNode + LeafOf(level, Rank));
                standsFrom = Schedule.Never;
            }
            else if (!follows && standsFrom != 0)
            {
                _node.Detach(this, Topics.AnyNode + LeafOf(level, Rank));
                standsFrom = 0;
            }

            if (standsFrom == Schedule.Never && _node.IsSubscribed)
            {
                standsFrom = Now + ListenMillis + (2 * _node.RoundTripMillis);
            }

            return standsFrom == Schedule.Never ? PollMillis
                : standsFrom > Now ? (int)(standsFrom - Now) : int.MaxValue;
        }

        private void SendGroupSum(TallyFold group)
        {
            if (!group.HasNews)
            {
                // So that the group is never the last to notice the death of a node that leads both.
                Top?.Repeat();
            }

            Tally sum = TakeSum(group);
            Send(TallyCodec.GroupLevel, TallyCodec.Write(sum, TallyCodec.GroupLevel, Rank, Now < _plainUntil));
        }

        private Tally TakeSum(TallyFold fold)
        {
            bool isNews = fold.HasNews;
            Tally sum = fold.TakeSum();
            if (fold.Means != null && fold.Means.Publish(sum))
            {
                fold.Repeat(MeanPublisher.SettleMillis);
            }
            else if (fold.Means == null && fold == Top && isNews)
            {
                _upperPart = sum;
                _upperTree ??= new TallyTree(_node, this, Number, isUpper: true);
                _upperTree.NoteChange();
            }

            return sum;
        }

        private int SendPart()
        {
            if (_limit.MillisUntilDue(_hasNews, Readings.GapMillis) is > 0 and int wait)
            {
                return wait;
            }

            Send(TallyCodec.PartLevel, TakePart());
            if (_tree.GroupRole.IsUnaffordable)
            {
                Send(TallyCodec.GroupLevel, TallyCodec.WriteNoLeader(_maker.MakePart(), Rank));
            }

            if (_tree.TopRole.IsUnaffordable && HasUpperTree)
            {
                SayThatTopIsVacant();
            }

            return 0;
        }

        /// <summary>Nobody knows which of the tree's rooms have nodes, so none is to count as uncovered.</summary>
        private void SayThatTopIsVacant()
        {
            var rooms = new Tally();
            rooms.AddRooms(2 * Number, 0xFF);
            rooms.AddRooms((2 * Number) + 1, 0xFF);
            string leaf = UpperPrefix + "group/" + TallyFold.GroupOf(Number).ToString();
            _node.Session.Publish(leaf, TallyCodec.WriteNoLeader(rooms, Number), retain: false);
        }

        private byte[] TakePart()
        {
            // An empty part withdraws the last one, and needs no repeating.
            Tally part = _maker.MakePart();
            _hasPart = !part.IsEmpty;
            _names = part.Count;
            _limit.NoteSent(_hasNews, _node.Session.Timeouts.Reading);
            _hasNews = false;
            return TallyCodec.Write(part, TallyCodec.PartLevel, Rank, Now < _plainUntil);
        }

        /// <summary>False if the message is malformed.</summary>
        private bool Hear(string topic, byte[] payload)
        {
            int level = TallyCodec.LevelOf(payload), rank = TallyCodec.RankOf(payload);
            if (!TallyCodec.Has(payload, TallyCodec.ReadsAll))
            {
                if (Now >= _plainUntil)
                {
                    RepeatAll();
                }

                _plainUntil = Now + _node.Session.Timeouts.ReadingLease;
            }

            if (TallyCodec.Has(payload, TallyCodec.Gone))
            {
                OnGone(rank);
                return true;
            }

            if (_node.Session.Host.IsFast && TallyCodec.Has(payload, TallyCodec.Alone))
            {
                (_wills ??= new WillWatch(_node, OnGone)).Add(Topics.SenderOf(topic), rank);
            }

            bool leadsOwnGroup = level == TallyCodec.GroupLevel && TallyFold.GroupOf(rank) == TallyFold.GroupOf(Rank)
                && !TallyCodec.Has(payload, TallyCodec.NoLeader);
            if (level == TallyCodec.TopLevel || leadsOwnGroup)
            {
                HearLeader(Topics.SenderOf(topic), level == TallyCodec.TopLevel, payload);
            }

            TallyFold? fold = level == TallyCodec.GroupLevel ? Top : level == TallyCodec.PartLevel ? Group : null;
            return fold == null || TallyCodec.Has(payload, TallyCodec.Call) || fold.Take(payload);
        }

        private void HearLeader(string id, bool isTop, byte[] payload)
        {
            int rank = TallyCodec.RankOf(payload);
            if (!(isTop ? _tree.TopRole : _tree.GroupRole).Hear(id, 0, rank, _node.Session.Timeouts.ReadingLeader))
            {
                (isTop ? Top : Group)?.Repeat();
            }
            else if (isTop && id != _node.Id)
            {
                _orphanedGroups = TallyCodec.Has(payload, TallyCodec.Alone) ? 0 : 1 << TallyFold.GroupOf(rank);
            }

            if (TallyCodec.Has(payload, TallyCodec.Call) && isTop)
            {
                Group?.Repeat();
            }
            else if (TallyCodec.Has(payload, TallyCodec.Call))
            {
                _limit.RepeatWithin(Rank >> RankToMillisShift);
            }
        }

        private void OnGone(int rank)
        {
            if (rank == Rank)
            {
                RepeatAll();
                return;
            }

            Group?.OnGone(rank);
            Top?.OnGone(rank);
            Vacate(_tree.GroupRole, rank);
            Vacate(_tree.TopRole, rank);
        }

        private void RepeatAll()
        {
            _limit.RepeatWithin(0);
            Group?.Repeat();
            Top?.Repeat();
        }
    }
}
