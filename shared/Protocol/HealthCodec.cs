namespace Hqvp.Protocol
{
    /// <summary>The codec of a node's health: its state and its counts, which the constants name.</summary>
    internal static class HealthCodec
    {
        internal const int Solves = 0;
        internal const int SolveMillis = 1;

        /// <summary>Bytes; 0 if unknown.</summary>
        internal const int FreeHeap = 2;

        /// <summary>dBm; 0 if unknown.</summary>
        internal const int Signal = 3;
        internal const int Reconnects = 4;
        internal const int Dropped = 5;
        internal const int Faults = 6;
        internal const int Count = 7;

        internal const string SensorFault = "sensorFault";

        private const string Keys = "solves solveMillis freeHeap signal reconnects dropped faults";

        internal static byte[] Encode(string state, int[] counts, string? sensorFault = null)
        {
            string[] keys = Keys.Split(' ');
            JsonWriter json = new JsonWriter().Text("state", state);
            for (int i = 0; i < Count; i++)
            {
                bool unknown = counts[i] == 0 && i is FreeHeap or Signal;
                json.Raw(keys[i], unknown ? "null" : counts[i].ToString());
            }

            return (sensorFault == null ? json : json.Text(SensorFault, sensorFault)).ToBytes();
        }

        /// <summary>Null if the payload is not a flat object. What it does not give reads as 0.</summary>
        internal static int[]? Decode(byte[] payload)
        {
            string[] keys = Keys.Split(' ');
            var json = new JsonReader(payload);
            var counts = new int[Count];
            while (json.Next())
            {
                int i = System.Array.IndexOf(keys, json.Key);
                if (i >= 0 && json.IsNumber)
                {
                    counts[i] = int.TryParse(json.Raw, out int whole) ? whole : (int)json.Number;
                }
            }

            return json.Failed ? null : counts;
        }
    }
}
