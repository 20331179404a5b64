using System;
using Hqvp.Geometry;

namespace Hqvp.Protocol
{
    /// <summary>The codec of what a node keeps across a power cut. Version 2 also has a room's id.</summary>
    internal static class SavedCodec
    {
        private const int RoomVersion = 2;
        private const int MaskAt = 4;
        private const int ValuesAt = 8;
        private const int ValuesEnd = ValuesAt + (4 * SetCodec.Count);

        /// <param name="mask">A bit for each value that a command has given.</param>
        /// <param name="values">The node's own values, with zeros for those not given.</param>
        /// <param name="room">The room that a command has given, or null.</param>
        /// <param name="settings">The last settings from the broker; empty if there were none.</param>
        internal static byte[] Encode(int mask, float[] values, string? room, byte[] settings)
        {
            int roomLength = room == null ? 0 : Ids.MaxLength;
            return new Packet(ValuesEnd + roomLength + settings.Length, room == null ? Packet.Version : RoomVersion)
                .Add(mask).Add(values, 0, SetCodec.Count).Add(Bytes.Of(room ?? ""), roomLength).Add(settings).Payload;
        }

        /// <summary>Returns the settings, or null if the bytes are unusable.</summary>
        internal static byte[]? Decode(byte[] saved, float[] values, out int mask, out string? room)
        {
            int version = saved.Length < ValuesEnd ? 0 : BitConverter.ToInt32(saved, 0);
            bool hasRoom = version == RoomVersion && saved.Length >= ValuesEnd + Ids.MaxLength;
            mask = version == 0 ? 0 : saved[MaskAt];
            room = hasRoom ? Bytes.ReadText(saved, ValuesEnd, Ids.MaxLength) : null;
            bool isKnown = hasRoom ? room == "" || RoomCodec.IsId(room) : version == Packet.Version;
            return isKnown && Bytes.TryReadFloats(saved, ValuesAt, values)
                ? Bytes.Slice(saved, hasRoom ? ValuesEnd + Ids.MaxLength : ValuesEnd, saved.Length)
                : null;
        }
    }
}
