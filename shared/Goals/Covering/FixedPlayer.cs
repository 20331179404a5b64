using Hqvp.Goals.Rounds;
using Hqvp.Nodes;

namespace Hqvp.Goals.Covering
{
    /// <summary>The part in cover of a node that is no robot. It only answers, so that no round waits for it.</summary>
    internal sealed class FixedPlayer : Player
    {
        internal FixedPlayer(Node node)
            : base(node)
        {
        }

        internal override string NoteWithoutLeader => Notes.Reached;

        internal override IAgenda CreateAgenda(Roll roll) => new CoverAgenda();

        internal override bool Hear(Call call)
        {
            Node.SetNote(Notes.Reached);
            return true;
        }
    }
}
