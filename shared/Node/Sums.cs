using Hqvp.Geometry;
using Hqvp.Protocol;
using Hqvp.Topology;

namespace Hqvp.Nodes
{
    /// <summary>
    /// Sums over the swarm, in two stages so that no node hears every other. Ids hash into groups. Each member tells
    /// its group its part, and the member whose id sorts first tells the swarm the group's total.
    /// </summary>
    internal sealed class Sums
    {
        // The columns of a part or a total.
        internal const int X = 0;
        internal const int Y = 1;
        internal const int Count = 2;
        internal const int Area = 3;
        internal const int Share = 4;

        private const int Groups = 16;
        private const int GroupSize = 48;
        private const int GapMillis = 200;
        private const float AreaResolution = 0.001f;

        internal readonly Roster Parts;
        internal readonly Roster Totals;

        /// <summary>The swarm has a total of the node's group.</summary>
        internal bool Agreed;

        private readonly Link _link;
        private readonly float[] _own = new float[AgentTable.Stride];
        private readonly int _group;
        private readonly string _leaf;

        // Of the group, and of the swarm.
        private float[] _sum = new float[AgentTable.Stride];
        private float[] _totals = new float[AgentTable.Stride];
        private bool _leads;

        internal Sums(Link link)
        {
            _link = link;
            _group = GroupOf(link.Header.Sender);
            _leaf = Topics.Part + "/" + _group.ToString();
            Parts = new Roster(link, GroupSize);
            Totals = new Roster(link, 2 * Groups);
            _own[Count] = 1;
            link.Listen(Topics.AnyNode + _leaf);
            link.Listen(Topics.AnyNode + Topics.Total);
        }

        /// <summary>Returns the sums, in the same bits on every node that has heard the same totals.</summary>
        internal float[] Update(Node node)
        {
            Roster parts = Parts;
            Roster totals = Totals;
            float[] own = _own;

            // Only what is asked for goes into the part, since each change of it is sent on to the whole swarm.
            ReferenceAgent? reference = node.Settings.Reference;
            if (reference != null && reference.AtMean)
            {
                own[X] = node.X;
                own[Y] = node.Y;
            }

            float area = node.HeldArea > 0 ? node.HeldArea : node.Cell.Area;
            float change = (area - own[Area]) / AreaResolution;
            if (reference != null && node.Settings.Goal != Goal.None && (change > area || -change > area)
                && (node.HeldArea > 0 || node.IsCertified))
            {
                own[Area] = area;
            }

            own[Share] = node.Share;
            parts.Sweep();
            totals.Sweep();
            if (parts.Changed || totals.Changed)
            {
                parts.Changed = totals.Changed = Agreed = false;
                int first = FirstOf(parts, _group);
                _leads = first >= 0 && parts.Table.Ids[first] == _link.Id;

                // The leader needs the will of every member, and a member only the leader's.
                _sum = new float[AgentTable.Stride];
                for (int row = 0; row < parts.Table.Count; row++)
                {
                    Add(parts.Table, row, _sum, _leads || row == first);
                }

                _totals = new float[AgentTable.Stride];
                for (int group = 0; group < Groups; group++)
                {
                    // While a group changes its leader it has two totals.
                    int row = FirstOf(totals, group);
                    if (row >= 0)
                    {
                        Add(totals.Table, row, _totals, true);
                        Agreed |= group == _group;
                    }
                }

                // Follow the senders that have just been marked.
                _link.WakeAt = 0;
            }

            parts.Offer(_leaf, own, GapMillis);
            totals.Offer(
                _leads && (_link.Confirmed || totals.Leaf != null) ? Topics.Total : null, _sum, GapMillis);
            return _totals;
        }

        /// <summary>Withdraws the node's records and stops listening.</summary>
        internal void Close()
        {
            Parts.Close(_leaf);
            Totals.Close(Topics.Total);
        }

        private static int GroupOf(int sender) => (sender ^ (sender >> 16)) & (Groups - 1);

        /// <summary>Adds a row to the sum, and marks whether the node follows its sender.</summary>
        private static void Add(AgentTable table, int row, float[] sum, bool follow)
        {
            table.Shaped[row] = follow;
            for (int i = 0; i < AgentTable.Stride; i++)
            {
                sum[i] += table.Values[(row * AgentTable.Stride) + i];
            }
        }

        private static int FirstOf(Roster roster, int group)
        {
            string[] ids = roster.Table.Ids;
            int first = -1;
            for (int row = 0; row < roster.Table.Count; row++)
            {
                if (GroupOf(roster.SenderOf(row)) == group && (first < 0 || Ids.SortsBefore(ids[row], ids[first])))
                {
                    first = row;
                }
            }

            return first;
        }
    }
}
