using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Sensing
{
    /// <summary>
    /// The latest values of each neighbour. Neighbours mostly report the same names, so each name is kept once, and a
    /// neighbour holds its values in the order of the names.
    /// </summary>
    internal sealed class NeighborReadings
    {
        /// <summary>Fewer neighbours cannot say which of them is the odd one.</summary>
        private const int LeastWitnesses = 3;
        private const float RangesToStandOut = 3;
        private const float DefaultTolerance = 0.05f;

        /// <summary>Eight readings with the longest names and units, all flagged.</summary>
        private const int MaxPayloadBytes = 2048;

        private readonly Neighborhood _neighborhood;

        // Of strings. On a board, a new element of a string[] does not always equal null.
        private object[] _names = new object[0];

        internal NeighborReadings(Neighborhood neighborhood) => _neighborhood = neighborhood;

        /// <summary>NaN if that node is no neighbour, or has no such reading.</summary>
        internal float ValueOf(string id, string name) =>
            _neighborhood.Find(id) is { } neighbor ? neighbor.GetValue(IndexOf(name)) : float.NaN;

        /// <summary>Replaces a neighbour's values. A malformed payload gives false, and leaves it none.</summary>
        internal bool Take(Neighbor neighbor, byte[] payload)
        {
            neighbor.ClearValues();
            var json = new JsonReader(payload, MaxPayloadBytes);
            while (json.Next())
            {
                if (json.IsNumber && Place(json.Key) is >= 0 and int index)
                {
                    neighbor.SetValue(index, json.Number);
                }
            }

            if (json.Failed)
            {
                neighbor.ClearValues();
            }

            return !json.Failed || payload.Length == 0;
        }

        /// <summary>
        /// Whether a value lies further from the middle of the neighbours' range than three times that range, and than
        /// its tolerance. A wild neighbour widens the range, so it never gets a sound node flagged.
        /// </summary>
        internal bool DisagreeWith(Reading reading)
        {
            if (Survey(IndexOf(reading.Name), out float least, out float greatest) < LeastWitnesses)
            {
                return false;
            }

            float middle = (least + greatest) / 2;
            float distance = Floats.Abs(reading.Value - middle);
            float tolerance = reading.Tolerance > 0 ? reading.Tolerance : DefaultTolerance * Floats.Abs(middle);
            return distance > tolerance && distance > RangesToStandOut * (greatest - least);
        }

        /// <summary>Returns how many neighbours have a value of one name, and gives their range.</summary>
        private int Survey(int index, out float least, out float greatest)
        {
            int witnesses = 0;
            least = Reading.MaxValue;
            greatest = -Reading.MaxValue;
            for (int i = 0; i < _neighborhood.Count; i++)
            {
                float value = _neighborhood[i].GetValue(index);
                if (!float.IsNaN(value))
                {
                    witnesses++;
                    least = value < least ? value : least;
                    greatest = value > greatest ? value : greatest;
                }
            }

            return witnesses;
        }

        private int IndexOf(string name)
        {
            int index = _names.Length - 1;
            while (index >= 0 && (string)_names[index] != name)
            {
                index--;
            }

            return index;
        }

        /// <summary>A name's index. A new name takes that of one which is out of use; -1 if there is no room.</summary>
        private int Place(string name)
        {
            int index = IndexOf(name);
            if (index >= 0)
            {
                return index;
            }

            index = 0;
            while (index < _names.Length && Survey(index, out _, out _) > 0)
            {
                index++;
            }

            if (index == Tally.MaxNames)
            {
                return -1;
            }

            if (index == _names.Length)
            {
                var names = new object[index + 1];
                _names.CopyTo(names, 0);
                _names = names;
            }

            _names[index] = name;
            return index;
        }
    }
}
