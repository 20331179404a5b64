using Hqvp.Geometry;

namespace Hqvp.Protocol
{
    /// <summary>Writes one flat JSON object in ASCII.</summary>
    internal sealed class JsonWriter
    {
        private string? _json;

        /// <summary>Adds a value that is JSON already.</summary>
        internal JsonWriter Raw(string key, string json)
        {
            _json = (_json == null ? "{\"" : _json + ",\"") + key + "\":" + json;
            return this;
        }

        /// <summary>Adds text. What would need an escape becomes a question mark.</summary>
        internal JsonWriter Text(string key, string value)
        {
            char[] chars = value.ToCharArray();
            for (int i = 0; i < chars.Length; i++)
            {
                char c = chars[i];
                if (c < ' ' || c > '~' || c == '"' || c == '\\')
                {
                    chars[i] = '?';
                }
            }

            return Raw(key, "\"" + new string(chars) + "\"");
        }

        internal JsonWriter Flag(string key, bool value) => Raw(key, value ? "true" : "false");

        /// <summary>Adds a number to seven digits, or null if it is not known.</summary>
        internal JsonWriter Number(string key, float value, bool known = true)
        {
            if (!known || !Floats.InRange(value))
            {
                return Raw(key, "null");
            }

            // The board's own float formatting has had too many faults to be relied on.
            float size = value < 0 ? -value : value;
            float scale = 1;
            int places = 0;
            for (; size >= 1e7f * scale; scale *= 10)
            {
                places--;
            }

            size /= scale;
            for (scale = 1; size * scale < 1e6f && places < 30; scale *= 10)
            {
                places++;
            }

            int digits = (int)((size * scale) + 0.5f);
            for (; places > 0 && digits % 10 == 0; digits /= 10)
            {
                places--;
            }

            string text = digits.ToString();
            if (places > 0)
            {
                text = text.PadLeft(places + 1, '0');
                int point = text.Length - places;
                text = text.Substring(0, point) + "." + text.Substring(point);
            }
            else
            {
                text = text.PadRight(text.Length - places, '0');
            }

            return Raw(key, value < 0 ? "-" + text : text);
        }

        public override string ToString() => _json + "}";

        internal byte[] ToBytes() => Bytes.Of(ToString());
    }
}
