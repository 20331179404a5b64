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

            // The zero at the end stops every scan, so none needs to test the length.
            _chars = new char[length + 1];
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

        /// <summary>Moves to the next member; false at the end, or with <see cref="Failed"/> set.</summary>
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

            return TakeHere(expected);
        }

        private bool TakeHere(char expected)
        {
            bool found = _chars[_at] == expected;
            if (found && expected != 0)
            {
                _at++;
            }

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
            while (!TakeHere('"'))
            {
                bool escaped = TakeHere('\\');
                int c = _chars[_at];
                if (c == 0)
                {
                    return null;
                }

                _at++;
                if (escaped && c >= 'a')
                {
                    // The escapes for control characters all read as a blank.
                    bool coded = c == 'u';
                    c = coded ? 0 : ' ';
                    for (int i = 0; coded && i < 4; i++)
                    {
                        int digit = "0123456789abcdef".IndexOf((char)(_chars[_at] | 0x20));
                        if (digit < 0)
                        {
                            return null;
                        }

                        c = (c * 16) + digit;
                        _at++;
                    }
                }

                _chars[end++] = (char)c;
            }

            return new string(_chars, start, end - start);
        }

        private bool ReadRaw()
        {
            int start = _at;
            bool negative = TakeHere('-');
            Number = 0;
            int digits = 0;
            int exponent = 0;
            bool valid = ReadDigits(ref digits, ref exponent, 0) && (!TakeHere('.') || ReadDigits(ref digits, ref exponent, 1));
            if (valid && (TakeHere('e') || TakeHere('E')))
            {
                int sign = !TakeHere('+') && TakeHere('-') ? -1 : 1;
                int power = 0;
                int unused = 0;
                valid = ReadDigits(ref power, ref unused, 0);
                exponent += sign * power;
            }

            if (valid)
            {
                // One multiplication or division, so that a number of up to seven digits reads as its nearest float.
                float scale = 1;
                for (int i = exponent < 0 ? -exponent : exponent; i > 0 && scale < 5e37f; i--)
                {
                    scale *= 10;
                }

                Number = exponent < -38 ? 0 : exponent < 0 ? digits / scale : digits * scale;
                Number = negative ? -Number : Number;
                IsNumber = Floats.InRange(Number);
            }

            while (!valid && _chars[_at] is >= 'a' and <= 'z')
            {
                _at++;
            }

            Raw = new string(_chars, start, _at - start);
            return valid || Raw == "true" || Raw == "false" || Raw == "null";
        }

        /// <summary>Appends digits to a decimal of at most nine; false if there is none.</summary>
        private bool ReadDigits(ref int digits, ref int exponent, int placesEach)
        {
            int start = _at;
            for (; _chars[_at] is >= '0' and <= '9'; _at++)
            {
                exponent -= placesEach;
                if (digits < 100000000)
                {
                    digits = (digits * 10) + _chars[_at] - '0';
                }
                else
                {
                    exponent++;
                }
            }

            return _at > start;
        }
    }
}
