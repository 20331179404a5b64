using Hqvp.Geometry;

namespace Hqvp.Protocol
{
    /// <summary>Reads one flat JSON object, a member at a time. Bytes outside ASCII become question marks.</summary>
    internal sealed class JsonReader
    {
        internal string Key = "";

        /// <summary>The value if it is a string, else null.</summary>
        internal string? Text;

        /// <summary>The value as written, if it is a number or a literal.</summary>
        internal string Raw = "";

        /// <summary>Whether the value is a number that is safe to compute with.</summary>
        internal bool IsNumber;
        internal float Number;

        /// <summary>The payload is too long or not a flat object.</summary>
        internal bool Failed;

        private readonly char[] _chars;
        private int _at;
        private char _separator = '{';

        internal JsonReader(byte[] payload, int maxLength = 512)
        {
            int length = payload.Length > maxLength ? 0 : payload.Length;

            // The zeros at the end stop every scan, so none needs to test the length.
            _chars = new char[length + 2];
            for (int i = 0; i < length; i++)
            {
                int b = payload[i];
                _chars[i] = b == 0 || b > 127 ? '?' : (char)b;
            }

            if (length > 3 && payload[0] == 0xEF)
            {
                _at = 3; // a byte-order mark
            }
        }

        /// <summary>Moves to the next member. Stop at the first false: the end, or <see cref="Failed"/>.</summary>
        internal bool Next()
        {
            bool first = _separator == '{';
            bool separated = Take(_separator);
            _separator = ',';
            if (separated == first && Take('}'))
            {
                Failed = !Take('\0');
                return false;
            }

            string? key = separated ? ReadText() : null;
            if (key != null && Take(':'))
            {
                Key = key;
                IsNumber = false;
                if ((Text = ReadText()) != null || ReadRaw())
                {
                    return true;
                }
            }

            Failed = true;
            return false;
        }

        private bool Take(char expected)
        {
            while (_chars[_at] is <= ' ' and > '\0')
            {
                _at++;
            }

            bool found = _chars[_at] == expected;
            _at += found ? 1 : 0;
            return found;
        }

        private string? ReadText()
        {
            if (!Take('"'))
            {
                return null;
            }

            // Unescaped in place: the text is never longer than its source.
            int start = _at;
            int end = start;
            int c;
            while ((c = _chars[_at++]) != '"')
            {
                bool escaped = c == '\\';
                if (escaped)
                {
                    c = _chars[_at++];
                }

                if (c == 0)
                {
                    return null;
                }

                if (escaped && c >= 'a')
                {
                    // The escapes for control characters all read as a blank.
                    int digits = c == 'u' ? 4 : 0;
                    for (c = digits == 0 ? ' ' : 0; digits > 0 && c >= 0; digits--)
                    {
                        c = (c * 16) | "0123456789abcdef".IndexOf((char)(_chars[_at++] | 0x20));
                    }

                    if (c < 0)
                    {
                        return null;
                    }
                }

                _chars[end++] = (char)c;
            }

            return new string(_chars, start, end - start);
        }

        private bool ReadRaw()
        {
            int start = _at;
            while (_chars[_at] is > ' ' and not (',' or '}'))
            {
                _at++;
            }

            // The desktop builds run with the invariant culture, and a board has no other.
            Raw = new string(_chars, start, _at - start);
            bool parsed = _at > start && float.TryParse(Raw, out Number);
            IsNumber = parsed && Floats.InRange(Number);
            return parsed || Raw == "true" || Raw == "false" || Raw == "null";
        }
    }
}
