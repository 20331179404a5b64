using System;
using Hqvp.Geometry;

namespace Hqvp.Protocol
{
    /// <summary>
    /// What the settings say of a floor with rooms, and the codec of its blocks. The floor's tiles are cut into blocks,
    /// each of which lists the rooms that can be the nearest to a point in it. Immutable.
    /// </summary>
    internal sealed class RoomPlan
    {
        internal const int Length = 16;

        /// <summary>A block is the version and the plan's hash, and then each room's number and box.</summary>
        internal const int BlockHeadLength = 8;
        internal const int EntryLength = 20;

        /// <summary>Of all rooms, so that a node never mixes the messages of two plans.</summary>
        internal readonly int Hash;
        internal readonly int RoomCount;
        internal readonly int BlocksPerSide;

        /// <summary>Of all rooms together.</summary>
        internal readonly float Mass;

        internal RoomPlan(int hash, int roomCount, int blocksPerSide, float mass)
        {
            Hash = hash;
            RoomCount = roomCount;
            BlocksPerSide = blocksPerSide;
            Mass = mass;
        }

        /// <summary>Null if the bytes are unusable.</summary>
        internal static RoomPlan? Read(byte[] message, int at)
        {
            int rooms = BitConverter.ToInt32(message, at + 4), blocks = BitConverter.ToInt32(message, at + 8);
            float mass = BitConverter.ToSingle(message, at + 12);
            return rooms > 0 && blocks is > 0 and <= Tiles.PerSide && Floats.InRange(mass) && mass >= 0
                ? new RoomPlan(BitConverter.ToInt32(message, at), rooms, blocks, mass)
                : null;
        }

        internal static string BlockTopic(int column, int row) =>
            string.Concat(Topics.PlanBlock, column.ToString(), "/", row.ToString());

        internal Packet Write(Packet packet) => packet.Add(Hash).Add(RoomCount).Add(BlocksPerSide).Add(Mass);

        /// <summary>The column or row of the block that holds this column or row of tiles.</summary>
        internal int BlockOf(int tile) => tile * BlocksPerSide / Tiles.PerSide;

        /// <summary>Whether a block or a room is of this plan.</summary>
        internal bool Holds(byte[] message) => message.Length >= BlockHeadLength
            && BitConverter.ToInt32(message, 0) == Packet.Version && BitConverter.ToInt32(message, 4) == Hash;
    }
}
