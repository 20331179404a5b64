using System;
using Hqvp.Geometry;

namespace Hqvp.Sensing
{
    /// <summary>The binary messages under <c>gather/</c>. docs/reference/readings.md gives the layout.</summary>
    internal static class TallyCodec
    {
        // Whose tally it is.
        internal const int NodeLevel = 0;
        internal const int GroupLevel = 1;
        internal const int SwarmLevel = 2;

        private const int Version = 1;
        private const int Incomplete = 1;
        private const int Call = 2;
        private const float MaxWeight = 1e36f;
        private const int MaxNodes = 1 << 20;

        private const int LevelAt = 4;
        private const int FlagsAt = 5;
        private const int RankAt = 8;
        private const int EditionAt = 12;
        private const int HashPrime = 0x01000193;
        private const int HeaderBytes = 16;

        // Within one name's entry.
        private const int NodesAt = 4;
        private const int WeightAt = 8;
        private const int MeanAt = 12;
        private const int MinAt = 16;
        private const int MaxAt = 20;
        private const int NameLengthAt = 24;
        private const int NameAt = 25;

        internal static bool HasHeader(byte[] payload) =>
            payload.Length >= HeaderBytes && BitConverter.ToInt32(payload, 0) == Version;

        internal static int LevelOf(byte[] payload) => payload[LevelAt];

        /// <summary>A call holds no tally. It says that the sender gathers from now on, and needs everyone's.</summary>
        internal static bool IsCall(byte[] payload) => (payload[FlagsAt] & Call) != 0;

        internal static bool IsEmpty(byte[] payload) => payload.Length == HeaderBytes;

        internal static int RankOf(byte[] payload) => BitConverter.ToInt32(payload, RankAt);

        /// <summary>It changes whenever the sender's tally does, so a repeat is known without reading it.</summary>
        internal static int EditionOf(byte[] payload) => BitConverter.ToInt32(payload, EditionAt);

        internal static byte[] WriteCall(int level, int rank) => WriteHeader(HeaderBytes, level, Call, rank);

        internal static byte[] Write(Tally tally, int level, int rank)
        {
            int length = HeaderBytes;
            for (int i = 0; i < tally.Count; i++)
            {
                length += NameAt + tally[i].Name.Length;
            }

            // The edition is a hash of the content, since a count would start again after a reboot.
            int flags = tally.IsComplete ? 0 : Incomplete, edition = flags;
            byte[] payload = WriteHeader(length, level, flags, rank);
            for (int i = 0, at = HeaderBytes; i < tally.Count; i++)
            {
                Summary summary = tally[i];
                BitConverter.GetBytes(summary.NameHash).CopyTo(payload, at);
                BitConverter.GetBytes(summary.Nodes).CopyTo(payload, at + NodesAt);
                BitConverter.GetBytes(summary.Weight).CopyTo(payload, at + WeightAt);
                BitConverter.GetBytes(summary.Mean).CopyTo(payload, at + MeanAt);
                BitConverter.GetBytes(summary.Min).CopyTo(payload, at + MinAt);
                BitConverter.GetBytes(summary.Max).CopyTo(payload, at + MaxAt);
                payload[at + NameLengthAt] = (byte)summary.Name.Length;
                for (int word = at; word < at + NameLengthAt; word += 4)
                {
                    edition = (edition ^ BitConverter.ToInt32(payload, word)) * HashPrime;
                    edition ^= edition >> 15;
                }

                at += NameAt;
                foreach (char letter in summary.Name.ToCharArray())
                {
                    payload[at++] = (byte)letter;
                }
            }

            BitConverter.GetBytes(edition).CopyTo(payload, EditionAt);
            return payload;
        }

        /// <summary>Adds a message's entries to a tally. It stops at a malformed one, with false.</summary>
        internal static bool AddTo(Tally tally, byte[] payload)
        {
            if ((payload[FlagsAt] & Incomplete) != 0)
            {
                tally.MarkIncomplete();
            }

            for (int at = HeaderBytes; at < payload.Length; at += NameAt + payload[at + NameLengthAt])
            {
                if (at + NameAt > payload.Length || at + NameAt + payload[at + NameLengthAt] > payload.Length
                    || !AddEntry(tally, payload, at))
                {
                    return false;
                }
            }

            return true;
        }

        private static bool AddEntry(Tally tally, byte[] payload, int at)
        {
            int nodes = BitConverter.ToInt32(payload, at + NodesAt);
            float weight = BitConverter.ToSingle(payload, at + WeightAt);
            float mean = BitConverter.ToSingle(payload, at + MeanAt);
            float min = BitConverter.ToSingle(payload, at + MinAt);
            float max = BitConverter.ToSingle(payload, at + MaxAt);
            if (!(nodes > 0 && nodes <= MaxNodes && !float.IsNaN(weight) && weight >= 0 && weight <= MaxWeight
                && Reading.IsUsable(mean) && Reading.IsUsable(min) && Reading.IsUsable(max)))
            {
                return false;
            }

            int nameHash = BitConverter.ToInt32(payload, at);
            Summary? summary = tally.Find(nameHash);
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

            summary?.Include(nodes, weight, mean, min, max);
            return true;
        }

        private static byte[] WriteHeader(int length, int level, int flags, int rank)
        {
            var payload = new byte[length];
            payload[0] = Version;
            payload[LevelAt] = (byte)level;
            payload[FlagsAt] = (byte)flags;
            BitConverter.GetBytes(rank).CopyTo(payload, RankAt);
            return payload;
        }
    }
}
