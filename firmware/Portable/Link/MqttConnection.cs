using System;
using System.IO;

namespace Hqvp.Firmware.Portable
{
    /// <summary>
    /// One connection, cut into packets. A packet's length is known before its body is allocated, so that the reader
    /// can skip it instead.
    /// </summary>
    internal sealed class MqttConnection
    {
        // A packet's first byte: its type in the top half, and flags below.
        internal const int TypeMask = 0xF0, RetainFlag = 0x01;
        internal const int ConnAck = 0x20, Publish = 0x30, SubAck = 0x90, PingRequest = 0xC0, Disconnect = 0xE0;

        internal const string Closed = "connection closed";

        internal readonly IMqttChannel Channel;

        /// <summary>Why the connection is of no more use, or null. Any thread may set it.</summary>
        internal string? Fault;

        /// <summary>The packets that have arrived and left. The counts may wrap around.</summary>
        internal int Arrivals, Departures;

        /// <summary>What has not been read of the packet in hand.</summary>
        internal int UnreadBytes;

        // The length follows the first byte, seven bits to a digit.
        private const int DigitBits = 7, DigitMask = 0x7F, MoreDigits = 0x80, MostDigits = 4;
        private const int PacketIdBytes = 2, SubscriptionRefused = 0x80, AllFed = -1;

        private readonly byte[] _firstTwo = new byte[2];
        private int _unfedLength;

        internal MqttConnection(IMqttChannel channel)
        {
            Channel = channel;
        }

        /// <summary>An id for the next packet. None comes round again while its answer is awaited.</summary>
        internal int PacketId => (Departures & 0x7FFF) + 1;

        /// <summary>Never throws. After a failure part of the packet may have left, so nothing can follow it.</summary>
        internal void Send(byte[] packet)
        {
            try
            {
                Channel.Send(packet);
                Departures++;
            }
            catch (Exception)
            {
                Fault ??= Closed;
            }
        }

        /// <summary>Sends a packet that has only a type.</summary>
        internal void SendBare(int type) => Send(new byte[] { (byte)type, 0 });

        /// <summary>Reads up to the next packet's body, and returns its first byte.</summary>
        internal int ReadHeader()
        {
            Channel.Read(_firstTwo);
            Arrivals++;
            int digit = _firstTwo[1];
            _unfedLength = UnreadBytes = digit < MoreDigits ? digit : ReadLongLength(digit);
            return _firstTwo[0];
        }

        /// <summary>Gives the decoder the length that has been read already, and then the body.</summary>
        internal void Feed(byte[] buffer)
        {
            int length = _unfedLength;
            if (length == AllFed)
            {
                UnreadBytes = 0;
                Channel.Read(buffer);
            }
            else
            {
                buffer[0] = (byte)(length > DigitMask ? length | MoreDigits : length);
                _unfedLength = length > DigitMask ? length >> DigitBits : AllFed;
            }
        }

        /// <summary>Reads what is left of the packet, or the next small part of it.</summary>
        internal byte[] ReadPart()
        {
            byte[] part = new byte[UnreadBytes < Headroom.SmallBytes ? UnreadBytes : Headroom.SmallBytes];
            UnreadBytes -= part.Length;
            Channel.Read(part);
            return part;
        }

        internal void SkipBody()
        {
            while (UnreadBytes > 0)
            {
                ReadPart();
            }
        }

        /// <summary>Reads a packet that is no PUBLISH. Only a refusal matters: an echo confirms the rest.</summary>
        internal void ReadAnswer(int firstByte)
        {
            if (firstByte == SubAck)
            {
                byte[] codes = ReadPart();
                for (int i = PacketIdBytes; i < codes.Length; i++)
                {
                    Fault ??= codes[i] == SubscriptionRefused ? "the broker refused a subscription" : null;
                }
            }

            SkipBody();
        }

        private int ReadLongLength(int firstDigit)
        {
            byte[] digit = { (byte)firstDigit };
            int length = firstDigit & DigitMask;
            for (int place = 1; digit[0] >= MoreDigits; place++)
            {
                if (place == MostDigits)
                {
                    throw new IOException("not MQTT");
                }

                Channel.Read(digit);
                length |= (digit[0] & DigitMask) << (DigitBits * place);
            }

            return length;
        }
    }
}
