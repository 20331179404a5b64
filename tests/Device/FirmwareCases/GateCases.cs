using System;
using Hqvp.Firmware.Portable;
using Hqvp.Nodes;

namespace Hqvp.Tests.Cases
{
    /// <summary>The gate between a socket and a reader that asks for bytes as M2Mqtt does.</summary>
    public static class GateCases
    {
        private const string Record = "s/node/n2/least";
        private const string Closed = "closed";

        public static void PacketsOfEveryLengthPassUnchanged()
        {
            ScriptedGate gate = new();
            int longest = PacketGate.MaxMessageBytes - 2 - Record.Length;
            int[] payloads = { 0, 110, 111, 300, longest };
            foreach (int payload in payloads)
            {
                gate.Script(Publish(Record, payload));
                gate.Script(new byte[] { 0xD0, 0 });
                gate.Script(new byte[] { 0x20, 2, 0, 5 });
            }

            foreach (int payload in payloads)
            {
                Check.That(AreEqual(gate.ReadPacket(), Publish(Record, payload)), "a message");
                gate.OnDelivered();
                Check.That(AreEqual(gate.ReadPacket(), new byte[] { 0xD0, 0 }), "a PINGRESP");
                Check.That(AreEqual(gate.ReadPacket(), new byte[] { 0x20, 2, 0, 5 }), "a CONNACK");
            }

            Check.That(gate.Arrivals == 15 && !gate.HasLosses && gate.Waits == 0, "nothing lost or delayed");
            Check.That(gate.Packs == 2, "the heap is packed for the two long ones");
            Check.That(gate.ReadTopic() == Closed, "the end");
        }

        public static void AMessageWaitsUntilTheLastWasDelivered()
        {
            ScriptedGate gate = new();
            gate.Script(Publish("a", 1));
            gate.Script(new byte[] { 0xD0, 0 });
            gate.Script(Publish("b", 1));
            gate.Script(Publish("c", 1));

            Check.That(gate.ReadTopic() == "a" && gate.IsBusy, "the first");
            Check.That(gate.ReadPacket().Length == 2 && gate.Waits == 0, "a PINGRESP does not wait");
            Check.That(gate.ReadTopic() == "b" && gate.Waits == 1, "the second waits");
            gate.IsClosed = true;
            Check.That(gate.ReadTopic() == Closed, "closing ends the wait");
        }

        public static void AMessageWaitsWhileTheNodeIsBusy()
        {
            ScriptedGate gate = new();
            gate.Script(Publish("a", 1));
            gate.Pause();

            Check.That(gate.ReadTopic() == "a" && gate.Waits == 1, "it came after the pause");
        }

        public static void AnswersAreKeptBackAndARefusalIsNoted()
        {
            ScriptedGate gate = new();
            gate.Script(new byte[] { 0x90, 4, 0x80, 0x80, 0, 0 });
            gate.Script(new byte[] { 0xB0, 2, 0x80, 0x81 });
            gate.Script(Publish("a", 1));
            gate.Script(new byte[] { 0x90, 4, 0, 1, 0, 0x80 });

            Check.That(gate.ReadTopic() == "a" && !gate.WasDenied && gate.Arrivals == 3, "granted");
            Check.That(gate.ReadTopic() == Closed && gate.WasDenied && !gate.HasLosses, "refused");
        }

        public static void ALongMessageIsSkippedInSmallParts()
        {
            ScriptedGate gate = new();
            gate.Script(Publish("a", PacketGate.MaxMessageBytes - 2));
            gate.Script(Publish("a", 17000));
            gate.Script(Publish("b", 1));

            Check.That(gate.ReadTopic() == "b" && gate.LongestRead <= 256, "the next message");
            Check.That(gate.HasLosses && gate.TakeRefused() == 2 && !gate.HasLosses, "counted once");
        }

        public static void ABodyThatFoundNoMemoryIsNotTakenForPackets()
        {
            ScriptedGate gate = new();
            gate.Script(Publish("a", 40));
            gate.Script(Publish("b", 1));
            gate.Receive(new byte[1]);
            gate.Receive(new byte[1]);

            Check.That(gate.ReadTopic() == "b" && gate.Waits == 0 && gate.TakeShed() == 1, "the next message");
        }

        public static void ABacklogRationsWhatAnyoneMaySendAndKeepsRecords()
        {
            string[] flood = { "s/event", "s/node/n1/set", "s/node/n1/position" };
            ScriptedGate gate = FallenBehind(Backlog.RationAfterMillis + 1);
            for (int i = 0; i < 30; i++)
            {
                gate.Script(Publish(flood[i % 3], 10));
                gate.Script(Publish(i % 2 == 0 ? Record : "s/settings", 44));
            }

            int open = 0, others = 0;
            for (string topic = gate.ReadTopic(); topic != Closed; topic = gate.ReadTopic())
            {
                bool isOther = topic == Record || topic == "s/settings";
                others += isOther ? 1 : 0;
                open += isOther ? 0 : 1;
            }

            Check.That(others == 30 && gate.TakeShed() == 0, "every record");
            Check.That(open == 6 && gate.TakeRefused() == 24, "four, and two for the second that has passed");
        }

