namespace Hqvp.Goals
{
    /// <summary>What the goals write in a node's status. Tools know a failure by its first word.</summary>
    internal static class Notes
    {
        internal const string Working = "working";
        internal const string Reached = "reached";
        internal const string NoProgress = "unreachable: no progress";
        internal const string NoWay = "unreachable: no way to the centroid";
        internal const string Identical = "unreachable: same place and matrix as another node";
        internal const string NothingCovered = "unreachable: nothing is covered";
        internal const string Outsiders = "unreachable: some nodes take no part";
        internal const string Ranges = "unreachable: balance would carry cells beyond their range";
        internal const string NoMemory = "unreachable: no node has the memory";
    }
}
