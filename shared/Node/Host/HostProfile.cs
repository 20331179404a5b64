namespace Hqvp.Nodes
{
    /// <summary>What the host can do: its heap and its speed. Until it says, it is a small, slow board.</summary>
    internal sealed class HostProfile
    {
        // Below this a board's messages begin to fail, and its watchdog reboots it.
        private const int ReserveBytes = 6 * 1024;

        // A little more than leading a small group of the sums takes, which most nodes of a small swarm do.
        private const int LightRolesBytes = 2048;

        // Between taking a role and handing it on, so that the heap's noise does neither.
        private const int MarginBytes = 512;

        // Above the reserve. Boards that would be left with less leave a role to those with more.
        private const int AmpleBytes = 8 * 1024;
        private const int BytesPerReluctance = 1536;

        // A board that holds a role leaves another to others, since a goal takes more heap than its roles set aside.
        private const int ReluctanceOfLeader = 2;

        // Ten times the speed of any ESP32, and far below that of any desktop.
        private const int FastInstructionsPerSecond = 4_000_000;

#if NANOFRAMEWORK_1_0
        private const int UnstatedBytes = 13 * 1024;
#else
        // Only the interpreter has a fixed heap. A desktop that says nothing counts as slow, and so leads last.
        private const int UnstatedBytes = 1 << 30;
#endif

        // A role takes its heap by and by, and readings lag. So what it will take is set aside at once.
        private int _freeWithoutRoles = UnstatedBytes;
        private int _setAside;

        internal int FreeHeap { get; private set; } = UnstatedBytes;

        internal bool IsFast { get; private set; }

        /// <summary>Whether the node's roles take much of a board's heap.</summary>
        internal bool IsBurdened => _setAside > LightRolesBytes;

        /// <summary>Whether the node must hand on a role.</summary>
        internal bool IsShort => Spare < 0;

        private int Spare =>
            (FreeHeap < _freeWithoutRoles - _setAside ? FreeHeap : _freeWithoutRoles - _setAside) - ReserveBytes;

        /// <summary>0 stands for unknown.</summary>
        internal void SetFreeHeap(int bytes)
        {
            FreeHeap = bytes > 0 ? bytes : UnstatedBytes;
            _freeWithoutRoles = _setAside == 0 || FreeHeap > _freeWithoutRoles ? FreeHeap : _freeWithoutRoles;
        }

        internal void SetSpeed(int instructionsPerSecond) =>
            IsFast = instructionsPerSecond >= FastInstructionsPerSecond;

        internal bool CanAfford(int bytes) => Spare >= bytes + MarginBytes;

        /// <summary>0 for a fast host, 1 for a slow one, and the more the less heap a role would leave that.</summary>
        internal int ReluctanceFor(int bytes)
        {
            int lacking = AmpleBytes - (Spare > bytes ? Spare - bytes : 0);
            int least = _setAside > 0 ? 1 + ReluctanceOfLeader : 1;
            return IsFast ? 0 : lacking > 0 ? least + (lacking / BytesPerReluctance) : least;
        }

        /// <summary>Sets heap aside for a role, or gives it back if the number is negative.</summary>
        internal void SetAside(int bytes)
        {
            // What is given back counts before the next reading, or one shortage would cost the node all its roles.
            _setAside += bytes;
            FreeHeap -= bytes < 0 && FreeHeap - bytes <= _freeWithoutRoles ? bytes : 0;
        }
    }
}
