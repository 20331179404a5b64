using Hqvp.Nodes;

namespace Hqvp.Goals.Rounds
{
    /// <summary>
    /// The nodes that answer the leader, in the order of their keys. One is proven once it has answered this round.
    /// </summary>
    internal sealed class Roll
    {
        internal readonly Liveness Members;

        internal Roll(Schedule schedule, int capacity)
        {
            Members = new Liveness(schedule);
            Members.Resize(capacity);
        }

        internal int Count => Members.Count;

        /// <summary>Changes whenever a member comes or goes, which renumbers the others.</summary>
        internal int Version { get; private set; }

        /// <summary>Adds a member, and returns its number.</summary>
        internal int Enter(int key)
        {
            int member = Count;
            while (member > 0 && Members.KeyOf(member - 1) > key)
            {
                member--;
            }

            Members.Insert(member, key);
            Version++;
            return member;
        }

        internal void ClearAnswers()
        {
            for (int member = Count - 1; member >= 0; member--)
            {
                Members.Doubt(member);
            }
        }

        internal void DropSilent()
        {
            Version += Count - Members.ProvenCount;
            Members.RemoveUnproven();
        }
    }
}
