namespace Hqvp.Nodes
{
    /// <summary>What a table makes of a record.</summary>
    internal enum Verdict
    {
        Unusable,

        /// <summary>Late or dead, and ignored.</summary>
        Old,

        /// <summary>The same as before, and its lease is renewed.</summary>
        Repeated,

        /// <summary>Retained, at a time when that is not trusted. Its sender is heard again if it lives.</summary>
        Distrusted,

        /// <summary>For the table's owner to store, if it wants it.</summary>
        News,
    }
}
