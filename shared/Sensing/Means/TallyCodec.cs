using System;
using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Sensing
{
    /// <summary>
    /// The binary messages under <c>gather/</c>. A <i>plain</i> one is as in release 0.2.0, whose nodes ignore the
    /// others. docs/internals/means.md gives both layouts.
    /// </summary>
    internal static class TallyCodec
    {
        // Whose message it is.
        internal const int PartLevel = 0;
        internal const int GroupLevel = 1;
        internal const int TopLevel = 2;

        /// <summary>A flag: the sender leads from now on, and needs the tallies of the level below.</summary>
        internal const int Call = 2;

        /// <summary>A flag: the sender can read a message that is not plain.</summary>
        internal const int ReadsAll = 4;

        /// <summary>A flag for <see cref="Tally.IsAlone"/>. At the top, it is said of the leader's group.</summary>
        internal const int Alone = 16;

        /// <summary>A flag: the node of this rank has died or left, which a neighbour may say for it.</summary>
        internal const int Gone = 32;

        /// <summary>A flag: nobody in the sender's group has the heap to lead it.</summary>
        internal const int NoLeader = 128;

        /// <summary>A flag for <see cref="Tally.IsOverLimit"/>.</summary>
        internal const int OverLimit = 1;

        private const int Unsettled = 8;
        private const int NoBorder = 64;

        private const int Version = 1;
        private const int NotPlain = 0x80;
        private const float MaxWeight = 1e36f;
        private const int MaxNodes = 1 << 20;

        private const int LevelAt = 4;
        private const int FlagsAt = 5;
        private const int BorderAt = 6;
        private const int RankAt = 8;
        private const int EditionAt = 12;
        private const int HeaderBytes = 16;
        private const int RoomsAt = 18;

        // Within one name's entry. Unless the message is plain, the unit's hash follows the name.
        private const int NodesAt = 4;
        private const int WeightAt = 8;
        private const int MeanAt = 12;
        private const int MinAt = 16;
        private const int MaxAt = 20;
        private const int NameLengthAt = 24;
        private const int NameAt = 25;
        private const int UnitBytes = 4;

        /// <summary>A number from 0 to 2³¹ − 1 in which ids that differ by one digit lie far apart.</summary>
        internal static int RankOf(string id)
        {
            const int GoldenRatio = unchecked((int)0x9E3779B1);
            int hash = Ids.Hash(id);
            return unchecked((hash ^ (hash >> 16)) * GoldenRatio) & int.MaxValue;
        }

        internal static bool HasHeader(byte[] payload) =>
            payload.Length >= (payload.Length > LevelAt && IsPlain(payload) ? HeaderBytes : RoomsAt)
            && BitConverter.ToInt32(payload, 0) == Version;

        internal static int LevelOf(byte[] payload) => payload[LevelAt] & ~NotPlain;

        internal static int FlagsOf(byte[] payload) => payload[FlagsAt];

        internal static bool Has(byte[] payload, int flag) => (payload[FlagsAt] & flag) != 0;

        internal static bool IsEmpty(byte[] payload) =>
            payload.Length == (IsPlain(payload) ? HeaderBytes : RoomsAt) && !Has(payload, NoLeader);

        internal static int RankOf(byte[] payload) => BitConverter.ToInt32(payload, RankAt);

        /// <summary>It changes whenever the sender's tally does, so a repeat is known without reading it.</summary>
        internal static int EditionOf(byte[] payload) => BitConverter.ToInt32(payload, EditionAt);

        /// <summary>A plain message with no tally.</summary>
        internal static byte[] WriteNotice(int level, int flags, int rank) => Begin(HeaderBytes, level, flags, rank);

        /// <summary>Stands for the sum of a group that has no leader, and has only the rooms of a part.</summary>
        internal static byte[] WriteNoLeader(Tally part, int rank)
        {
            byte[] payload = Begin(RoomsAt + part.Rooms.Length, GroupLevel | NotPlain, NoLeader | OverLimit, rank);
            WriteRooms(part, payload);
            return payload;
        }

        internal static byte[] Write(Tally tally, int level, int rank, bool isPlain)
        {
            int at = isPlain ? HeaderBytes : RoomsAt + tally.Rooms.Length, length = at;
            int unitBytes = isPlain ? 0 : UnitBytes;
            for (int i = 0; i < tally.Count; i++)
            {
                length += NameAt + tally[i].Name.Length + unitBytes;
            }

            int flags = (tally.IsOverLimit ? OverLimit : 0) | (tally.IsUnsettled ? Unsettled : 0)
                | (tally.IsAlone ? Alone : 0) | (tally.Border == Tally.UnknownBorder ? NoBorder : 0);
            byte[] payload = Begin(length, isPlain ? level : level | NotPlain, flags, rank);
            if (!isPlain)
            {
                BitConverter.GetBytes((ushort)tally.Border).CopyTo(payload, BorderAt);
                WriteRooms(tally, payload);
            }

            for (int i = 0; i < tally.Count; i++)
            {
                at = WriteEntry(tally[i], payload, at);
                Array.Copy(BitConverter.GetBytes(tally[i].UnitHash), 0, payload, at, unitBytes);
                at += unitBytes;
            }

            // The edition is a hash of the content, since a count would start again after a reboot.
            int edition = 0;
            for (at = length - 4; at > 0; at -= 4)
            {
                edition = (edition ^ BitConverter.ToInt32(payload, at)) * Bytes.HashPrime;
                edition ^= edition >> 15;
            }

            BitConverter.GetBytes(edition).CopyTo(payload, EditionAt);
            return payload;
        }

        /// <summary>Adds a message to a tally. It stops at a malformed entry, with false.</summary>
        internal static bool AddTo(Tally tally, byte[] payload)
        {
            bool isPlain = IsPlain(payload);
            int at = isPlain ? HeaderBytes : RoomsAt + BitConverter.ToUInt16(payload, HeaderBytes);
            int border =
                isPlain || Has(payload, NoBorder) ? Tally.UnknownBorder : BitConverter.ToUInt16(payload, BorderAt);
            AddMarks(tally, FlagsOf(payload), border);
            for (int index = at - RoomsAt - 1; index >= 0 && at <= payload.Length; index--)
            {
                tally.AddRooms(index, payload[RoomsAt + index]);
            }

            while (at + NameAt <= payload.Length)
            {
                int end = at + NameAt + payload[at + NameLengthAt] + (isPlain ? 0 : UnitBytes);
                if (end > payload.Length
                    || !AddEntry(tally, payload, at, isPlain ? 0 : BitConverter.ToInt32(payload, end - UnitBytes)))
                {
                    return false;
                }

                at = end;
            }

            return at == payload.Length;
        }

        /// <summary>Adds what a message's header says to a tally.</summary>
        internal static void AddMarks(Tally tally, int flags, int border)
        {
            tally.IsOverLimit |= (flags & OverLimit) != 0;
            tally.IsUnsettled |= (flags & Unsettled) != 0;
            tally.Border = border == Tally.UnknownBorder || tally.Border == Tally.UnknownBorder
                ? Tally.UnknownBorder
                : tally.Border ^ border;
        }

        private static bool IsPlain(byte[] payload) => payload[LevelAt] < NotPlain;

        private static byte[] Begin(int length, int level, int flags, int rank)
        {
            var payload = new byte[length];
            payload[0] = Version;
            payload[LevelAt] = (byte)level;
            payload[FlagsAt] = (byte)(flags | ReadsAll);
            BitConverter.GetBytes(rank).CopyTo(payload, RankAt);
            return payload;
        }

        private static void WriteRooms(Tally tally, byte[] payload)
        {
            BitConverter.GetBytes((ushort)tally.Rooms.Length).CopyTo(payload, HeaderBytes);
            tally.Rooms.CopyTo(payload, RoomsAt);
        }

        /// <summary>Returns where the name ends.</summary>
        private static int WriteEntry(Summary summary, byte[] payload, int at)
        {
            BitConverter.GetBytes(summary.NameHash).CopyTo(payload, at);
            BitConverter.GetBytes(summary.Nodes).CopyTo(payload, at + NodesAt);
            BitConverter.GetBytes(summary.Weight).CopyTo(payload, at + WeightAt);
            BitConverter.GetBytes(summary.Mean).CopyTo(payload, at + MeanAt);
            BitConverter.GetBytes(summary.Min).CopyTo(payload, at + MinAt);
            BitConverter.GetBytes(summary.Max).CopyTo(payload, at + MaxAt);
            payload[at + NameLengthAt] = (byte)summary.Name.Length;
            Bytes.Of(summary.Name).CopyTo(payload, at + NameAt);
            return at + NameAt + summary.Name.Length;
        }

        private static bool AddEntry(Tally tally, byte[] payload, int at, int unitHash)
        {
            int nameHash = BitConverter.ToInt32(payload, at), nodes = BitConverter.ToInt32(payload, at + NodesAt);
            float weight = BitConverter.ToSingle(payload, at + WeightAt);
            float mean = BitConverter.ToSingle(payload, at + MeanAt);
            float min = BitConverter.ToSingle(payload, at + MinAt);
            float max = BitConverter.ToSingle(payload, at + MaxAt);
            if (!(nodes > 0 && nodes <= MaxNodes && Floats.IsWithin(weight, MaxWeight) && weight >= 0
                && Floats.InRange(mean) && Floats.InRange(min) && Floats.InRange(max)))
            {
                return false;
            }

            Summary? summary = tally.Find(nameHash, unitHash);
            if (summary == null)
            {
                var letters = new char[payload[at + NameLengthAt]];
                for (int i = 0; i < letters.Length; i++)
                {
                    letters[i] = (char)payload[at + NameAt + i];
                }

                var name = new string(letters);
                if (!Ids.IsValid(name) || Ids.Hash(name) != nameHash)
                {
                    return false;
                }

                summary = tally.Begin(name, nameHash);
            }

            summary?.Include(unitHash, nodes, weight, mean, min, max);
            return true;
        }
    }
}
