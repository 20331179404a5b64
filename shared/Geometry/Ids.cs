namespace Hqvp.Geometry
{
    /// <summary>Agent ids, whose order settles every tie.</summary>
    public static class Ids
    {
        /// <summary>The id of the reference agent, whose cell is the coverage hole.</summary>
        public const string Reference = "$reference";

        internal const int MaxLength = 32;

        /// <summary>Whether a node may have this id: 1 to 32 ASCII letters, digits, hyphens or underscores.</summary>
        public static bool IsValid(string? id)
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
        public static bool SortsBefore(string a, string b)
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

        /// <summary>The 32-bit FNV-1a hash of an id, by which messages name a node.</summary>
        public static int Hash(string id)
        {
            const int OffsetBasis = unchecked((int)0x811C9DC5), Prime = 0x01000193;
            int hash = OffsetBasis;
            for (int i = 0, length = id.Length; i < length; i++)
            {
                hash = (hash ^ id[i]) * Prime;
            }

            return hash;
        }
    }
}
