using Hqvp.Goals.Rounds;
using Hqvp.Nodes;

namespace Hqvp.Goals.Covering
{
    /// <summary>The part in cover of a node that is no robot. It only answers, so that no round waits for it.</summary>
    internal sealed class FixedMember : Member
    {
        internal FixedMember(Node node)
            : base(node)
        {
        }

        internal override string NoteWithoutLeader => Notes.Reached;

        internal override GoalLeader CreateLeader(Role role) => new CoverLeader(Node, role);

        protected override bool Take(Call call)
        {
            Node.SetNote(Notes.Reached);
            return true;
        }
    }
}
