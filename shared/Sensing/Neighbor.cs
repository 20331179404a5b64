namespace Hqvp.Sensing
{
    /// <summary>A node whose cell shares an edge with this node's. Its values follow each certified cell.</summary>
    public sealed class Neighbor
    {
        // Its readings, in the order that NeighborReadings gives the names. NaN stands for none.
        private float[]? _values;

        internal Neighbor(string id) => Id = id;

        /// <summary>The node's id.</summary>
        public string Id { get; }

        /// <summary>Its x, in the swarm's frame.</summary>
        public float X { get; private set; }

        /// <summary>Its y, in the swarm's frame.</summary>
        public float Y { get; private set; }

        /// <summary>The length of the boundary that the two cells share.</summary>
        public float EdgeLength { get; private set; }

        internal bool HasValues => _values != null;

        internal void Place(float x, float y, float edgeLength)
        {
            X = x;
            Y = y;
            EdgeLength = edgeLength;
        }

        internal void ClearValues() => _values = null;

        internal float GetValue(int index) =>
            _values != null && index >= 0 && index < _values.Length ? _values[index] : float.NaN;

        internal void SetValue(int index, float value)
        {
            if (_values == null || index >= _values.Length)
            {
                var values = new float[index + 1];
                for (int i = 0; i < index; i++)
                {
                    values[i] = GetValue(i);
                }

                _values = values;
            }

            _values[index] = value;
        }
    }
}
