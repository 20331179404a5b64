namespace Hqvp.Protocol
{
    /// <summary>The codec of a node's status, and of its will, which is a status with no note.</summary>
    internal sealed class StatusCodec
    {
        internal const string Offline = "offline";
        internal const string Certified = "certified";

        private const string Start = "{\"state\":\"";
        private const int MaxLength = 4096;

        private static byte[]? s_willStart;

        internal StatusCodec(string state, int boot, string? note)
        {
            State = state;
            Boot = boot;
            Note = note;
        }

        internal string State { get; }

        internal int Boot { get; }

        internal string? Note { get; }

        private static byte[] WillStart => s_willStart ??= Bytes.Of(Start + Offline + "\"");

        internal static string Will(int boot) => new StatusCodec(Offline, boot, null).ToString();

        // Peers compare bytes, since parsing would cost them many times as much.
        internal static bool IsStatus(byte[] payload) => Bytes.Common(payload, WillStart) >= Start.Length;

        internal static bool IsWill(byte[] payload) => Bytes.Common(payload, WillStart) == WillStart.Length;

        /// <summary>Null if the payload is not a status.</summary>
        internal static StatusCodec? Decode(byte[] payload)
        {
            var json = new JsonReader(payload, MaxLength);
            string? state = null, note = null;
            int boot = 0;
            while (json.Next())
            {
                if (json.Key == "state")
                {
                    state = json.Text;
                }
                else if (json.Key == "note")
                {
                    note = json.Text;
                }
                else if (json.Key == "boot" && json.IsNumber && int.TryParse(json.Raw, out int number))
                {
                    boot = number;
                }
            }

            return json.Failed || state == null ? null : new StatusCodec(state, boot, note);
        }

        public override string ToString()
        {
            JsonWriter json = new JsonWriter().Text("state", State).Flag(Certified, State == Certified)
                .Whole("boot", Boot);
            return (Note == null ? json : json.Text("note", Note)).ToString();
        }
    }
}
