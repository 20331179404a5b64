using System;
using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>
    /// Sums over the swarm, by a tree of three levels, so that an ordinary node sends one record and hears one. Ids
    /// hash into groups. Each member tells its part to its group's leader, each leader tells its total to the root,
    /// and the root tells the swarm. Any node takes a role that it finds vacant.
    /// </summary>
    internal sealed class SwarmSums
    {
        private const int Capacity = 1;
        private const int Limit = 8;
        private const int LeastGapMillis = 100;
        private const float AreaResolution = 0.001f;

        // How long a change takes up the tree and down again, and a retained total's sender to answer, at the most.
        private const int ClimbMillis = 500;
        private const int ProofMillis = 1000;
        private const int StallMillis = 2000;

        internal readonly LeaseTable Roots;
        internal readonly Announcer Part;

        /// <summary>
        /// The last complete sums, in the columns of <see cref="SumRecord"/>; zeros until there are any.
        /// </summary>
        internal readonly float[] Totals = new float[NodeRecord.ValueCount];

        private readonly Session _session;
        private readonly Subscriptions _subscriptions;
        private readonly Schedule _schedule;
        private readonly Candidacy _forRoot;
        private readonly Candidacy _forLeader;
        private readonly Candidacy _asking;
        private readonly float[] _own = new float[NodeRecord.ValueCount];
        private readonly int _group;
        private readonly string _partLeaf;

        // The row of the root that counts, or -1.
        private int _rootRow = -1;
        private bool _hasFetched;
        private long _fetchedAt;
        private long _unprovenSince;
        private long _changeDueBy;
        private Completeness _completeness = Completeness.Pending;

        internal SwarmSums(Session session, Subscriptions subscriptions, Schedule schedule)
        {
            _session = session;
            _subscriptions = subscriptions;
            _schedule = schedule;
            _group = SumRecord.GroupOf(session.Sender);
            _partLeaf = Topics.Part + "/" + _group.ToString();
            _own[SumRecord.Count] = 1;
            Roots = new LeaseTable(RecordKind.SwarmTotal, Capacity, Limit, session, subscriptions, schedule);
            Part = new Announcer(session, schedule, hearsEcho: false);
            _forRoot = new Candidacy(session, schedule, role: 1, tripsPerSlot: 1);
            _forLeader = new Candidacy(session, schedule, role: 2, tripsPerSlot: 3);
            _asking = new Candidacy(session, schedule, role: 3, tripsPerSlot: 1);
            subscriptions.Add(Topics.AnyNode + Topics.SwarmTotal, essential: true);
        }

        /// <summary>Null unless the node leads its group.</summary>
        internal GroupLeader? Leader { get; private set; }

        /// <summary>Null unless the node is the root.</summary>
        internal SumRoot? Root { get; private set; }

        /// <summary>The time that the slowest node needs for a round, or 0.</summary>
        internal int PaceMillis { get; private set; }

        internal bool IsOverflowed => _completeness == Completeness.Overflowed;

        /// <summary>Whether the sums count everybody, the node's own group included.</summary>
        internal bool IsAgreed { get; private set; }

        /// <summary>
        /// Whether the first total is long in coming, as when the dead of a power cut must be waited out.
        /// </summary>
        internal bool IsStalled() =>
            Totals[SumRecord.Count] == 0 && _hasFetched && _schedule.IsDue(_fetchedAt + StallMillis);

        /// <summary>Whether the mean is known to be about to change.</summary>
        internal bool ExpectsChange() => !_schedule.IsDue(_changeDueBy);

        /// <summary>Notes that somebody has moved, come or gone, which the mean will follow.</summary>
        internal void ExpectChange()
        {
            if (_changeDueBy <= _schedule.Now)
            {
                _changeDueBy = _schedule.Now + ClimbMillis + (3 * _session.RoundTripMillis);
            }
        }

        /// <summary>The table for a kind of record, or null while the node does not collect that kind.</summary>
        internal LeaseTable? TableOf(RecordKind kind) =>
            kind == RecordKind.SwarmTotal ? Roots : kind == RecordKind.Total ? Root?.Totals : Leader?.Parts;

        /// <summary>The node's own record of a kind, or null while it has none.</summary>
        internal Announcer? AnnouncerOf(RecordKind kind) =>
            kind == RecordKind.Part ? Part : kind == RecordKind.Total ? Leader?.Announcer : Root?.Announcer;

        internal bool Receive(Envelope message)
        {
            LeaseTable? table = TableOf(message.Kind);
            if (table == null || (table == Leader?.Parts && message.Leaf != _partLeaf))
            {
                return message.Record.TryReadValues(message.Payload, message.Kind);
            }

            if (message.Kind == RecordKind.Total)
            {
                Root!.MakeRoom();
            }
            else if (table == Roots && !Roots.HasRoom)
            {
                ChooseRoot();
                Roots.Purge();
                ChooseRoot();
            }

            bool isUsable = table.Receive(message);
            int row = table == Roots ? Roots.Rows.IndexOf(message.Id) : -1;
            if (isUsable && row >= 0 && Roots.IsNewest(row, message.Record))
            {
                Roots.SetTag(row, SumRecord.LeaderOf(message.Payload, _group));
            }

            return isUsable;
        }

        /// <summary>
        /// Sets the node's part. Each change of it reaches the whole swarm, so give only what is needed.
        /// </summary>
        internal void SetPart(float x, float y, float share, int paceMillis)
        {
            if (x != _own[SumRecord.X] || y != _own[SumRecord.Y])
            {
                ExpectChange();
            }

            _own[SumRecord.X] = x;
            _own[SumRecord.Y] = y;
            _own[SumRecord.Share] = share;
            _own[SumRecord.Notice] = SumRecord.ToNotice(paceMillis, Completeness.Complete);
        }

        internal void SetArea(float area)
        {
            if (Floats.Abs(area - _own[SumRecord.Area]) > area * AreaResolution)
            {
                _own[SumRecord.Area] = area;
                _schedule.Wake();
            }
        }

        /// <param name="swarmSize">A guess at the size of the swarm.</param>
        /// <param name="reluctanceMillis">How much longer than others the node waits before it takes a role.</param>
        internal void Update(int swarmSize, int reluctanceMillis)
        {
            int gapMillis = PaceMillis / 2 > LeastGapMillis ? PaceMillis / 2 : LeastGapMillis;
            Part.Offer(_partLeaf, _own, null, gapMillis);
            Roots.Sweep();
            _fetchedAt = _hasFetched ? _fetchedAt : _schedule.Now;
            _hasFetched = _session.IsUp && (_hasFetched || _subscriptions.IsConfirmed);
            if (Roots.TakeChanged())
            {
                ChooseRoot();
            }

            bool isProven = _rootRow >= 0 && Roots.IsProven(_rootRow);
            bool awaitsProof = _rootRow >= 0 && !isProven
                && !_schedule.IsDue(_unprovenSince + ProofMillis + (3 * _session.RoundTripMillis));
            if (_asking.IsDue(awaitsProof, swarmSize, 0))
            {
                Roots.Attend(asks: true);
            }

            int leader = isProven ? Roots.TagOf(_rootRow)
                : awaitsProof || !_hasFetched || Totals[SumRecord.Count] > 0 ? SumRecord.UnknownLeader
                : SumRecord.NoLeader;
            FillRoot(_hasFetched && !isProven && !awaitsProof, swarmSize, reluctanceMillis);
            FillLeader(leader, swarmSize, reluctanceMillis);
            Leader?.Update(gapMillis);
            Root?.Update(gapMillis);
            IsAgreed = isProven && _completeness == Completeness.Complete && Part.IsDelivered
                && leader is not (SumRecord.NoLeader or SumRecord.UnknownLeader);
        }

        /// <summary>Withdraws the node's records and stops listening.</summary>
        internal void Close()
        {
            Leader?.Resign();
            Root?.Resign();
            Part.Withdraw();
            Roots.Clear();
            _subscriptions.Remove(Topics.AnyNode + Topics.SwarmTotal);
        }

        private void ChooseRoot()
        {
            AgentTable rows = Roots.Rows;
            int best = -1;
            for (int row = 0; row < rows.Count; row++)
            {
                rows.Shaped[row] = false;
                best = best < 0 || Roots.Outranks(row, best) ? row : best;
            }

            _rootRow = best;
            _completeness = Completeness.Pending;
            if (best < 0)
            {
                return;
            }

            rows.Shaped[best] = true;
            if (!Roots.Attend(asks: false) && !Roots.IsProven(best))
            {
                _unprovenSince = _unprovenSince == 0 ? _schedule.Now : _unprovenSince;
                return;
            }

            _unprovenSince = 0;
            int at = best * AgentTable.Stride;
            float notice = rows.Values[at + SumRecord.Notice];
            _completeness = SumRecord.CompletenessOf(notice);
            PaceMillis = SumRecord.PaceOf(notice);
            if (_completeness == Completeness.Complete && rows.Values[at + SumRecord.Count] > 0)
            {
                bool meanMoves = rows.Values[at + SumRecord.X] != Totals[SumRecord.X]
                    || rows.Values[at + SumRecord.Y] != Totals[SumRecord.Y];
                _changeDueBy = meanMoves ? 0 : _changeDueBy;
                Array.Copy(rows.Values, at, Totals, 0, Totals.Length);
            }
        }

        private void FillRoot(bool isVacant, int swarmSize, int reluctanceMillis)
        {
            if (_forRoot.IsDue(isVacant && Root == null, swarmSize, reluctanceMillis))
            {
                Root = new SumRoot(_session, _subscriptions, _schedule);
            }
            else if (Root != null && _rootRow >= 0 && Roots.IsProven(_rootRow)
                && Ids.SortsBefore(Roots.Rows.Ids[_rootRow], _session.Id))
            {
                Root.Resign();
                Root = null;
            }
        }

        private void FillLeader(int leader, int swarmSize, int reluctanceMillis)
        {
            bool isVacant = leader == SumRecord.NoLeader && Leader == null;
            if (_forLeader.IsDue(isVacant, swarmSize / SumRecord.Groups, reluctanceMillis)
                || (Leader == null && leader == _session.Sender))
            {
                Leader = new GroupLeader(_partLeaf, _session, _subscriptions, _schedule);
            }
            else if (Leader != null && leader != _session.Sender
                && leader is not (SumRecord.NoLeader or SumRecord.UnknownLeader))
            {
                Leader.Resign();
                Leader = null;
            }
        }
    }
}
