using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Sensing
{
    /// <summary>
    /// Makes the node's part in the means from its readings and its cell's weight, and gives it to the right tree.
    /// Without rooms, ids hash into the groups of one tree. With rooms, each is a group, and 16 of them make a tree.
    /// </summary>
    internal sealed class SwarmMeans : IPartMaker
    {
        internal const string NoMemory = "no node has the memory for the means";

        private const int PollMillis = 50;

        // As a part of the workspace's size. Where four cells meet, rounding gives such edges to one side only.
        private const float ShortestEdge = 1e-3f;

        private readonly Node _node;
        private readonly OwnReadings _own;
        private readonly Neighborhood _neighborhood;
        private SwarmSettings? _settings;
        private int _room = -1;
        private TallyTree? _tree;

        // Of the last certified cell.
        private float _weight;
        private int _border;
        private int _cellVersion = -1;
        private long _unsureFrom = Schedule.Never;
        private bool _isUnsure;
        private bool _hasNews;

        internal SwarmMeans(Node node, OwnReadings own, Neighborhood neighborhood)
        {
            _node = node;
            _own = own;
            _neighborhood = neighborhood;
            node.Died += OnDied;
        }

        /// <summary>The node's readings have changed.</summary>
        internal void NoteChange() => _hasNews = true;

        /// <summary>A neighbour has begun or ceased to have readings.</summary>
        internal void NoteNeighbors() => _cellVersion = -1;

        /// <summary>Does what is due, and returns the milliseconds until more is.</summary>
        internal int Update()
        {
            if (_settings != _node.Settings)
            {
                Use(_node.Settings);
            }

            int wait = Weigh();
            bool isWeighed = _tree != null || _cellVersion == _node.CellVersion;
            if (_hasNews && isWeighed && (_node.Settings.Plan == null ? _own.HasAny : _room >= 0))
            {
                _tree ??= new TallyTree(_node, this, RankInRoom(_node.Id), isUpper: false);
                _tree.NoteChange();
                _hasNews = false;
            }

            bool lacksMemory = _tree is { IsUnaffordable: true };
            if (_node.Note == (lacksMemory ? "" : NoMemory))
            {
                _node.SetNote(lacksMemory ? NoMemory : "");
            }

            return _tree == null ? wait : Schedule.Sooner(wait, _node.Session.Timeouts.Reading);
        }

        public Tally MakePart()
        {
            Tally part = _own.ToTally(_weight);
            part.IsAlone = true;
            part.IsUnsettled = _isUnsure && part.Count > 0;
            part.Border = part.Count > 0 ? _border : 0;
            if (_room >= 0)
            {
                part.AddRooms(_room / 8, 1 << (_room % 8));
            }

            return part;
        }

        private static int PlanOf(SwarmSettings settings) => settings.Plan == null ? 0 : settings.Plan.Hash;

        private int RankInRoom(string id) =>
            _room < 0 ? TallyCodec.RankOf(id) : (TallyCodec.RankOf(id) & -SumTree.Groups) | TallyFold.GroupOf(_room);

        private void Use(SwarmSettings settings)
        {
            SwarmSettings? before = _settings;
            _settings = settings;
            if (before == null || before.Room != settings.Room || PlanOf(before) != PlanOf(settings))
            {
                _tree?.SayGone(_tree.Rank);
                _tree?.Close();
                _tree = null;
                _room = settings.RoomNumber;
                _hasNews = true;
                _cellVersion = -1;
            }
        }

        /// <summary>Follows the cell once it is certified, and the neighbours' readings have been fetched.</summary>
        private int Weigh()
        {
            Session session = _node.Session;
            bool isCertified = _node.IsCertified;
            if (isCertified && _cellVersion != _node.CellVersion && _node.IsSubscribed)
            {
                int border = FindBorder();
                _hasNews |= _weight != _node.Cell.Mass || _border != border;
                _cellVersion = _node.CellVersion;
                _weight = _node.Cell.Mass;
                _border = border;
            }

            // Every solve takes the certificate away for a moment, which is not worth a message.
            _unsureFrom = isCertified && _cellVersion == _node.CellVersion ? Schedule.Never
                : _unsureFrom == Schedule.Never ? session.Schedule.After(session.Timeouts.Reading)
                : _unsureFrom;
            int wait = session.Schedule.MillisUntil(_unsureFrom);
            _hasNews |= _isUnsure != (wait == 0);
            _isUnsure = wait == 0;
            return isCertified && wait != int.MaxValue ? PollMillis : _isUnsure ? int.MaxValue : wait;
        }

        /// <summary>See <see cref="Tally.Border"/>.</summary>
        private int FindBorder()
        {
            float shortest = _node.Cell.Overflowed ? -1 : ShortestEdge * _node.Settings.Workspace.Size;
            int border = 0, own = TallyCodec.RankOf(_node.Id) | 1;
            for (int i = 0; i < _neighborhood.Count; i++)
            {
                Neighbor neighbor = _neighborhood[i];
                if (neighbor.HasValues && neighbor.EdgeLength > shortest)
                {
                    border ^= own * (TallyCodec.RankOf(neighbor.Id) | 1);
                }
            }

            return (border >> 16) & 0xFFFF;
        }

        /// <summary>Whoever takes a dead node's area also withdraws its values, so that both go together.</summary>
        private void OnDied(string id)
        {
            if (_neighborhood.Find(id) != null)
            {
                _tree?.SayGone(RankInRoom(id));
            }
        }
    }
}
