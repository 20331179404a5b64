using System.Threading;

namespace Hqvp.Firmware
{
    /// <summary>The managed heap.</summary>
    internal static class Heap
    {
        private const int TightBytes = 20 * 1024;

        private static int s_mostFree;

        /// <summary>The free bytes at the last <see cref="Compact"/>.</summary>
        public static int FreeBytes { get; private set; }

        /// <summary>
        /// Collects, and packs what is left. The runtime packs only after an allocation has failed for want of one
        /// large enough gap, and by then it may have skipped a call.
        /// </summary>
        public static void Compact()
        {
            FreeBytes = (int)nanoFramework.Runtime.Native.GC.Run(compactHeap: true);
            s_mostFree = FreeBytes > s_mostFree ? FreeBytes : s_mostFree;
        }

        /// <summary>The most that was free since the last call. Any one reading may fall in a deep solve.</summary>
        public static int TakeMostFree()
        {
            Compact();
            return Interlocked.Exchange(ref s_mostFree, 0);
        }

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
