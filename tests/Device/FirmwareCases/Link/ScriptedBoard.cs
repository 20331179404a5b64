using System;
using Hqvp.Board;
using Hqvp.Firmware.Portable;
using Hqvp.Nodes;

namespace Hqvp.Tests.Cases
{
    /// <summary>The firmware round a real node, on a <see cref="ScriptedPlatform"/>.</summary>
    internal sealed class ScriptedBoard
    {
        internal const string Root = "hqvp/v1/bench/";

        // The clock wraps around in the first seconds.
        internal readonly ScriptedPlatform Platform = new() { Milliseconds = int.MaxValue - 3000 };
        internal readonly BoardCases.MemorySlots Flash = new();
        internal readonly Watchdog Watchdog = new();
        internal readonly Inbox Inbox;
        internal readonly Outbox Outbox;
        internal readonly Node Node;
        internal readonly NodeLoop Loop;

        internal ScriptedBoard(bool usesTls = false, IChore? extra = null)
        {
            byte[] file = BoardCases.Encode(
                usesTls ? BoardCases.VersionOneFile : BoardCases.Replace(BoardCases.VersionOneFile, "true", "false"));
            BoardSettings settings = new(file);
            Inbox = new Inbox(Watchdog, Platform);
            Outbox = new Outbox(Platform);
            Node = settings.CreateNode(1, Outbox, Platform);
            Broker broker = new(settings, Platform, Platform);
            IChore[] chores =
            {
                extra ?? new Housekeeping(Node, new SavedState(Flash, file), Watchdog, Platform, Platform),
                new BrokerLink(Node, broker, Inbox, Outbox, new Backoff(new Random(1)), Watchdog, Platform),
            };
            Loop = new NodeLoop(Node, Inbox, Outbox, chores, Watchdog, Platform);
        }

        internal bool IsUp => Node.State != NodeState.Offline;

        /// <summary>Runs until it has logged in and has said what a node says first, and forgets all that.</summary>
        internal ScriptedChannel Connect()
        {
            ScriptedChannel channel = Platform.AddBroker();
            Check.That(RunUntil(isUp: true) <= Backoff.LongestMillis + 200, "it connects");
            Run(100);
            channel.Sent.Clear();
            return channel;
        }

        /// <summary>Runs the loop for this long, and until the socket is empty.</summary>
        internal void Run(int millis)
        {
            int end = Platform.Milliseconds + millis;
            for (bool hasData = true; hasData || end - Platform.Milliseconds > 0;)
            {
                hasData = Inbox.Wait(0);
                int waitMillis = Loop.Turn(hasData), leftMillis = end - Platform.Milliseconds;
                Platform.Sleep(hasData || leftMillis <= 0 ? 0 : waitMillis < leftMillis ? waitMillis + 1 : leftMillis);
            }
        }

        /// <summary>Returns how long it took, or gives up after a minute.</summary>
        internal int RunUntil(bool isUp)
        {
            int millis = 0;
            for (; IsUp != isUp && millis < 60000; millis += 100)
            {
                Run(100);
            }

            return millis;
        }

        internal bool HasSaid(string words) => Platform.Console.Contains(words);
    }
}
