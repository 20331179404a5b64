using System;
using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>
    /// The sums of the nodes' positions, areas and shares, in retained records. An ordinary node sends its part and
    /// hears the swarm's total, which also names the leader of its group.
    /// </summary>
    internal sealed class SwarmSums : ISum
    {
        private const int Limit = 8;
        private const float AreaResolution = 0.001f;

        // What leading takes of a board's heap, and for each record that the leader holds.
        private const int LeadingBytes = 1000;
        private const int BytesPerInput = 120;

        // How long a change takes up the tree and down again, and a retained total's sender to answer, at the most.
        private const int ClimbMillis = 500;
        private const int ProofMillis = 1000;
        private const int StallMillis = 2000;

        /// <summary>The last complete sums, in the columns of <see cref="SumRecord"/>; zeros at first.</summary>
        internal readonly float[] Totals = new float[NodeRecord.ValueCount];

        private readonly Session _session;
        private readonly LeaseTable _swarmTotals;
        private readonly SumTree _tree;
        private readonly Turn _asking;
        private readonly SumRecord _own = new();
        private readonly Announcer _part;
        private readonly string _partLeaf;

        // Sends the node's part to the swarm leader while nobody in its group can lead. Null otherwise.
        private Announcer? _lackOfLeader;

        // The row of the swarm leader, or -1.
        private int _leaderRow = -1;

        // As that leader counts now, or 0. The last complete total may be of a far larger swarm, which has gone.
        private int _heardSize;
        private long _fetchedAt = Schedule.Never;
        private long _unprovenSince;
        private long _changeDueBy;
        private Completeness _completeness = Completeness.Pending;

        internal SwarmSums(Subscriptions subscriptions)
        {
            _session = subscriptions.Session;
            _swarmTotals = new LeaseTable(RecordKind.SwarmTotal, Limit, subscriptions);
            _tree = new SumTree(_session, this, draw: 4, key: 0);
            _asking = new Turn(_session, draw: 12, tripsPerSlot: 1);
            _own.Sums[SumRecord.Count] = 1;
            _part = new Announcer(_session, hearsEcho: false);
            _partLeaf = Topics.Part + "/" + SumRecord.GroupOf(_session.Sender).ToString();
            subscriptions.Add(_session.FromAnyone(Topics.SwarmTotal), essential: true);
        }

        internal bool IsOverflowed => _completeness == Completeness.Overflowed;

        /// <summary>Whether the sums lack a leader because nobody has the heap.</summary>
        internal bool IsUnaffordable => _completeness == Completeness.Unaffordable || _tree.TopRole.IsUnaffordable;

        /// <summary>Whether the sums count everybody, the node's own group included.</summary>
        internal bool IsAgreed { get; private set; }

        /// <summary>Whether the first total is long in coming, as after a power cut.</summary>
        internal bool IsStalled => Totals[SumRecord.Count] == 0 && _session.Now - _fetchedAt >= StallMillis;

        /// <summary>Whether the mean is known to be about to change.</summary>
        internal bool ExpectsChange => _session.Now < _changeDueBy;

        private Subscriptions Subscriptions => _swarmTotals.Subscriptions;

        public int BytesToLead(bool isTop)
        {
            int groups = _heardSize is > 0 and < SumTree.Groups ? _heardSize : SumTree.Groups;
            return LeadingBytes + (BytesPerInput * (isTop ? groups : 2 + (_heardSize / groups)));
        }

        public Fold Open(bool isTop) =>
            isTop ? new SwarmLeader(Subscriptions) : new GroupLeader(_partLeaf, Subscriptions);

        /// <summary>Notes that somebody has moved, come or gone, which the mean will follow.</summary>
        internal void ExpectChange() =>
            _changeDueBy = ExpectsChange ? _changeDueBy : _session.Now + ClimbMillis + (3 * _session.RoundTripMillis);

        /// <summary>The table for a kind of record, or null while the node does not collect that kind.</summary>
        internal LeaseTable? TableOf(RecordKind kind) => kind == RecordKind.SwarmTotal
            ? _swarmTotals
            : ((RecordFold?)(kind == RecordKind.Total ? _tree.Top : _tree.Group))?.Inputs;

        /// <summary>The node's own record of a kind, or null while it has none.</summary>
        internal Announcer? AnnouncerOf(RecordKind kind) => kind == RecordKind.Part ? _part
            : kind == RecordKind.Total ? ((RecordFold?)_tree.Group)?.Announcer ?? _lackOfLeader
            : ((RecordFold?)_tree.Top)?.Announcer;

        internal bool Receive(Envelope message)
        {
            LeaseTable? table = TableOf(message.Kind);
            if (table == null || (message.Kind == RecordKind.Part && message.Leaf != _partLeaf))
            {
                return message.Record.TryReadValues(message.Payload, message.Kind);
            }

            if (message.Kind == RecordKind.Total)
            {
                // The group's total that a dead swarm leader has left would hold up its successor for a roll call.
                if (message.IsRetained && _swarmTotals.Dropped.HasJustDied(message.Record))
                {
                    return true;
                }

                ((SwarmLeader)_tree.Top!).MakeRoom();
            }
            else if (table == _swarmTotals && !table.HasRoom)
            {
                ChooseLeader();
                table.RemoveAllBut(RecordTable.Counted);
            }

            bool isUsable = table.Receive(message);
            int row = table == _swarmTotals ? table.Rows.IndexOf(message.Id) : -1;
            if (isUsable && row >= 0 && table.IsNewest(row, message.Record))
            {
                table.SetTag(row, SumRecord.LeaderOf(message.Payload, SumRecord.GroupOf(_session.Sender)));
            }

            return isUsable;
        }

        /// <summary>Sets the node's part. Each change reaches the whole swarm, so give only what is needed.</summary>
        internal void SetPart(float[] values, bool withPosition, int paceMillis)
        {
            float[] own = _own.Sums;
            float x = withPosition ? values[SetCodec.X] : 0, y = withPosition ? values[SetCodec.Y] : 0;
            if (x != own[SumRecord.X] || y != own[SumRecord.Y])
            {
                ExpectChange();
            }

            own[SumRecord.X] = x;
            own[SumRecord.Y] = y;
            own[SumRecord.Share] = values[SetCodec.Share];
            _own.PaceMillis = paceMillis;
        }

        internal void SetArea(float area)
        {
            if (Floats.Abs(area - _own.Sums[SumRecord.Area]) > area * AreaResolution)
            {
                _own.Sums[SumRecord.Area] = area;
                _session.Schedule.Wake();
            }
        }

        /// <param name="swarmSize">A guess at the size of the swarm.</param>
        internal void Update(int swarmSize)
        {
            Schedule schedule = _session.Schedule;
            LeaseTable totals = _swarmTotals;
            _part.Offer(_partLeaf, _own.Encode(Completeness.Complete), null);
            totals.Sweep();
            if (totals.TakeChanged())
            {
                ChooseLeader();
                ReadTotal();
            }

            bool hasFetched = _session.IsUp && (_fetchedAt != Schedule.Never || Subscriptions.IsConfirmed);
            _fetchedAt = !hasFetched ? Schedule.Never : _fetchedAt < schedule.Now ? _fetchedAt : schedule.Now;
            bool isProven = _leaderRow >= 0 && _unprovenSince == 0;
            bool awaitsProof = _leaderRow >= 0 && !isProven
                && !schedule.IsDueElseWake(_unprovenSince + ProofMillis + (3 * _session.RoundTripMillis));
            if (_asking.IsDueElseWake(awaitsProof, swarmSize, 0))
            {
                totals.Proof.Attend(mayAsk: true);
            }

            int groupLeader = isProven ? totals.TagOf(_leaderRow)
                : awaitsProof || !hasFetched || Totals[SumRecord.Count] > 0 ? SumRecord.UnknownLeader
                : SumRecord.NoLeader;
            Lead(groupLeader, swarmSize, isTopVacant: hasFetched && !isProven && !awaitsProof);
            IsAgreed = isProven && _completeness == Completeness.Complete && _part.IsDelivered
                && (groupLeader is not (SumRecord.NoLeader or SumRecord.UnknownLeader) || _lackOfLeader != null);
            schedule.WakeBy(hasFetched && Totals[SumRecord.Count] == 0 ? _fetchedAt + StallMillis : 0);
            schedule.WakeBy(_changeDueBy);
        }

        /// <summary>Withdraws the node's records and stops listening.</summary>
        internal void Close()
        {
            _tree.Resign();
            _part.Withdraw();
            _lackOfLeader?.Withdraw();
            _swarmTotals.RemoveAllBut(0);
            Subscriptions.Remove(_session.FromAnyone(Topics.SwarmTotal));
            _session.PaceMillis = 0;
        }

        private void ChooseLeader()
        {
            LeaseTable totals = _swarmTotals;
            _leaderRow = -1;
            for (int row = 0; row < totals.Rows.Count; row++)
            {
                _leaderRow = _leaderRow < 0 || totals.Outranks(row, _leaderRow) ? row : _leaderRow;
            }

            for (int row = 0; row < totals.Rows.Count; row++)
            {
                totals.Mark(row, RecordTable.Counted, row == _leaderRow);
            }
        }

        private void ReadTotal()
        {
            AgentTable rows = _swarmTotals.Rows;
            _swarmTotals.Proof.Attend(mayAsk: false);
            _completeness = Completeness.Pending;
            _heardSize = 0;
            if (_leaderRow < 0 || !_swarmTotals.Lives.IsProven(_leaderRow))
            {
                _unprovenSince = _unprovenSince == 0 && _leaderRow >= 0 ? _session.Now : _unprovenSince;
                return;
            }

            // The table knows how long that leader lives, so for the role its word stands for no time.
            _tree.TopRole.Hear(rows.Ids[_leaderRow], rank: 0, key: 0, forMillis: 0);
            _unprovenSince = 0;
            _completeness = SumRecord.CompletenessOf(rows, _leaderRow);
            _session.PaceMillis = SumRecord.PaceOf(rows, _leaderRow);
            int at = _leaderRow * AgentTable.Stride;
            _heardSize = (int)Floats.Min(rows.Values[at + SumRecord.Count], SumTree.Groups * GroupLeader.MaxMembers);
            if (_completeness == Completeness.Complete && rows.Values[at + SumRecord.Count] > 0)
            {
                bool meanMoves = rows.Values[at + SumRecord.X] != Totals[SumRecord.X]
                    || rows.Values[at + SumRecord.Y] != Totals[SumRecord.Y];
                _changeDueBy = meanMoves ? 0 : _changeDueBy;
                Array.Copy(rows.Values, at, Totals, 0, Totals.Length);
            }
        }

        private void Lead(int groupLeader, int swarmSize, bool isTopVacant)
        {
            Role role = _tree.GroupRole;
            bool isNamed = groupLeader == _session.Sender, isVacant = groupLeader == SumRecord.NoLeader;
            if (isNamed && !role.IsHeld)
            {
                role.TryTake(BytesToLead(false));
            }
            else if (!isNamed && !isVacant && groupLeader != SumRecord.UnknownLeader)
            {
                role.Resign();
            }

            int wait = _tree.Update(swarmSize, isNamed || isVacant, isTopVacant);
            _session.Schedule.WakeIn(wait);
            if (role.IsUnaffordable && _leaderRow >= 0)
            {
                _lackOfLeader ??= new Announcer(_session, hearsEcho: false);
                _lackOfLeader.Offer(Topics.Total, _own.Encode(Completeness.Unaffordable), null);
            }
            else if (_lackOfLeader != null)
            {
                _lackOfLeader.Withdraw();
                _lackOfLeader = null;
            }
        }
    }
}
