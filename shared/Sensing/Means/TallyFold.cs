using Hqvp.Nodes;

namespace Hqvp.Sensing
{
    /// <summary>What a <see cref="TallyFold"/> needs of its tree.</summary>
    internal interface ITallyTree
    {
        /// <summary>Publishes a message of the node's on the topic of a level.</summary>
        void Send(int level, byte[] message);

        /// <summary>The node no longer leads a level.</summary>
        void OnClosed(int level);
    }

    /// <summary>A leader's work in a <see cref="TallyTree"/>: whose tallies count, and when their sum is due.</summary>
    internal sealed class TallyFold : Fold
    {
        /// <summary>The heap of a fold besides its table.</summary>
        internal const int FixedBytes = 900;

        internal readonly TallyTable Table;

        /// <summary>Null unless the sum is that of a room or of the floor.</summary>
        internal readonly MeanPublisher? Means;

        /// <summary>A new leader publishes nothing until no new sender has answered for this long.</summary>
        private const int AnswerMillis = 600;
        private const int PollMillis = 50;

        /// <summary>How long a group takes to find another leader, once it knows that it needs one.</summary>
        private const int SuccessionMillis = 2500;

        private readonly Node _node;
        private readonly ITallyTree _tree;
        private readonly int _level;
        private readonly int _rank;
        private readonly int _orphanedGroups;
        private readonly RateLimit _limit;

        // A group's rows are keyed by rank, and the top's by group. A row is in doubt while its repeat is overdue.
        private readonly Liveness _senders;
        private bool _hasPublished;

        /// <summary>The orphaned groups are a bit for the one that the last leader of the top led too.</summary>
        internal TallyFold(
            Node node, ITallyTree tree, TallyTable table, MeanPublisher? means, int level, int rank, int orphanedGroups)
            : base(node.Session, AnswerMillis)
        {
            _node = node;
            _tree = tree;
            Table = table;
            Means = means;
            _level = level;
            _rank = rank;
            _orphanedGroups = orphanedGroups;
            _limit = new RateLimit(Session, Readings.Burst);
            _senders = new Liveness(Session.Schedule);
        }

        /// <summary>Whether it is time for <see cref="TakeSum"/>. The tree publishes, from a shallower stack.</summary>
        internal bool IsDue { get; private set; }

        /// <summary>Whether the sum is no longer what was published.</summary>
        internal bool HasNews { get; private set; } = true;

        /// <summary>Whether it has published a sum of something.</summary>
        internal bool HasSum => _hasPublished && _senders.Count > 0;

        /// <summary>Whether it has withdrawn its sum, since nothing is left.</summary>
        internal bool IsSpent => !HasNews && _senders.Count == 0;

        /// <summary>At the top: whether the node's death would leave no group without a leader.</summary>
        internal bool LeadsAlone =>
            _senders.Find(KeyOf(_rank)) is var row && (row < 0 || Table.RankOf(row) != _rank || Table.IsAlone(row));

        protected override bool IsListening => _node.IsSubscribed;

        internal static int GroupOf(int rank) => rank & (SumTree.Groups - 1);

        internal void Repeat(int withinMillis = 0) => _limit.RepeatWithin(withinMillis);

        /// <summary>Takes a sender's tally in place of its last, or withdraws that. False if it is malformed.</summary>
        internal bool Take(byte[] message)
        {
            int key = KeyOf(TallyCodec.RankOf(message)), row = _senders.Find(key);
            if (TallyCodec.IsEmpty(message))
            {
                Remove(row);
                return true;
            }

            if (row < 0 || TallyCodec.EditionOf(message) != Table.EditionOf(row))
            {
                int sureValues = row < 0 ? 0 : Table.SureValuesOf(row), place = row < 0 ? _senders.Count : row;
                if (!Table.Put(place, message))
                {
                    return false;
                }

                NoteNews(isLoss: Table.SureValuesOf(place) < sureValues);
            }

            if (row < 0)
            {
                _senders.Insert(row = _senders.Count, key);
                if (!_hasPublished && HasAsked)
                {
                    AwaitAnswers();
                    NoteGroups(1 << key, 0, 0);
                }
            }

            HasNews |= !_senders.IsProven(row);
            _senders.Prove(row, Session.Timeouts.ReadingLeader);
            return true;
        }

        internal Tally TakeSum()
        {
            _limit.NoteSent(HasNews, Session.Timeouts.Reading);
            IsDue = HasNews = false;
            _hasPublished = true;
            Tally sum = Table.AddUp();
            sum.IsUnsettled |= _senders.ProvenCount < _senders.Count;
            return sum;
        }

        /// <summary>Drops what a node has sent. A sum of others too stays, in doubt, until a successor's.</summary>
        internal void OnGone(int rank)
        {
            int row = _senders.Find(KeyOf(rank));
            if (row >= 0 && Table.RankOf(row) == rank)
            {
                Doubt(row, _level == TallyCodec.GroupLevel || Table.IsAlone(row));
            }
        }

        internal override void Close()
        {
            Means?.Close();
            _tree.OnClosed(_level);
        }

        protected override void Ask()
        {
            int counted = 0;
            for (int row = 0; row < _senders.Count; row++)
            {
                counted |= 1 << _senders.KeyOf(row);
            }

            NoteGroups(0, _orphanedGroups, 0);
            NoteGroups(counted, 0, SuccessionMillis + PatienceMillis);
            _tree.Send(_level, TallyCodec.WriteNotice(_level, TallyCodec.Call, _rank));
        }

        protected override int Publish()
        {
            for (int row = _senders.FindLapsed(); row >= 0; row = _senders.FindLapsed())
            {
                // A room's last node has no neighbour to take its area, and so nothing to wait for.
                Doubt(row, !_senders.IsProven(row) || (Table.IsAlone(row) && _node.Settings.Plan != null));
            }

            if (!_hasPublished && (!HasAsked || IsPatient || AwaitsGroup))
            {
                return HasAsked ? int.MaxValue : PollMillis;
            }

            int wait = _limit.MillisUntilDue(HasNews, Readings.GapMillis);
            IsDue = wait == 0;
            return Schedule.Sooner(wait, _senders.MillisUntilLapse);
        }

        private int KeyOf(int rank) => _level == TallyCodec.GroupLevel ? rank : GroupOf(rank);

        /// <summary>While values keep changing a sum waits for a heartbeat, but not one that has lost some.</summary>
        private void NoteNews(bool isLoss)
        {
            HasNews = true;
            if (isLoss)
            {
                Repeat(Readings.GapMillis);
            }
        }

        /// <summary>Removes a row, or else keeps it in doubt for as long as its sender keeps its area.</summary>
        private void Doubt(int row, bool removes)
        {
            if (removes)
            {
                Remove(row);
                return;
            }

            NoteNews(isLoss: true);
            _senders.Doubt(row);
            _senders.Lease(row, Session.Timeouts.ReadingLease - Session.Timeouts.ReadingLeader);
        }

        private void Remove(int row)
        {
            if (row >= 0)
            {
                _senders.Remove(row);
                Table.Remove(row);
                NoteNews(isLoss: true);
            }
        }
    }
}
