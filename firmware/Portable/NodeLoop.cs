using System;
using Hqvp.Board;
using Hqvp.Nodes;

namespace Hqvp.Firmware.Portable
{
    /// <summary>
    /// The node's thread. It waits on the socket, hands the node each message, and ticks it when the socket is empty.
    /// Nothing is queued on the heap: while the node works, messages wait in TCP and on the broker.
    /// </summary>
    internal sealed class NodeLoop
    {
        /// <summary>The longest that a change made on one of the application's threads goes unnoticed.</summary>
        internal const int LongestWaitMillis = 200;

        /// <summary>Messages go first, so that one solve takes in all of them, but not for longer than this.</summary>
        internal const int LongestYieldMillis = 2000;

        private const int ChoreRetryMillis = 1000;
        private const int CompactionGapMillis = 50;

        private readonly Node _node;
        private readonly Inbox _inbox;
        private readonly Outbox _outbox;
        private readonly IChore[] _chores;
        private readonly int[] _choreDueAt;
        private readonly Watchdog _watchdog;
        private readonly IRuntime _runtime;
        private int _tickedAt, _compactedAt, _choresDueAt;

        internal NodeLoop(Node node, Inbox inbox, Outbox outbox, IChore[] chores, Watchdog watchdog, IRuntime runtime)
        {
            _node = node;
            _inbox = inbox;
            _outbox = outbox;
            _chores = chores;
            _watchdog = watchdog;
            _runtime = runtime;
            _tickedAt = _compactedAt = _choresDueAt = runtime.Milliseconds;
            _choreDueAt = new int[chores.Length];
            for (int i = 0; i < chores.Length; i++)
            {
                _choreDueAt[i] = _choresDueAt;
            }
        }

        /// <summary>The application's start. It runs on the node's thread, before the first turn.</summary>
        internal NodeHandler? OnStart { get; set; }

        /// <summary>Ends the loop after the turn in hand. A board never does.</summary>
        internal bool IsStopped { get; set; }

        internal void Run()
        {
            StartApplication();
            int waitMillis = 0;
            while (!IsStopped)
            {
                try
                {
                    bool hasData = _inbox.Wait(waitMillis);
                    waitMillis = Turn(hasData);
                }
                catch (Exception e)
                {
                    waitMillis = LongestWaitMillis;
                    Recover(e);
                }
            }
        }

        /// <summary>Reads one packet, or else does all that is due. Returns how long to wait for the socket.</summary>
        [InCallersFrame]
        internal int Turn(bool hasData)
        {
            int now = _runtime.Milliseconds;

            // A message as well as a tick may start a solve, whose stack frames each need a gap.
            if (_runtime.FreeBytes < Headroom.ScarceBytes && now - _compactedAt >= CompactionGapMillis)
            {
                _compactedAt = now;
                _runtime.CompactHeap();
            }

            if (hasData && now - _tickedAt < LongestYieldMillis)
            {
                _inbox.Receive(_node, now);
                return 0;
            }

            _inbox.EndBatch(_node, isEmpty: !hasData);
            if (now - _choresDueAt >= 0)
            {
                RunChores();
            }

            _node.Tick();
            if (_outbox.HasUnsent)
            {
                _outbox.Flush(_node.SyncRoot);
            }

            _tickedAt = _runtime.Milliseconds;
            int waitMillis = _node.MillisUntilDue, untilChores = _choresDueAt - _tickedAt;
            waitMillis = untilChores < waitMillis ? untilChores : waitMillis;
            return waitMillis > LongestWaitMillis ? LongestWaitMillis : waitMillis > 0 ? waitMillis : 0;
        }

        // The neighbours need this node's cell whatever has become of its application.
        [OwnFrame]
        private void StartApplication()
        {
            try
            {
                OnStart?.Invoke(_node);
            }
            catch (Exception e)
            {
                _runtime.Log("fault in Application.Attach: " + e.Message);
            }

            OnStart = null;
        }

        [OwnFrame]
        private void RunChores()
        {
            int now = _runtime.Milliseconds, soonest = now + ChoreRetryMillis;
            for (int i = 0; i < _chores.Length; i++)
            {
                if (now - _choreDueAt[i] >= 0)
                {
                    // One that throws must not keep the others, or the node, from their turn.
                    _choreDueAt[i] = now + ChoreRetryMillis;
                    int millis = _chores[i].Run();
                    _choreDueAt[i] = _runtime.Milliseconds + millis;
                }

                soonest = _choreDueAt[i] - soonest < 0 ? _choreDueAt[i] : soonest;
            }

            _choresDueAt = soonest;
        }

        // With no memory left, writing about it would end the thread.
        private void Recover(Exception fault)
        {
            if (fault is OutOfMemoryException)
            {
                _watchdog.CountShortage();
                _runtime.CompactHeap();
            }
            else
            {
                _runtime.Log("fault: " + fault.Message);
            }
        }
    }
}
