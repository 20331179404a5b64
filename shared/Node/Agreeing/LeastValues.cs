using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>
    /// The least eigenvalue, gain and configured gain in the swarm. Only a node that holds one of them says so, and it
    /// withdraws when it hears of a lower. A node answers only to claims made under its own settings, so wherever two
    /// settings are in use the whole swarm hears of both.
    /// </summary>
    internal sealed class LeastValues
    {
        // A claim is an agent's record. Its x is the configured gain if its y is 1; otherwise the gain is that too.
        private const int ConfiguredColumn = 0;
        private const int IsAdjustedColumn = 1;
        private const int EigenvalueColumn = 2;
        private const int SecondEigenvalueColumn = 4;
        private const int GainColumn = 5;

        private const int Limit = 12;

        // After new settings, the claims under them are on their way.
        private const int NewSettingsMillis = 200;

        internal readonly LeaseTable Claims;
        internal readonly Announcer Announcer;

        private readonly Turn _claiming;
        private readonly Turn _asking;
        private readonly float[] _own = new float[NodeRecord.ValueCount];
        private Metric? _ranked;
        private bool _holds;
        private bool _isProven;

        internal LeastValues(Subscriptions subscriptions)
        {
            Session session = subscriptions.Session;
            Claims = new LeaseTable(RecordKind.Least, Limit, subscriptions);
            Announcer = new Announcer(session, hearsEcho: true);
            _claiming = new Turn(session, draw: 0, tripsPerSlot: 1);
            _asking = new Turn(session, draw: 0, tripsPerSlot: 1);
            subscriptions.Add(session.FromAnyone(Topics.Least), essential: true);
        }

        internal float Eigenvalue { get; private set; }

        internal float Gain { get; private set; }

        internal float ConfiguredGain { get; private set; }

        /// <summary>Whether the values that the node has are those that the swarm has been told.</summary>
        internal bool IsAgreed { get; private set; }

        /// <summary>Whether somebody in the swarm works with other settings.</summary>
        internal bool SettingsDiffer { get; private set; }

        internal bool Receive(Envelope message)
        {
            if (!Claims.HasRoom)
            {
                Rank();
                Claims.RemoveAllBut(RecordTable.Counted);
            }

            return Claims.Receive(message);
        }

        /// <param name="own">The node's own values.</param>
        /// <param name="swarmSize">A guess at the size of the swarm.</param>
        /// <param name="mustBeExact">A dead node's claim would not merely be too cautious, but shape cells.</param>
        internal void Update(OwnValues own, int swarmSize, bool mustBeExact)
        {
            Claims.Sweep();
            if (Claims.TakeChanged() || own.Metric != _ranked)
            {
                Load(own);
                Rank();
                Claims.Trim();
                _isProven = false;
            }

            if (!_isProven)
            {
                _isProven = Claims.Proof.Attend(_asking.IsDueElseWake(mustBeExact || SettingsDiffer, swarmSize, 0));
                if (_isProven)
                {
                    _asking.End();
                }
            }

            // The wait starts once the claims that the broker retains have arrived.
            bool isCandidate = _holds && (_claiming.HasBegun || Claims.Subscriptions.IsConfirmed);
            bool isDue = _claiming.IsDueElseWake(isCandidate, swarmSize, SettingsDiffer ? NewSettingsMillis : 0);
            if (_holds && (isDue || Announcer.Leaf != null))
            {
                Announcer.Offer(Topics.Least, _own, null);
            }
            else
            {
                Announcer.Withdraw();
            }

            IsAgreed = (!_holds || (Announcer.Leaf != null && Announcer.IsDelivered)) && !Claims.IsInDoubt
                && (_isProven || !mustBeExact);
        }

        /// <summary>Withdraws the node's claim and stops listening.</summary>
        internal void Close()
        {
            Announcer.Withdraw();
            Claims.RemoveAllBut(0);
            Claims.Subscriptions.Remove(Claims.Session.FromAnyone(Topics.Least));
        }

        private static float ValueOf(float[] values, int offset, int column) =>
            column == ConfiguredColumn && values[offset + IsAdjustedColumn] != 1
                ? values[offset + GainColumn]
                : values[offset + column];

        private void Load(OwnValues own)
        {
            Metric metric = _ranked = own.Metric;
            bool isAdjusted = own.ConfiguredGain != metric.Gain && Floats.IsCoordinate(own.ConfiguredGain);
            _own[ConfiguredColumn] = isAdjusted ? own.ConfiguredGain : 0;
            _own[IsAdjustedColumn] = isAdjusted ? 1 : 0;
            _own[EigenvalueColumn] = _own[SecondEigenvalueColumn] = metric.LeastEigenvalue;
            _own[GainColumn] = metric.Gain;
        }

        /// <summary>Finds the least values, and marks the rows that hold them.</summary>
        private void Rank()
        {
            for (int row = 0; row < Claims.Rows.Count; row++)
            {
                Claims.Mark(row, RecordTable.Counted, false);
            }

            _holds = false;
            SettingsDiffer = false;
            Eigenvalue = FindLeast(EigenvalueColumn);
            Gain = FindLeast(GainColumn);
            ConfiguredGain = FindLeast(ConfiguredColumn);
        }

        private float FindLeast(int column)
        {
            // A tie goes to a claim that has been made, and between two such to the first id.
            AgentTable rows = Claims.Rows;
            float least = ValueOf(_own, 0, column), leastOfOthers = least;
            string? claimant = Announcer.Leaf == null ? null : Claims.Session.Id;
            int best = -1, stranger = -1;
            for (int row = 0; row < rows.Count; row++)
            {
                float value = ValueOf(rows.Values, row * AgentTable.Stride, column);
                string id = rows.Ids[row];
                if (Claims.HasOtherSettings(row))
                {
                    stranger = stranger < 0 || value < leastOfOthers ? row : stranger;
                    leastOfOthers = Floats.Min(leastOfOthers, value);
                }
                else if (value < least || (value == least && (claimant == null || Ids.SortsBefore(id, claimant))))
                {
                    least = value;
                    claimant = id;
                    best = row;
                }
            }

            _holds |= best < 0;
            SettingsDiffer |= stranger >= 0;
            Mark(best);
            Mark(stranger);
            return Floats.Min(least, leastOfOthers);
        }

        private void Mark(int row)
        {
            if (row >= 0)
            {
                Claims.Mark(row, RecordTable.Counted, true);
            }
        }
    }
}
