using System;
using Hqvp.Geometry;

namespace Hqvp.Protocol
{
    internal delegate byte[] TextEncoder(string text);

    /// <summary>Small operations on payloads.</summary>
    internal static class Bytes
    {
        internal const int HashPrime = 0x01000193;

        /// <summary>A host with a native encoder sets this, which saves 14 instructions a character.</summary>
        internal static TextEncoder? NativeEncoder { get; set; }

        /// <summary>The bytes of ASCII text.</summary>
        internal static byte[] Of(string text)
        {
            if (NativeEncoder != null)
            {
                return NativeEncoder(text);
            }

            // Indexing a string scans it on the interpreter.
            char[] chars = text.ToCharArray();
            var bytes = new byte[chars.Length];
            for (int i = chars.Length - 1; i >= 0; i--)
            {
                bytes[i] = (byte)chars[i];
            }

            return bytes;
        }

        /// <summary>Reads UTF-8 that may be padded with zeros.</summary>
        internal static string ReadText(byte[] bytes, int at, int length)
        {
            while (length > 0 && bytes[at + length - 1] == 0)
            {
                length--;
            }

            var chars = new char[length + 1];
            Utf8.Decode(Slice(bytes, at, at + length), length, chars);
            while (length > 0 && chars[length - 1] == 0)
            {
                length--;
            }

            return new string(chars, 0, length);
        }

        internal static byte[] Slice(byte[] bytes, int start, int end)
        {
            var slice = new byte[end - start];
            Array.Copy(bytes, start, slice, 0, slice.Length);
            return slice;
        }

        /// <summary>32-bit FNV-1a of the first <paramref name="count"/> bytes.</summary>
        internal static int Hash(byte[] bytes, int count)
        {
            int hash = unchecked((int)0x811C9DC5);
            for (int i = 0; i < count; i++)
            {
                hash = (hash ^ bytes[i]) * HashPrime;
            }

            return hash;
        }

        /// <summary>How many leading bytes the two have in common.</summary>
        internal static int Common(byte[] a, byte[] b)
        {
            int i = 0, length = a.Length < b.Length ? a.Length : b.Length;
            while (i + 8 <= length && BitConverter.ToInt64(a, i) == BitConverter.ToInt64(b, i))
            {
                i += 8;
            }

            while (i < length && a[i] == b[i])
            {
                i++;
            }

            return i;
        }

        internal static bool Same(byte[] a, byte[] b) => a.Length == b.Length && Common(a, b) == a.Length;

        /// <summary>
        /// Fills <paramref name="values"/>; false if one is not a number that is safe to compute with.
        /// </summary>
        internal static bool TryReadFloats(byte[] bytes, int offset, float[] values)
        {
            for (int i = 0; i < values.Length; i++)
            {
                if (!Floats.InRange(values[i] = BitConverter.ToSingle(bytes, offset + (4 * i))))
                {
                    return false;
                }
            }

            return true;
        }
    }
}
