using System;

namespace Hqvp.Protocol
{
    /// <summary>Writes a binary message: the version, then little-endian words.</summary>
    internal sealed class Packet
    {
        internal const int Version = 1;

        internal readonly byte[] Payload;

        /// <summary>Where the next word goes. Moving it on leaves zeros.</summary>
        internal int Offset;

        internal Packet(int length)
        {
            Payload = new byte[length];
            Add(Version);
        }

        internal Packet Add(byte[] bytes)
        {
            bytes.CopyTo(Payload, Offset);
            Offset += bytes.Length;
            return this;
        }

        internal Packet Add(int value) => Add(BitConverter.GetBytes(value));

        internal Packet Add(float value) => Add(BitConverter.GetBytes(value));

        internal Packet Add(float[] values, int start, int count)
        {
            while (count-- > 0)
            {
                Add(values[start++]);
            }

            return this;
        }
    }
}
