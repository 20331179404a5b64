namespace Hqvp.Sensing
{
    /// <summary>What the nodes that have one reading say together.</summary>
    public sealed class Summary
    {
        internal Summary(string name, int nameHash)
        {
            Name = name;
            NameHash = nameHash;
        }

        /// <summary>The reading's name.</summary>
        public string Name { get; }

        /// <summary>The mean, with each value weighted by its cell's area, or mass under a density.</summary>
        /// <remarks>NaN if every node that has the reading has an empty cell.</remarks>
        public float Mean { get; internal set; }

        /// <summary>The least value.</summary>
        public float Min { get; internal set; }

        /// <summary>The greatest value.</summary>
        public float Max { get; internal set; }

        /// <summary>How many nodes have the reading.</summary>
        public int Nodes { get; internal set; }

        /// <summary>The area, or mass, of those nodes' cells.</summary>
        public float Weight { get; internal set; }

        /// <summary>The part of the floor, or of the room, that those cells make up, from 0 to 1.</summary>
        /// <remarks>NaN if the node that published the summary is of release 0.2.0.</remarks>
        public float Covered { get; internal set; } = float.NaN;

        /// <summary>False while areas are changing hands, and if the swarm has too many names to add up.</summary>
        public bool IsComplete { get; internal set; }

        internal int NameHash { get; }

        /// <summary>0 while no value has had a unit.</summary>
        internal int UnitHash { get; private set; }

        // A running mean neither overflows nor rounds when all values are equal, as a weighted sum would.
        internal void Include(int unitHash, int nodes, float weight, float mean, float min, float max)
        {
            bool first = Nodes == 0;
            UnitHash = unitHash == 0 ? UnitHash : unitHash;
            Min = first || min < Min ? min : Min;
            Max = first || max > Max ? max : Max;
            Nodes += nodes;
            Weight += weight;
            Mean = weight == Weight ? mean : Mean + ((mean - Mean) * (weight / Weight));
        }
    }
}
