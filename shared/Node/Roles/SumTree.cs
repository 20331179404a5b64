namespace Hqvp.Nodes
{
    /// <summary>What a <see cref="SumTree"/> adds up, for which scope, and in which messages.</summary>
    internal interface ISum
    {
        /// <summary>The heap that leading the node's group, or the top, takes.</summary>
        int BytesToLead(bool isTop);

        /// <summary>Begins to hear the parts of the node's group, or at the top the groups' totals.</summary>
        Fold Open(bool isTop);
    }

    /// <summary>
    /// A sum in which no node hears every other. Members hash into groups. Each group's leader adds up its parts, and
    /// the leader at the top adds up the groups. The owner tells the roles whom it hears leading.
    /// </summary>
    internal sealed class SumTree
    {
        internal const int Groups = Protocol.SumRecord.Groups;

        internal readonly Role GroupRole;
        internal readonly Role TopRole;

        private readonly ISum _sum;

        /// <param name="session">The session.</param>
        /// <param name="sum">What to add up.</param>
        /// <param name="draw">0 to 17, and another for each tree: see <see cref="Turn"/>.</param>
        /// <param name="key">The node's key in both roles.</param>
        internal SumTree(Session session, ISum sum, int draw, int key)
        {
            _sum = sum;
            TopRole = new Role(session, new Turn(session, draw, tripsPerSlot: 1), key);
            GroupRole = new Role(session, new Turn(session, draw + 4, tripsPerSlot: 3), key);
        }

        /// <summary>Null unless the node leads its group.</summary>
        internal Fold? Group { get; private set; }

        /// <summary>Null unless the node leads the top.</summary>
        internal Fold? Top { get; private set; }

        /// <summary>Does what is due, and returns the milliseconds until more is.</summary>
        /// <param name="members">About how many nodes have a part.</param>
        /// <param name="mayLeadGroup">Whether the node stands for its group.</param>
        /// <param name="mayLeadTop">Whether it stands for the top.</param>
        [InCallersFrame]
        internal int Update(int members, bool mayLeadGroup, bool mayLeadTop)
        {
            // The top gives way first when heap is short: any node can lead it, and a group has few members.
            int wait = Schedule.Sooner(
                TopRole.Update(mayLeadTop, members, _sum.BytesToLead(true)),
                GroupRole.Update(mayLeadGroup, members / Groups, _sum.BytesToLead(false)));
            Follow();
            wait = Group == null ? wait : Schedule.Sooner(wait, Group.Update());
            return Top == null ? wait : Schedule.Sooner(wait, Top.Update());
        }

        /// <summary>Gives up both roles.</summary>
        internal void Resign()
        {
            GroupRole.Resign();
            TopRole.Resign();
            Follow();
        }

        private void Follow()
        {
            if (TopRole.IsHeld == (Top == null))
            {
                Top?.Close();
                Top = Top == null ? _sum.Open(true) : null;
            }

            if (GroupRole.IsHeld == (Group == null))
            {
                Group?.Close();
                Group = Group == null ? _sum.Open(false) : null;
            }
        }
    }
}
