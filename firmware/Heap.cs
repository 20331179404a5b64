namespace Hqvp.Firmware
{
    /// <summary>The managed heap.</summary>
    internal static class Heap
    {
        /// <summary>The free bytes at the last <see cref="Compact"/>. No one array can have them all.</summary>
        public static int FreeBytes { get; private set; }

        /// <summary>Collects the garbage, and moves together what is left.</summary>
        public static void Compact() => FreeBytes = (int)nanoFramework.Runtime.Native.GC.Run(compactHeap: true);
    }
}
