namespace Hqvp.Firmware.Portable
{
    /// <summary>
    /// Keeps allocations away from the heap's limit. The interpreter compacts only after one has failed for want of a
    /// large enough gap, and by then it may have skipped a call.
    /// </summary>
    internal static class Headroom
    {
        /// <summary>The largest gap that a heap can be relied on to have, unless it has just been compacted.</summary>
        internal const int SmallBytes = 256;

        /// <summary>With less free heap than this, even a table or a stack frame may find no gap.</summary>
        internal const int ScarceBytes = 12 * 1024;

        // With less than this, a long message may find none.
        private const int TightBytes = 20 * 1024;

        // Stack frames, and the gaps between them: they cannot move.
        private const int ReserveBytes = 3072;

        /// <summary>
        /// Makes room for a message, and returns whether there is enough. Receiving one takes two copies of it, and
        /// sending one takes a single gap, which may be only half of what is free.
        /// </summary>
        [InCallersFrame]
        internal static bool MakeFor(int bytes, IRuntime runtime)
        {
            if (runtime.FreeBytes < TightBytes + (2 * bytes))
            {
                runtime.CompactHeap();
            }

            return (2 * bytes) + ReserveBytes <= runtime.FreeBytes;
        }
    }
}
