using System.Collections;

namespace Hqvp.Sensing
{
    /// <summary>A summary of some nodes' readings for each name and unit. Tallies add up in any order.</summary>
    internal sealed class Tally
    {
        internal const int MaxNames = 16;

        /// <summary>In place of <see cref="Border"/>, when some of the tally came in a plain message.</summary>
        internal const int UnknownBorder = -1;

        private readonly ArrayList _summaries = new();

        internal int Count => _summaries.Count;

        /// <summary>Some names or nodes have been left out for lack of room.</summary>
        internal bool IsOverLimit { get; set; }

        /// <summary>Some node's value or area is in doubt for the moment.</summary>
        internal bool IsUnsettled { get; set; }

        /// <summary>It is one node's, so nobody is left to repeat it if that node dies.</summary>
        internal bool IsAlone { get; set; }

        /// <summary>
        /// The exclusive or of a hash for each edge that a counted node shares with a node that has readings. Both
        /// sides give an edge the same hash, so this is 0 once the counted nodes agree on who their neighbours are.
        /// </summary>
        internal int Border { get; set; }

        /// <summary>A bit for each room with a counted node in it. It is empty if there are no rooms.</summary>
        internal byte[] Rooms { get; private set; } = new byte[0];

        internal bool IsEmpty => Count == 0 && Rooms.Length == 0;

        internal Summary this[int index] => (Summary)_summaries[index]!;

        internal bool HasRoom(int number) =>
            number / 8 < Rooms.Length && (Rooms[number / 8] & (1 << (number % 8))) != 0;

        /// <summary>Sets bits of one byte of <see cref="Rooms"/>.</summary>
        internal void AddRooms(int index, int bits)
        {
            if (index >= Rooms.Length)
            {
                byte[] rooms = Rooms;
                rooms.CopyTo(Rooms = new byte[index + 1], 0);
            }

            Rooms[index] |= (byte)bits;
        }

        /// <summary>The summary that a value belongs in, or null. A unit of 0 is none, and goes with any.</summary>
        internal Summary? Find(int nameHash, int unitHash)
        {
            for (int i = 0; i < _summaries.Count; i++)
            {
                var summary = (Summary)_summaries[i]!;
                if (summary.NameHash == nameHash
                    && (unitHash == 0 || summary.UnitHash == 0 || summary.UnitHash == unitHash))
                {
                    return summary;
                }
            }

            return null;
        }

        /// <summary>Begins another summary; null if there is no room for it.</summary>
        internal Summary? Begin(string name, int nameHash)
        {
            if (Count == MaxNames)
            {
                IsOverLimit = true;
                return null;
            }

            var summary = new Summary(name, nameHash);
            _summaries.Add(summary);
            return summary;
        }
    }
}
