using System.Threading;
using Hqvp.Nodes;

namespace Hqvp.Firmware.Portable
{
    /// <summary>The interpreter's clocks, heap, console and threads.</summary>
    internal interface IRuntime : IClock
    {
        /// <summary>Seconds since 1970, or 0 until a time server has answered.</summary>
        long UnixSeconds { get; }

        /// <summary>The free heap at the last <see cref="CompactHeap"/>.</summary>
        int FreeBytes { get; }

        /// <summary>Collects the garbage, and moves together what is left.</summary>
        void CompactHeap();

        void Log(string line);

        void Sleep(int millis);

        /// <summary>Starts the work on a thread that ends with it.</summary>
        void Start(ThreadStart work);

        /// <summary>Does the work on another thread, and aborts it if it takes longer than this.</summary>
        void RunWithin(ThreadStart work, int millis);
    }
}
