namespace Hqvp.Geometry
{
    /// <summary>Agent ids, whose order settles every tie.</summary>
    internal static class Ids
    {
        internal const string Reference = "$reference";
        internal const int MaxLength = 32;

        internal static bool IsValid(string? id)
        {
            int length = id == null ? 0 : id.Length;
            if (length > MaxLength)
            {
                return false;
            }

            for (int i = 0; i < length; i++)
            {
                char c = id![i];
                if (c is not ((>= 'a' and <= 'z') or (>= 'A' and <= 'Z') or (>= '0' and <= '9') or '-' or '_'))
                {
                    return false;
                }
            }

            return length > 0;
        }

        /// <summary>Ordinal order, except that the reference agent loses every tie.</summary>
        internal static bool SortsBefore(string a, string b)
        {
            // By its first character, since the interpreter allocates a string literal each time it is used.
            if (a[0] == '$' || b[0] == '$')
            {
                return a[0] != '$';
            }

            for (int i = 0; i < b.Length; i++)
            {
                if (i == a.Length || a[i] != b[i])
                {
                    return i == a.Length || a[i] < b[i];
                }
            }

            return false;
        }
    }
}
