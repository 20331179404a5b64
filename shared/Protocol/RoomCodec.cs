using System;
using Hqvp.Geometry;

namespace Hqvp.Protocol
{
    /// <summary>The codec of a room's message: who it is, and then its shape as settings of its own.</summary>
    internal sealed class RoomCodec
    {
        /// <summary>The id of what lies in no named room.</summary>
        internal const string Rest = "$rest";

        private const int IdAt = 12;
        private const int NameLengthAt = IdAt + Ids.MaxLength;
        private const int NameAt = NameLengthAt + 4;

        private readonly byte[] _message;
        private readonly int _at;
        private readonly int _nameLength;

        private RoomCodec(byte[] message, int at)
        {
            _message = message;
            _at = at;
            _nameLength = BitConverter.ToInt32(message, at + NameLengthAt);
            Id = Bytes.ReadText(message, at + IdAt, Ids.MaxLength);
        }

        internal string Id { get; }

        internal int PlanHash => BitConverter.ToInt32(_message, _at + 4);

        /// <summary>Its place among the rooms, from 0.</summary>
        internal int Number => BitConverter.ToInt32(_message, _at + 8);

        internal string Name => Bytes.ReadText(_message, _at + NameAt, _nameLength);

        internal static bool IsId(string? id) => Ids.IsValid(id) || id == Rest;

        /// <summary>Null unless a room's message begins there. Its shape is checked only when it is read.</summary>
        internal static RoomCodec? Decode(byte[] message, int at = 0)
        {
            if (message.Length < at + NameAt || BitConverter.ToInt32(message, at) != Packet.Version)
            {
                return null;
            }

            var room = new RoomCodec(message, at);
            return IsId(room.Id) && room._nameLength >= 0 && room._nameLength <= message.Length - at - NameAt
                ? room
                : null;
        }

        /// <summary>Takes the name in UTF-8, and the shape as a settings message.</summary>
        internal static byte[] Encode(int planHash, int number, string id, byte[] name, byte[] shape) =>
            new Packet(NameAt + name.Length + shape.Length).Add(planHash).Add(number)
                .Add(Bytes.Of(id), Ids.MaxLength).Add(name.Length).Add(name).Add(shape).Payload;

        /// <exception cref="ArgumentException">The shape is not usable.</exception>
        internal SettingsCodec ReadShape(Floor? known) =>
            SettingsCodec.Decode(Bytes.Slice(_message, _at + NameAt + _nameLength, _message.Length), known);
    }
}
