using Hqvp.Firmware.Portable;

namespace Hqvp.Tests.Cases
{
    /// <summary>From the node to the socket. Whatever is refused, the link stays.</summary>
    public static class OutboxCases
    {
        private const string Note = "publish " + ScriptedBoard.Root + "node/n1/note";

        public static void AnExceptionCostsOneMessageAndTheNextLeavesAtOnce()
        {
            ScriptedBoard board = new();
            ScriptedChannel channel = board.Connect();
            channel.FailsToEncode = true;
            board.Node.Publish("note", new byte[1]);
            board.Node.Publish("note", new byte[1]);

            Check.That(channel.CountSent(Note) == 1 && board.Node.Faults == 1, "the second");
            board.Run(15000);
            Check.That(board.IsUp, "the link");
        }

        public static void AMessageThatTheHeapCannotHoldIsRefusedByName()
        {
            ScriptedBoard board = new();
            ScriptedChannel channel = board.Connect();

            // What is left of 11 KB beside each payload.
            board.Platform.FreeBytes = 8200;
            board.Node.Publish("note", new byte[3000]);
            board.Platform.FreeBytes = 9200;
            board.Node.Publish("note", new byte[2000]);
            channel.FailsToEncode = true;
            board.Node.Publish("note", new byte[1000]);
            board.Run(2000);

            Check.That(channel.CountSent(Note) == 1 && board.Node.Faults == 2 && board.IsUp, "2,000 bytes fit");
            Check.That(board.HasSaid("no room for a message of 3000 bytes on hqvp/v1/bench/node/n1/note"), "foreseen");
            Check.That(board.HasSaid("no room for a message of 1000 bytes"), "and not foreseen");
        }

        public static void AFullSocketHoldsTheNodeUpOnceAndEndsTheLinkOnlyIfItLasts()
        {
            ScriptedBoard board = new();
            ScriptedChannel channel = board.Connect();
            channel.IsFull = true;
            board.Node.Publish("note", new byte[1]);
            board.Run(8000);
            Check.That(channel.Sent.Count == 0 && channel.MillisWaitedForRoom == Outbox.RoomMillis, "one wait");

            channel.IsFull = false;
            channel.Script(0xD0, 0);
            board.Run(2000);
            Check.That(board.IsUp && !board.Outbox.IsStalled, "it recovers");

            channel.IsFull = true;
            board.Node.Publish("note", new byte[1]);
            int millis = board.RunUntil(isUp: false);
            Check.That(millis is > 9000 and <= 10200 && board.HasSaid("link lost: nothing can be sent"), "10 s");
        }

        public static void FiltersAreGivenUpEightInAPacketAndBeforeASubscription()
        {
            ScriptedBoard board = new();
            ScriptedChannel channel = board.Connect();
            for (int i = 0; i < 10; i++)
            {
                board.Outbox.Unsubscribe("a");
            }

            board.Outbox.Subscribe(new[] { "a" });
            board.Outbox.Unsubscribe("b");
            board.Run(0);

            string[] expected = { "unsubscribe 8", "unsubscribe 2", "subscribe a" };
            for (int i = 0; i < expected.Length; i++)
            {
                Check.That((string)channel.Sent[i]! == expected[i], expected[i]);
            }

            Check.That((string)channel.Sent[channel.Sent.Count - 1]! == "unsubscribe 1", "the rest ends the turn");
        }

        public static void NothingFollowsAPacketThatFailedInTheSocket()
        {
            ScriptedBoard board = new();
            ScriptedChannel channel = board.Connect();
            channel.IsBroken = true;
            board.Node.Publish("note", new byte[1]);
            channel.IsBroken = false;
            board.Node.Publish("note", new byte[1]);

            Check.That(board.RunUntil(isUp: false) <= 1100 && channel.Sent.Count == 0, "no bytes, and no DISCONNECT");
        }
    }
}
