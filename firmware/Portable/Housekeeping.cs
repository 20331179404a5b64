using Hqvp.Board;
using Hqvp.Nodes;

namespace Hqvp.Firmware.Portable
{
    /// <summary>Tells the node and the watchdog how the board is, and saves what was set.</summary>
    internal sealed class Housekeeping : IChore
    {
        private const int PollsPerCompaction = 4;

        private readonly Node _node;
        private readonly SavedState _state;
        private readonly Watchdog _watchdog;
        private readonly INetwork _network;
        private readonly IRuntime _runtime;
        private int _pollsLeft;

        internal Housekeeping(Node node, SavedState state, Watchdog watchdog, INetwork network, IRuntime runtime)
        {
            _node = node;
            _state = state;
            _watchdog = watchdog;
            _network = network;
            _runtime = runtime;
        }

        public int Run()
        {
            // Between two turns no solve or message is on the stack, so the readings can be compared.
            if (--_pollsLeft <= 0 || _runtime.FreeBytes < Headroom.ScarceBytes)
            {
                _pollsLeft = PollsPerCompaction;
                _runtime.CompactHeap();
                _node.SetHealth(_runtime.FreeBytes, _network.Signal);
                _watchdog.FeedNode(_runtime.FreeBytes);
            }

            _state.Poll(_node.TakeUnsaved());
            return SavedState.PollMillis;
        }
    }
}