        public static void AHopelessBacklogIsShedUntilTheSocketIsEmpty()
        {
            ScriptedGate gate = FallenBehind(Backlog.ShedAfterMillis + 1);
            for (int i = 0; i < 20; i++)
            {
                gate.Script(Publish(Record, 44));
            }

            gate.Script(new byte[] { 0xD0, 0 });
            Check.That(gate.ReadPacket().Length == 2 && gate.TakeShed() == 20, "all but the PINGRESP");

            gate.OnDelivered();
            gate.Script(Publish("later", 1));
            gate.IsEmptyForNow = true;
            Check.That(gate.ReadTopic() == "later" && !gate.HasLosses, "a fresh start");
            gate.OnDelivered();
            Check.That(!gate.IsBusy, "idle");
        }

        public static void AStreamThatEndsAnywhereReadsAsClosed()
        {
            byte[] packet = Publish("a", 130);
            for (int length = 0; length < 6; length++)
            {
                ScriptedGate gate = new();
                gate.Script(packet, length);
                Check.That(gate.ReadTopic() == Closed, "cut short");
            }

            ScriptedGate endless = new();
            endless.Script(new byte[] { 0x30, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 1 });
            Check.That(endless.ReadTopic() == Closed, "a length of five bytes");
        }

        // The clock wraps around meanwhile.
        private static ScriptedGate FallenBehind(int millis)
        {
            SetClock clock = new() { Milliseconds = int.MaxValue - 10 };
            ScriptedGate gate = new(clock);
            gate.Script(Publish("a", 1));
            gate.Script(Publish("b", 1));
            gate.ReadTopic();
            gate.ReadTopic();
            clock.Milliseconds += millis;
            return gate;
        }

        private static byte[] Publish(string topic, int payloadBytes)
        {
            int bodyBytes = 2 + topic.Length + payloadBytes;
            int headerBytes = bodyBytes < 128 ? 2 : bodyBytes < 16384 ? 3 : 4;
            byte[] packet = new byte[headerBytes + bodyBytes];
            packet[0] = 0x31;
            for (int i = 1, left = bodyBytes; i < headerBytes; i++, left >>= 7)
            {
                packet[i] = (byte)((left & 0x7F) | (left > 0x7F ? 0x80 : 0));
            }

            packet[headerBytes + 1] = (byte)topic.Length;
            BoardCases.Encode(topic).CopyTo(packet, headerBytes + 2);
            return packet;
        }

        private static bool AreEqual(byte[] left, byte[] right) =>
            Convert.ToBase64String(left) == Convert.ToBase64String(right);

        private sealed class SetClock : IClock
        {
            public int Milliseconds { get; set; }
        }

        /// <summary>Reads from a script. While it waits, the message ahead is delivered and a pause ends.</summary>
        private sealed class ScriptedGate : PacketGate
        {
            public int Waits, LongestRead, Packs;
            public bool IsClosed, IsEmptyForNow;

            private byte[] _stream = new byte[0];
            private int _at, _headerBytes;
            private bool _wasWoken;

            public ScriptedGate(IClock? clock = null)
                : base(clock ?? new SetClock())
            {
            }

            public override bool DataAvailable => !IsEmptyForNow && _at < _stream.Length;

            public void Script(byte[] bytes, int length = -1)
            {
                byte[] longer = new byte[_stream.Length + (length < 0 ? bytes.Length : length)];
                Array.Copy(_stream, longer, _stream.Length);
                Array.Copy(bytes, 0, longer, _stream.Length, longer.Length - _stream.Length);
                _stream = longer;
            }

            /// <summary>The next packet, or no bytes once the connection has closed.</summary>
            public byte[] ReadPacket()
            {
                byte[] header = new byte[5], next = new byte[1];
                int bodyBytes = 0;
                for (_headerBytes = 0; _headerBytes < 2 || next[0] >= 0x80; _headerBytes++)
                {
                    if (Receive(next) == 0)
                    {
                        return new byte[0];
                    }

                    header[_headerBytes] = next[0];
                    bodyBytes |= _headerBytes == 0 ? 0 : (next[0] & 0x7F) << (7 * (_headerBytes - 1));
                }

                byte[] body = new byte[bodyBytes], packet = new byte[_headerBytes + bodyBytes];
                if (bodyBytes > 0 && Receive(body) == 0)
                {
                    return new byte[0];
                }

                Array.Copy(header, packet, _headerBytes);
                Array.Copy(body, 0, packet, _headerBytes, bodyBytes);
                return packet;
            }

            public string ReadTopic()
            {
                byte[] packet = ReadPacket();
                if (packet.Length == 0)
                {
                    return Closed;
                }

                char[] topic = new char[packet[_headerBytes + 1]];
                for (int i = 0; i < topic.Length; i++)
                {
                    topic[i] = (char)packet[_headerBytes + 2 + i];
                }

                return new string(topic);
            }

            protected override int Read(byte[] buffer)
            {
                if (_at + buffer.Length > _stream.Length)
                {
                    return 0;
                }

                LongestRead = buffer.Length > LongestRead ? buffer.Length : LongestRead;
                Array.Copy(_stream, _at, buffer, 0, buffer.Length);
                _at += buffer.Length;
                return buffer.Length;
            }

            protected override bool WaitForWake()
            {
                if (IsClosed)
                {
                    return false;
                }

                Waits++;
                _wasWoken = false;
                OnDelivered();
                Check.That(_wasWoken, "a delivery wakes the waiting thread");
                _wasWoken = false;
                Resume();
                Check.That(_wasWoken, "so does the end of a pause");
                return true;
            }

            protected override void Wake() => _wasWoken = true;

            protected override void PackHeap() => Packs++;
        }
    }
}
