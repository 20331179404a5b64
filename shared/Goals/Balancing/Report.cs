using Hqvp.Goals.Rounds;
using Hqvp.Protocol;

namespace Hqvp.Goals.Balancing
{
    /// <summary>A node's reply to <see cref="Order.Measure"/>. Its neighbours' keys and slopes follow it.</summary>
    internal sealed class Report
    {
        internal const int FieldCount = 8;

        private const int PinnedFlag = 1;
        private const int DisturbedFlag = 2;
        private const int AdjustedFlag = 4;

        internal float Mass;
        internal float Share;
        internal float ConfiguredGain;

        /// <summary>
        /// What it costs the node to reach across the workspace. No gain needs to differ by much more.
        /// </summary>
        internal float CostSpan;

        /// <summary>The node's distance from the middle of the floor.</summary>
        internal float Remoteness;
        internal float CoveredMass;
        internal int CoveredBy;

        /// <summary>Another agent has its place and matrix, so it keeps its gain.</summary>
        internal bool IsPinned;

        /// <summary>Something other than the goal has changed the node since its last report.</summary>
        internal bool IsDisturbed;

        /// <summary>The node's gain is not the configured one.</summary>
        internal bool IsAdjusted;

        /// <summary>Reads the next report into this one. False if it is unusable.</summary>
        internal bool TryRead(Fields body)
        {
            if (body.Remaining < FieldCount || (body.Remaining - FieldCount) % 2 != 0)
            {
                return false;
            }

            int flags = body.ReadInt();
            IsPinned = (flags & PinnedFlag) != 0;
            IsDisturbed = (flags & DisturbedFlag) != 0;
            IsAdjusted = (flags & AdjustedFlag) != 0;
            Mass = body.ReadFloat();
            Share = body.ReadFloat();
            ConfiguredGain = body.ReadFloat();
            CostSpan = body.ReadFloat();
            Remoteness = body.ReadFloat();
            CoveredMass = body.ReadFloat();
            CoveredBy = body.ReadInt();
            return body.IsSound && Mass >= 0 && Share > 0 && CostSpan > 0 && CoveredMass >= 0;
        }

        internal void Write(Packet body) => body
            .Add((IsPinned ? PinnedFlag : 0) | (IsDisturbed ? DisturbedFlag : 0) | (IsAdjusted ? AdjustedFlag : 0))
            .Add(Mass).Add(Share).Add(ConfiguredGain).Add(CostSpan).Add(Remoteness).Add(CoveredMass).Add(CoveredBy);
    }
}
