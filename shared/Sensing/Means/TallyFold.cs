using System.Collections;
using Hqvp.Nodes;

namespace Hqvp.Sensing
{
    /// <summary>What a <see cref="TallyFold"/> needs of its tree.</summary>
    internal interface ITallyTree
    {
        /// <summary>Publishes a message of the node's on the topic of a level.</summary>
        void Send(int level, byte[] message);

        /// <summary>Publishes the sum of a level, which is news or a repeat.</summary>
        void Send(int level, Tally sum, bool isNews, bool leadsAlone);

        /// <summary>The node no longer leads a level.</summary>
        void OnClosed(int level);
    }

    /// <summary>A leader's work in a <see cref="TallyTree"/>: to add up each sender's last message.</summary>
    internal sealed class TallyFold : Fold
    {
        /// <summary>A new leader publishes nothing until no new sender has answered for this long.</summary>
        private const int AnswerMillis = 600;
        private const int PollMillis = 50;

        /// <summary>How long a group takes to find another leader, once it knows that it needs one.</summary>
        private const int SuccessionMillis = 2500;

        // The heap of a fold with no rows, and of a row besides its message.
        private const int FixedBytes = 900;
        private const int RowBytes = 56;

        private readonly Node _node;
        private readonly ITallyTree _tree;
        private readonly int _level;
        private readonly int _rank;
        private readonly int _orphanedGroups;
        private readonly RateLimit _limit;

        // A group's rows are keyed by rank, and the top's by group. A row is in doubt while its repeat is overdue.
        private readonly Liveness _senders;
        private readonly ArrayList _messages = new();
        private bool _hasNews = true;
        private bool _hasPublished;

        /// <param name="node">The node.</param>
        /// <param name="tree">The tree.</param>
        /// <param name="level">The level of the sum.</param>
        /// <param name="rank">The node's rank.</param>
        /// <param name="orphanedGroups">A bit for the group that the last leader of the top led too.</param>
        internal TallyFold(Node node, ITallyTree tree, int level, int rank, int orphanedGroups)
            : base(node.Session, AnswerMillis)
        {
            _node = node;
            _tree = tree;
            _level = level;
            _rank = rank;
            _orphanedGroups = orphanedGroups;
            _limit = new RateLimit(Session, Readings.Burst);
            _senders = new Liveness(Session.Schedule);
        }

        /// <summary>The heap that the fold takes now.</summary>
        internal int Bytes { get; private set; } = FixedBytes;

        /// <summary>Whether it has published a sum of something.</summary>
        internal bool HasSum => _hasPublished && _senders.Count > 0;

        /// <summary>Whether it has withdrawn its sum, since nothing is left.</summary>
        internal bool IsSpent => !_hasNews && _senders.Count == 0;

        protected override bool IsListening => _node.IsSubscribed;

        internal static int GroupOf(int rank) => rank & (SumTree.Groups - 1);

        internal static int BytesFor(int rows, int messageBytes) => FixedBytes + (rows * (RowBytes + messageBytes));

        internal void Repeat() => _limit.RepeatWithin(0);

        /// <summary>Takes a sender's tally in place of its last, or withdraws that. False if it is malformed.</summary>
        internal bool Take(byte[] message)
        {
            int key = KeyOf(TallyCodec.RankOf(message)), row = _senders.Find(key);
            if (TallyCodec.IsEmpty(message))
            {
                Remove(row);
                return true;
            }

            if (row < 0 || TallyCodec.EditionOf(message) != TallyCodec.EditionOf(MessageOf(row)))
            {
                if (!TallyCodec.AddTo(new Tally(), message))
                {
                    return false;
                }

                Remove(row);
                if (row < 0 && !_hasPublished && HasAsked)
                {
                    AwaitAnswers();
                    NoteGroups(1 << key, 0, 0);
                }

                _senders.Insert(row = _messages.Add(message), key);
                Bytes += RowBytes + message.Length;
            }

            _hasNews |= !_senders.IsProven(row);
            _senders.Prove(row, Session.Timeouts.ReadingLeader);
            return true;
        }

        /// <summary>Drops what a node has sent. A sum of others too stays, in doubt, until a successor's.</summary>
        internal void OnGone(int rank)
        {
            int row = _senders.Find(KeyOf(rank));
            if (row >= 0 && TallyCodec.RankOf(MessageOf(row)) == rank)
            {
                Doubt(row, _level == TallyCodec.GroupLevel || TallyCodec.Has(MessageOf(row), TallyCodec.Alone));
            }
        }

        internal override void Close() => _tree.OnClosed(_level);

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
                byte[] message = MessageOf(row);
                Doubt(row, !_senders.IsProven(row)
                    || (TallyCodec.Has(message, TallyCodec.Alone) && TallyCodec.HasRooms(message)));
            }

            if (!_hasPublished && (!HasAsked || IsPatient || AwaitsGroup))
            {
                return HasAsked ? int.MaxValue : PollMillis;
            }

            if (_limit.MillisUntilDue(_hasNews, Readings.GapMillis) == 0)
            {
                int own = _senders.Find(KeyOf(_rank));
                bool leadsAlone = own < 0 || TallyCodec.RankOf(MessageOf(own)) != _rank
                    || TallyCodec.Has(MessageOf(own), TallyCodec.Alone);
                bool isNews = _hasNews;
                _hasNews = false;
                _hasPublished = true;
                _limit.NoteSent(isNews, Session.Timeouts.Reading);
                _tree.Send(_level, AddUp(), isNews, leadsAlone);
                return 0;
            }

            return Schedule.Sooner(_limit.MillisUntilDue(_hasNews, Readings.GapMillis), _senders.MillisUntilLapse);
        }

        private int KeyOf(int rank) => _level == TallyCodec.GroupLevel ? rank : GroupOf(rank);

        private byte[] MessageOf(int row) => (byte[])_messages[row]!;

        private Tally AddUp()
        {
            var sum = new Tally
            {
                IsUnsettled = _senders.ProvenCount < _senders.Count,
                IsAlone = _senders.Count == 1 && TallyCodec.Has(MessageOf(0), TallyCodec.Alone),
            };
            for (int row = 0; row < _senders.Count; row++)
            {
                TallyCodec.AddTo(sum, MessageOf(row));
            }

            return sum;
        }

        /// <summary>Removes a row, or else keeps it in doubt for as long as its sender keeps its area.</summary>
        private void Doubt(int row, bool removes)
        {
            if (removes)
            {
                Remove(row);
                return;
            }

            _hasNews = true;
            _senders.Doubt(row);
            _senders.Lease(row, Session.Timeouts.ReadingLease - Session.Timeouts.ReadingLeader);
        }

        private void Remove(int row)
        {
            if (row >= 0)
            {
                Bytes -= RowBytes + MessageOf(row).Length;
                _senders.Remove(row);
                _messages[row] = _messages[_senders.Count];
                _messages.RemoveAt(_senders.Count);
                _hasNews = true;
            }
        }
    }
}
