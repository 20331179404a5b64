using System;
using Hqvp.Geometry;

namespace Hqvp.Protocol
{
    /// <summary>
    /// The one message that nodes send each other: six floats, and what is needed to judge their age.
    /// </summary>
    internal sealed class NodeRecord
    {
        internal const int Length = 44;

        internal readonly float[] Values = new float[AgentTable.Stride];

        /// <summary>The <see cref="SenderOf"/> the node that wrote the record.</summary>
        internal int Sender;
        internal int Boot;
        internal int Sequence;

        /// <summary>The digest of the settings that the sender works with.</summary>
        internal int Digest;

        internal static int SenderOf(string id) => Bytes.Hash(Bytes.Of(id), id.Length);

        /// <summary>
        /// A hash of six values, by which a tool tells whether a node solved with its neighbour's latest.
        /// </summary>
        internal static int DigestOf(float[] values, int offset) =>
            Bytes.Hash(new Packet(28).Add(values, offset, AgentTable.Stride).Payload, 28);

        internal bool TryRead(byte[] payload)
        {
            if (payload.Length != Length || BitConverter.ToInt32(payload, 0) != Packet.Version)
            {
                return false;
            }

            Sender = BitConverter.ToInt32(payload, 4);
            Boot = BitConverter.ToInt32(payload, 8);
            Sequence = BitConverter.ToInt32(payload, 12);
            Digest = BitConverter.ToInt32(payload, 16);
            return Bytes.TryReadFloats(payload, 20, Values);
        }

        /// <summary>The sender's next record, which holds <paramref name="values"/>.</summary>
        internal byte[] Next(float[] values) =>
            new Packet(Length).Add(Sender).Add(Boot).Add(++Sequence).Add(Digest)
                .Add(values, 0, AgentTable.Stride).Payload;
    }
}
