using System;
using Hqvp.Geometry;

namespace Hqvp.Protocol
{
    /// <summary>Whether a total counts everybody, or else the gravest reason why not.</summary>
    internal enum Completeness
    {
        Complete,

        /// <summary>Somebody's part is still awaited.</summary>
        Pending,

        /// <summary>No member of a group has the heap to lead it, nor the swarm leader to stand in.</summary>
        Unaffordable,

        /// <summary>A group has more members than its leader can hold.</summary>
        Overflowed,
    }

    /// <summary>
    /// A part or a total, and its codec. A record has six values, so its last one, the notice, carries both the pace
    /// and the completeness. Only this class knows that.
    /// </summary>
    internal sealed class SumRecord
    {
        internal const int X = 0;
        internal const int Y = 1;
        internal const int Count = 2;
        internal const int Area = 3;
        internal const int Share = 4;

        internal const int Groups = 16;
        internal const int SwarmTotalLength = NodeRecord.Length + (4 * Groups);
        internal const int MaxPaceMillis = 10000;

        // In the place of a leader's hash: the group needs one, or the swarm leader cannot tell yet.
        internal const int NoLeader = 0;
        internal const int UnknownLeader = -1;

        private const int Notice = 5;

        // The notice is the pace, plus this times one more than an incomplete total's reason. A leader that adds up
        // its members' notices, as the first release does, stays below it.
        private const int NoticeStep = 500000;

        /// <summary>The sums, by the columns above.</summary>
        internal readonly float[] Sums = new float[NodeRecord.ValueCount];

        /// <summary>That of the slowest node.</summary>
        internal int PaceMillis { get; set; }

        internal Completeness Completeness { get; private set; }

        internal static int GroupOf(int sender) => (sender ^ (sender >> 16)) & (Groups - 1);

        internal static int PaceOf(AgentTable records, int row)
        {
            int pace = (int)records.Values[(row * AgentTable.Stride) + Notice] % NoticeStep;
            return pace < MaxPaceMillis ? pace : MaxPaceMillis;
        }

        internal static Completeness CompletenessOf(AgentTable records, int row)
        {
            int steps = (int)records.Values[(row * AgentTable.Stride) + Notice] / NoticeStep;
            return (Completeness)(steps == 0 ? 0 : steps - 1);
        }

        internal static int LeaderOf(byte[] swarmTotal, int group) =>
            BitConverter.ToInt32(swarmTotal, NodeRecord.Length + (4 * group));

        internal static void SetLeader(byte[] leaders, int group, int sender) =>
            Array.Copy(BitConverter.GetBytes(sender), 0, leaders, 4 * group, 4);

        internal static bool IsValid(float[] values, bool mayBeEmpty)
        {
            float count = values[Count], reach = Floats.MaxCoordinate * count;
            return ((count >= 1 && values[Share] > 0) || (mayBeEmpty && count == 0))
                && Floats.IsWithin(values[X], reach) && Floats.IsWithin(values[Y], reach)
                && values[Notice] >= 0 && values[Notice] <= ToNotice(MaxPaceMillis, Completeness.Overflowed);
        }

        internal void Clear()
        {
            Array.Clear(Sums, 0, Sums.Length);
            PaceMillis = 0;
            Completeness = Completeness.Complete;
        }

        internal void Add(AgentTable records, int row)
        {
            float[] sums = Sums, values = records.Values;
            for (int column = 0, at = row * AgentTable.Stride; column < Notice; column++)
            {
                sums[column] += values[at + column];
            }

            int pace = PaceOf(records, row);
            PaceMillis = pace > PaceMillis ? pace : PaceMillis;

            // A member that cannot lead says so with its own part, which lacks nothing.
            Completeness completeness = CompletenessOf(records, row);
            Worsen(completeness == Completeness.Unaffordable ? Completeness.Complete : completeness);
        }

        internal void Worsen(Completeness completeness) =>
            Completeness = completeness > Completeness ? completeness : Completeness;

        /// <summary>The values of a record that is no more complete than this.</summary>
        internal float[] Encode(Completeness atBest)
        {
            Sums[Notice] = ToNotice(PaceMillis, atBest > Completeness ? atBest : Completeness);
            return Sums;
        }

        private static int ToNotice(int paceMillis, Completeness completeness) =>
            completeness == Completeness.Complete ? paceMillis : paceMillis + (NoticeStep * ((int)completeness + 1));
    }
}
