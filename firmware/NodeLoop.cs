using System;
using System.Threading;
using Hqvp.Board;
using Hqvp.Firmware.Portable;
using Hqvp.Nodes;

namespace Hqvp.Firmware
{
    /// <summary>The node's thread: ticks the node when it is due, and tends the link and the saved state.</summary>
    internal sealed class NodeLoop
    {
        /// <summary>The longest that a change made on one of the application's threads goes unnoticed.</summary>
        public const int LongestSleepMillis = 200;

        // Waiting messages go first, so that one solve takes in all of them, but a flood must not stop the ticks.
        private const int LongestYieldMillis = 2000;
        private const int YieldMillis = 30;

        private readonly Node _node;
        private readonly BrokerLink _link;
        private readonly SavedState _state;
        private readonly Watchdog _watchdog;
        private readonly IClock _clock;
        private int _polledAt;

        public NodeLoop(Node node, BrokerLink link, SavedState state, Watchdog watchdog, IClock clock)
        {
            _node = node;
            _link = link;
            _state = state;
            _watchdog = watchdog;
            _clock = clock;
            _polledAt = clock.Milliseconds - LinkMonitor.PollMillis;
        }

        // The tick is called from here and not from a helper, whose frame would lie under the node's deepest stack.
        public void Run()
        {
            Attach();
            while (true)
            {
                // If this keeps failing, as when memory has run out, the watchdog finds the node stuck.
                try
                {
                    if (_clock.Milliseconds - _polledAt >= LinkMonitor.PollMillis)
                    {
                        Poll();
                    }

                    PrepareTick();
                    _node.Tick();
                    _link.Resume();
                    int idleMillis = _node.MillisUntilDue;
                    if (idleMillis > 0)
                    {
                        _link.WaitForWork(idleMillis < LongestSleepMillis ? idleMillis : LongestSleepMillis);
                    }
                }
                catch (Exception e)
                {
                    Log.Write("fault: " + e.Message);
                    Thread.Sleep(LongestSleepMillis);
                }
            }
        }

        // The neighbours need this node's cell whatever has become of its application.
        [OwnFrame]
        private void Attach()
        {
            try
            {
                Application.Attach(_node);
            }
            catch (Exception e)
            {
                Log.Write("fault in Application.Attach: " + e.Message);
            }
        }

        [OwnFrame]
        private void PrepareTick()
        {
            for (int waited = 0; waited < LongestYieldMillis && _link.HasBacklog; waited += YieldMillis)
            {
                Thread.Sleep(YieldMillis);
            }

            _link.Pause();

            // A report needs larger gaps than the messages since the last one have left.
            if (_node.MillisUntilDue == 0)
            {
                Heap.CompactIfTight();
            }
        }

        [OwnFrame]
        private void Poll()
        {
            _polledAt = _clock.Milliseconds;
            _node.SetHealth(Heap.FreeBytes, _link.Signal);
            _state.Poll(_node.TakeUnsaved());
            _link.Poll(_node);
            _watchdog.FeedNode();
        }
    }
}
