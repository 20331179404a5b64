using Hqvp.Firmware.Portable;

namespace Hqvp.Tests.Cases
{
    /// <summary>From the socket to the node, and the rules for overload.</summary>
    public static class InboxCases
    {
        private const string Set = ScriptedBoard.Root + "node/n1/set";
        private const string Record = ScriptedBoard.Root + "node/n2/least";

        public static void MessagesOfEveryLengthReachTheNode()
        {
            ScriptedBoard board = new();
            ScriptedChannel channel = board.Connect();
            int[] bodies = { 3, 127, 128, 300, Inbox.MaxMessageBytes };
            foreach (int body in bodies)
            {
                channel.Script(Publish("a", body - 3)).Script(0xD0, 0).Script(0xB0, 2, 0x80, 0x80);
            }

            channel.Script(0x90, 4, 0x80, 0x80, 0, 0).Script(Move("1.5")).Script(Move("2.5", retained: true));
            board.Run(2000);

            for (int i = 0; i < bodies.Length; i++)
            {
                Check.That((string)channel.Decoded[i]! == "a " + (bodies[i] - 3).ToString(), "each in its order");
            }

            Check.That(board.IsUp && board.Node.X == 1.5f, "a command is obeyed, unless it is retained");
            Check.That(board.Flash.Writes == 1, "and saved");
        }

        public static void ALongMessageIsSkippedInSmallParts()
        {
            ScriptedBoard board = new();
            ScriptedChannel channel = board.Connect();
            channel.Script(Publish("a", Inbox.MaxMessageBytes - 2)).Script(Publish("a", 17000)).Script(Move("1.5"));
            board.Run(0);

            Check.That(board.Node.X == 1.5f && channel.LongestRead <= 256 && board.Node.Dropped == 2, "the next one");
        }

        public static void SoIsOneThatTheHeapHasNoRoomFor()
        {
            ScriptedBoard board = new();
            ScriptedChannel channel = board.Connect();
            board.Platform.FreeBytes = 6000;
            channel.Script(Publish("a", 2000)).Script(Publish("b", 1000));
            board.Run(0);

            Check.That(channel.Decoded.Count == 1 && (string)channel.Decoded[0]! == "b 1000", "the shorter one");
        }

        public static void ABodyThatFoundNoMemoryIsNotTakenForPackets()
        {
            ScriptedBoard board = new();
            ScriptedChannel channel = board.Connect();
            channel.FailsBeforeBody = channel.FailsAfterBody = true;
            channel.Script(Publish("a", 200)).Script(Publish("b", 40)).Script(Move("1.5"));
            board.Run(2000);

            Check.That(board.IsUp && board.Node.X == 1.5f && board.Node.Dropped == 2, "the next message");
        }

        public static void ABacklogRationsWhatAnyoneMaySendAndKeepsRecords()
        {
            ScriptedBoard board = new();
            ScriptedChannel channel = board.Connect();
            FallBehind(board, channel, Backlog.RationAfterMillis + 1);
            for (int i = 1; i <= 10; i++)
            {
                channel.Script(Move(i.ToString())).Script(Publish(Record, 44));
            }

            board.Run(0);
            Check.That(board.Node.X == 6 && channel.Decoded.Count == 21, "four, and two for the second that passed");

            channel.Script(Move("7"));
            board.Run(0);
            Check.That(board.Node.X == 7, "an empty socket ends it");

            Backlog backlog = new();
            string[] open = { "s/event", "s/node/n1/set", "s/node/n1/position", "s/node/n1/readings/set" };
            foreach (string topic in open)
            {
                Check.That(backlog.Admits(topic, 0), "the burst");
            }

            Check.That(!backlog.Admits(open[0], 0) && backlog.Admits("s/settings", 0), "only open topics count");
        }

        public static void AHopelessBacklogIsShedUntilTheSocketIsEmptyWhileTheNodeGoesOnPublishing()
        {
            ScriptedBoard board = new();
            ScriptedChannel channel = board.Connect();
            FallBehind(board, channel, Backlog.ShedAfterMillis + 1);
            int dropped = board.Node.Dropped;
            for (int i = 0; i < 20; i++)
            {
                channel.Script(Move("3"));
            }

            board.Loop.Turn(hasData: true);
            Check.That(channel.Sent.Count > 0, "a tick comes first");
            board.Run(0);
            Check.That(channel.Decoded.Count == 1 && board.Node.Dropped == dropped + 20, "none is looked at");

            channel.Script(Move("4"));
            board.Run(0);
            Check.That(board.Node.X == 4, "a fresh start");
        }

        public static void AStreamThatEndsAnywhereOrIsNotMqttEndsTheLink()
        {
            byte[] packet = Publish("a", 130);
            ScriptedBoard board = new();
            for (int length = 0; length <= 6; length++)
            {
                ScriptedChannel channel = board.Connect();
                channel.IsAtEnd = length < 6;
                for (int i = 0; i < length; i++)
                {
                    channel.Script(length < 6 ? packet[i] : (byte)0xFF);
                }

                Check.That(board.RunUntil(isUp: false) <= 1100 && channel.IsClosed, "closed");
            }
        }

        private static void FallBehind(ScriptedBoard board, ScriptedChannel channel, int millis)
        {
            channel.Script(Publish("a", 1));
            board.Loop.Turn(hasData: true);
            board.Platform.Sleep(millis);
        }

        private static byte[] Publish(string topic, int payloadBytes) =>
            ScriptedChannel.Publish(topic, new byte[payloadBytes]);

        private static byte[] Move(string x, bool retained = false) =>
            ScriptedChannel.Publish(Set, BoardCases.Encode("{\"x\":" + x + "}"), retained);
    }
}
