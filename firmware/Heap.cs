namespace Hqvp.Firmware
{
    /// <summary>The managed heap.</summary>
    internal static class Heap
    {
        private const int TightBytes = 20 * 1024;

        /// <summary>The free bytes at the last <see cref="Compact"/>.</summary>
        public static int FreeBytes { get; private set; }

        /// <summary>
        /// Collects, and packs what is left. The runtime packs only after an allocation has failed for want of one
        /// large enough gap, and by then it may have skipped a call.
        /// </summary>
        public static void Compact() => FreeBytes = (int)nanoFramework.Runtime.Native.GC.Run(compactHeap: true);

        /// <summary>Packs the heap if so little is free that scattered objects may have left no large gap.</summary>
        public static void CompactIfTight()
        {
            if (FreeBytes < TightBytes)
            {
                Compact();
            }
        }
    }
}
