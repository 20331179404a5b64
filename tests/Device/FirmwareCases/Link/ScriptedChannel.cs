using System;
using System.Collections;
using System.IO;
using Hqvp.Firmware.Portable;

namespace Hqvp.Tests.Cases
{
    /// <summary>A socket that reads from a script, and notes in words what it sends.</summary>
    internal sealed class ScriptedChannel : IMqttChannel
    {
        internal readonly ArrayList Sent = new(), Decoded = new();
        internal bool IsFull, IsBroken, IsAtEnd, IsClosed, FailsToEncode, Echoes;
        internal bool FailsToWait, FailsBeforeBody, FailsAfterBody;
        internal int LongestRead, MillisWaitedForRoom;

        private byte[] _stream = new byte[0];
        private int _at;
        private string _encoded = "";

        internal static byte[] Publish(string topic, byte[] payload, bool retained = false)
        {
            int bodyBytes = 2 + topic.Length + payload.Length;
            int headerBytes = bodyBytes < 128 ? 2 : bodyBytes < 16384 ? 3 : 4;
            byte[] packet = new byte[headerBytes + bodyBytes];
            packet[0] = (byte)(retained ? 0x31 : 0x30);
            for (int i = 1, left = bodyBytes; i < headerBytes; i++, left >>= 7)
            {
                packet[i] = (byte)((left & 0x7F) | (left > 0x7F ? 0x80 : 0));
            }

            packet[headerBytes + 1] = (byte)topic.Length;
            BoardCases.Encode(topic).CopyTo(packet, headerBytes + 2);
            payload.CopyTo(packet, packet.Length - payload.Length);
            return packet;
        }

        internal ScriptedChannel Script(params byte[] bytes)
        {
            byte[] longer = new byte[_stream.Length - _at + bytes.Length];
            Array.Copy(_stream, _at, longer, 0, _stream.Length - _at);
            bytes.CopyTo(longer, longer.Length - bytes.Length);
            _stream = longer;
            _at = 0;
            return this;
        }

        /// <summary>How many of the packets that it has sent begin so.</summary>
        internal int CountSent(string start)
        {
            int count = 0;
            foreach (string packet in Sent)
            {
                count += packet.StartsWith(start) ? 1 : 0;
            }

            return count;
        }

        public bool WaitForData(int millis) => IsBroken ? throw new IOException()
            : FailsToWait ? throw new OutOfMemoryException()
            : IsAtEnd || _at < _stream.Length;

        public bool WaitForRoom(int millis)
        {
            MillisWaitedForRoom += IsFull ? millis : 0;
            return !IsFull;
        }

        public void Read(byte[] buffer)
        {
            if (_at + buffer.Length > _stream.Length)
            {
                throw new IOException();
            }

            LongestRead = buffer.Length > LongestRead ? buffer.Length : LongestRead;
            Array.Copy(_stream, _at, buffer, 0, buffer.Length);
            _at += buffer.Length;
        }

        public void Send(byte[] packet) => Sent.Add(
            IsBroken ? throw new IOException() : packet.Length == 0 ? _encoded : BitConverter.ToString(packet));

        public void Close() => IsClosed = true;

        public byte[] EncodeConnect(
            string clientId, string? user, string? password, string? willTopic, string? will, int keepAliveSeconds) =>
            Encode("connect " + clientId + " " + user + " " + willTopic + " " + keepAliveSeconds.ToString());

        public byte[] EncodePublish(string topic, byte[] payload, bool retain)
        {
            if (Echoes)
            {
                Script(Publish(topic, payload));
            }

            string text = payload.Length > 0 && payload[0] == '{' ? " " + Text(payload, 0, payload.Length) : "";
            return Encode((retain ? "retain " : "publish ") + topic + text);
        }

        public byte[] EncodeSubscribe(int packetId, string[] filters) => Encode("subscribe " + filters[0]);

        public byte[] EncodeUnsubscribe(int packetId, string[] filters) =>
            Encode("unsubscribe " + filters.Length.ToString());

        public byte[] DecodePublish(int firstByte, MqttConnection source, out string topic)
        {
            byte[] digit = { 0x80 };
            int length = 0;
            for (int shift = 0; digit[0] >= 0x80; shift += 7)
            {
                source.Feed(digit);
                length |= (digit[0] & 0x7F) << shift;
            }

            RunOutOfMemoryIf(ref FailsBeforeBody);
            byte[] body = new byte[length];
            source.Feed(body);
            RunOutOfMemoryIf(ref FailsAfterBody);
            topic = Text(body, 2, body[1]);
            byte[] payload = new byte[length - 2 - topic.Length];
            Array.Copy(body, length - payload.Length, payload, 0, payload.Length);
            Decoded.Add(topic + " " + payload.Length.ToString());
            return payload;
        }

        private static void RunOutOfMemoryIf(ref bool once)
        {
            if (once)
            {
                once = false;
                throw new OutOfMemoryException();
            }
        }

        private static string Text(byte[] bytes, int start, int count)
        {
            char[] text = new char[count];
            for (int i = 0; i < count; i++)
            {
                text[i] = (char)bytes[start + i];
            }

            return new string(text);
        }

        private byte[] Encode(string words)
        {
            RunOutOfMemoryIf(ref FailsToEncode);
            _encoded = words;
            return new byte[0];
        }
    }
}
